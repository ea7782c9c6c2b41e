using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>What is watched along a curve. A bifurcation lies wherever the count of unstable modes or the sign of a test changes.</summary>
/// <param name="Growth">How unstable each mode is, in falling order: zero on the stability boundary.</param>
/// <param name="Tests">Smooth signed test functions.</param>
/// <param name="Noise">A growth smaller than this has no trustworthy sign.</param>
internal record Reading(double[] Growth, SignedLog[] Tests, double Noise)
{
    public int Unstable => CountAbove(0);

    /// <summary>The count to show: neutral modes are not unstable.</summary>
    public int ClearlyUnstable => CountAbove(Noise);

    public bool HasNeutralMode => CountAbove(-Noise) != CountAbove(Noise);

    private int CountAbove(double level)
    {
        int count = 0;
        while (count < Growth.Length && Growth[count] > level)
            count++;
        return count;
    }
}
