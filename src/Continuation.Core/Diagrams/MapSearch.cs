using Continuation.Cycles.Floquet;
using Continuation.Exploration;
using Continuation.Exploration.Sources;
using Continuation.Maps;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// The search of a map: fixed points at values across the range, and periodic points at doublings and by iteration.
/// </summary>
internal static class MapSearch
{
    public static readonly Cause NothingFound = new(
        DiagnosticCode.NoEquilibrium,
        Impact.Always,
        "No fixed point or attractor was found in the range. If there is one, give --init values near it.");

    public static readonly Cause RunsFaster = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        $"Fixed points at which an angle runs more than {MostTurns} turns in a step were not sought. Narrow the range.");

    private const int RandomStarts = 12;
    private const int MostTurns = 8;

    // Where in the range fixed points are sought, from the middle outward. Round fractions would hit bifurcations too often.
    private static readonly double[] Places = [0.529, 0.283, 0.771, 0.137, 0.883, 0.409, 0.647, 0.011, 0.993];

    /// <summary>
    /// Begins with the branch through a given solution, if there is one. Iteration is confined to the view.
    /// </summary>
    public static TracedDiagram Run(MapProblem posed, DiagramOptions options, double[]? start, MirrorImages? plane = null)
    {
        Problem problem = posed.Problem;
        var policy = new Policy(options, problem) { Plane = plane };
        var agenda = new Agenda(policy.Allowance, problem.Cancellation);
        var branches = new MapBranches(posed, options, agenda);
        if (start is not null && branches.Families.Of(start).Nearest(start) is { } first)
            branches.FollowNow(first);
        else if (start is not null && !problem.Cancellation.IsCancellationRequested)
            throw new InputException("The point to start from does not converge.");
        PlanRootSearch(posed, options, agenda, branches);
        agenda.Run();

        var found = new TracedDiagram(problem, options, agenda);
        if (options is { Cycles: true, Search: true })
            found = Iterate(found, policy, new(posed, options, policy, agenda, branches));
        List<Note> notes = [.. agenda.Notes, .. found.Notes];
        bool isEmpty = !branches.Families.Branches.Any()
            && found.Attractors.All(attractor => attractor.Kind == AttractorKind.Undecided);
        if (!options.Search)
            notes.Add(TracedDiagram.NoSearch.At(null));
        else if (isEmpty && !problem.Cancellation.IsCancellationRequested)
            notes.Add(NothingFound.At(null));
        return found with { Branches = [.. branches.Families.Branches], Notes = notes };
    }

    private static TracedDiagram Iterate(TracedDiagram found, Policy policy, OrbitDiagram orbits)
    {
        found.Agenda.Subscribe(Stage.Columns, orbits.Propose);
        found.Agenda.Run();

        if (policy.IsSlice)
            return found;

        // What is left are the gaps between two columns, and the cascades that are narrower than one.
        var losses = new Losses(orbits.Survey, policy);
        found.Agenda.Subscribe(Stage.Checks, losses.Propose);
        found.Agenda.Subscribe(Stage.Slivers, new Gaps(orbits.Survey, policy.Resolution).ProposeSlivers);
        found.Agenda.Run();
        return found.Reconciled(orbits.Survey, policy.Resolution, (_, _) => true, losses.Conclude());
    }

    private static void PlanRootSearch(MapProblem posed, DiagramOptions options, Agenda agenda, MapBranches branches)
    {
        Problem problem = posed.Problem;
        Plan(problem.Model, () => { });
        foreach (int angle in Enumerable.Range(0, posed.Dimension).Where(i => posed.Turns[i] > 0 && options.Search))
        {
            PlanRunning(angle, 1);
            PlanRunning(angle, -1);
        }

        // A point that runs whole turns in each step is fixed too. More turns are tried for as long as there are any.
        void PlanRunning(int angle, int turns) => Plan(
            ModelCopy.Displacement(posed.Map, Vectors.Times(turns * posed.Turns[angle], Vectors.Unit(posed.Dimension, angle))),
            () =>
            {
                if (Math.Abs(turns) < MostTurns)
                    PlanRunning(angle, turns + Math.Sign(turns));
                else
                    agenda.Add(Stage.RootSearch, null, () => Outcome.Declined(RunsFaster.At(null)));
            });

        void Plan(Model equations, Action onFirstRoot)
        {
            VectorField field = (problem with { Model = equations }).NewField();
            var search = new EquilibriumSearch(equations, field, problem.Scales, problem.Cancellation);
            bool hasRoots = false;
            bool IsDone() => !options.Search && branches.Families.Branches.Any();
            foreach (double value in Places.Select(posed.Range.AtCoordinate))
                agenda.Add(new(Stage.RootSearch, BranchPoint.Place(value), () => Search(value)) { IsKnown = IsDone });

            Outcome Search(double value)
            {
                field.SetFree([value]);
                List<double[]> roots = [];
                foreach (double[] root in search.Beyond(roots, RandomStarts, () => roots.Count == 0))
                    roots.Add(root);
                if (!hasRoots && roots.Count > 0)
                {
                    hasRoots = true;
                    onFirstRoot();
                }
                foreach (ContinuationPoint start in Starts(posed, branches, roots, value).Take(options.Search ? int.MaxValue : 1))
                    branches.FollowNow(start);
                return Outcome.Followed;
            }
        }
    }

    /// <summary>Attractors lie round the fixed points that have no real multiplier above 1, so those come first.</summary>
    private static IEnumerable<ContinuationPoint> Starts(MapProblem posed, MapBranches branches, List<double[]> roots, double value) =>
        roots.Select(root => branches.Families[1].AtSameParameter([.. root, value])).OfType<ContinuationPoint>()
            .OrderBy(start => FloquetSpectrum.Of(start).Multipliers.Count(multiplier => multiplier is { LogModulus: > 0, Argument: 0 }))
            .ThenBy(start => Vectors.ScaledDistance(start.U.AsSpan(..^1), posed.Map.InitialValues.AsSpan(), posed.Problem.Scales));
}
