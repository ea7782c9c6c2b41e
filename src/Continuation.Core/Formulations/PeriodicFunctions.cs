using System.Globalization;
using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>The functions that make a formula periodic in their first argument.</summary>
internal static class PeriodicFunctions
{
    /// <summary>The period in that argument, or null for any other operation. A floor repeats but for a step, as in t - flr(t).</summary>
    public static Node? PeriodOf(Node node) => node.Op switch
    {
        Op.Sin or Op.Cos => node.Graph.Constant(Math.Tau),
        Op.Tan => node.Graph.Constant(Math.PI),
        Op.Mod when node.B.IsParametric => node.B,
        Op.Floor => node.Graph.One,
        _ => null,
    };

    /// <summary>The period in something that the argument grows with at a slope. It is positive at the given parameters.</summary>
    public static Node PeriodIn(Node wave, Node slope, double[] parameters)
    {
        Node period = PeriodOf(wave)! / slope;
        return Draft.Value(period, parameters) < 0 ? -period : period;
    }

    public static string Show(double length) =>
        Math.Abs(length - Math.Tau) < 1e-12 ? "2 pi" : length.ToString("G7", CultureInfo.InvariantCulture);
}
