using Continuation.Attractors;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>The branches of cycles in a range, each once, with the doubled ones joined to their parents.</summary>
internal sealed class CycleBranches(Problem problem, DiagramOptions options, Policy policy, Agenda agenda, Roots roots, CycleTracer tracer)
{
    public static readonly Cause NoStart =
        new(DiagnosticCode.StartFailed, Impact.IfNotUnstable, "The cycle at {place} that was to be started from did not converge.");

    private static readonly Cause MereGuess = Cause.Remark("The guess leads to no cycle in the range.");

    // A doubled branch ends within a step of the period doubling that it joins, and within this part of its own width.
    private const double JoinReach = 0.25;

    // As a part of the range, for the errors of the meshes.
    private const double LeastReach = 1e-5;

    private Symmetry[]? symmetries;

    public Atlas Atlas { get; } = new(new(problem, BranchKind.Cycle));

    public CycleTracer Tracer => tracer;

    public IReadOnlyList<TracedBranch> Branches => Atlas.Branches;

    /// <summary>In a slice, the rule that spares it the mirror images of known branches.</summary>
    public EndRule[] AtImages => policy.Plane?.EndAtImagesIn(Atlas, problem) ?? [];

    /// <summary>Follows the branch through a cycle that has been computed before, on any mesh.</summary>
    public Outcome FollowOrbit(BranchPoint point, Orbit orbit) =>
        Correct(OrbitSamples.Guess(orbit, point.Parameters.AsSpan()), fixesParameter: false) is { } start
            ? Follow(start)
            : Outcome.Declined(NoStart.At(point));

    /// <summary>Follows the branch near a collocation vector, if there is one.</summary>
    public Outcome FollowGuess(double[] guess, bool fixesParameter, Func<TracedBranch, bool>? isWanted = null) =>
        Correct(guess, fixesParameter) is { } start && FlowSolver.IsIsolated(start)
            ? Follow(start, isWanted)
            : Outcome.Declined(MereGuess.At(null));

    public Outcome Follow(ContinuationPoint start, Func<TracedBranch, bool>? isWanted = null)
    {
        if (!problem.Contains(start.U))
            return Outcome.Declined(MereGuess.At(null));
        TracedBranch branch = tracer.Through(start, roots.Bifurcations, Atlas);
        if (isWanted?.Invoke(branch) == false)
            return Outcome.Declined(MereGuess.At(null));
        if (FindsEquilibria(branch))
            return Follow(start, isWanted);
        Outcome outcome = Keep(branch);
        if (outcome == Outcome.Followed && options.Search)
            PlanCentre(branch.Origin!);
        return outcome;
    }

    /// <summary>Takes in what is new of a branch.</summary>
    public Outcome Keep(TracedBranch branch)
    {
        if (branch.Vertices.Count == 1 && branch.End.Reason == EndReason.Joined)
            return Outcome.Known;
        FalseFolds.Remove(branch, problem);
        FindParents(branch);

        // What ends both ways as a shorter cycle, where that has no doubling, is that cycle run through twice.
        if (branch.Doublings == 0 && branch.Ends.All(end => end.ShorterCycle is not null))
            return Outcome.Known;
        JoinEnds(branch);
        if (Atlas.Add(branch) is null)
            return Outcome.Known;
        if (options.Search && AtImages is [])
            PlanImages(branch);
        return Outcome.Followed;
    }

    /// <summary>Takes up a branch at each end where it was set aside.</summary>
    public Outcome Resume(TracedBranch branch, long unstableWork)
    {
        var traced = new CycleBranch(problem, [.. roots.Bifurcations], branch.Doublings, Atlas)
        {
            Branch = branch,
            UnstableWork = unstableWork,
            MostUnstableWork = agenda.Left(Stage.Unstable),
        };
        TracedBranch holder = Atlas.Extend(branch, traced.Resume);
        FalseFolds.Remove(holder, problem);
        FindsEquilibria(Atlas.Redraw(holder));
        FindParents(holder);
        JoinEnds(holder);
        Atlas.Redraw(holder);
        return Outcome.Followed;
    }

    /// <summary>
    /// Whether a branch ends, with no special point, at an equilibrium that was not known. That one's branch is followed.
    /// </summary>
    public bool FindsEquilibria(TracedBranch branch) =>
        branch.Ends.Any(end => end.MissingEquilibrium is { } guess && roots.FollowNear(guess) == Outcome.Followed && end.Bifurcation is null);

