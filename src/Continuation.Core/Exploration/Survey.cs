using Continuation.Attractors;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>A limit set that a simulation reached, and that was not known by then.</summary>
internal sealed class Sighting(double value, LimitSet limit)
{
    public double Value => value;

    public LimitSet Limit { get; set; } = limit;

    /// <summary>Whether the simulation began at the model's initial values.</summary>
    public bool IsFromInitialValues { get; init; }

    /// <summary>Whether no stable solution was known there at the time.</summary>
    public bool WasInGap { get; init; }

    /// <summary>The seed that was made of it, if it is an equilibrium or a cycle.</summary>
    public Seed? Seed { get; set; }

    public bool IsOnBranch => Limit.IsKnown || Seed?.Outcome is { Reason: null };
}

/// <summary>What a survey needs of the branches of a flow or a map.</summary>
internal interface IBranchFinder
{
    Coverage Coverage { get; }

    /// <summary>Whether a solution belongs in the diagram: it is physical, and the model can reach it.</summary>
    bool Counts(BranchPoint point);

    /// <summary>Adds a seed for a limit set, if a branch can pass through its kind.</summary>
    Seed? Offer(Sighting sighting);
}

/// <summary>
/// Takes the census at the values that sources ask for, offers what it finds to the branches, and keeps a record of all that
/// it has seen.
/// </summary>
internal sealed class Survey(Problem problem, Agenda agenda, Census census, IBranchFinder finder)
{
    // After so many starts in a row that have not settled, more would only take their full time to find the same chaos.
    private const int MostUnsettled = 2;

    // Rough runs that escape are believed once so many have been confirmed, and none refuted.
    private const int EscapesToConfirm = 4;

    private readonly SortedDictionary<double, List<Sighting>> visits = [];
    private int confirmedEscapes;

    public Problem Problem => problem;

    public Agenda Agenda => agenda;

    public Coverage Coverage => finder.Coverage;

    /// <summary>Whether what a glance leaves provisional is examined, or only equilibria and cycles are wanted.</summary>
    public Func<LimitSet, bool> Examines { get; init; } = _ => true;

    public IEnumerable<double> Values => visits.Keys;

    /// <summary>In order of the parameter.</summary>
    public IEnumerable<Sighting> Sightings => visits.Values.SelectMany(seen => seen);

    /// <summary>The values at which the initial values lead to an unstable equilibrium.</summary>
    public List<double> HeldAt { get; } = [];

    public double[] InitialValues { get; } = [.. problem.Model.InitialValues];

    public IReadOnlyList<Sighting> At(double value) => visits.GetValueOrDefault(value) ?? [];

    /// <summary>Whether some simulation at a value has stayed bounded, or a stable solution is known there.</summary>
    public bool HasAnswer(double value) =>
        At(value).Any(seen => seen.Limit is { Kind: not AttractorKind.Unbounded, HasFailed: false })
            || !Coverage.IsInGap(value);

    /// <summary>Adds a seed to simulate at a value. The starts are drawn one by one when its turn comes.</summary>
    public void Plan(Stage stage, double value, Func<IEnumerable<double[]>> starts, Func<bool>? isNeedless = null) =>
        agenda.Add(new(stage, new([value], [], 0), () => Visit(stage, value, starts())) { IsKnown = isNeedless ?? (() => false) });

    /// <summary>The same with no rough run first, whose errors would throw it out of a thin basin.</summary>
    public void PlanAccurately(Stage stage, double value, double[] start, bool expectsChaos) => agenda.Add(stage, new([value], [], 0), () =>
    {
        var sighting =
            new Sighting(value, LimitSet.At(AttractorKind.Undecided, start) with { Start = start }) { WasInGap = Coverage.IsInGap(value) };
        Begin(stage, value).Add(sighting);
        return Examine(sighting, sighting.Limit, expectsChaos);
    });

    private List<Sighting> Begin(Stage stage, double value)
    {
        problem.OnPoint?.Invoke(stage == Stage.Columns ? "the orbit diagram" : "checking by simulation");
        return visits.TryGetValue(value, out List<Sighting>? earlier) ? earlier : visits[value] = [];
    }

