using Continuation.Attractors;
using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// Takes the census at the values that sources ask for, offers what it finds to the branches, and keeps a record of all that
/// it has seen.
/// </summary>
internal sealed class Survey : IDisposable
{
    // After so many starts in a row that have not settled, more would only take their full time to find the same chaos.
    private const int MostUnsettled = 2;

    // Rough runs that escape, or that repeat with free phases, are believed once so many have been confirmed and none refuted.
    private const int ToConfirm = 4;

    // Shorter runs are over before another thread has woken.
    private const long WorthAThread = WorkMeter.Second / 2000;

    private readonly Problem problem;
    private readonly Agenda agenda;
    private readonly IBranchFinder finder;
    private readonly Func<CensusRequest, CancellationToken, Census> newCensus;
    private readonly Speculation<CensusRequest, LimitSet> ahead;
    private readonly SortedDictionary<double, List<LimitSample>> visits = [];
    private readonly Dictionary<AttractorKind, int> confirmed = [];
    private int runs;
    private long work;

    /// <param name="problem">The problem.</param>
    /// <param name="agenda">Takes the seeds, and has the threads.</param>
    /// <param name="newCensus">Gives a census that no other thread is using.</param>
    /// <param name="finder">The branches.</param>
    public Survey(Problem problem, Agenda agenda, Func<CensusRequest, CancellationToken, Census> newCensus, IBranchFinder finder)
    {
        (this.problem, this.agenda, this.newCensus, this.finder) = (problem, agenda, newCensus, finder);
        (ahead, InitialValues) = (new(agenda.Workers, Answer), [.. problem.Model.InitialValues]);
    }

    public Problem Problem => problem;

    public Agenda Agenda => agenda;

    public Coverage Coverage => finder.Coverage;

    /// <summary>Whether what a rough run leaves provisional is examined, or only equilibria and cycles are wanted.</summary>
    public Func<LimitSet, bool> Examines { get; init; } = _ => true;

    public IEnumerable<double> Values => visits.Keys;

    /// <summary>In order of the parameter.</summary>
    public IEnumerable<LimitSample> Samples => visits.Values.SelectMany(seen => seen);

    /// <summary>The values at which the initial values lead to an unstable equilibrium.</summary>
    public List<double> HeldAt { get; } = [];

    public double[] InitialValues { get; }

    private bool RunsAhead => agenda.Workers.Size > 1 && work > WorthAThread * runs;

    public void Dispose() => ahead.Dispose();

    public IReadOnlyList<LimitSample> At(double value) => visits.GetValueOrDefault(value) ?? [];

    /// <summary>Whether some simulation at a value has stayed bounded, or a stable solution is known there.</summary>
    public bool HasAnswer(double value) =>
        At(value).Any(seen => seen.Limit is { Kind: not AttractorKind.Unbounded, HasFailed: false })
            || !Coverage.IsInGap(value);

    /// <summary>
    /// Adds a seed to simulate at a value. The starts are drawn when its turn comes. If they come as an array, threads share them.
    /// </summary>
    public void Plan(Stage stage, double value, Func<IEnumerable<double[]>> starts, Func<bool>? isUnwanted = null) =>
        Plan(stage, value, () => Visit(stage, value, starts()), null, isUnwanted);

    /// <summary>The same for one start.</summary>
    public void Plan(Stage stage, double value, double[] start, Func<bool>? isUnwanted = null) =>
        Plan(stage, value, () => Visit(stage, value, [start]), Unless(isUnwanted, () => RoughRunFrom(stage, value, start, KnownAt(value))), isUnwanted);

    /// <summary>The same with no rough run first, whose errors would throw it out of a thin basin.</summary>
    public void PlanAccurately(Stage stage, double value, double[] start, AttractorKind? expected, Func<bool>? isUnwanted = null)
    {
        LimitSet rough = LimitSet.At(AttractorKind.Undecided, start) with { Start = start };
        Outcome Take()
        {
            var sample = new LimitSample(value, rough) { WasInGap = Coverage.IsInGap(value) };
            Begin(stage, value).Add(sample);
            return RunAccurately(stage, sample, rough, expected);
        }
        Plan(stage, value, Take, Unless(isUnwanted, () => AccurateRunOf(stage, value, rough, expected)), isUnwanted);
    }