    private ContinuationPoint? Correct(double[] guess, bool fixesParameter) =>
        new CycleBranch(problem, []).Correct(guess, fixesParameter);

    /// <summary>
    /// A simulation finds one of several mirror images by chance. The symmetries of the equations give the others. A small
    /// constant that breaks one detaches an image even of a branch that is born at a point.
    /// </summary>
    private void PlanImages(TracedBranch branch)
    {
        BranchPoint? point =
            branch.Origin ?? branch.Vertices.SkipLast(1).LastOrDefault(vertex => vertex.Point is { Stable: true, Cycle.Orbit: not null }).Point;
        if (point?.Cycle?.Orbit is not { } orbit)
            return;
        symmetries ??= Symmetry.Of(problem, upToConstants: true);
        foreach (Symmetry symmetry in symmetries.Where(symmetry => branch.Origin is not null || !symmetry.HoldsOn(point, problem)))
        {
            double[] Guess() => OrbitSamples.Guess(symmetry.Image(orbit), point.Parameters.AsSpan());
            agenda.Add(Stage.Cycles, point, () => FollowGuess(Guess(), fixesParameter: false));
        }
    }

    /// <summary>
    /// A cycle winds round an equilibrium as a rule, and may lie far from where any search for roots has looked.
    /// </summary>
    private void PlanCentre(BranchPoint origin)
    {
        double value = origin.Parameters[0];
        if (!problem.IsForced && !roots.Atlas.Sides.Any(side => Coverage.Spans(side, value) && roots.IsPhysical(side.To)))
            agenda.Add(Stage.RootSearch, origin, () => roots.FollowNear([.. origin.Cycle!.Mean, value]));
    }

    /// <summary>
    /// A branch that was found in the middle shows only at its ends whether it is a doubled one. Its parents are followed if
    /// they are new.
    /// </summary>
    private void FindParents(TracedBranch branch)
    {
        (Ending End, BranchPoint Last)[] ends =
            [(branch.Start, branch.Vertices[0].Point), (branch.End, branch.Vertices[^1].Point)];
        foreach (var (end, last) in ends)
        {
            if (end.ShorterCycle is { } shorter && JoinedDoubling(branch, end, last) is null
                && Correct(shorter, fixesParameter: false) is { } start)
                Follow(start);
        }
        if (ends.Select(end => JoinedDoubling(branch, end.End, end.Last)).FirstOrDefault(bifurcation => bifurcation is not null) is not { } birth)
            return;
        if (Branches.Where(other => other != branch && other.Bifurcations.Contains(birth)).MinBy(other => other.Doublings) is { } parent)
            branch.Doublings = Math.Min(1 + parent.Doublings, DiagramOptions.MostDoublings);
    }

    private void JoinEnds(TracedBranch branch)
    {
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (JoinedDoubling(branch, branch.End, branch.Vertices[^1].Point) is not { } doubling)
                continue;

            // So near the doubling a multiplier is all but 1, and the mesh's errors can take it across. Such a step is taken
            // back.
            if (branch.Vertices is [_, .., { Bifurcation: null } before, { Bifurcation: null } last]
                && before.Point.UnstableDimension != last.Point.UnstableDimension)
            {
                branch.Vertices.RemoveAt(branch.Vertices.Count - 1);
                branch.Notes.RemoveAll(note => note.Point is { } place && Coverage.Spans((before.Point, last.Point), place.Parameters[0]));
            }
            branch.Finish(Ending.At(EndReason.Joined, doubling));
        }
    }

    /// <summary>The known period doubling that a branch ends at, if it ends as a shorter cycle run through twice.</summary>
    private Bifurcation? JoinedDoubling(TracedBranch branch, Ending end, BranchPoint last)
    {
        if (end.ShorterCycle is null)
            return null;

        // Among many narrow windows, the doubling of another may look the same.
        double Way(BranchPoint point) => problem.ParameterDistance(point.Parameters.AsSpan(), last.Parameters.AsSpan());
        double reach = (JoinReach * branch.Vertices.Max(vertex => Way(vertex.Point))) + LeastReach;
        double Distance(Bifurcation bifurcation) => Signature.BetweenCycles(last, bifurcation.AsCycle(), problem);
        return Atlas.Bifurcations
            .Where(bifurcation => bifurcation.Kind == SpecialKind.PD && Way(bifurcation.Point) < reach && Distance(bifurcation) < JoinReach)
            .MinBy(Distance);
    }
}
