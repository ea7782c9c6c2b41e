using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Maps;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>What <see cref="Diagram"/> and <see cref="BranchRunner"/> do when the model is a map.</summary>
internal static class MapDiagram
{
    public static Diagram ComputePlane(
        Model map, ImmutableArray<ParameterRange> ranges, DiagramOptions options, IProgress<DiagramProgress>? progress, CancellationToken cancellation,
        SpecialPoint? start = null)
    {
        TracedDiagram Explore()
        {
            Problem problem = MapProblem.Pose(map, ranges, progress, cancellation).Problem;
            SpecialPoint InPlane(SpecialPoint special) => special with
            {
                Point = special.Point with { Parameters = [.. problem.Ranges.Select(range => Restart.ValueInside(map, range, special.Label))] },
            };
            return WithModel(new PlaneSearch(problem, options).Explore(start is null ? null : InPlane(start)).WithRegions(), map);
        }

        return Diagram.Interruptibly(map, ranges, options, Explore, cancellation);
    }

    public static Diagram Compute(
        Model map, ParameterRange range, DiagramOptions options, IProgress<DiagramProgress>? progress, CancellationToken cancellation,
        BranchPoint? start = null)
    {
        TracedDiagram Explore()
        {
            var posed = MapProblem.Pose(map, [range], progress, cancellation);
            MapProblem wide = posed with { Problem = Zoom.Widen(posed.Problem) };
            TracedDiagram found = MapSearch.Run(wide, options, start is null ? null : StartOf(posed, start));
            return WithModel(Zoom.Cut(found, posed.Problem), map);
        }

        return Diagram.Interruptibly(map, [range], options, Explore, cancellation);
    }

    public static Diagram ComputeFrom(
        Diagram diagram, string label, ImmutableArray<ParameterRange> ranges, DiagramOptions options, IProgress<DiagramProgress>? progress,
        CancellationToken cancellation)
    {
        SpecialPoint special = Restart.Find(diagram, label);
        if (special.Point.Cycle is not null && !options.Cycles)
            throw new InputException($"{special.Label} is on a branch of periodic points, so cycles must be followed to start from it.");
        Model map = Restart.ModelFrom(diagram, special.Point);
        return ranges.Length == 2
            ? ComputePlane(map, ranges, options, progress, cancellation, special)
            : Compute(map, ranges[0], options, progress, cancellation, special.Point);
    }

    /// <summary>The solution at the map's own value of the parameter: a given point, or else the fixed point found from the initial values.</summary>
    public static double[] StartOf(MapProblem posed, BranchPoint? point)
    {
        double value = Restart.ValueInside(posed.Map, posed.Range, point is null ? "The model" : point.Label ?? "The point");
        if (point is not null)
            return MapProblem.Solution(point, value);
        double[] state = new RootFinder(posed.Problem.NewField(), posed.Problem.Scales).Find(posed.Map.InitialValues.AsSpan())
            ?? throw new InputException("Newton's method finds no fixed point from the model's initial values. Equilibrium.FindAll searches more widely.");
        return [.. state, value];
    }

    public static ImmutableArray<BranchPoint> CyclesAt(Diagram diagram, double parameter)
    {
        if (diagram.Ranges.Length != 1)
            throw new InputException("Periodic points at a parameter value need a diagram in one parameter.");
        var posed = MapProblem.Pose(diagram.Model, diagram.Ranges);
        var publisher = new Publisher(posed.Problem with { Model = diagram.Model }, posed.Problem.Formulation!);
        List<BranchPoint> cycles = [];
        foreach (Branch branch in diagram.Branches.Where(branch => branch is { Kind: BranchKind.Cycle, Points.IsEmpty: false }))
        {
            cycles.AddRange(branch.Points.Where(point => point.Parameters[0] == parameter));
            foreach (var side in branch.Points.Zip(branch.Points.Skip(1)))
            {
                if ((side.First.Parameters[0] - parameter) * (side.Second.Parameters[0] - parameter) is not < 0)
                    continue;
                var family = new PeriodicFamily(posed, posed.PeriodOf(MapProblem.Solution(side.First, parameter)));
                ContinuationPoint found = family.Between(side, parameter) ?? throw new InputException(
                    $"The periodic point of branch {branch.Id} at {posed.Problem.Where([parameter])} could not be computed again. Try a value nearby.");
                cycles.Add(publisher.Publish(family.System.Describe(found)));
            }
        }

        return [.. cycles];
    }

    /// <summary>The search works on f(x) - x, and the result names the map itself.</summary>
    private static TracedDiagram WithModel(TracedDiagram found, Model map) => found with { Problem = found.Problem with { Model = map } };
}
