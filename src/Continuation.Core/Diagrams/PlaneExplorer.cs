using Continuation.Curves;
using Continuation.Cycles.Collocation;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds the curves of bifurcations in a plane, each once: those of equilibria from the slices' seeds and from each other's
/// points of codimension 2, then those of cycles, which may start and end at such points.
/// </summary>
internal sealed class PlaneExplorer(Problem problem, DiagramOptions options)
{
    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Nearby,
        $"Some curves are left out: at most {MostCurves} of a kind are followed, and {MostDoubledCurves} at each doubled period. "
        + "Narrow the ranges to see the rest.");

    public static readonly Cause Unstarted = new(
        DiagnosticCode.StartFailed,
        Stakes.Here,
        "No curve could be started from the {detail} point at {place} ({count} in all). It may be degenerate, as with a symmetry, or beyond double precision.");

    // Of each kind, and at each depth of doubling. Doubled cycles are costly, and their curves crowd together.
    private const int MostCurves = 24, MostDoubledCurves = 6;

    // Seeds on offer to each thread: enough to keep it busy while a long curve is awaited.
    private const int LookAhead = 3;

    // The two Hopf curves through a double Hopf point differ in ω² by more than this part.
    private const double SameFrequency = 1e-4;

    private readonly List<TracedCurve> curves = [];
    private readonly Dictionary<BranchKind, Atlas> atlases = [];
    private readonly List<(CurveSeed Seed, Note Note)> unfollowed = [];
    private readonly Lock gate = new();

    private IEnumerable<Bifurcation> Bifurcations => curves.SelectMany(curve => curve.Branch!.Bifurcations);

    /// <summary>Begins with the curves through a special point, if one is given.</summary>
    public Exploration Explore(SpecialPoint? start = null)
    {
        var slices = new PlaneSlices(problem, options);
        if (options.Search || start is null)
            slices.Explore();
        CurveSeed[] seeds = [.. start is null ? [] : SeedsThrough(start), .. slices.Seeds.OrderBy(seed => problem.IsRemote(seed.Point.State.AsSpan()))];
        Follow([.. seeds.Where(IsOfEquilibria)], []);

        // Each point is visited once, and the number of curves is bounded.
        List<Bifurcation> points = [];
        while (Bifurcations.FirstOrDefault(mark => !points.Exists(known => Signature.AreOne(mark, known, problem))) is { } fresh)
        {
            points.Add(fresh);
            Follow([.. EquilibriumSeedsAt(fresh)], []);
        }
        if (options.Cycles)
            Follow([.. seeds.Where(seed => !IsOfEquilibria(seed)), .. points.SelectMany(CycleSeedsAt)], points);

        IEnumerable<Note> notes = unfollowed.Where(entry => !IsCovered(entry.Seed) && !problem.Cancellation.IsCancellationRequested)
            .Select(entry => entry.Note);
        List<TracedBranch> branches = [.. curves.Select(curve => curve.Branch!).OrderBy(branch => (branch.Kind, branch.Doublings))];
        return Exploration.Of(problem, options, branches, [.. slices.Notes, .. notes], slices.HasEquilibria);
    }

    private static bool IsOfEquilibria(CurveSeed seed) => seed.Kind is BranchKind.FoldCurve or BranchKind.HopfCurve;

    private static int LooseEnds(TracedBranch branch) => branch.Ends.Count(end => end.Note is { Cause.Code: not null });

    private static CurveSeed SeedAt(Bifurcation mark, BranchKind kind, double frequency = 0, double second = 0) =>
        new(kind, mark, [.. mark.Point.Parameters]) { Frequency = frequency, SecondFrequency = second };

    /// <summary>Those of the Hopf curves that pass through a point of codimension 2, or end there.</summary>
    private static double[] Frequencies(Bifurcation mark) => mark.Kind switch
    {
        SpecialKind.BT => [0],
        SpecialKind.ZH or SpecialKind.GH => [Math.Tau / mark.Special.Period!.Value],
        SpecialKind.HH =>
        [
            .. mark.Point.Eigenvalues.Where(value => value.Imaginary > 0).OrderBy(value => Math.Abs(value.Real / value.Imaginary)).Take(2)
            .Select(value => value.Imaginary),
        ],
        _ => [],
    };

    private static IEnumerable<CurveSeed> CycleSeedsAt(Bifurcation mark) => (mark.Kind, Frequencies(mark)) switch
    {
        (SpecialKind.GH, _) => [SeedAt(mark, BranchKind.CycleFoldCurve)],
        (SpecialKind.BT, _) => [SeedAt(mark, BranchKind.HomoclinicCurve)],
        (SpecialKind.ZH, [var only]) => [SeedAt(mark, BranchKind.TorusCurve, only)],
        (SpecialKind.HH, [var first, var second]) => [SeedAt(mark, BranchKind.TorusCurve, first, second), SeedAt(mark, BranchKind.TorusCurve, second, first)],
        _ => [],
    };

    private IEnumerable<CurveSeed> SeedsThrough(SpecialPoint start)
    {
        BranchPoint point = start.Point;
        double[] u = point.Cycle?.Orbit is { } orbit ? OrbitSamples.Guess(orbit, [point.Parameters[0]]) : [.. point.State, point.Parameters[0]];
        var mark = new Bifurcation(start, u, []);
        if (start.Kind >= SpecialKind.BT)
            return EquilibriumSeedsAt(mark);
        return PlaneSlices.SeedAt(mark, [.. point.Parameters], 0) is { } seed
            ? [seed]
            : throw new InputException($"{start.Label} is a branch point, whose curve is not followed. Start elsewhere, or vary one parameter.");
    }

    private IEnumerable<CurveSeed> EquilibriumSeedsAt(Bifurcation mark)
    {
        if (mark.Kind is SpecialKind.BT or SpecialKind.ZH or SpecialKind.CP && new FoldSystem(problem).Unfolds([.. mark.Point.State, .. mark.Point.Parameters]))
            yield return SeedAt(mark, BranchKind.FoldCurve);
        foreach (double frequency in Frequencies(mark))
            yield return SeedAt(mark, BranchKind.HopfCurve, frequency);
    }

    /// <summary>
    /// Follows the curves through seeds, in their order. Other threads run ahead, first with one seed of each kind and depth,
    /// since those cannot share a curve. A seed that proves to share the curve of an earlier one, still to be followed, waits for its turn.
    /// </summary>
    private void Follow(CurveSeed[] seeds, List<Bifurcation> ends)
    {
        int current = 0, threads = options.Threads ?? Environment.ProcessorCount;
        var deferred = new bool[seeds.Length];
        Speculation<int, TracedCurve>? ahead = null;
        using (ahead = new(threads, Run))
        {
            for (int k = 0; k < seeds.Length; k++)
            {
                lock (gate)
                    (current, deferred[k]) = (k, false);
                if (!HasRoomFor(seeds[k]))
                    unfollowed.Add((seeds[k], TooMany.At(seeds[k].Point)));
                if (!IsWanted(seeds[k]))
                {
                    ahead.Drop(k);
                    continue;
                }
                var families = Enumerable.Range(k, seeds.Length - k).Where(later => !deferred[later] && IsWanted(seeds[later]))
                    .GroupBy(later => (seeds[later].Kind, seeds[later].Doublings));
                var byTurns = families.SelectMany(family => family.Index()).OrderBy(next => next.Index);
                foreach (var (_, later) in byTurns.Where((next, place) => next.Index == 0 || place < LookAhead * threads))
                    ahead.Offer(later, problem.Cancellation);
                Keep(seeds[k], ahead.Take(k, problem.Cancellation));
            }
        }

        TracedCurve Run(int index, CancellationToken cancellation) => TracedCurve.Follow(
            problem with { Cancellation = cancellation }, seeds[index], ends, seeds, passed => Defer(index, Array.IndexOf(seeds, passed)));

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

    private bool IsWanted(CurveSeed seed) => HasRoomFor(seed) && !IsCovered(seed);

    private bool HasRoomFor(CurveSeed seed) =>
        curves.Count(curve => curve.Branch!.Kind == seed.Kind && curve.Branch.Doublings == seed.Doublings)
        < (seed.Doublings == 0 ? MostCurves : MostDoubledCurves);

    private bool IsCovered(CurveSeed seed) => curves.Exists(curve =>
        curve.Passed.Contains(seed) || RunsOffTo(curve.Branch!, seed)
            || (seed.IsCodimensionTwo && curve.Branch!.Kind == seed.Kind && curve.Branch.Stops.Exists(stop => IsAt(stop, seed))));

    /// <summary>Whether a seed lies on the last stretch of a curve that was left as it ran off to infinity.</summary>
    private bool RunsOffTo(TracedBranch curve, CurveSeed seed) =>
        curve.Kind == seed.Kind && problem.IsRemote(seed.Point.State.AsSpan()) && curve.Ends.Any(end =>
            end is { Reason: EndReason.Unbounded, Note.Point: { } last }
            && problem.ParameterDistance(last.Parameters.AsSpan(), seed.Point.Parameters.AsSpan()) < 2 * EquilibriumCurve.LastStretch);

    /// <summary>Two Hopf curves pass through a double Hopf point, and κ tells them apart. Its two torus curves differ in period.</summary>
    private bool IsAt(Stop stop, CurveSeed seed)
    {
        if (stop.Mark is not { } mark || !Signature.AreOne(mark, seed.Mark, problem))
            return false;
        double Kappa() => stop.Point.Cycle is { } cycle ? Math.Pow(Math.Tau / cycle.Period, 2) : mark.U[problem.Dimension];
        return mark.Kind != SpecialKind.HH || Math.Abs((Kappa() / (seed.Frequency * seed.Frequency)) - 1) < SameFrequency;
    }

    private void Keep(CurveSeed seed, TracedCurve curve)
    {
        if (curve.Branch is not { } branch)
        {
            if (!curve.IsAbsent)
                unfollowed.Add((seed, Unstarted.At(seed.Point, seed.Mark.Kind)));
            return;
        }

        // A curve that stopped early or cut a corner leaves seeds behind. Their curves may cover it, or else run back into it.
        Atlas atlas = atlases.TryGetValue(seed.Kind, out Atlas? known) ? known : atlases[seed.Kind] = new(new(problem, seed.Kind));
        bool Covers(TracedCurve earlier) => earlier.Passed.IsProperSubsetOf(curve.Passed) && LooseEnds(branch) <= LooseEnds(earlier.Branch!);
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
                return;
            }
        }
        TracedBranch? holder = atlas.Add(branch);
        if (holder == branch)
            curves.Add(curve);
        else
            curves.Find(earlier => earlier.Branch == holder)?.Passed.UnionWith(curve.Passed);
    }

    /// <summary>Only one curve of a kind ends at a point of codimension 2, but for the two torus curves of a double Hopf point.</summary>
    private bool ShareAnEnd(TracedBranch a, TracedBranch b) => a.Kind == b.Kind && a.Ends.Any(end =>
        end.Mark is { Kind: not SpecialKind.HH } mark && b.Ends.Any(other => other.Mark is not null && Signature.AreOne(mark, other.Mark, problem)));
}
