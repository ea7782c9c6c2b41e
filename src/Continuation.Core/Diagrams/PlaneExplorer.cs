using Continuation.Curves;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds the curves of bifurcations in a plane, each once: those of equilibria from the slices' seeds and from each other's
/// points of codimension 2, then those of cycles, which may start and end at such points.
/// </summary>
internal sealed class PlaneExplorer(Problem problem, DiagramOptions options)
{
    // Of each kind, and at each depth of doubling. Doubled cycles are costly, and their curves crowd together.
    private const int MostCurves = 24, MostDoubledCurves = 6;

    // Seeds on offer to each thread: enough to keep it busy while a long curve is awaited.
    private const int LookAhead = 3;

    private readonly List<CurveFollower> curves = [];
    private readonly List<CurveSeed> unstarted = [];
    private readonly Lock gate = new();
    private bool crowded;

    private IEnumerable<Landmark> Landmarks => curves.SelectMany(curve => curve.Trace.Landmarks);

    public Exploration Explore()
    {
        var slices = new PlaneSlices(problem, options);
        slices.Explore();
        Follow([.. slices.Seeds.Where(IsOfEquilibria)], []);

        // Each point is visited once, and the number of curves is bounded.
        List<Landmark> points = [];
        while (Landmarks.FirstOrDefault(mark => !points.Exists(known => LandmarkRegister.AreOne(problem, mark, known))) is { } fresh)
        {
            points.Add(fresh);
            Follow([.. EquilibriumSeedsAt(fresh)], []);
        }
        if (options.Cycles)
            Follow([.. slices.Seeds.Where(seed => !IsOfEquilibria(seed)), .. points.SelectMany(CycleSeedsAt)], points);

        Trace[] traces = [.. curves.Select(curve => curve.Trace).OrderBy(trace => (trace.Kind, trace.Doublings))];
        return new(problem, options, traces, [.. slices.Warnings, .. Warnings()]);
    }

    private static bool IsOfEquilibria(CurveSeed seed) => seed.Kind is BranchKind.FoldCurve or BranchKind.HopfCurve;

    private static int LooseEnds(Trace trace) => new[] { trace.Start, trace.End }.Count(end => end.Reason is EndReason.Failed or EndReason.Limit);

    private static CurveSeed SeedAt(Landmark mark, BranchKind kind, double frequency = 0, double second = 0) =>
        new(kind, mark, [.. mark.Point.Parameters]) { Frequency = frequency, SecondFrequency = second };

    /// <summary>Those of the Hopf curves that pass through a point of codimension 2, or end there.</summary>
    private static double[] Frequencies(Landmark mark) => mark.Kind switch
    {
        SpecialKind.BT => [0],
        SpecialKind.ZH => [Math.Tau / mark.Special.Period!.Value],
        SpecialKind.HH => [.. mark.Point.Eigenvalues.Where(value => value.Imaginary > 0).OrderBy(value => Math.Abs(value.Real / value.Imaginary)).Take(2).Select(value => value.Imaginary)],
        _ => [],
    };

    private static IEnumerable<CurveSeed> CycleSeedsAt(Landmark mark) => (mark.Kind, Frequencies(mark)) switch
    {
        (SpecialKind.GH, _) => [SeedAt(mark, BranchKind.CycleFoldCurve)],
        (SpecialKind.BT, _) => [SeedAt(mark, BranchKind.HomoclinicCurve)],
        (SpecialKind.ZH, [var only]) => [SeedAt(mark, BranchKind.TorusCurve, only)],
        (SpecialKind.HH, [var first, var second]) => [SeedAt(mark, BranchKind.TorusCurve, first, second), SeedAt(mark, BranchKind.TorusCurve, second, first)],
        _ => [],
    };

    private IEnumerable<CurveSeed> EquilibriumSeedsAt(Landmark mark)
    {
        var fold = new FoldSystem(problem);
        double[] u = [.. mark.Point.State, .. mark.Point.Parameters];
        fold.Renew(u);
        if (mark.Kind is SpecialKind.BT or SpecialKind.ZH && fold.Unfolds(u))
            yield return SeedAt(mark, BranchKind.FoldCurve);
        foreach (double frequency in Frequencies(mark))
            yield return SeedAt(mark, BranchKind.HopfCurve, frequency);
    }

