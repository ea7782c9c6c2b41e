using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Hybrid;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Goes on from each grazing with the new sequence of events. A branch does go on if the reset leaves a grazing state as it is, as an
/// impact does. Where it jumps instead, as at the threshold of a spike, simulation finds what takes over.
/// </summary>
internal sealed class Grazings(ReturnMap map, Agenda agenda, CycleBranches cycles, MapBranches withEvents)
{
    // In scaled variables: a reset that moves a grazing state less than this leaves it as it is.
    private const double Unmoved = 1e-3;

    private readonly HashSet<Bifurcation> seeded = [];

    private Problem Problem => map.Problem;

    public void Propose()
    {
        IEnumerable<Bifurcation> known = cycles.Branches.Concat(withEvents.Families.Branches).SelectMany(branch => branch.Bifurcations);
        foreach (Bifurcation bifurcation in known.Where(bifurcation => bifurcation.Kind == SpecialKind.GR && seeded.Add(bifurcation)))
            agenda.Add(Stage.Cycles, bifurcation.Point, () => bifurcation.Point.Cycle!.Segments is null ? AfterSmooth(bifurcation) : AfterEvents(bifurcation));
    }

    private Outcome AfterSmooth(Bifurcation bifurcation)
    {
        const int SamplesPerInterval = 32;
        HybridField field = ((EventCycleSystem)withEvents.Families[1].System).Shooter.Field;
        if (bifurcation.Point.Cycle!.Orbit is not { } stored || field.Thresholds.ResetCount == 0)
            return Outcome.Known;
        PiecewiseOrbit orbit = new OrbitFrame(Problem, OrbitSamples.Guess(stored, bifurcation.U.AsSpan(^1))).Orbit;
        PiecewiseOrbit levels = SmoothCycles.Levels(field.Thresholds, orbit);
        var samples =
            from k in Enumerable.Range(0, levels.Intervals * SamplesPerInterval)
            from reset in Enumerable.Range(0, field.Thresholds.ResetCount)
            select (Position: (double)k / SamplesPerInterval, Reset: reset);
        var (position, surface) = samples.MinBy(at => Math.Abs(PiecewiseOrbit.Evaluate(levels.Polynomial((int)at.Position, at.Reset), at.Position % 1)));
        var state = new double[Problem.Dimension];
        orbit.AsInterpolant()(levels.TimeAt(position), state);
        return Follow([.. state, Math.Log(orbit.Period), surface, bifurcation.U[^1]]);
    }

    private Outcome AfterEvents(Bifurcation bifurcation)
    {
        var system = (EventCycleSystem)withEvents.Families.Of(bifurcation.U).System;
        if (system.NearestGrazing(bifurcation.U) is not var (index, approach) || approach.Surface >= system.Shooter.Field.Thresholds.ResetCount)
            return Outcome.Known;
        Segment segment = system.SegmentsOf(bifurcation.U)![index];
        double[] state = segment.At(approach.Time), u = map.Shifted(bifurcation.U, index), start = u[..Problem.Dimension];
        if (!(Vectors.ScaledDistance(system.Shooter.Field.Reset(approach.Surface, state, segment.Parameters, []).State, state, Problem.Scales) < Unmoved))
            return Outcome.Known;

        double left = segment.Duration - approach.Time;
        if (left > Segment.EndTolerance * segment.Duration * 2)
            return Follow([.. start, Math.Log(approach.Time), approach.Surface, .. state, Math.Log(left), segment.Surface, .. u[map.Dimension..]]);

        // The smooth cycle that is left without the only event is followed from its own source.
        if (system.Period == 1)
            return Outcome.Known;
        double[] rest = u[(map.Dimension + Problem.Dimension)..];
        return Follow([.. start, Math.Log(segment.Duration + Math.Exp(rest[0])), .. rest[1..]]);
    }

    private Outcome Follow(double[] guess) => withEvents.FollowNear(guess) ?? Outcome.Known;
}
