using Continuation.Curves;
using Continuation.Cycles.Homoclinic;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Exploration;
using Continuation.Exploration.Sources;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds seeds for the curves in a plane: the special points of one-parameter diagrams across it, in both directions.
/// The outermost slices run just inside the edges, so only a small closed curve, or one between two interior ends, can be missed.
/// </summary>
internal sealed class PlaneSlices(Problem problem, DiagramOptions options, MirrorImages images)
{
    public static readonly Cause Crowded = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "Some curves of little consequence are not followed, such as the one through the {detail} point at {place}. These are curves that run along "
        + "a homoclinic one, most of those that bound windows too narrow to see, the tori of doubled cycles, "
        + "and the folds of their narrow windows.");

    public static readonly Cause Unconnected = new(
        DiagnosticCode.StartFailed,
        Impact.IfNotUnstable,
        "Near {place} the cycles end in a chain of several saddles, but none of its links could be followed as a curve ({count} such places).");

    public static readonly Cause NotSmooth = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "The curve through the {detail} point at {place} is not followed ({count} such points). Border collisions at kinks, the first grazing "
        + "of a smooth cycle and homoclinic orbits with events are located only in one parameter.");

    private const string InSlice = "That was in one of the slices that are searched for curves, so a curve may be missing.";

    // In each direction, besides the one through the model's own values. Those with cycles cost a hundred times as much.
    private const int EquilibriumSlices = 13, CycleSlices = 5;

    // Toward a saddle-focus, folds and doublings follow each other without end. So many of a kind on a branch show the pattern.
    private const int MostMicroscopic = 3;

    // As a part of the plane.
    private const double VisibleInPlane = 1e-3;

    // A fold of doubled cycles is followed if it ends a stable stretch of this part of the plane, as that of a parametric
    // resonance does.
    private const double Wide = 0.02;

    // The edges of a periodic window of a map are followed if it is this part of the plane wide.
    private const double Window = 0.012;

    // How far inside the edges the outermost slices lie. A model is often singular on an edge.
    private const double EquilibriumInset = 9.1e-4;

    // Its cycles are extreme near one.
    private const double CycleInset = 0.013;

    public List<Note> Notes { get; } = [];

    /// <summary>The seeds of the curves of constant period that were asked for.</summary>
    public List<CurveSeed> OfPeriods { get; } = [];

    public bool HasEquilibria { get; private set; }

    /// <summary>
    /// The seed at a special point of a slice, if its kind of curve is followed. Of doubled cycles only doublings and wide
    /// folds are.
    /// </summary>
    public CurveSeed? SeedAt(Bifurcation bifurcation, double[] place, int doublings, bool isWide = false)
    {
        Cycle? cycle = bifurcation.Point.Cycle;
        BranchKind? kind = (bifurcation.Kind, doublings) switch
        {
            (SpecialKind.SN or SpecialKind.BP, > 0) when !isWide => null,
            (SpecialKind.HC, _) when cycle!.Segments is not null => null,
            (SpecialKind.GR, _) when cycle!.Segments is not null && (doublings == 0 || isWide) => BranchKind.GrazingCurve,
            (SpecialKind.BC, _) when IsOnBarrier(bifurcation.Point, place) => BranchKind.BorderCurve,
            (SpecialKind.SN or SpecialKind.SNIC, _) => BranchKind.FoldCurve,
            (SpecialKind.BP, _) => BranchKind.BranchPointCurve,
            (SpecialKind.BPC, 0) => BranchKind.CycleBranchPointCurve,
            (SpecialKind.HB, _) => BranchKind.HopfCurve,
            (SpecialKind.PD, _) when doublings == 0 || !PrecisionLimit.HasHugeMultiplier(cycle!.Multipliers) => BranchKind.PeriodDoublingCurve,
            (SpecialKind.SNC, _) when doublings == 0 || isWide => BranchKind.CycleFoldCurve,
            (SpecialKind.NS, 0) => BranchKind.TorusCurve,
            (SpecialKind.HC, 0) => BranchKind.HomoclinicCurve,
            _ => null,
        };
        double frequency = bifurcation is HopfPoint hopf ? hopf.Form.Frequency
            : bifurcation.Kind == SpecialKind.HB ? Math.Tau / bifurcation.Special.Period!.Value
            : 0;
        return kind is null ? null : new(kind.Value, bifurcation, place) { Doublings = doublings, Frequency = frequency };
    }

    /// <summary>The seeds of curves of equilibria, or those of curves of orbits with the shortest first: long ones are costly, and their curves thin.</summary>
    public IEnumerable<CurveSeed> Explore(bool cycles)
    {
        List<CurveSeed> seeds = [];
        Slice[] slices =
            [.. cycles ? Lines(CycleSlices, CycleInset, cycles) : Lines(EquilibriumSlices, EquilibriumInset, cycles)];
        using var ahead = new Speculation<Slice, TracedDiagram>(WorkerPool.For(options), Explore);
        foreach (Slice slice in slices)
            ahead.Offer(slice, problem.Cancellation);

        // Curves of equilibria come from the slices without cycles alone, and so are the same whether or not cycles are followed.
        foreach (Slice slice in slices.TakeWhile(_ => !problem.Cancellation.IsCancellationRequested))
        {
            TracedDiagram line = ahead.Take(slice, problem.Cancellation);
            var (branches, notes) = (line.Branches, line.Notes);
            HasEquilibria |= branches.Any(branch => branch.Kind == BranchKind.Equilibrium);
            TracedBranch[] searched = [.. branches.Where(branch => branch.Kind == BranchKind.Cycle == slice.Cycles)];
            seeds.AddRange(searched.SelectMany(branch => Collect(slice, branch)));
            OfPeriods.AddRange(
                from period in options.Isoperiods.Distinct()
                from branch in searched
                from bifurcation in IsoperiodSeeds.On(branch, line.Problem, period)
                let place = slice.Lift(bifurcation.Point).Parameters
                select new CurveSeed(BranchKind.Isoperiod, bifurcation, [.. place]) { Period = period, Doublings = branch.Doublings });

            // What a slice leaves out by design, the plane leaves out too. What went wrong in it may have cost a seed.
            Notes.AddRange(notes.Where(note => note.Point is null && !IsSaidByPlane(note.Cause)));
            Notes.AddRange(notes.Concat(searched.SelectMany(branch => branch.AllNotes)).Where(note => note.Point is not null && HidesSeeds(note))
                .Select(note => note with { Point = slice.Lift(note.Point!), Setting = InSlice }));
        }
        return seeds.OrderBy(seed => problem.IsFarOut(seed.Point.State.AsSpan())).ThenBy(seed => cycles ? seed.Point.Cycle?.Period : 0);
    }

    /// <summary>The seeds at the loop that a curve of cycles ends at.</summary>
    public CurveSeed[] SeedsAtEnd(Bifurcation loop) => SeedsAtLoop(new(0, loop.Point.Parameters[1], Cycles: true), loop);

    private static bool IsSaidByPlane(Cause cause) =>
        cause == TracedDiagram.NotSmooth || cause == MapSearch.NothingFound || cause == TracedDiagram.NoEquilibrium || cause == TracedDiagram.NoSearch;

    private static bool HidesSeeds(Note note) => note.AffectsStable || note.Cause.Impact is Impact.IfOneCrossingAway or Impact.IfNearlyStable;

    private bool IsOnBarrier(BranchPoint point, double[] place)
    {
        const double Nudge = 1e-6;
        if (Thresholds.Of(problem) is not { HasBarriers: true } thresholds)
            return false;
        double[] u = [.. point.State, .. place];
        return problem.Scales.Index().Any(scale => new[] { Nudge, -Nudge }.Any(part =>
            thresholds.Clearance(Vectors.Along(u, part * Math.Max(scale.Item, Math.Abs(u[scale.Index])), Vectors.Unit(u.Length, scale.Index))) < 0));
    }

    private IEnumerable<Slice> Lines(int count, double inset, bool cycles) => Enumerable.Range(0, 2).SelectMany(varied =>
        Slices.Of(problem with { Ranges = [problem.Ranges[1 - varied]] }, count, inset)
            .Take(options.Search ? int.MaxValue : 1).Select(value => new Slice(varied, value, cycles)));

    private TracedDiagram Explore(Slice slice, CancellationToken cancellation)
    {
        Problem line = problem.Slice(slice.Varied, slice.Value) with { Cancellation = cancellation };
        DiagramOptions along = options with { Threads = 1, Cycles = slice.Cycles };
        return problem.IsMap ? MapSearch.Run(MapProblem.Of(line), along, null, images) : LineSearch.Run(line, along, plane: images);
    }

    private IEnumerable<CurveSeed> Collect(Slice slice, TracedBranch branch)
    {
        Problem line = problem.Slice(slice.Varied, slice.Value);
        bool IsInherited(Bifurcation bifurcation) => branch.Kind == BranchKind.Cycle
            && branch.Ends.Any(end => end.Bifurcation == bifurcation && end.Reason is not (EndReason.Homoclinic or EndReason.Domain));
        bool IsThin(Bifurcation bifurcation) =>
            bifurcation.Kind is SpecialKind.SNC or SpecialKind.PD or SpecialKind.BPC
                && !BirthRules.EndsStableStretch(bifurcation, branch, line, VisibleInPlane);

        // A map has windows without number, each with its own curves.
        bool IsOfNarrowWindow(Bifurcation bifurcation) => bifurcation.Point.Cycle is { } cycle && (problem.IsMap ? cycle.Period : cycle.Resets) > 2
            && !BirthRules.EndsStableStretch(bifurcation, branch, line, Window);
        HashSet<Bifurcation> thin =
        [
            .. branch.Bifurcations.Where(IsThin).GroupBy(bifurcation => bifurcation.Kind)
                .SelectMany(kind => kind.OrderBy(bifurcation => bifurcation.Special.Period).Skip(MostMicroscopic)),
            .. branch.Bifurcations.Where(IsOfNarrowWindow),
        ];
        foreach (Bifurcation bifurcation in branch.Bifurcations.Where(bifurcation => !IsInherited(bifurcation) && !OnlyTouches(bifurcation, branch)))
        {
            BranchPoint point = slice.Lift(bifurcation.Point);
            if (bifurcation.Kind == SpecialKind.HC && bifurcation.Remarks.Contains(HomoclinicLimit.NotSolved))
            {
                foreach (CurveSeed loop in SeedsAtLoop(slice, bifurcation))
                    yield return loop;
            }
            else if (!thin.Contains(bifurcation) && !BirthRules.IsBesideLoop(bifurcation, branch, line.Ranges[0])
                && SeedAt(bifurcation, [.. point.Parameters], branch.Doublings, BirthRules.EndsStableStretch(bifurcation, branch, line, Wide)) is { } seed)
            {
                seed.Varied = slice.Varied;
                yield return seed;
            }
            else if (bifurcation.Kind != SpecialKind.HC || !IsOnBarrier(bifurcation.Point, [.. point.Parameters]))
            {
                bool hasNoCurve = bifurcation.Kind is SpecialKind.BC or SpecialKind.GR
                    || (bifurcation.Kind == SpecialKind.HC && bifurcation.Point.Cycle!.Segments is not null);
                Notes.Add((hasNoCurve ? NotSmooth : Crowded).At(point, bifurcation.Kind));
            }
        }
    }

    /// <summary>A cycle of very long period stands for a homoclinic orbit, or for several heteroclinic ones.</summary>
    private CurveSeed[] SeedsAtLoop(Slice slice, Bifurcation bifurcation)
    {
        Problem line = problem.Slice(slice.Varied, slice.Value);
        CurveSeed Seed(Bifurcation orbit) =>
            new(BranchKind.HomoclinicCurve, orbit, [.. slice.Lift(orbit.Point).Parameters]) { IsHeteroclinic = orbit != bifurcation };
        if (Connections.Of(new(line, bifurcation.U)) is not [_, ..] connections)
            return [Seed(bifurcation)];
        CurveSeed[] seeds = [.. connections.Select(guess => Connections.Solve(line, guess)).OfType<Bifurcation>().Select(Seed)];
        if (seeds.Length == 0)
            Notes.Add(Unconnected.At(slice.Lift(bifurcation.Point)));
        return seeds;
    }

    /// <summary>On the branch that a pitchfork of cycles gives birth to, a multiplier only touches 1. The curve is started on the other.</summary>
    private bool OnlyTouches(Bifurcation bifurcation, TracedBranch branch)
    {
        if (bifurcation.Kind != SpecialKind.BPC && !(problem.IsMap && bifurcation.Kind == SpecialKind.BP))
            return false;
        int index = branch.Vertices.FindIndex(vertex => vertex.Bifurcation == bifurcation);
        return index > 0 && index + 1 < branch.Vertices.Count
            && branch.Vertices[index - 1].Point.UnstableDimension == branch.Vertices[index + 1].Point.UnstableDimension;
    }

    /// <summary>One parameter varies, and the other has a value.</summary>
    private sealed record Slice(int Varied, double Value, bool Cycles)
    {
        public BranchPoint Lift(BranchPoint point) => point with { Parameters = Varied == 0 ? [point.Parameters[0], Value] : [Value, point.Parameters[0]] };
    }
}
