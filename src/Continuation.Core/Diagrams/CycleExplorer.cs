using Continuation.Cycles;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds the branches of cycles in a range, each once: from Hopf points, then from the period doublings and branch points
/// on those, then from stable cycles that simulation finds and no known branch has.
/// </summary>
internal sealed class CycleExplorer(Problem problem, DiagramOptions options, EquilibriumExplorer equilibria)
{
    // All branches together may spend so many branches' budgets of work; a share of that is kept for detached cycles.
    private const int MostBranches = 60, BudgetsForKnownStarts = 3, BudgetsInAll = 6;

    // A doubled branch ends within a step of the period doubling that it joins.
    private const double JoinReach = 0.25;

    // No branch is started amid multipliers this large, or this near a homoclinic orbit: it would be thinner than the mesh's error.
    private const double HugeMultiplier = 1e10, BesideLoop = 1e-6;

    private readonly List<Trace> traces = [];
    private readonly HashSet<Landmark> spent = [];
    private readonly Queue<Seed> queue = new();
    private Landmark[] equilibriumMarks = [];
    private long work;
    private int skipped, negativeHopfPoints;

    public IReadOnlyList<Trace> Traces => traces;

    public List<string> Warnings { get; } = [];

    private Overlap Known => new(problem, traces);

    private bool Stopped => problem.Cancellation.IsCancellationRequested;

    public void Explore()
    {
        FollowQueue();
        foreach (double[] guess in new DetachedCycleSearch(problem, equilibria, Known).Guesses().TakeWhile(_ => !Stopped))
        {
            if (!CanAfford(BudgetsInAll))
            {
                Warnings.Add("The search for detached cycles stopped early, its budget of work spent. Narrow the range to search more of it.");
                break;
            }
            FollowDetached(guess);
            FollowQueue();
        }
        FollowQueue();

        int tooUnstable = traces.SelectMany(trace => trace.Landmarks.Where(mark => mark.Kind == SpecialKind.BPC || trace.Doublings < options.Doublings))
            .Distinct().Count(mark => IsTooUnstable(mark) && !spent.Contains(mark));
        if (tooUnstable > 0)
            Warnings.Add($"No branch is followed from period doublings or branch points amid multipliers beyond 1e10, or too steep to resolve. There are {tooUnstable}.");
        if (negativeHopfPoints > 0)
            Warnings.Add($"No cycles are followed from Hopf points at negative values of variables that the equations keep positive. There are {negativeHopfPoints}; a negative --init includes them.");
        if (skipped > 0)
            Warnings.Add($"The branches born at {skipped} period doublings or branch points were left out, the budget of work or of {MostBranches} branches being spent. Narrow the range.");
    }

    private bool CanAfford(int budgets) => traces.Count < MostBranches && work < (budgets * CycleBudget.WorkPerBranch(problem)) << Math.Max(0, options.Doublings - 2);

    private void FollowQueue()
    {
        Speculation<Seed, CycleFollower>? ahead = null;
        using (ahead = new(options.Threads ?? Environment.ProcessorCount, Follow))
        {
            while (!Stopped)
            {
                QueueNewHopfPoints();
                foreach (Seed waiting in queue)
                {
                    if (IsNeeded(waiting))
                        ahead.Offer(waiting, problem.Cancellation);
                    else
                        ahead.Drop(waiting);
                }
                if (!queue.TryDequeue(out Seed? seed))
                    return;
                if (!IsNeeded(seed))
                    continue;
                if (seed.Mark.Kind != SpecialKind.HB && !CanAfford(BudgetsForKnownStarts))
                {
                    ahead.Drop(seed);
                    skipped += seed.Side > 0 ? 1 : 0;
                    continue;
                }

                CycleFollower follower = ahead.Take(seed, problem.Cancellation);
                work += follower.Work;
                if (FindsEquilibria(follower.Trace))
                {
                    ahead.Drop(seed);
                    queue.Enqueue(seed with { Known = [.. equilibria.Landmarks] });
                }
                else if (!seed.Persistent && follower.Trace.End.Reason == EndReason.Joined && JoinedDoubling(follower.Trace.Stops[^1].Point) is null)
                {
                    ahead.Drop(seed);
                    queue.Enqueue(seed with { Persistent = true });
                }
                else if (follower.Trace.Stops.Count > 1 ? Known.Trim(follower.Trace) : follower.Trace.End.Reason != EndReason.Range)
                {
                    Keep(follower, seed.Known);
                }
            }
        }

        CycleFollower Follow(Seed seed, CancellationToken cancellation)
        {
            var follower = new CycleFollower(problem with { Cancellation = cancellation }, seed.Known, seed.Doublings)
            {
                Persistent = seed.Persistent,
                OnLandmark = mark => SeedsAt(mark, seed.Doublings, seed.Known).Take(1).ToList().ForEach(child => ahead!.Offer(child, cancellation)),
            };
            follower.FollowFrom(seed.Mark, seed.Side);
            return follower;
        }
    }

