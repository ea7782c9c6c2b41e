using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>Sizes of the variables. For now these are the sizes of the initial values.</summary>
internal static class ScaleBalance
{
    public static double[] Solve(Node[] rates, double[] parameters, ReadOnlySpan<double> initial) =>
        Array.ConvertAll(initial.ToArray(), value => value == 0 ? 1 : Math.Abs(value));
}
