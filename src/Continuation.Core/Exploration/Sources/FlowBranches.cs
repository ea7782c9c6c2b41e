using Continuation.Attractors;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>Makes seeds of the equilibria and cycles that simulations of a flow have found.</summary>
internal sealed class FlowBranches(
    Problem problem, DiagramOptions options, Agenda agenda, Policy policy, Roots roots, CycleBranches cycles, MapBranches? withEvents)
    : IBranchFinder
{
    public static readonly Cause RestsElsewhere = new(
        DiagnosticCode.StartFailed,
        Impact.Always,
        "At {place} a simulation comes to rest where the equations are too singular for a branch to be followed, "
        + "as at a 0/0 ({count} such values). "
        + "The state is listed among the attractors.");

    public static readonly Cause CanRestElsewhere = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "At {place} a simulation from a random start comes to rest where the equations are singular ({count} such values). "
        + "The state is listed among the attractors.");

    private static readonly Cause InCascade = Cause.Remark("The cycle is doubled more often than was asked for.");

    private static readonly Cause InMicroscopicGap = Cause.Remark("The cycle's window is too narrow to see.");

    // Within its cascade, the logarithm of a doubled cycle's leading multiplier stays below this.
    private const double Mild = 2;

    // As a part of the range.
    private const double NarrowCascade = 0.02;

    public Coverage Coverage => field ??= new(problem, () => roots.Branches.Concat(Cycles), roots.IsPhysical);

    /// <summary>The smooth ones, and then those with events.</summary>
    public IEnumerable<TracedBranch> Cycles => cycles.Branches.Concat(withEvents?.Families.Branches ?? []);

    public bool Counts(BranchPoint point) =>
        roots.IsPhysical(point) && roots.IsWithinReach([.. point.State], point.Parameters[0]);

    public void Prefetch(LimitSet limit, CancellationToken cancellation)
    {
        if (limit is { Solution: { } cycle, Point.Cycle.Segments: null })
            cycles.Tracer.Prefetch(cycle, cancellation);
    }

    public Seed? Offer(LimitSample sample)
    {
        var (limit, value) = (sample.Limit, sample.Value);
        BranchPoint place = limit.Place(value);

        // A timer never rests, and a flag that does leaves no isolated equilibrium.
        if (limit.Point is null && problem.Formulation is { Timers: [_, ..] } or { EventParameterCount: > 0 })
            return null;

        // Solutions from all round may end at one corner of a continuum.
        if (limit is { Kind: AttractorKind.Equilibrium, Point: null }
            && roots.OnContinuum([.. limit.State, value]) is not null)
            limit = sample.Limit = limit with { Kind = AttractorKind.Continuum };

        Cause singular = sample.WasInGap || sample.IsFromInitialValues ? RestsElsewhere : CanRestElsewhere;
        if (limit.Kind == AttractorKind.Equilibrium)
            return agenda.Add(Stage.Equilibria, place, () => roots.FollowRest(place) ?? Outcome.Declined(singular.At(place)));

        // A window in a narrow gap is a sliver, and must not take the work of wide ones.
        Stage stage = Coverage.GapWidthAt(value) < policy.Resolution / 20 ? Stage.Slivers : Stage.Cycles;
        if (limit.Solution is { } cycle)
        {
            // Resets lock a model in windows without number, ever narrower as their cycles grow longer.
            bool isLong = place.Cycle!.Segments?.Length > 2 * (problem.Dimension + 2);
            if (isLong && !withEvents!.IsStableNearby(cycle, policy.NarrowWindow / 2))
                stage = Stage.Slivers;
            Cause? Objection() => IsLeftByChoice(limit, value) ? InCascade
                : Coverage.GapWidthAt(value) < policy.Microscopic ? InMicroscopicGap
                : null;
            Outcome Take() => Objection() is { } cause ? Outcome.Declined(cause.At(place))
                : place.Cycle!.Segments is null ? cycles.Follow(cycle)
                : withEvents!.Follow(cycle);
            return agenda.Add(new(stage, place, Take) { OnClosed = _ => cycles.Tracer.CancelPrefetch(cycle) });
        }

        // Where a torus is all there is, a rhythm that is locked nearby is worth finding. The torus is listed either way.
        static bool IsStableSomewhere(TracedBranch branch) => branch.Sides.Any(side => side.From.Stable && side.To.Stable);
        if (limit.CloseReturn is { } guess && sample.WasInGap)
            agenda.Add(Stage.Details, place, () => cycles.FollowGuess(guess, fixesParameter: false, IsStableSomewhere));
        return null;
    }

    /// <summary>
    /// Whether a cycle runs round one that has doubled, more often than the doublings that were asked for make it. The
    /// windows in a cascade's chaos count with those. With no doublings at all, narrow cascades are only simulated.
    /// </summary>
    public bool IsLeftByChoice(LimitSet limit, double value)
    {
        bool IsTooDeep(int doublings, Cycle from, Cycle to)
        {
            if (limit.Period is not { } period)
                return doublings >= options.Doublings;
            int turns = KnownSolutions.Turns(period, limit.Extent, from, to, problem.Scales);
            return turns > 1 && doublings + Math.Log2(turns) > options.Doublings
                && (int.IsPow2(turns) || doublings >= options.Doublings);
        }
        static bool HasDoubled(BranchPoint point) =>
            point.Cycle!.Multipliers is [{ Argument: Math.PI, LogModulus: > 0 and < Mild }, ..];
        bool PassesTooDeep(TracedBranch branch) => branch.Sides
            .Where(side => Coverage.Spans(side, value) && (HasDoubled(side.From) || HasDoubled(side.To)))
            .Any(side => IsTooDeep(branch.Doublings, side.From.Cycle!, side.To.Cycle!));
        return Cycles.Any(branch => (options.Doublings == 0 && IsInNarrowCascade(branch, value)) || PassesTooDeep(branch));
    }

    private bool IsInNarrowCascade(TracedBranch branch, double value)
    {
        double[] doublings =
            [.. branch.Bifurcations.Where(bifurcation => bifurcation.Kind == SpecialKind.PD).Select(bifurcation => bifurcation.Point.Parameters[0]).Order()];
        return doublings is [var low, .., var high] && low < value && value < high
            && problem.ParameterDistance([low], [high]) < NarrowCascade;
    }
}