    private static Func<CensusRequest?> Unless(Func<bool>? isUnwanted, Func<CensusRequest> request) => () => isUnwanted?.Invoke() == true ? null : request();

    private void PlanAccurateRun(Stage stage, LimitSample sample, LimitSet rough)
    {
        List<LimitSample> seen = visits[sample.Value];
        Plan(
            stage,
            sample.Value,
            () => RunAccurately(stage, sample, rough),
            Unless(() => IsExplained(sample), () => AccurateRunOf(stage, sample.Value, rough)),
            () => !seen.Contains(sample) || (IsExplained(sample) && seen.Remove(sample)));
    }

    private void Plan(Stage stage, double value, Func<Outcome> take, Func<CensusRequest?>? first, Func<bool>? isUnwanted)
    {
        CensusRequest? offered = null;
        void Withdraw()
        {
            if (offered is not null)
                ahead.Drop(offered);
        }
        void Prefetch()
        {
            CensusRequest? request = RunsAhead ? first() : null;
            if (offered != request)
                Withdraw();
            offered = request;
            if (offered is not null)
                ahead.Offer(offered, problem.Cancellation);
        }
        agenda.Add(new(stage, BranchPoint.Place(value), take)
        {
            IsKnown = isUnwanted ?? (() => false),
            Prefetch = first is null ? null : Prefetch,
            OnClosed = _ => Withdraw(),
        });
    }

    /// <summary>With the irregular motion that has been seen at the value.</summary>
    private KnownSolutions KnownAt(double value)
    {
        KnownSolutions known = Coverage.KnownAt(value);
        foreach (LimitSample seen in At(value).Where(seen => seen.Limit.IsIrregular))
            known.AddUnsettled(seen.Limit.Extent);
        return known;
    }

    /// <summary>
    /// Beside a known solution, an error could hide what else the initial values reach, so that run is more careful.
    /// </summary>
    private RoughRun RoughRunFrom(Stage stage, double value, double[] start, KnownSolutions known)
    {
        bool isCareful = start == InitialValues && !Coverage.IsInGap(value) && !problem.LocatesRoughly;
        return new(value, known.Copy(), start, isCareful ? Precision.Careful : Precision.Rough) { IsBrief = stage.IsSearch };
    }

    private AccurateRun AccurateRunOf(Stage stage, double value, LimitSet rough, AttractorKind? expected = null) =>
        new(value, Coverage.KnownAt(value), rough, expected) { IsBrief = stage.IsSearch };

    private LimitSet Ask(CensusRequest request)
    {
        long before = WorkMeter.Reading;
        LimitSet limit = ahead.Take(request, problem.Cancellation);
        ahead.Drop(request, withOffers: false);
        (runs, work) = (runs + 1, work + WorkMeter.Reading - before);
        return limit;
    }

    /// <summary>Where nothing is stable, a run that has not settled will be examined next.</summary>
    private LimitSet Answer(CensusRequest request, CancellationToken cancellation)
    {
        LimitSet limit = request.Answer(newCensus(request, cancellation));
        if (request is RoughRun run && run.Known.IsEmpty && run.Known.UnsettledLike(limit.Extent) == 0 && limit.IsUnsettled && Examines(limit))
            ahead.Offer(new AccurateRun(request.Value, new(problem), limit) { IsBrief = request.IsBrief }, cancellation);
        finder.Prefetch(limit, cancellation);
        return limit;
    }

    private List<LimitSample> Begin(Stage stage, double value)
    {
        problem.OnPoint?.Invoke(stage == Stage.Columns ? "the orbit diagram" : "checking by simulation");
        return visits.TryGetValue(value, out List<LimitSample>? earlier) ? earlier : visits[value] = [];
    }

