using Continuation.Curves;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Homoclinic;
using Continuation.Exploration;
using Continuation.Hybrid;
using Continuation.Identity;
using Continuation.Maps;
using Continuation.Models;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds the curves of bifurcations in a plane, each once: those of equilibria from the slices' seeds and from each other's
/// points of codimension 2, then those of cycles, which may start and end at such points.
/// </summary>
internal sealed class PlaneSearch
{
    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        $"Some curves are left out: at most {MostCurves} of a kind are followed, "
        + $"and {MostDoubledCurves} at each doubled period. "
        + "Narrow the ranges to see the rest.");

    public static readonly Cause Unstarted = new(
        DiagnosticCode.StartFailed,
        Impact.IfNotUnstable,
        "No curve could be started from the {detail} point at {place} ({count} in all). It may be degenerate, "
        + "as with a symmetry, or beyond double precision.");

    public static readonly Cause LoopsTooLarge = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.Always,
        $"The curve of homoclinic orbits through {{place}} is left out: "
        + $"such curves are followed for at most {HomoclinicSystem.MostVariables} variables.");

    // Of each kind, and at each depth of doubling. Doubled cycles are costly, and their curves crowd together.
    private const int MostCurves = 24, MostDoubledCurves = 6;

    // Seeds on offer to each thread: enough to keep it busy while a long curve is awaited.
    private const int LookAhead = 3;

    // The two Hopf curves through a double Hopf point differ in ω² by more than this part.
    private const double SameFrequency = 1e-4;

    // The signatures of a curve's last cycle and of the point that it joins agree to this.
    private const double JoinReach = 0.1;

    private readonly Problem problem;
    private readonly DiagramOptions options;
    private readonly Agenda agenda;
    private readonly PlaneSlices slices;
    private readonly MirrorImages images;
    private readonly List<TracedCurve> curves = [];
    private readonly Dictionary<BranchKind, Atlas> atlases = [];
    private readonly List<Bifurcation> points = [];

    // Mirror images count against the limits as if they had been followed.
    private readonly Dictionary<TracedBranch, int> mirrored = [];
    private readonly Dictionary<Stage, long> spared = [];
    private readonly Lock gate = new();

    public PlaneSearch(Problem problem, DiagramOptions options)
    {
        images = new(problem);
        var policy = new Policy(options, problem);
        (this.problem, this.options, agenda) =
            (policy.Limited(problem), options, new(stage => policy.Allowance(stage) - spared.GetValueOrDefault(stage), problem.Cancellation));
        slices = new(this.problem, options, images);
    }

    private IEnumerable<TracedBranch> Branches => curves.Select(curve => curve.Branch!);

    private IEnumerable<Bifurcation> Bifurcations => Branches.SelectMany(branch => branch.Bifurcations);

    /// <summary>Begins with the curves through a special point, if one is given.</summary>
    public TracedDiagram Explore(SpecialPoint? start = null)
    {
        MemoryNeed.Check(problem.NewField(), options.Cycles);
        CurveSeed[] given = start is null ? [] : [.. SeedsThrough(start)];
        CurveSeed[] Found(bool cycles) => options.Search || start is null ? SearchSlices(cycles) : [];
        Follow(Stage.Curves, [.. given.Where(IsOfEquilibria), .. Found(cycles: false)]);
        FollowFromPoints(Stage.Curves, 1, bifurcation => problem.IsMap ? IssuingCurves.OfMap(bifurcation) : IssuingCurves.OfEquilibria(bifurcation, problem));
        if (options.Cycles)
        {
            var issuing = points.SelectMany(bifurcation => problem.IsMap ? [] : IssuingCurves.OfOrbits(bifurcation, 0));
            FollowOrbits([.. given.Where(seed => !IsOfEquilibria(seed)), .. Found(cycles: true), .. issuing]);
        }
        Follow(Stage.Isoperiods, [.. slices.OfPeriods]);
        double[] absent = [.. options.Isoperiods.Except(slices.OfPeriods.Select(seed => seed.Period))];
        if (absent.Length > 0 && !problem.Cancellation.IsCancellationRequested)
            slices.Notes.Add(IsoperiodSeeds.Absent.At(null, string.Join(" or ", absent.Select(Formulations.PeriodicFunctions.Show))));
        List<TracedBranch> branches = [.. Branches];
        foreach (TracedBranch curve in branches.FindAll(branch => options.Search && !branch.Kind.IsCurveOfEquilibria))
            branches.AddRange([.. images.NewOf(curve, branches)]);
        var plane = new TracedDiagram(problem, options, agenda)
        {
            Branches = [.. branches.OrderBy(branch => (branch.Kind, branch.Doublings))],
            Notes = [.. slices.Notes, .. problem.Cancellation.IsCancellationRequested ? [] : agenda.Notes],
        };
        return plane.WithCommonNotes(slices.HasEquilibria);
    }

    private CurveSeed[] SearchSlices(bool cycles)
    {
        CurveSeed[] seeds = [];
        agenda.Add(Stage.Slices, null, () =>
        {
            seeds = [.. slices.Explore(cycles)];
            return Outcome.Followed;
        });
        agenda.Run();
        return seeds;
    }

    private static CurveStart StartAt(Problem problem, CurveSeed seed, Bifurcation[] ends) => problem.IsMap ? MapCurve.At(MapProblem.Of(problem), seed)
        : seed.HasEvents ? MapCurve.At(new ReturnMap(problem), seed)
        : TracedCurve.StartAt(problem, seed, ends);

    private static bool IsOfEquilibria(CurveSeed seed) => seed.Kind.IsCurveOfEquilibria;

    private static int LooseEnds(TracedBranch branch) => branch.Ends.Count(end => end.Note is { Cause.Code: not null });

    private IEnumerable<CurveSeed> SeedsThrough(SpecialPoint start)
    {
        BranchPoint point = start.Point;
        ReadOnlySpan<double> parameters = point.Parameters.AsSpan()[..(start.Kind.IsOnCurveOfOrbits ? 2 : 1)];
        double[] u = !problem.IsMap && point.Cycle?.Orbit is { } orbit ? OrbitSamples.Guess(orbit, parameters) : [.. point.State, .. parameters];
        if (EventRun.Retrace(problem, point) is { } segments)
            start = start with { Point = point = point with { Cycle = point.Cycle! with { Segments = segments[..^2] } } };
        var bifurcation = new Bifurcation(start, u, []);
        if (problem.IsMap && start.Kind.IsCodimensionTwo)
            return IssuingCurves.OfMap(bifurcation);
        return !start.Kind.IsCodimensionTwo
            ? [slices.SeedAt(bifurcation, [.. point.Parameters], 0) ?? throw new InputException($"No curve is followed from {start.Label}.")]
            : [.. IssuingCurves.OfEquilibria(bifurcation, problem), .. point.Cycle is null ? [] : IssuingCurves.OfOrbits(bifurcation, options.Doublings)];
    }

    /// <summary>Loops come last, since curves of cycles end at them.</summary>
    private void FollowOrbits(CurveSeed[] seeds)
    {
        Follow(Stage.CycleCurves, [.. seeds.Where(seed => seed.Kind != BranchKind.HomoclinicCurve)]);
        bool IsOnPrimaryCurve(Bifurcation bifurcation) => Branches.Any(curve => curve.Doublings == 0 && curve.Bifurcations.Contains(bifurcation));
        FollowFromPoints(Stage.IssuingCurves, int.MaxValue, bifurcation =>
            !IsOnPrimaryCurve(bifurcation) ? []
            : problem.IsMap ? IssuingCurves.OfMap(bifurcation)
            : IssuingCurves.OfOrbits(bifurcation, bifurcation.Point.Cycle?.Segments is null ? options.Doublings : 0));
        if (problem.IsMap)
            return;
        IEnumerable<CurveSeed> atEnds = Branches.Where(branch => branch.Doublings == 0).SelectMany(branch => branch.Ends)
            .Select(end => end.Loop).OfType<Bifurcation>().OrderBy(loop => loop.Point.Cycle!.Period)
            .SelectMany(slices.SeedsAtEnd);
        CurveSeed[] ofLoops = [.. seeds.Where(seed => seed.Kind == BranchKind.HomoclinicCurve), .. atEnds];
        Follow(Stage.Loops, ofLoops);
        var circles = new InvariantCircles(problem);
        Bifurcation[] loops = [.. Bifurcations.Where(bifurcation => bifurcation.Kind == SpecialKind.SNL)];
        foreach (TracedBranch fold in Branches.Where(branch => branch.Kind == BranchKind.FoldCurve))
            circles.FindOn(fold, loops);
    }

    /// <summary>
    /// Each point is visited once, and the number of curves is bounded. So many are taken at a time, for threads to share
    /// their curves.
    /// </summary>
    private void FollowFromPoints(Stage stage, int together, Func<Bifurcation, IEnumerable<CurveSeed>> seedsAt)
    {
        bool IsNew(Bifurcation bifurcation) => !points.Exists(known => Signature.AreSame(bifurcation, known, problem));
        for (int visited = points.Count; ; visited = points.Count)
        {
            foreach (Bifurcation bifurcation in Bifurcations.Where(IsNew).Take(together))
                points.Add(bifurcation);
            if (points.Count == visited)
                return;
            points[visited..].ForEach(JoinAtDoubling);
            Follow(stage, [.. points[visited..].SelectMany(seedsAt)]);
        }
    }

    /// <summary>
    /// Folds of doubled cycles whose halves meet do so at a generalised period doubling, which becomes their curve's end.
    /// </summary>
    private void JoinAtDoubling(Bifurcation bifurcation)
    {
        if (bifurcation.Kind != SpecialKind.GPD)
            return;
        foreach (TracedBranch curve in Branches.Where(curve => curve.Kind == BranchKind.CycleFoldCurve))
        {
            for (int end = 0; end < 2; end++, curve.Reverse())
            {
                if (curve.End.Note?.Cause != MultipleCover.HalvesMeet
                    || !(Signature.BetweenCycles(curve.Vertices[^1].Point, bifurcation.AsCycle(), problem) < JoinReach))
                    continue;
                curve.Finish(Ending.At(EndReason.Joined, bifurcation));
                curve.Doublings = Math.Max(1, curve.Doublings);
            }
        }
    }

    /// <summary>
    /// Follows the curves through seeds, in their order. Other threads run ahead, first with one seed of each kind and
    /// depth, since those cannot share a curve. A seed that proves to share the curve of an earlier one, still to be
    /// followed, waits for its turn.
    /// </summary>
    private void Follow(Stage stage, CurveSeed[] seeds)
    {
        Bifurcation[] ends = [.. points];
        Array.ForEach(seeds, seed => seed.Images = images.With(seed.Point));
        int current = 0, threads = options.ThreadCount;
        var deferred = new bool[seeds.Length];
        Speculation<int, TracedCurve>? ahead = null;
        using (ahead = new(new(threads), Run))
        {
            foreach (var (k, seed) in seeds.Index())
            {
                agenda.Add(new(stage, seed.Point, () => Take(k))
                {
                    IsKnown = () => IsCovered(seed),
                    IsRequired = IsRequired(seed),
                    OnClosed = _ => ahead.Drop(k),
                });
            }
            agenda.Run();
        }

        bool IsWanted(CurveSeed seed) =>
            (IsRequired(seed) || agenda.Left(stage) > 0) && Objection(seed) is null && !IsCovered(seed);

        Outcome Take(int k)
        {
            lock (gate)
                (current, deferred[k]) = (k, false);
            if (Objection(seeds[k]) is { } objection)
                return Outcome.Declined(objection.At(seeds[k].Point));
            var families = Enumerable.Range(k, seeds.Length - k).Where(later => !deferred[later] && IsWanted(seeds[later]))
                .GroupBy(later => (seeds[later].Kind, seeds[later].Doublings));
            var byTurns = families.SelectMany(family => family.Index()).OrderBy(next => next.Index);
            foreach (var (_, later) in byTurns.Where((next, place) => next.Index == 0 || place < LookAhead * threads))
                ahead.Offer(later, problem.Cancellation);
            TracedCurve curve = ahead.Take(k, problem.Cancellation);
            Outcome outcome = Keep(seeds[k], curve);
            if (outcome == Outcome.Followed && curve.Branch is { } branch && !branch.Kind.IsCurveOfEquilibria)
            {
                mirrored[branch] = images.NewOf(branch, [branch]).Count();
                spared[stage] = spared.GetValueOrDefault(stage) + (mirrored[branch] * branch.Work);
            }
            points.ForEach(JoinAtDoubling);
            return outcome;
        }

        TracedCurve Run(int index, CancellationToken cancellation)
        {
            if (cancellation.IsCancellationRequested)
                return new(null, []);
            CurveStart start = StartAt(problem with { Cancellation = cancellation }, seeds[index], ends);
            return TracedCurve.Follow(start, seeds[index], seeds, passed => Defer(index, Array.IndexOf(seeds, passed)));
        }

        void Defer(int one, int other)
        {
            int earlier = Math.Min(one, other), later = Math.Max(one, other);
            lock (gate)
            {
                if (earlier < current || earlier == later || deferred[earlier])
                    return;
                deferred[later] = true;
                ahead!.Drop(later);
            }
        }
    }

    /// <summary>A point of codimension 2 of equilibria always has its curves.</summary>
    private static bool IsRequired(CurveSeed seed) => seed.Point.Cycle is null;

    private Cause? Objection(CurveSeed seed)
    {
        int alike = Branches.Where(curve => curve.Kind == seed.Kind && curve.Doublings == seed.Doublings)
            .Sum(curve => 1 + mirrored.GetValueOrDefault(curve));
        return seed.Kind == BranchKind.HomoclinicCurve && !HomoclinicSystem.Suits(problem) ? LoopsTooLarge
            : seed.Kind != BranchKind.Isoperiod && alike >= (seed.Doublings == 0 ? MostCurves : MostDoubledCurves) ? TooMany
            : null;
    }

    private bool IsCovered(CurveSeed seed) => curves.Exists(curve => curve.Passed.Contains(seed) || LiesOn(curve.Branch!, seed));

    private bool LiesOn(TracedBranch curve, CurveSeed seed) =>
        curve.Kind == seed.Kind && (RunsOffTo(curve, seed) || RunsThrough(curve, seed) || EndsBeside(curve, seed) || HasPointOf(curve, seed));

    private bool HasPointOf(TracedBranch curve, CurveSeed seed) =>
        seed.IsCodimensionTwo && curve.Doublings == seed.Doublings && curve.Vertices.Exists(vertex => IsAt(vertex, seed));

    /// <summary>Of two curves of cycles that meet at a point, one may have stepped over it.</summary>
    private bool RunsThrough(TracedBranch curve, CurveSeed seed) =>
        seed is { IsCodimensionTwo: true, Point.Cycle: not null, Doublings: 0 } && atlases[curve.Kind].SeemsToHold(curve, seed.Point);

    /// <summary>A map's branch points are followed a little beside them, so their curve may leave the plane just before a seed.</summary>
    private bool EndsBeside(TracedBranch curve, CurveSeed seed) => problem.IsMap && curve.Kind == BranchKind.BranchPointCurve
        && new[] { curve.Vertices[0].Point, curve.Vertices[^1].Point }.Any(end => end.Cycle?.Period == seed.Point.Cycle?.Period
            && problem.ParameterDistance(end.Parameters.AsSpan(), seed.Point.Parameters.AsSpan()) < 10 * CriticalMultipliers.BranchPointOffset);

    /// <summary>Whether a seed lies on the last stretch of a curve that was left as it ran off to infinity.</summary>
    private bool RunsOffTo(TracedBranch curve, CurveSeed seed) =>
        problem.IsFarOut(seed.Point.State.AsSpan()) && curve.Ends.Any(end =>
            end is { Reason: EndReason.Unbounded, Note.Point: { } last }
            && problem.ParameterDistance(last.Parameters.AsSpan(), seed.Point.Parameters.AsSpan()) < 2 * EquilibriumCurve.RemainingDistance);

    /// <summary>
    /// Two Hopf curves pass through a double Hopf point, and κ tells them apart. Its two torus curves differ in period.
    /// </summary>
    private bool IsAt(Vertex vertex, CurveSeed seed)
    {
        if (vertex.Bifurcation is not { } bifurcation || !Signature.AreSame(bifurcation, seed.Bifurcation, problem))
            return false;
        double Kappa() => vertex.Point.Cycle is { } cycle ? Math.Pow(Math.Tau / cycle.Period, 2) : bifurcation.U[problem.Dimension];
        return bifurcation.Kind != SpecialKind.HH || Math.Abs((Kappa() / (seed.Frequency * seed.Frequency)) - 1) < SameFrequency;
    }

    private Outcome Keep(CurveSeed seed, TracedCurve curve)
    {
        if (curve.Branch is not { } branch || NeverLeft(branch))
            return curve.IsAbsent ? Outcome.Known : Outcome.Declined(Unstarted.At(seed.Point, seed.Bifurcation.Kind));

        // A curve that stopped early or cut a corner leaves seeds behind. Their curves may cover it, or else run back into
        // it.
        Atlas atlas = atlases.TryGetValue(seed.Kind, out Atlas? known)
            ? known
            : atlases[seed.Kind] = new(new(problem, seed.Kind));
        bool Covers(TracedCurve earlier) =>
            earlier.Passed.IsProperSubsetOf(curve.Passed) && LooseEnds(branch) <= LooseEnds(earlier.Branch!);
        foreach (TracedCurve covered in curves.FindAll(earlier => !IsOfEquilibria(seed) && Covers(earlier)))
        {
            curves.Remove(covered);
            atlas.Remove(covered.Branch!);
        }
        foreach (TracedCurve earlier in curves.Where(earlier => earlier.Passed.Overlaps(curve.Passed) || ShareAnEnd(earlier.Branch!, branch)))
        {
            if (!atlas.CutOverlap(branch, earlier.Branch!))
            {
                earlier.Passed.Add(seed);
                return Outcome.Known;
            }
        }
        TracedBranch? holder = atlas.Add(branch);
        if (holder == branch)
            curves.Add(curve);
        else
            curves.Find(earlier => earlier.Branch == holder)?.Passed.UnionWith(curve.Passed);
        return holder is null ? Outcome.Known : Outcome.Followed;
    }

    /// <summary>
    /// A curve that fails or merges with other solutions both ways, before it has gone a step's length, is none: its seed is
    /// degenerate.
    /// </summary>
    private bool NeverLeft(TracedBranch branch) =>
        branch.Ends.All(end => end.Reason == EndReason.Failed || end.Note?.Cause == MultipleCover.HalvesMeet || end.Note?.Cause == BranchPointJumpGuard.Merges)
        && branch.Vertices.TrueForAll(vertex =>
            problem.ParameterDistance(vertex.Point.Parameters.AsSpan(), branch.Origin!.Parameters.AsSpan()) < TracedCurve.PlaneStep);

    /// <summary>
    /// Only one curve of a kind ends at a point of codimension 2, but for the two torus curves of a double Hopf point.
    /// </summary>
    private bool ShareAnEnd(TracedBranch a, TracedBranch b) => a.Kind == b.Kind && a.Ends.Any(end =>
        end.Bifurcation is { Kind: not SpecialKind.HH } bifurcation
            && b.Ends.Any(other => other.Bifurcation is not null && Signature.AreSame(bifurcation, other.Bifurcation, problem)));
}
