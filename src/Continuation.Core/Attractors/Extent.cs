using Continuation.Numerics;

namespace Continuation.Attractors;

/// <summary>The least and the greatest value of each variable over a part of a solution.</summary>
internal sealed record Extent(double[] Minimum, double[] Maximum)
{
    public double[] Centre => [.. Minimum.Zip(Maximum, (least, most) => (least + most) / 2)];

    public static Extent Of(ReadOnlySpan<double> state) => new(state.ToArray(), state.ToArray());

    public static Extent Of(Cycle cycle) => new([.. cycle.Minimum], [.. cycle.Maximum]);

    public static Extent Of(BranchPoint point) => point.Cycle is { } cycle ? Of(cycle) : Of(point.State.AsSpan());

    public static Extent Around(IEnumerable<Extent> parts)
    {
        Extent? whole = null;
        foreach (Extent part in parts)
        {
            (whole ??= Of(part.Minimum)).Include(part.Minimum);
            whole.Include(part.Maximum);
        }
        return whole!;
    }

    public double Swing(int variable) => Maximum[variable] - Minimum[variable];

    public void Include(ReadOnlySpan<double> state)
    {
        double[] least = Minimum, most = Maximum;
        for (int i = 0; i < least.Length; i++)
            (least[i], most[i]) = (double.MinNative(least[i], state[i]), double.MaxNative(most[i], state[i]));
    }

    /// <summary>The greatest swing, in scaled variables.</summary>
    public double Width(double[] scales) => Vectors.ScaledDistance(Minimum, Maximum, scales);

    /// <summary>The greatest modulus, in scaled variables.</summary>
    public double Size(double[] scales) =>
        Math.Max(Vectors.ScaledSize(Minimum, scales), Vectors.ScaledSize(Maximum, scales));

    public double DistanceTo(Extent other, double[] scales) =>
        Math.Max(Vectors.ScaledDistance(Minimum, other.Minimum, scales), Vectors.ScaledDistance(Maximum, other.Maximum, scales));

    /// <summary>
    /// The one test of sameness for what has only been simulated: each extreme lies between those of two others, but for a
    /// part of their swing. The two are neighbours on a branch, or the same.
    /// </summary>
    public bool LiesBetween(Extent a, Extent b, double part, double[] scales)
    {
        // A variable that hardly moves is known to this part of its size.
        const double Floor = 2.5e-3;
        for (int i = 0; i < Minimum.Length; i++)
        {
            double swing = Math.Max(a.Maximum[i], b.Maximum[i]) - Math.Min(a.Minimum[i], b.Minimum[i]);
            double slack = (part * swing) + (Floor * scales[i]);
            if (!IsBetween(Minimum[i], a.Minimum[i], b.Minimum[i], slack)
                || !IsBetween(Maximum[i], a.Maximum[i], b.Maximum[i], slack))
                return false;
        }
        return true;
    }

    public static bool IsBetween(double value, double a, double b, double slack) =>
        value > Math.Min(a, b) - slack && value < Math.Max(a, b) + slack;
}
