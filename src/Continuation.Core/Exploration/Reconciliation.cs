using Continuation.Attractors;
using Continuation.Cycles.Ends;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// Holds the branches against all that simulation has seen, as <see cref="StabilityLedger"/> does along one branch. Every
/// limit set is on a branch or is listed, and no stretch wider than the resolution is without a stable branch or a named
/// attractor. If not, a note says so.
/// </summary>
internal sealed class Reconciliation
{
    public static readonly Cause NotFollowed = new(
        DiagnosticCode.StartFailed,
        Impact.Always,
        "Simulation finds a stable cycle at {place}, but no branch could be followed from it ({count} such values).");

    public static readonly Cause FreePhases = new(
        DiagnosticCode.Degenerate,
        Impact.Always,
        "At {place} several uncoupled parts of the model oscillate at once. Each has a phase of its own, "
        + "so these solutions are not isolated and are not followed. Study each part as a model of its own.");

    public static readonly Cause RidesOnGrowth = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.Always,
        "At {place} some variables oscillate while others keep growing, "
        + "so the rhythm is no cycle and is not followed ({count} such values). "
        + "Freeze those that grow to follow it.");

    public static readonly Cause Unsettled = new(
        DiagnosticCode.StabilityUndecided,
        Impact.None,
        "At {place} a simulation had not settled by its end ({count} such values). It is listed as undecided, "
        + "and may be a long transient.");

    public static readonly Cause Unexplained = new(
        DiagnosticCode.StabilityUndecided,
        Impact.Always,
        "No branch is stable from {place} to {detail}, "
        + "and simulations do not show what solutions settle into there ({count} such stretches).");

    public static readonly Cause Held = new(
        DiagnosticCode.Degenerate,
        Impact.None,
        "At {place} a simulation from the initial values ends at an unstable equilibrium, "
        + "as it does if they lack a population "
        + "that could invade. The diagram shows what the least disturbance leads to.");

    public static readonly Cause Slides = new(
        DiagnosticCode.NotSmooth,
        Impact.Always,
        "At {place} a solution slides along a jump of the rates ({count} such values). What it leads to is not followed: "
        + "replace the switch by a steep sigmoid, or use simulate.");

    public static readonly Cause PilesUp = new(
        DiagnosticCode.NotSmooth,
        Impact.Always,
        "At {place} the events of a solution come ever faster, without end ({count} such values). The model does not say what happens after that.");

    private readonly Survey survey;
    private readonly List<LimitSample> listed = [];

    /// <param name="survey">What was seen.</param>
    /// <param name="resolution">Null if cycles were not sought, so that gaps are to be expected.</param>
    /// <param name="isLeftByChoice">Whether cycles of some period and extent at a value were not asked for.</param>
    public Reconciliation(Survey survey, double? resolution, Func<LimitSet, double, bool> isLeftByChoice)
    {
        this.survey = survey;
        foreach (double value in survey.Values.Where(survey.Problem.View.Contains))
            List([.. survey.At(value).Where(seen => !seen.IsOnBranch || RestsOnNeutralBranch(seen))], value);

        Notes.AddRange(survey.HeldAt.Where(survey.Problem.View.Contains).Select(value => Held.At(BranchPoint.Place(value))));

        // In a gap that is narrower than the resolution, it is enough that a cycle is listed.
        bool IsInNarrowGap(double value) => survey.Coverage.GapWidthAt(value) < resolution;
        foreach (var (value, limit) in listed.Where(seen => seen.Seed is null).Select(seen => (seen.Value, seen.Limit)))
        {
            Cause? cause = limit.Kind switch
            {
                _ when limit.Slides => Slides,
                _ when limit.PilesUp => PilesUp,
                _ when limit.HasSlowPassage => SlowPassageLimit.RoundingDecides,
                AttractorKind.Periodic =>
                    limit.HasFreePhases ? FreePhases : isLeftByChoice(limit, value) ? null : NotFollowed,
                AttractorKind.Unbounded when limit.Oscillates => RidesOnGrowth,
                AttractorKind.Undecided => Unsettled,
                _ => null,
            };
            bool needsNoBranch = cause == NotFollowed || cause == SlowPassageLimit.RoundingDecides;
            if (cause is not null)
                Notes.Add(cause.At(limit.Place(value)) with { IsHarmless = needsNoBranch && IsInNarrowGap(value) });
        }

        // A gap in the physical domain is explained too where the initial values lead to a branch outside it.
        ParameterRange view = survey.Problem.View;
        IEnumerable<double> named = listed.Where(seen => seen.Limit.Kind != AttractorKind.Undecided)
            .Concat(survey.Samples.Where(seen => seen.IsOnBranch)).Select(seen => seen.Value);
        foreach (var (low, high, _) in survey.Coverage.GapsCutAt(named).Where(piece => piece.Width > resolution))
            Notes.Add(Unexplained.At(BranchPoint.Place(view.AtCoordinate(low)), FormattableString.Invariant($"{view.AtCoordinate(high):G7}")));
    }

    public List<Note> Notes { get; } = [];

    /// <summary>In order of the parameter.</summary>
    public IEnumerable<Attractor> Attractors => listed.Select(seen => seen.Limit.ToAttractor(survey.Problem, seen.Value));

    private bool RestsOnNeutralBranch(LimitSample seen)
    {
        bool IsOn((BranchPoint From, BranchPoint To) side) =>
            Extent.Of(seen.Limit.State).LiesBetween(Extent.Of(side.From), Extent.Of(side.To), 1, survey.Problem.Scales);
        return seen.Limit is { Kind: AttractorKind.Equilibrium, IsKnown: false, Point: null } && !survey.Coverage.StableAt(seen.Value).Any(IsOn);
    }

    private void List(LimitSample[] seen, double value)
    {
        bool isInGap = survey.Coverage.IsInGap(value);
        bool hasAttractor = seen.Any(one => one.Limit.Kind is not (AttractorKind.Undecided or AttractorKind.Unbounded));
        bool IsNew(LimitSample one) => one.Limit switch
        {
            // A branch that was found later may pass through it.
            { Kind: AttractorKind.Periodic, Period: { } period } cycle when !survey.Problem.IsMap =>
                !survey.Coverage.KnownAt(value).HasRepeat(period, cycle.Extent),
            { Kind: AttractorKind.Periodic, Period: null } => isInGap || !one.WasInGap,
            { Kind: AttractorKind.Unbounded } or { Slides: true } or { PilesUp: true } => one.IsFromInitialValues || (isInGap && !hasAttractor),
            { Kind: AttractorKind.Undecided, HasFailed: true } => isInGap && !hasAttractor,
            { Kind: AttractorKind.Undecided } => !hasAttractor && (isInGap || !one.WasInGap),
            _ => true,
        };

        int first = listed.Count;
        foreach (LimitSample one in seen.Where(IsNew).OrderByDescending(one => one.IsFromInitialValues))
        {
            if (!listed.Skip(first).Any(other => other.Limit.Period == one.Limit.Period && one.Limit.IsLike(other.Limit, survey.Problem.Scales)))
                listed.Add(one);
        }
    }
}
