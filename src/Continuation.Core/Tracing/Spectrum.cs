using System.Numerics;
using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>An eigenvalue or a Floquet multiplier, as far as stability goes.</summary>
/// <param name="Growth">The real part of the eigenvalue, or the logarithm of the multiplier's modulus: zero on the stability boundary.</param>
/// <param name="Error">A bound on the error of that.</param>
/// <param name="Negligible">A growth that would count as none. A mode is neutral, and not undecided, if its bound is below this.</param>
internal readonly record struct Mode(double Growth, double Error, double Negligible)
{
    public bool IsClear => Math.Abs(Growth) > Error;

    public bool IsNeutral => !IsClear && Error <= Negligible;

    /// <summary>A point with the count and the verdict that some modes give.</summary>
    public static BranchPoint WithStability(BranchPoint point, IEnumerable<Mode> modes)
    {
        var (unstable, verdict) = (0, Stability.Stable);
        foreach (Mode mode in modes)
        {
            if (mode.IsClear)
                unstable += mode.Growth > 0 ? 1 : 0;
            else if (verdict != Stability.Undecided)
                verdict = mode.IsNeutral ? Stability.Neutral : Stability.Undecided;
        }
        return point with { UnstableDimension = unstable, Stability = verdict };
    }
}

/// <summary>What is watched along a curve. A bifurcation lies wherever the count of unstable modes or the sign of a test changes.</summary>
/// <param name="Modes">By falling growth.</param>
/// <param name="Tests">Smooth signed test functions.</param>
internal record Spectrum(Mode[] Modes, SignedLog[] Tests)
{
    /// <summary>The count by sign alone, whatever the errors.</summary>
    public int Unstable
    {
        get
        {
            int count = 0;
            while (count < Modes.Length && Modes[count].Growth > 0)
                count++;
            return count;
        }
    }

    public bool IsClear => Array.TrueForAll(Modes, mode => mode.IsClear);

    /// <summary>Whether some mode is lost in its noise, so that a change of its sign would mean nothing.</summary>
    public bool HasModeInNoise
    {
        get
        {
            for (int k = 0; k < Modes.Length; k++)
            {
                if (!(Math.Abs(Modes[k].Growth) > Noise(k)))
                    return true;
            }
            return false;
        }
    }

    /// <summary>What to say if stability is undecided, where more is known than that.</summary>
    public virtual Cause? WhyUndecided => null;

    /// <summary>The growth below which a mode's sign is not worth following.</summary>
    public virtual double Noise(int mode) => Modes[mode].Error;

    /// <summary>The modes without the critical ones, which are those nearest the stability boundary.</summary>
    public IEnumerable<Mode> Without(int critical) => Modes.OrderBy(mode => Math.Abs(mode.Growth)).Skip(critical);

    /// <summary>A limit on the next step that the modes' growth does not show, as a multiple of the step from an earlier spectrum.</summary>
    public virtual double SafeSteps(Spectrum earlier) => double.PositiveInfinity;

    /// <summary>Whether one mode has turned stable on the way to another spectrum, though the count may not show it.</summary>
    public virtual bool LosesMode(Spectrum later) => false;

    /// <summary>Whether some mode has a positive real part, and the successor nearest to it has not.</summary>
    protected static bool LosesMode(Complex[] modes, Complex[] successors) =>
        successors.Length > 0 && Array.Exists(modes, mode => mode.Real > 0 && successors.MinBy(next => (next - mode).Magnitude).Real <= 0);
}