    private void QueueNewHopfPoints()
    {
        int before = equilibriumMarks.Length;
        if (equilibria.Landmarks.Count == before)
            return;
        equilibriumMarks = [.. equilibria.Landmarks];
        foreach (Landmark mark in equilibriumMarks.Skip(before).Where(mark => mark.Kind == SpecialKind.HB))
        {
            if (equilibria.IsOnNegativeBranch(mark))
                negativeHopfPoints++;
            else
                queue.Enqueue(new(mark, 1, 0, equilibriumMarks));
        }
    }

    /// <summary>A branch born where multipliers are huge cannot be told from its parent in double precision, and no orbit would stay on it.</summary>
    private static bool IsTooUnstable(Landmark mark) => mark.Kind is SpecialKind.PD or SpecialKind.BPC
        && (mark.Point.Cycle!.Multipliers[0].LogModulus > Math.Log(HugeMultiplier) || !CycleBifurcations.IsCritical(mark.Special)
            || mark.Special.Note?.Contains(CycleBifurcations.InseparableNote) == true);

    private IEnumerable<Seed> SeedsAt(Landmark mark, int doublings, Landmark[] known) => mark.Kind switch
    {
        _ when IsTooUnstable(mark) => [],
        SpecialKind.PD when doublings < options.Doublings => [new(mark, 1, doublings + 1, known)],
        SpecialKind.BPC => [new(mark, 1, doublings, known), new(mark, -1, doublings, known)],
        _ => [],
    };

    /// <summary>A branch point that a second branch has passed through has no more branches to give.</summary>
    private bool IsNeeded(Seed seed) => !spent.Contains(seed.Mark) && !(seed.Mark.Kind == SpecialKind.BPC
        && Known.Landmarks.Any(other => other != seed.Mark && LandmarkRegister.AreOne(problem, other, seed.Mark)));

    /// <summary>A branch that ends at an unknown equilibrium leads to a new branch of them, and is then followed again to be named.</summary>
    private bool FindsEquilibria(Trace trace) =>
        new[] { trace.Start, trace.End }.Any(end => end.MissingEquilibrium is { } guess && equilibria.AddNear(guess) && end.Mark is null);

    private void Keep(CycleFollower follower, Landmark[] known)
    {
        Trace trace = follower.Trace;
        for (int end = 0; end < 2; end++, trace.Reverse())
        {
            if (trace.End is { Reason: EndReason.Joined, Mark: null } && JoinedDoubling(trace.Stops[^1].Point) is { } mark)
            {
                trace.AddEnd(mark);
                trace.End = trace.End with { Mark = mark };
            }
            if (trace.End.Mark is { } reached && (reached.Kind != SpecialKind.BPC || trace.End.Reason == EndReason.Closed))
                spent.Add(reached);
        }

        bool Crowds(Landmark mark, Ending end) => end is { Reason: EndReason.Homoclinic, Mark: { } loop } && Math.Abs(mark.U[^1] - loop.U[^1]) < BesideLoop * problem.Ranges[0].Width;
        Landmark[] crowded = [.. trace.Landmarks.Where(mark => Crowds(mark, trace.Start) || Crowds(mark, trace.End))];
        if (crowded.Any(mark => SeedsAt(mark, trace.Doublings, known).Any()))
            trace.Warnings.Add("No branch is followed from the bifurcations within a millionth of the range of its homoclinic end.");
        foreach (Landmark mark in trace.Landmarks.Except(crowded).Where(mark => mark != trace.Start.Mark && mark != trace.End.Mark))
        {
            foreach (Seed seed in SeedsAt(mark, trace.Doublings, known))
                queue.Enqueue(seed);
        }
        traces.Add(trace);
    }

    private Landmark? JoinedDoubling(BranchPoint last)
    {
        double[] shape = CycleShape.Of(last, problem);
        double Distance(Landmark mark) => CycleShape.Distance(shape, CycleShape.Of(mark.Point, problem, loops: 2));
        return Known.Landmarks.Where(mark => mark.Kind == SpecialKind.PD && Distance(mark) < JoinReach).MinBy(Distance);
    }

    /// <summary>A cycle that turns out to be a doubled one gives way to the cycle it came from: doublings are followed from there, as far as asked.</summary>
    private void FollowDetached(double[] guess)
    {
        double[]? next = guess;
        for (int rounds = 0; next is not null && rounds <= DiagramOptions.MostDoublings; rounds++)
        {
            Landmark[] known = [.. equilibria.Landmarks];
            var follower = new CycleFollower(problem, known);

            // Chaos and families of cycles repeat themselves too, but what they lead to is not strictly stable.
            if (follower.Settle(next) is var (station, point) && (rounds > 0 || station.Reading.Growth[0] < -station.Reading.Noise)
                && !Known.Contains(point))
            {
                follower.FollowThrough(station);
            }
            work += follower.Work;
            if (follower.Trace.Stops.Count == 0)
                return;
            if (FindsEquilibria(follower.Trace))
                continue;

            // A branch with a known branch's special point is that branch, entered where its points are sparse or past its last one.
            next = follower.Halved;
            if (next is null && !follower.Trace.Landmarks.Any(Known.Has))
                Keep(follower, known);
        }
    }

    /// <summary>Where a branch starts, and the special points of equilibria that it may end at. Its branch depends on nothing else.</summary>
    private sealed record Seed(Landmark Mark, int Side, int Doublings, Landmark[] Known, bool Persistent = false);
}
