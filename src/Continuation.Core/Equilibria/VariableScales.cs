using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>The typical size of each variable. It changes in step with the variable's unit, so nothing measured by it depends on units.</summary>
internal static class VariableScales
{
    // A value this far below what the equations suggest is a zero with rounding on it.
    private const double Negligible = 1e-7;

    // A root so many times larger than both the natural size and the initial value is where Newton's method ran off to.
    private const double Runaway = 1e3;

    /// <summary>From the initial values, the equilibria near them at some values of the free parameters, and the equations' own balance.</summary>
    public static double[] Estimate(Model model, VectorField field, double[][] parameterSamples)
    {
        double[] initial = [.. model.InitialValues];
        field.SetFree(parameterSamples[parameterSamples.Length / 2]);
        double[] natural = field.NaturalScales();
        var finder = new RootFinder(field, [.. natural.Select((scale, i) => Blend(Math.Abs(initial[i]), scale))]);
        bool HasRunAway(double value, int i) => initial[i] != 0 && Math.Abs(value) > Runaway * Math.Max(Math.Abs(initial[i]), natural[i]);
        List<double[]> roots = [];
        foreach (double[] parameters in parameterSamples)
        {
            field.SetFree(parameters);
            if (finder.Find(initial) is { } root && !root.Where(HasRunAway).Any())
                roots.Add(root);
        }

        double Median(int i) => roots.Count == 0 ? 0 : roots.Select(root => Math.Abs(root[i])).Order().ElementAt(roots.Count / 2);

        // A concentration may lie many decades below every constant of its equations.
        // If its initial value and its equilibria agree on that, it is no zero with rounding on it.
        double Size(double scale, int i)
        {
            double start = Math.Abs(initial[i]), median = Median(i), seen = Math.Max(start, median);
            bool agree = Math.Min(start, median) > seen / Runaway;
            return agree && seen < Negligible * scale ? seen : Blend(seen, scale);
        }

        return WhereNonlinear(field, [.. natural.Select(Size)]);
    }

    /// <summary>
    /// A tiny source term can set tiny sizes, while all that is not linear happens far above them: the other equilibria, and every cycle.
    /// If no derivative changes over two decades but one does further out, the sizes move up to there.
    /// </summary>
    private static double[] WhereNonlinear(VectorField field, double[] scales)
    {
        const int LinearDecades = 2, MostDecades = 20;
        double[] Jacobian(int decades)
        {
            var jacobian = new SparseMatrix(field.Sparsity);
            field.Linearize([.. scales.Select(scale => scale * Math.Pow(10, decades))], new double[scales.Length], jacobian);
            return jacobian.Values;
        }

        double[] near = Jacobian(0);
        static bool Differ(double far, double near) => !(Math.Abs(far - near) <= Math.Abs(near) / 2);
        int first = Enumerable.Range(1, MostDecades).FirstOrDefault(decades => Jacobian(decades).Zip(near, Differ).Contains(true));
        return first > LinearDecades ? [.. scales.Select(scale => scale * Math.Pow(10, first - 1))] : scales;
    }

    /// <summary>A variable is at least as large as it has been seen; if seen small, it may just have been near zero.</summary>
    private static double Blend(double seen, double natural) =>
        seen < Negligible * natural ? natural : Math.Max(seen, Math.Sqrt(seen * natural));
}
