using Continuation.Cycles.Floquet;
using Continuation.Maps;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Finds the branches of a map: fixed points by searching slices of the range, and periodic points at doublings and by iteration.</summary>
internal sealed class MapExplorer(MapProblem posed, DiagramOptions options)
{
    public static readonly Cause NothingFound = new(
        DiagnosticCode.NoEquilibrium, Stakes.Always, "No fixed point or attractor was found in the range. If there is one, give --init values near it.");

    public static readonly Cause NotSmooth = new(
        DiagnosticCode.NotSmooth, Stakes.None, "The map is not smooth. Border collisions, where a point meets a kink, are not listed as bifurcations.");

    // Where in the range fixed points are sought, from the middle outward. Round fractions would hit bifurcations too often.
    private static readonly double[] Slices = [0.529, 0.283, 0.771, 0.137, 0.883, 0.409, 0.647, 0.011, 0.993];

    private const int RandomStarts = 12;

    private readonly MapBranches branches = new(posed, options);

    private Problem Problem => posed.Problem;

    /// <summary>Explores the range, beginning with the branch through a given solution if there is one. Iteration is confined to the view.</summary>
    public Exploration Explore(ParameterRange view, double[]? start)
    {
        if (start is not null)
            branches.Explore(branches.FamilyOf(start).Nearest(start) ?? throw new InputException("The point to start from does not converge."));
        SearchSlices();
        var orbits = new OrbitDiagram(posed, view, options, branches);
        if (options is { Cycles: true, Search: true })
            orbits.Fill();

        List<Note> notes = branches.Notes;
        if (!posed.Map.IsSmooth)
            notes.Add(NotSmooth.At(null));
        bool isEmpty = !branches.Branches.Any() && orbits.Attractors.All(attractor => attractor.Kind is AttractorKind.Unbounded or AttractorKind.Undecided);
        if (!options.Search)
            notes.Add(Exploration.NoSearch.At(null));
        else if (isEmpty && !Problem.Cancellation.IsCancellationRequested)
            notes.Add(NothingFound.At(null));
        return new(Problem, options, [.. branches.Branches], notes) { Attractors = [.. orbits.Attractors], CheckedAt = [.. orbits.CheckedAt] };
    }

    private void SearchSlices()
    {
        VectorField field = Problem.NewField();
        PeriodicFamily family = branches.Family(1);
        var search = new EquilibriumSearch(Problem.Model, field, Problem.Scales, Problem.Cancellation);
        foreach (double parameter in Slices.Select(posed.Range.AtCoordinate).TakeWhile(_ => options.Search || !branches.Branches.Any()))
        {
            field.SetFree([parameter]);
            List<double[]> roots = [];
            foreach (double[] root in search.Beyond(roots, RandomStarts, () => roots.Count == 0))
                roots.Add(root);

            // Attractors lie round the fixed points that have no real multiplier above 1, so those come first.
            IEnumerable<ContinuationPoint> starts = roots.Select(root => family.AtSameParameter([.. root, parameter])).OfType<ContinuationPoint>()
                .OrderBy(start => FloquetSpectrum.Of(start).Multipliers.Count(multiplier => multiplier is { LogModulus: > 0, Argument: 0 }))
                .ThenBy(start => Vectors.ScaledDistance(start.U.AsSpan(..^1), posed.Map.InitialValues.AsSpan(), Problem.Scales));
            foreach (ContinuationPoint start in starts.Take(options.Search ? int.MaxValue : 1))
                branches.Explore(start);
        }
    }
}
