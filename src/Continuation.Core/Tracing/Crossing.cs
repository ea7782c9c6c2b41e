using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>Two stations close together with different readings: a bifurcation lies between them.</summary>
internal sealed record Crossing(Station Before, Station After)
{
    public int CountChange => After.Reading.Unstable - Before.Reading.Unstable;

    public bool Reorients => Before.Orientation.Opposes(After.Orientation);

    /// <summary>The index in <see cref="Reading.Growth"/> of a mode that crosses.</summary>
    public int CrossingMode => Math.Min(Before.Reading.Unstable, After.Reading.Unstable);

    /// <summary>Whether this is no bifurcation, but a single station that was asked for.</summary>
    public bool IsWaypoint => ReferenceEquals(Before, After);

    /// <summary>Whether one mode turns stable and another unstable, which leaves the count as it was.</summary>
    public bool Trades => CountChange == 0 && Before.Reading.Unstable > 0 && Before.Reading.LosesMode(After.Reading) && After.Reading.LosesMode(Before.Reading);

    public bool Exists => CountChange != 0 || Reorients || FlippedTests > 0 || Trades;

    /// <summary>Whether one simple bifurcation explains every change.</summary>
    public bool IsSimple => (FlippedTests, Math.Abs(CountChange)) is (0, 0) or (1, 1) || (FlippedTests == 0 && Math.Abs(CountChange) == 2 && !Reorients);

    private int FlippedTests
    {
        get
        {
            int count = 0;
            for (int test = 0; test < Before.Reading.Tests.Length; test++)
                count += Flips(test) ? 1 : 0;
            return count;
        }
    }

    public static SignedLog ByOrientation(Station station) => station.Orientation;

    public static Func<Station, SignedLog> ByTest(int test) => station => station.Reading.Tests[test];

    public static Func<Station, SignedLog> ByMode(int mode) => station => SignedLog.Of(-station.Reading.Growth[mode]);

    public bool Flips(int test) => Before.Reading.Tests[test].Opposes(After.Reading.Tests[test]);

    /// <summary>A function that changes sign here, the smoothest on offer.</summary>
    public Func<Station, SignedLog> Indicator()
    {
        for (int test = 0; test < Before.Reading.Tests.Length; test++)
        {
            if (Flips(test))
                return ByTest(test);
        }
        return CountChange != 0 ? ByMode(CrossingMode) : ByOrientation;
    }

    /// <summary>The zero of an indicator, by interpolation.</summary>
    public double[] Zero(DefiningSystem system, Func<Station, SignedLog> indicator) =>
        new Arc(system, Before, After).At(SignedLog.ZeroBetween(indicator(Before), indicator(After)));
}
