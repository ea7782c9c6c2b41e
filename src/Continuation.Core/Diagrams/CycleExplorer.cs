using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Detectors;
using Continuation.Cycles.Ends;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Finds the branches of cycles in a range, each once: from Hopf points, then from the period doublings and branch points
/// on those, then from stable cycles that simulation finds and no known branch has.
/// </summary>
internal sealed class CycleExplorer(Problem problem, DiagramOptions options, EquilibriumExplorer equilibria)
{
    public static readonly Cause TooDeep = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.Here,
        "Cycles of more than {detail} times the period are not followed, such as those born at {place}. A greater --doublings follows them.");

    public static readonly Cause TooUnstable = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.None,
        "No branch is followed from period doublings or branch points amid multipliers beyond 1e10, or too steep to resolve. There are {count}.");

    public static readonly Cause BesideLoop = new(
        DiagnosticCode.BranchNotFollowed, Stakes.None, "No branch is followed from the bifurcations within a millionth of the range of its homoclinic end.");

    public static readonly Cause Negative = new(
        DiagnosticCode.BranchNotFollowed,
        Stakes.None,
        "No cycles are followed from Hopf points at negative values of variables that the equations keep positive. "
        + "There are {count}; a negative --init includes them.");

    public static readonly Cause NoBudget = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Nearby,
        $"The branches born at {{count}} period doublings or branch points were left out, "
        + $"the budget of work or of {MostBranches} branches being spent. Narrow the range.");

    public static readonly Cause SearchCut = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Always,
        "The search for detached cycles stopped early, its budget of work spent. Narrow the range to search more of it.");

    public static readonly Cause NoStart = new(DiagnosticCode.StartFailed, Stakes.Always, "The cycle at {place} that was to be started from did not converge.");

    private const int MostBranches = 60;

    // The branches that the search finds may spend so many branches' budgets of work.
    private const int BudgetsForSearch = 5;

    // Branches that are born at other cycles, or were set aside, are followed while all together have spent less than so many.
    private const int BudgetsForKnownStarts = 3;

    // A doubled branch ends within a step of the period doubling that it joins.
    private const double JoinReach = 0.25;

    // No branch is started amid multipliers this large: it would be thinner than the mesh's error.
    private const double HugeMultiplier = 1e10;

    // Nor this near a homoclinic orbit, as a part of the range.
    private const double LoopNearness = 1e-6;

    private readonly Atlas atlas = new(new(problem, BranchKind.Cycle));
    private readonly HashSet<Bifurcation> spent = [];
    private readonly Queue<Seed> queue = new();
    private readonly List<(Bifurcation Mark, Note Note)> unfollowed = [];
    private readonly Queue<Seed> deferred = new();
    private readonly Queue<CycleBranch> setAside = new();
    private readonly HashSet<Bifurcation> seeded = [];
    private Bifurcation[] equilibriumMarks = [];
    private Symmetry[]? symmetries;
    private bool defersUnstable = options.Search;
    private long work;

    public IReadOnlyList<TracedBranch> Branches => atlas.Branches;

    public List<Note> Notes { get; } = [];

    public List<Attractor> Attractors { get; private set; } = [];

    public List<double> CheckedAt { get; private set; } = [];

    private bool Stopped => problem.Cancellation.IsCancellationRequested;

    /// <summary>Whether a bifurcation is too near a homoclinic end of its branch for what is born there to be told from the loop.</summary>
    public static bool IsBesideLoop(Bifurcation mark, TracedBranch branch, ParameterRange range) => branch.Ends.Any(end =>
        end.Mark is { Kind: SpecialKind.HC } loop && loop != mark
            && Math.Abs(mark.Point.Parameters[0] - loop.Point.Parameters[0]) < LoopNearness * range.WidthAt(loop.Point.Parameters[0]));

    /// <summary>Begins with the branch through a solution, if one is given and it is a cycle.</summary>
    public void Explore(BranchPoint? start = null)
    {
        if (start is { Cycle.Orbit: { } orbit } && FollowDetached(OrbitSamples.Guess(orbit, start.Parameters.AsSpan()), Source.Known) == Outcome.NoCycle)
            Notes.Add(NoStart.At(start));
        FollowQueue();
        if (options.Search)
            Search();

        // What is left goes to the cycles that are born unstable, and to the unstable stretches that were set aside.
        for (defersUnstable = false; deferred.TryDequeue(out Seed? seed);)
            queue.Enqueue(seed);
        FollowQueue();
        while (!Stopped && CanAfford(BudgetsForKnownStarts) && setAside.TryDequeue(out CycleBranch? cycles))
        {
            Resume(cycles);
            FollowQueue();
        }

        // A branch that was not started from a point may have arrived there since.
        Notes.AddRange(unfollowed.Where(entry => !spent.Contains(entry.Mark)).DistinctBy(entry => entry.Mark).Select(entry => entry.Note));
    }

    /// <summary>A branch born where multipliers are huge cannot be told from its parent in double precision, and no orbit would stay on it.</summary>
    private static bool IsTooUnstable(Bifurcation mark) => mark.Point.Cycle!.Multipliers[0].LogModulus > Math.Log(HugeMultiplier)
        || mark.Remarks.Contains(CycleDetector.Inseparable) || mark.Remarks.Contains(CycleDetector.TooSteep);

    private void Search()
    {
        var check = new SimulationCheck(problem, equilibria, atlas, options.Doublings);
        long before = work;
        IEnumerable<(double[], Source)> Entering() => equilibria.Surroundings.Cycles(Branches, equilibria.Bifurcations).Select(guess => (guess, Source.Known));
        foreach (var (guess, source) in Entering().Concat(check.Guesses().Select(guess => (guess, Source.Simulation))).Concat(Entering()).TakeWhile(_ => !Stopped))
        {
            if (Branches.Count >= MostBranches || work - before > BudgetsForSearch * OrbitBudgets.WorkPerBranch(problem) << Math.Max(0, options.Doublings - 2))
            {
                Notes.Add(SearchCut.At(null));
                break;
            }
            FollowWithImages(guess, source);
        }
        FollowQueue();
        (Attractors, CheckedAt) = ([.. check.Attractors], [.. check.CheckedAt]);
        Notes.AddRange(check.Notes);
    }

    /// <summary>A simulation finds one of several mirror images by chance. The symmetries of the equations give the others.</summary>
    private void FollowWithImages(double[] guess, Source source)
    {
        int before = Branches.Count;
        FollowDetached(guess, source);
        FollowQueue();
        for (int k = before; k < Math.Min(Branches.Count, MostBranches) && !Stopped; k++)
        {
            if (Branches[k].Origin is not { Cycle.Orbit: { } orbit } origin)
                continue;
            foreach (Symmetry symmetry in symmetries ??= Symmetry.Find(GenericField(), problem.Scales))
                FollowDetached(OrbitSamples.Guess(symmetry.Image(orbit), origin.Parameters.AsSpan()), Source.Known);
            FollowQueue();
        }
    }

    private VectorField GenericField()
    {
        VectorField field = problem.NewField();
        field.SetFree([problem.Ranges[0].AtCoordinate(0.618)]);
        return field;
    }

    /// <summary>Takes up a branch at each end where it was set aside, with an even share of what is left.</summary>
    private void Resume(CycleBranch cycles)
    {
        TracedBranch branch = cycles.Branch;
        if (!Branches.Contains(branch))
            return;
        long before = cycles.Work, share = ((BudgetsForKnownStarts * OrbitBudgets.WorkPerBranch(problem)) - work) / (2 * (setAside.Count + 1));
        (cycles.PrefersStable, cycles.FirstRules) = (false, total => [OrbitBudgets.OfWork(total, share)]);
        atlas.Remove(branch);
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (branch.End.Resumption is var (definition, point, step) && branch.Stops[^1].Point.Parameters[0] == point.U[^1])
                new Runner(definition, branch, point, step).RunToEnd();
        }
        work += cycles.Work - before;
        FollowParents(branch);
        Keep(branch, [.. equilibria.Bifurcations]);
    }

    private bool CanAfford(int budgets) =>
        Branches.Count < MostBranches && work < (budgets * OrbitBudgets.WorkPerBranch(problem)) << Math.Max(0, options.Doublings - 2);

    private void FollowQueue()
    {
        Speculation<Seed, CycleBranch>? ahead = null;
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
                bool isAffordable = seed.Mark.Kind == SpecialKind.HB || CanAfford(BudgetsForKnownStarts + (defersUnstable ? BudgetsForSearch : 0));
                if (!isAffordable)
                    unfollowed.Add((seed.Mark, NoBudget.At(seed.Mark.Point)));
                if (!isAffordable || !Take(seed, ahead.Take(seed, problem.Cancellation)))
                    ahead.Drop(seed);
            }
        }

        CycleBranch Follow(Seed seed, CancellationToken cancellation)
        {
            var cycles = new CycleBranch(problem with { Cancellation = cancellation }, seed.Known, seed.Doublings);
            foreach (Stop stop in cycles.BornAt(seed.Mark, seed.Side))
            {
                if (stop.Mark is { } mark && mark != seed.Mark && SeedsAt(mark, seed.Doublings, seed.Known) is [var child, ..])
                    ahead!.Offer(child, cancellation);
            }
            return cycles;
        }
    }

    /// <summary>False if the branch is to be followed again, so that what was begun from its points is not wanted.</summary>
    private bool Take(Seed seed, CycleBranch cycles)
    {
        work += cycles.Work;
        TracedBranch branch = cycles.Branch;
        if (FindsEquilibria(branch))
        {
            queue.Enqueue(seed with { Known = [.. equilibria.Bifurcations] });
            return false;
        }
        if (branch.Stops.Count > 1 || branch.End.Reason != EndReason.Range)
        {
            FollowParents(branch);
            Keep(branch, seed.Known);
        }
        return true;
    }

    private void QueueNewHopfPoints()
    {
        int before = equilibriumMarks.Length;
        if (equilibria.Bifurcations.Count == before)
            return;
        equilibriumMarks = [.. equilibria.Bifurcations];
        foreach (Bifurcation mark in equilibriumMarks.Skip(before).Where(mark => mark.Kind == SpecialKind.HB))
        {
            if (equilibria.IsOnNegativeBranch(mark))
                unfollowed.Add((mark, Negative.At(mark.Point)));
            else
                queue.Enqueue(new(mark, 1, 0, equilibriumMarks));
        }
    }

    private Seed[] SeedsAt(Bifurcation mark, int doublings, Bifurcation[] known) => mark.Kind switch
    {
        SpecialKind.PD when doublings < options.Doublings && !IsTooUnstable(mark) => [new(mark, 1, doublings + 1, known)],
        SpecialKind.BPC when !IsTooUnstable(mark) => [new(mark, 1, doublings, known), new(mark, -1, doublings, known)],
        _ => [],
    };

    /// <summary>A branch point that a second branch has passed through has no more branches to give.</summary>
    private bool IsNeeded(Seed seed) => !spent.Contains(seed.Mark)
        && !(seed.Mark.IsJunction && atlas.Bifurcations.Any(other => other != seed.Mark && Signature.AreOne(other, seed.Mark, problem)));

    /// <summary>A branch that ends at an unknown equilibrium leads to a new branch of them, and is then followed again to be named.</summary>
    private bool FindsEquilibria(TracedBranch branch) =>
        branch.Ends.Any(end => end.MissingEquilibrium is { } guess && equilibria.AddNear(guess) && end.Mark is null);

    private void Keep(TracedBranch branch, Bifurcation[] known)
    {
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (JoinedDoubling(branch.End, branch.Stops[^1].Point) is { } doubling)
                branch.Finish(Ending.At(EndReason.Joined, doubling));
        }
        if (atlas.Add(branch) is null)
            return;
        spent.UnionWith(branch.Ends.Where(end => end.Mark?.IsJunction == false || end.Reason == EndReason.Closed).Select(end => end.Mark)
            .OfType<Bifurcation>());

        bool GivesBirth(Bifurcation mark) => mark.Kind is SpecialKind.PD or SpecialKind.BPC && branch.Ends.All(end => end.Mark != mark) && seeded.Add(mark);
        foreach (Bifurcation mark in branch.Bifurcations.Where(GivesBirth))
        {
            Seed[] seeds = SeedsAt(mark, branch.Doublings, known);
            if (IsBesideLoop(mark, branch, problem.Ranges[0]))
                branch.Notes.Add(BesideLoop.At(mark.Point));
            else if (seeds.Length == 0)
                unfollowed.Add((mark, IsTooUnstable(mark) ? TooUnstable.At(mark.Point) : TooDeep.At(mark.Point, 1 << options.Doublings)));
            else
                Array.ForEach(seeds, (defersUnstable && !GivesStableCycles(mark, branch) ? deferred : queue).Enqueue);
        }
    }

    /// <summary>Whether a bifurcation ends a stable stretch that is wide enough to see.</summary>
    private bool GivesStableCycles(Bifurcation mark, TracedBranch branch)
    {
        const double Visible = 1e-5;
        int index = branch.Stops.FindIndex(stop => stop.Mark == mark);
        bool IsVisible(IEnumerable<Stop> stretch) => stretch.TakeWhile(stop => stop.Point.Stable)
            .Any(stop => problem.ParameterDistance(stop.Point.Parameters.AsSpan(), mark.Point.Parameters.AsSpan()) > Visible);
        return IsVisible(branch.Stops.Skip(index)) || IsVisible(branch.Stops.Take(index + 1).Reverse());
    }

    /// <summary>The known period doubling that a branch ends at, if it ends as a shorter cycle run through twice.</summary>
    private Bifurcation? JoinedDoubling(Ending end, BranchPoint last)
    {
        double Distance(Bifurcation mark) => Signature.BetweenCycles(last, mark.AsCycle(), problem);
        return end.ShorterCycle is null ? null : atlas.Bifurcations.Where(mark => mark.Kind == SpecialKind.PD && Distance(mark) < JoinReach).MinBy(Distance);
    }

    /// <summary>
    /// Follows the unknown cycles that a branch turns out to be doubled from. False if those are themselves doubled more often than was asked
    /// for.
    /// </summary>
    private bool FollowParents(TracedBranch branch)
    {
        bool Follow(Ending end, BranchPoint last) =>
            end.ShorterCycle is not { } shorter || JoinedDoubling(end, last) is not null || FollowDetached(shorter, Source.Known) != Outcome.TooDeep;
        return Follow(branch.Start, branch.Stops[0].Point) && Follow(branch.End, branch.Stops[^1].Point);
    }

    /// <summary>Follows the branch through a rough cycle. A doubled one is kept only if that many doublings were asked for.</summary>
    private Outcome FollowDetached(double[] guess, Source source)
    {
        Bifurcation[] known = [.. equilibria.Bifurcations];
        var cycles = new CycleBranch(problem, known, atlas: atlas) { PrefersStable = defersUnstable };
        TracedBranch branch = cycles.Branch;

        // Chaos and families of cycles repeat themselves too, but what they lead to is not strictly stable.
        if (cycles.Correct(guess, fixesParameter: source == Source.Simulation) is { } start && problem.Contains(start.U)
            && (source == Source.Known || start.Spectrum is { Unstable: 0, HasFaintMode: false }))
        {
            cycles.FollowThrough(start);
        }
        work += cycles.Work;
        if (branch.Stops.Count == 0)
            return Outcome.NoCycle;
        if (FindsEquilibria(branch))
            return FollowDetached(guess, source);
        if (!FollowParents(branch))
            return Outcome.TooDeep;

        if ((JoinedDoubling(branch.Start, branch.Stops[0].Point) ?? JoinedDoubling(branch.End, branch.Stops[^1].Point)) is { } birth)
            branch.Doublings = 1 + Branches.First(parent => parent.Bifurcations.Contains(birth)).Doublings;
        if (branch.Doublings > options.Doublings)
            return Outcome.TooDeep;
        Keep(branch, known);
        if (branch.Ends.Any(end => end.Resumption is not null))
            setAside.Enqueue(cycles);
        return Outcome.Followed;
    }

    private enum Source
    {
        Simulation,
        Known,
    }

    private enum Outcome
    {
        NoCycle,
        TooDeep,
        Followed,
    }

    /// <summary>Where a branch starts, and the special points of equilibria that it may end at. Its branch depends on nothing else.</summary>
    private sealed record Seed(Bifurcation Mark, int Side, int Doublings, Bifurcation[] Known);
}
