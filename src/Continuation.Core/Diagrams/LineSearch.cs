using Continuation.Attractors;
using Continuation.Exploration;
using Continuation.Exploration.Sources;
using Continuation.Hybrid;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// The search of a flow in one parameter: puts its sources on one agenda, runs that, and reconciles the branches with what
/// was seen.
/// </summary>
internal static class LineSearch
{
    // Better sizes may show still larger equilibria.
    private const int MostRescalings = 2;

    /// <summary>Begins with the branch through a given solution, if there is one. A slice is given the symmetries of its plane.</summary>
    public static TracedDiagram Run(Problem problem, DiagramOptions options, BranchPoint? start = null, MirrorImages? plane = null)
    {
        bool isSlice = plane is not null;
        if (problem.IsForced && !isSlice && !options.Cycles)
        {
            throw new InputException(
                "A forced model has no equilibria, so there is nothing to follow but cycles. "
                + $"Allow them, or use {problem.Formulation!.Original.FreezeAdvice}.");
        }
        MemoryNeed.Check(problem.NewField(), options.Cycles);
        var policy = new Policy(options, problem) { Plane = plane };
        Agenda agenda = policy.NewAgenda(problem, options);
        problem = policy.Limited(problem);

        var (roots, surroundings) = FindEquilibria(problem, options, policy, agenda, start);
        for (int round = 0; round < MostRescalings && !problem.Cancellation.IsCancellationRequested; round++)
        {
            if (roots.OutgrownScales() is not { } scales)
                break;

            // Sizes that are too small for the corrector, too, have made it fail.
            bool hasFailed = roots.Branches.SelectMany(branch => branch.Ends).Any(end => end.Reason == EndReason.Failed);
            problem = problem.Enlarged(scales, keepsAccuracy: !hasFailed);
            agenda.Restart();
            (roots, surroundings) = FindEquilibria(problem, options, policy, agenda, start);
        }

        using var tracer = new CycleTracer(problem, policy, agenda.Workers, roots.Bifurcations);
        var cycles = new CycleBranches(problem, options, policy, agenda, roots, tracer);
        using var births = new Births(problem, options, policy, agenda, roots, cycles);
        var map = new ReturnMap(problem) { EquilibriumBifurcations = roots.Bifurcations };
        MapBranches? withEvents = problem.IsHybrid && options.Cycles ? new(map, options, agenda) : null;
        if (options.Cycles)
        {
            if (withEvents is not null)
                agenda.Subscribe(Stage.Cycles, new Grazings(map, agenda, cycles, withEvents).Propose);
            if (start is not null && EventRun.Retrace(problem, start) is { } guess)
                agenda.Add(Stage.Cycles, start, () => withEvents!.FollowNear(guess) ?? Outcome.Declined(CycleBranches.NoStart.At(start)));
            else if (start is { Cycle.Orbit: { } orbit })
                agenda.Add(Stage.Cycles, start, () => cycles.FollowOrbit(start with { UnstableDimension = 0 }, orbit));
            if (problem.IsForced && (options.Search || start is null))
                new ForcedResponses(problem).Plan(agenda, cycles, findsAll: options.Search);
            agenda.Subscribe(Stage.Cycles, births.Propose);
            if (options.Search && !isSlice)
                agenda.Subscribe(Stage.Surroundings, () => surroundings.ProposeCycles(cycles));
        }

        var found = new TracedDiagram(problem, options, agenda);
        var branches = new FlowBranches(problem, options, agenda, policy, roots, cycles, withEvents);
        if (options.Search && (options.Cycles || !isSlice))
            found = Simulate(found, policy, roots, branches);
        else if (options.Cycles && (problem.IsForced || problem.IsHybrid) && start is null)
            FindFirstCycle(found, policy, branches);
        agenda.Run();

        // Simulations have told whether singular roots attract.
        bool IsCovered(Note note) => note.Cause == Roots.SingularStart && found.Resolution is not null;
        List<Note> notes =
            [.. agenda.Notes.Select(note => IsCovered(note) ? note with { IsHarmless = true } : note), .. found.Notes];

        // The spurious roots of a periodic model are only copies, so far out that rounding swamps them.
        if (notes.Exists(note => note.Cause == RootSearch.Copies))
            notes.RemoveAll(note => note.Cause == Roots.Spurious);
        return (found with { Branches = [.. roots.Branches, .. branches.Cycles], Notes = notes })
            .WithCommonNotes(roots.Branches.Count > 0);
    }

