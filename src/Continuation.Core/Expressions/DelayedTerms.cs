namespace Continuation.Expressions;

/// <summary>The delayed terms of formulas.</summary>
internal static class DelayedTerms
{
    public static bool AreIn(IEnumerable<Node> formulas) => formulas.Any(formula => formula.DependsOn(Uses.Past));

    public static Node[] Of(IEnumerable<Node> formulas) => [.. Walk.InOrder(formulas).Where(node => node.Op == Op.Delay)];

    public static Node[] Replace(Node[] formulas, Func<Node, Node> by) =>
        AreIn(formulas) ? Walk.Rewrite(formulas, (original, node) => original.Op == Op.Delay ? by(original) : node) : formulas;

    /// <summary>With each delayed value replaced by its own multiple of the present one, so that a sum is conserved only if it is for any history.</summary>
    public static Node[] Distorted(Node[] rates)
    {
        lock (rates[0].Graph)
        {
            Node[] lags = Of(rates);
            return Replace(rates, lag => (1 + Math.Sqrt(0.1 * (Array.IndexOf(lags, lag) + 1))) * lag.A);
        }
    }

    /// <exception cref="InputException">It is negative or not finite.</exception>
    public static double Length(Node lag, IReadOnlyList<double> parameters)
    {
        double length = Walk.Value(lag.B, leaf => parameters[leaf.Index]);
        return length is >= 0 and < double.PositiveInfinity
            ? length
            : throw new InputException(FormattableString.Invariant($"A delay is {length:g4}. It must be finite, and cannot be negative."));
    }

    /// <summary>The longest delay of formulas that have one.</summary>
    public static double Longest(IEnumerable<Node> formulas, IReadOnlyList<double> parameters) => Of(formulas).Max(lag => Length(lag, parameters));
}