    private Outcome Visit(Stage stage, double value, IEnumerable<double[]> starts)
    {
        KnownSolutions known = Coverage.KnownAt(value);
        bool isInGap = Coverage.IsInGap(value);
        List<Sighting> seen = Begin(stage, value);
        int unsettled = 0;
        foreach (double[] start in starts.TakeWhile(_ => unsettled < MostUnsettled || stage == Stage.Columns))
        {
            // In a gap whatever is reached is news. Beside a known solution, an error could hide what else the initial
            // values reach.
            bool isCareful = start == InitialValues && !isInGap && !problem.LocatesRoughly;
            LimitSet limit = census.Glance(value, start, known, isCareful ? Precision.Careful : Precision.Rough);
            if (problem.Cancellation.IsCancellationRequested)
                break;
            unsettled = limit is { Kind: AttractorKind.Undecided, IsKnown: false, HasFailed: false } ? unsettled + 1 : 0;
            var sighting = new Sighting(value, limit) { IsFromInitialValues = start == InitialValues, WasInGap = isInGap };
            if (limit.WasPushed && sighting.IsFromInitialValues)
                HeldAt.Add(value);
            if (!IsNews(sighting, seen))
                continue;
            seen.Add(sighting);
            if (limit.IsKnown)
                continue;
            if (limit.Point is { } point)
            {
                known.Add(point);
                sighting.Seed = finder.Offer(sighting);
            }
            else if (limit.Kind != AttractorKind.Unbounded || confirmedEscapes < EscapesToConfirm)
            {
                // Until it has been examined, a rough run proves nothing.
                sighting.Limit = limit.Kind == AttractorKind.Unbounded
                    ? limit
                    : limit with { Kind = AttractorKind.Undecided };
                agenda.Add(new(stage, limit.Place(value), () => Examine(sighting, limit)) { IsKnown = () => IsExplained(sighting) });
            }
        }
        return Outcome.Followed;
    }

    private bool IsNews(Sighting sighting, List<Sighting> seen)
    {
        LimitSet limit = sighting.Limit;
        if (limit.IsKnown)
            return sighting is { WasInGap: true, IsFromInitialValues: true };
        if (limit.Point is not null)
            return Counts(sighting, limit);

        // A random start may run off from where the model was never meant to be.
        if (limit.Kind == AttractorKind.Unbounded || limit.HasFailed)
            return Examines(limit) && (sighting.IsFromInitialValues || (sighting.WasInGap && seen.Count == 0));

        // In the plane a solution that is slow to settle can only be nearing an equilibrium or a cycle.
        bool isSlow = limit.Kind == AttractorKind.Undecided && problem.Dimension <= 2 && !problem.Formulation!.Original.IsMap
            && !sighting.WasInGap;
        return !isSlow && Examines(limit) && Counts(sighting, limit);
    }

    /// <summary>Where the model's own initial values lead always counts.</summary>
    private bool Counts(Sighting sighting, LimitSet limit) =>
        sighting.IsFromInitialValues || finder.Counts(limit.Place(sighting.Value));

    /// <summary>Whether an earlier run at the same value has shown what a provisional one is on.</summary>
    private bool IsExplained(Sighting sighting)
    {
        List<Sighting> seen = visits[sighting.Value];
        return !seen.Contains(sighting)
            || (seen.TakeWhile(other => other != sighting).Any(other => IsOn(other.Limit)) && seen.Remove(sighting));

        bool IsOn(LimitSet other) => other is { Point: null, IsKnown: false } && sighting.Limit switch
        {
            { Kind: AttractorKind.Undecided } rough when rough.Extent.Width(problem.Scales) == 0 => other.Kind == AttractorKind.Continuum,
            { Kind: AttractorKind.Undecided } rough => (rough with { Kind = other.Kind }).IsLike(other, problem.Scales)
                && other.Extent.Width(problem.Scales) > 0,
            var escape => escape.IsLike(other, problem.Scales),
        };
    }

    private Outcome Examine(Sighting sighting, LimitSet rough, bool expectsChaos = false)
    {
        LimitSet limit = census.Examine(sighting.Value, rough, Coverage.KnownAt(sighting.Value), expectsChaos);
        if (rough.Kind == AttractorKind.Unbounded)
            confirmedEscapes = limit.Kind == rough.Kind ? confirmedEscapes + 1 : int.MinValue;
        bool hasLeft = limit.Kind == AttractorKind.Unbounded || limit.HasFailed;
        if (problem.Cancellation.IsCancellationRequested || (!hasLeft && !Counts(sighting, limit)))
        {
            visits[sighting.Value].Remove(sighting);
            return Outcome.Followed;
        }
        sighting.Limit = limit;
        sighting.Seed = limit.IsKnown ? null : finder.Offer(sighting);
        return Outcome.Followed;
    }
}
