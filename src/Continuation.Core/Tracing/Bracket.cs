using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A function along a curve that changes sign at a bifurcation.</summary>
internal delegate SignedLog TestFunction(ContinuationPoint point);

/// <summary>Two points of one step whose spectra differ: a bifurcation lies between them.</summary>
/// <param name="Before">The earlier point.</param>
/// <param name="After">The later point.</param>
/// <param name="Frame">The step's frame.</param>
internal sealed record Bracket(ContinuationPoint Before, ContinuationPoint After, Frame Frame)
{
    /// <summary>The detector whose own test changes sign here, if the bracket is not one of the spectrum's.</summary>
    public Detector? Owner { get; init; }

    public double Length => Frame.Distance(Before.U, After.U);

    public int CountChange => After.Spectrum.Unstable - Before.Spectrum.Unstable;

    public bool FlipsDeterminant => Before.Orientation.Opposes(After.Orientation);

    public ContinuationPoint LessUnstableEnd => CountChange > 0 ? Before : After;

    /// <summary>The index of a mode that crosses, which is also the number of those that are unstable on both sides.</summary>
    public int CrossingMode => Math.Min(Before.Spectrum.Unstable, After.Spectrum.Unstable);

    /// <summary>Whether this is no bifurcation, but a single point that was asked for.</summary>
    public bool IsWaypoint => ReferenceEquals(Before, After);

    /// <summary>Whether one mode turns stable and another unstable, which leaves the count as it was.</summary>
    public bool ExchangesModes =>
        CountChange == 0 && Before.Spectrum.Unstable > 0 && Before.Spectrum.LosesMode(After.Spectrum) && After.Spectrum.LosesMode(Before.Spectrum);

    public bool HasChange => CountChange != 0 || FlipsDeterminant || FlippedTests > 0 || ExchangesModes;

    /// <summary>Whether one simple bifurcation explains every change.</summary>
    public bool IsSimple => (FlippedTests, Math.Abs(CountChange)) is (0, 0) or (1, 1) || (FlippedTests == 0 && Math.Abs(CountChange) == 2 && !FlipsDeterminant);

    private int FlippedTests
    {
        get
        {
            int count = 0;
            for (int test = 0; test < Before.Spectrum.Tests.Length; test++)
                count += Flips(test) ? 1 : 0;
            return count;
        }
    }

    public static SignedLog ByOrientation(ContinuationPoint point) => point.Orientation;

    public static TestFunction ByTest(int test) => point => point.Spectrum.Tests[test];

    /// <summary>A mode beyond the leading ones of a large model decays, and the last of those stands for it.</summary>
    public static TestFunction ByMode(int mode) => point =>
    {
        Mode[] modes = point.Spectrum.Modes;
        if (mode < modes.Length)
            return SignedLog.Of(-modes[mode].Growth);
        return SignedLog.Of(modes.Length > 0 ? Math.Abs(modes[^1].Growth) : 1);
    };

    public bool Flips(int test) => Before.Spectrum.Tests[test].Opposes(After.Spectrum.Tests[test]);

    /// <summary>A function that changes sign here, the smoothest on offer.</summary>
    public TestFunction SmoothestTest()
    {
        for (int test = 0; test < Before.Spectrum.Tests.Length; test++)
        {
            if (Flips(test))
                return ByTest(test);
        }
        return CountChange != 0 ? ByMode(CrossingMode) : ByOrientation;
    }

    /// <summary>The zero of a test function, by interpolation.</summary>
    public double[] Zero(TestFunction test) => new Arc(Frame, Before, After).At(SignedLog.ZeroBetween(test(Before), test(After)));
}