    /// <summary>
    /// Follows the curves through seeds, in their order. Other threads run ahead, first with one seed of each kind and depth,
    /// since those cannot share a curve. A seed that proves to share the curve of an earlier one, still to be followed, waits for its turn.
    /// </summary>
    private void Follow(CurveSeed[] seeds, List<Landmark> ends)
    {
        int current = 0, threads = options.Threads ?? Environment.ProcessorCount;
        var deferred = new bool[seeds.Length];
        Speculation<int, CurveFollower>? ahead = null;
        using (ahead = new(threads, Run))
        {
            for (int k = 0; k < seeds.Length; k++)
            {
                lock (gate)
                    (current, deferred[k]) = (k, false);
                if (!IsNeeded(seeds[k]))
                {
                    ahead.Drop(k);
                    continue;
                }
                var waiting = Enumerable.Range(k, seeds.Length - k).Where(later => !deferred[later] && HasRoomFor(seeds[later]) && !IsCovered(seeds[later])).GroupBy(later => (seeds[later].Kind, seeds[later].Doublings));
                foreach (var (_, later) in waiting.SelectMany(family => family.Index()).OrderBy(next => next.Index).Where((next, place) => next.Index == 0 || place < LookAhead * threads))
                    ahead.Offer(later, problem.Cancellation);
                Keep(seeds[k], ahead.Take(k, problem.Cancellation));
            }
        }

        CurveFollower Run(int index, CancellationToken cancellation)
        {
            CurveFollower follower = CurveFollower.For(problem with { Cancellation = cancellation }, seeds[index], ends);
            follower.Run(seeds, passed =>
            {
                int other = Array.IndexOf(seeds, passed), earlier = Math.Min(index, other), later = Math.Max(index, other);
                lock (gate)
                {
                    if (earlier < current || earlier == later || deferred[earlier])
                        return;
                    deferred[later] = true;
                    ahead!.Drop(later);
                }
            });
            return follower;
        }
    }

    private bool IsNeeded(CurveSeed seed)
    {
        if (IsCovered(seed))
            return false;
        crowded |= !HasRoomFor(seed);
        return HasRoomFor(seed);
    }

    private bool HasRoomFor(CurveSeed seed) =>
        curves.Count(curve => curve.Trace.Kind == seed.Kind && curve.Trace.Doublings == seed.Doublings) < (seed.Doublings == 0 ? MostCurves : MostDoubledCurves);

    private bool IsCovered(CurveSeed seed) => curves.Exists(curve => curve.Passed.Contains(seed) || (seed.IsCodimensionTwo && curve.Trace.Kind == seed.Kind
        && curve.Trace.Stops.Exists(stop => stop.Mark is { } mark && LandmarkRegister.AreOne(problem, mark, seed.Mark) && (mark.Kind != SpecialKind.HH || HasFrequency(stop, seed.Frequency)))));

    /// <summary>Two Hopf curves pass through a double Hopf point, and κ tells them apart. Its two torus curves differ in period.</summary>
    private bool HasFrequency((BranchPoint Point, Landmark? Mark) stop, double frequency) =>
        Math.Abs(((stop.Point.Cycle is { } cycle ? Math.Pow(Math.Tau / cycle.Period, 2) : stop.Mark!.U[problem.Dimension]) / (frequency * frequency)) - 1) < 1e-4;

    private void Keep(CurveSeed seed, CurveFollower follower)
    {
        if (follower.Origin is not { } origin)
        {
            if (!follower.IsAbsent)
                unstarted.Add(seed);
            return;
        }

        // A curve that stopped early or cut a corner leaves seeds behind. Their curves may cover it, or else run back into it.
        curves.RemoveAll(earlier => earlier.Passed.IsProperSubsetOf(follower.Passed) && LooseEnds(follower.Trace) <= LooseEnds(earlier.Trace) && !IsOfEquilibria(seed));
        foreach (CurveFollower earlier in curves.Where(earlier => earlier.Passed.Overlaps(follower.Passed) || ShareAnEnd(earlier.Trace, follower.Trace)))
        {
            if (!new CurveShape(problem, seed.Kind).CutOverlap(follower.Trace, origin, earlier.Trace))
            {
                earlier.Passed.Add(seed);
                return;
            }
        }
        curves.Add(follower);
    }

    /// <summary>Only one curve of a kind ends at a point of codimension 2, but for the two torus curves of a double Hopf point.</summary>
    private bool ShareAnEnd(Trace a, Trace b) => a.Kind == b.Kind && new[] { a.Start.Mark, a.End.Mark }.Any(mark => mark is { Kind: not SpecialKind.HH }
        && new[] { b.Start.Mark, b.End.Mark }.Any(other => other is not null && LandmarkRegister.AreOne(problem, mark, other)));

    private IEnumerable<string> Warnings()
    {
        if (!problem.Model.IsSmooth)
            yield return "The model is not smooth. Curves stop at its kinks, changes there are not listed as bifurcations, and cycles that cross a kink are less accurate.";
        if (crowded)
            yield return $"Some curves are left out: at most {MostCurves} of a kind are followed, and {MostDoubledCurves} at each doubled period. Narrow the ranges to see the rest.";
        foreach (var seeds in unstarted.Where(seed => !IsCovered(seed) && !problem.Cancellation.IsCancellationRequested).GroupBy(seed => seed.Mark.Kind))
        {
            yield return $"No curve could be started from the {seeds.Key} point at {problem.Where([.. seeds.First().Point.Parameters])}"
                + (seeds.Count() > 1 ? $", nor from {seeds.Count() - 1} more" : "") + ". It may be degenerate, as with a symmetry, or beyond double precision.";
        }
    }
}
