using System.Runtime.Intrinsics;
using Continuation.Models;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Continuation.Tests.Models;

/// <summary>Short ways to look at a model from a test.</summary>
internal static class Probe
{
    public static Model Named(string name) =>
        Model.Load(Model.BuiltInNames.Contains(name) ? name : Path.Combine(AppContext.BaseDirectory, "Fixtures", "Models", name + ".ode"));

    /// <summary>A model from statements separated by " | ".</summary>
    public static Model Lines(string statements) => Model.Parse(statements.Replace(" | ", "\n"));

    public static double[] Values(VectorField field, params double[] x)
    {
        double[] f = new double[field.FormulaCount];
        field.Evaluate(x, f);
        return f;
    }

    public static double[] AtStart(Model model) => Values(model.Field(), [.. model.InitialValues]);

    /// <summary>The Taylor coefficients, to third order, of a model with one variable.</summary>
    public static double[] Series(Model model, double x)
    {
        double[] series = new double[4];
        model.Field().Taylor([x], [1], 3, series);
        return series;
    }

    /// <summary>The value and slope of a model with one variable, from the batch tape.</summary>
    public static double[] InBatch(Model model, double x)
    {
        Lanes[] f = new Lanes[1], slope = new Lanes[1];
        model.Field().Linearize([Vector256.Create(0.3, x, 0.7, 2)], f, slope, 1);
        return [f[0][1], slope[0][1]];
    }

    public static void Close(double expected, double actual, double relative = 1e-13, double absolute = 0)
    {
        if (!(Math.Abs(actual - expected) <= absolute + (relative * Math.Abs(expected))))
            Assert.Fail($"Expected {expected:R} but got {actual:R}.");
    }
}
