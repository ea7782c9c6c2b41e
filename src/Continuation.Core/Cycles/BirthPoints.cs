using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Special points as the ends of the branches of cycles that are born at them.</summary>
internal static class BirthPoints
{
    /// <summary>A Hopf point is added as a cycle of no amplitude, and a period doubling as its cycle run through twice.</summary>
    public static void AddEnd(this Trace trace, Landmark mark) => trace.Stops.Add((AsEnd(mark), mark));

    private static BranchPoint AsEnd(Landmark mark) => mark switch
    {
        HopfLandmark hopf => hopf.AsCycle(),
        { Kind: SpecialKind.PD, Point.Cycle: { } cycle } => mark.Point with
        {
            Cycle = cycle with
            {
                Period = 2 * cycle.Period,
                Orbit = null,
                Multipliers = [.. cycle.Multipliers.Select(m => new Multiplier(2 * m.LogModulus, Math.IEEERemainder(2 * m.Argument, Math.Tau)))],
            },
        },
        _ => mark.Point,
    };
}
