using System.Numerics;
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

    /// <summary>Whether one mode has turned stable on the way to another reading, though the count may not show it.</summary>
    public virtual bool LosesMode(Reading later) => false;

    /// <summary>Whether the nearest successor of some mode with a positive real part has none.</summary>
    protected static bool LosesMode(Complex[] modes, Complex[] successors) =>
        successors.Length > 0 && Array.Exists(modes, mode => mode.Real > 0 && successors.MinBy(next => (next - mode).Magnitude).Real <= 0);

    private int CountAbove(double level)
    {
        int count = 0;
        while (count < Growth.Length && Growth[count] > level)
            count++;
        return count;
    }
}