    private Outcome Visit(Stage stage, double value, IEnumerable<double[]> starts)
    {
        KnownSolutions known = KnownAt(value);
        bool isInGap = Coverage.IsInGap(value);
        List<LimitSample> seen = Begin(stage, value);
        RoughRun[] offered = RunsAhead && starts is double[][] all ? [.. all.Skip(1).Select(start => RoughRunFrom(stage, value, start, known))] : [];
        Array.ForEach(offered, run => ahead.Offer(run, problem.Cancellation));
        int unsettled = 0;
        foreach (double[] start in starts.TakeWhile(_ => unsettled < MostUnsettled || stage == Stage.Columns))
        {
            LimitSet limit = Ask(RoughRunFrom(stage, value, start, known));
            if (problem.Cancellation.IsCancellationRequested)
                break;
            unsettled = limit.IsUnsettled || limit.HasFreePhases ? unsettled + 1 : 0;
            var sample = new LimitSample(value, limit) { IsFromInitialValues = start == InitialValues, WasInGap = isInGap };
            if (limit.WasPushed && sample.IsFromInitialValues)
                HeldAt.Add(value);
            if (!IsNew(sample, seen))
                continue;
            seen.Add(sample);
            if (limit.IsKnown)
                continue;
            if (limit.Point is { } point)
            {
                known.Add(point);
                sample.Seed = finder.Offer(sample);
            }
            else if (confirmed.GetValueOrDefault(limit.Kind) < ToConfirm)
            {
                // Until it has been examined, a rough run proves nothing.
                sample.Limit = limit.Kind == AttractorKind.Unbounded ? limit : limit with { Kind = AttractorKind.Undecided };
                PlanAccurateRun(stage, sample, limit);
            }
        }
        Array.ForEach(offered, run => ahead.Drop(run));
        return Outcome.Followed;
    }

    private bool IsNew(LimitSample sample, List<LimitSample> seen)
    {
        LimitSet limit = sample.Limit;
        if (limit.IsKnown)
            return sample is { WasInGap: true, IsFromInitialValues: true };
        if (limit.Point is not null)
            return Counts(sample, limit);

        // A random start may run off from where the model was never meant to be.
        if (limit.Kind == AttractorKind.Unbounded || limit.HasFailed)
            return Examines(limit) && (sample.IsFromInitialValues || (sample.WasInGap && seen.Count == 0));

        // In the plane a solution that is slow to settle can only be nearing an equilibrium or a cycle.
        bool isSlow = limit.Kind == AttractorKind.Undecided && problem.IsPlanar && !sample.WasInGap;
        return !isSlow && Examines(limit) && Counts(sample, limit);
    }

    /// <summary>Where the model's own initial values lead always counts.</summary>
    private bool Counts(LimitSample sample, LimitSet limit) =>
        sample.IsFromInitialValues || finder.Counts(limit.Place(sample.Value));

    /// <summary>Whether an earlier run at the same value has shown what a provisional one is on.</summary>
    private bool IsExplained(LimitSample sample)
    {
        return visits[sample.Value].TakeWhile(other => other != sample).Any(other => IsOn(other.Limit));

        bool IsOn(LimitSet other) => other is { Point: null, IsKnown: false } && sample.Limit switch
        {
            { Kind: AttractorKind.Undecided } rough when rough.Extent.Width(problem.Scales) == 0 => other.Kind == AttractorKind.Continuum,
            { Kind: AttractorKind.Undecided } rough => (rough with { Kind = other.Kind }).IsLike(other, problem.Scales)
                && other.Extent.Width(problem.Scales) > 0,
            var escape => escape.IsLike(other, problem.Scales),
        };
    }

    private Outcome RunAccurately(Stage stage, LimitSample sample, LimitSet rough, AttractorKind? expected = null)
    {
        LimitSet limit = Ask(AccurateRunOf(stage, sample.Value, rough, expected));
        if (rough.Kind == AttractorKind.Unbounded || rough.HasFreePhases)
            confirmed[rough.Kind] = limit.Kind == rough.Kind ? confirmed.GetValueOrDefault(rough.Kind) + 1 : int.MinValue;
        bool hasLeft = limit.Kind == AttractorKind.Unbounded || limit.HasFailed;
        if (problem.Cancellation.IsCancellationRequested || (!hasLeft && !Counts(sample, limit)))
        {
            visits[sample.Value].Remove(sample);
            return Outcome.Followed;
        }
        if (limit.IsIrregular && !sample.WasInGap)
            agenda.Renew(stage);
        sample.Limit = limit;
        sample.Seed = limit.IsKnown ? null : finder.Offer(sample);
        return Outcome.Followed;
    }
}