    /// <summary>The special points of equilibria alone.</summary>
    public static List<Bifurcation> OfEquilibria(Problem problem)
    {
        var policy = new Policy(new(), problem);
        return FindEquilibria(problem, new(), policy, new(policy.Allowance, problem.Cancellation), null).Roots.Bifurcations;
    }

    private static (Roots Roots, Surroundings Surroundings) FindEquilibria(
        Problem problem, DiagramOptions options, Policy policy, Agenda agenda, BranchPoint? start)
    {
        var roots = new Roots(problem, agenda);
        var surroundings = new Surroundings(problem, agenda, roots);
        if (problem.IsForced)
            return (roots, surroundings);
        if (start is { Eigenvalues.IsEmpty: false })
            roots.FollowNear([.. start.State, .. start.Parameters], Roots.SingularStart);
        if (options.Search || start is null)
        {
            var search = new RootSearch(problem, policy, agenda, roots, options.Search);
            search.Plan();
            agenda.Subscribe(Stage.RootSearch, search.ProposeAcrossPoles);
        }
        if (options.Search && !policy.IsSlice)
            agenda.Subscribe(Stage.RootSearch, surroundings.ProposeEquilibria);
        agenda.Run();
        return (roots, surroundings);
    }

    /// <summary>Even without a search a forced or hybrid model needs one cycle, and no Hopf point or linear response may lead to any.</summary>
    private static void FindFirstCycle(TracedDiagram found, Policy policy, FlowBranches branches)
    {
        Census NewCensus(CensusRequest _, CancellationToken cancellation) =>
            new(new FlowDynamics(found.Problem with { Cancellation = cancellation }), policy.Run);
        using var survey = new Survey(found.Problem, found.Agenda, NewCensus, branches) { Examines = _ => false };
        new Sampling(survey, policy).PlanInitialValues(Stage.Checks, isUnwanted: () => branches.Cycles.Any());
        found.Agenda.Run();
    }

    /// <summary>
    /// Runs the agenda with the sources that simulate. Without cycles, only the initial values are followed to where they
    /// rest.
    /// </summary>
    private static TracedDiagram Simulate(TracedDiagram found, Policy policy, Roots roots, FlowBranches branches)
    {
        var (problem, options, agenda) = found;
        Census NewCensus(CensusRequest request, CancellationToken cancellation) => new(
            new FlowDynamics(problem with { Cancellation = cancellation }) { SolvesCycles = options.Cycles },
            !options.Cycles ? policy.RunToRest : request.IsBrief ? policy.BriefRun : policy.Run);
        using var survey = new Survey(problem, agenda, NewCensus, branches)
        {
            Examines = rough =>
                !policy.IsSlice && (options.Cycles || rough.Kind is AttractorKind.Continuum or AttractorKind.Unbounded),
        };
        var (sampling, losses, gaps) =
            (new Sampling(survey, policy), new Losses(survey, policy), new Gaps(survey, policy.Resolution));
        sampling.PlanInitialValues(options.Cycles ? Stage.Checks : Stage.Rest);
        if (options.Cycles)
            sampling.PlanOtherStarts();
        if (options.Cycles && !policy.IsSlice)
        {
            sampling.PlanBeside(roots.Singular);
            agenda.Subscribe(Stage.Checks, losses.Propose);
            agenda.Subscribe(Stage.Checks, new UncoupledParts(survey).Propose);
            agenda.Subscribe(Stage.Checks, gaps.ProposeWide);
            agenda.Subscribe(Stage.Coexistence, () => sampling.ProposeOnContinuum(roots.OnContinua));
            agenda.Subscribe(Stage.Coexistence, new Neighbours(survey, policy.Resolution).Propose);
            agenda.Subscribe(Stage.Details, gaps.ProposeNarrow);
            agenda.Subscribe(Stage.Details, sampling.ProposeBetweenEnds);
            agenda.Subscribe(Stage.Slivers, gaps.ProposeSlivers);
            agenda.Subscribe(Stage.Sampling, sampling.ProposeRound);
        }
        agenda.Run();
        double? resolution = options.Cycles && !policy.IsSlice ? policy.Resolution : null;
        return found.Reconciled(survey, resolution, branches.IsLeftByChoice, losses.Conclude());
    }
}
