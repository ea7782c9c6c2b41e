using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Formulations;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Carries a point of one diagram over to a problem in other parameters.</summary>
internal static class Restart
{
    // A message names so many labels.
    private const int MostNamed = 30;

    public static SpecialPoint Find(Diagram diagram, string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        string[] labels = [.. diagram.SpecialPoints.Select(special => special.Label)];
        string choice = labels.Length == 0
            ? "It has no special points."
            : $"It has {string.Join(", ", labels.Take(MostNamed))}{(labels.Length > MostNamed ? " and more" : "")}.";
        return diagram.SpecialPoints.FirstOrDefault(special => special.Label.Equals(label.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"The diagram has no point {Names.Quote(label)}. {choice}");
    }

    /// <summary>The diagram's model after its stimuli, with a point's parameter values, and its state as the initial values.</summary>
    public static Model ModelAt(Diagram diagram, BranchPoint point) =>
        At(new PostStimulus(WithValues(diagram, point), diagram.Ranges).Model, point);

    /// <summary>The same for another diagram to begin with. Stimuli must act on the initial values that they were meant for.</summary>
    public static Model ModelFrom(Diagram diagram, BranchPoint point)
    {
        Model model = WithValues(diagram, point);
        return new PostStimulus(model, diagram.Ranges).HasStimuli ? model : At(model, point);
    }

    /// <summary>The problem for a model that is at a point, and the point in that problem's parameters.</summary>
    public static (Problem Problem, BranchPoint Start) Pose(
        Model model, BranchPoint point, ImmutableArray<ParameterRange> ranges, IProgress<DiagramProgress>? progress, CancellationToken cancellation)
    {
        Problem problem = ProblemSetup.Pose(model, ranges, progress, cancellation);
        double Value(ParameterRange range) => ValueInside(problem.Formulation!.Original, range, point.Label ?? "The point");
        return (problem, Project(problem, point with { Parameters = [.. problem.Ranges.Select(Value)] }));
    }

    /// <summary>A published point in the problem's own variables, as far as a start needs it: its state and its orbit.</summary>
    public static BranchPoint Project(Problem problem, BranchPoint point)
    {
        // Its events may be numbered otherwise in this problem.
        point = point.Cycle is { Segments: not null } shot ? point with { Cycle = shot with { Segments = null } } : point;
        if (problem.Formulation is not { IsPlain: false } formulation)
            return point;
        double[] parameters = problem.AllParameters(point);
        Orbit? orbit = point.Cycle?.Orbit is { } published ? formulation.Project(published, parameters) : null;
        ImmutableArray<double> state = [.. formulation.Project(point.State, 0, parameters)];
        ImmutableArray<double> Each(Func<IEnumerable<double>, double> measure) => orbit is null ? state : [.. orbit.Values.Select(row => measure(row))];
        return point with
        {
            State = state,
            Cycle = point.Cycle is { } cycle
                ? new(cycle.Period, Each(Enumerable.Min), Each(Enumerable.Max), Each(Enumerable.Average)) { Multipliers = cycle.Multipliers, Orbit = orbit }
                : null,
        };
    }

    /// <summary>The model's value of a varied parameter. The subject begins the message if that is outside the range.</summary>
    public static double ValueInside(Model model, ParameterRange range, string subject)
    {
        double value = model.ParameterValues[model.ParameterIndex(range.Name)];
        return range.Contains(value)
            ? value
            : throw new InputException(FormattableString.Invariant($"{subject} has {range.Name} = {value:G7}, outside the range {range.Low}:{range.High}."));
    }

    private static Model At(Model model, BranchPoint point) =>
        model.Variables.Zip(point.State).Aggregate(model, (moved, pair) => moved.WithInitial(pair.First, pair.Second));

    private static Model WithValues(Diagram diagram, BranchPoint point)
    {
        if (point.Parameters.Length != diagram.Ranges.Length || point.State.Length != diagram.Model.Variables.Length)
            throw new InputException("The point does not belong to this diagram.");
        return diagram.Ranges.Zip(point.Parameters).Aggregate(diagram.Model, (moved, pair) => moved.WithParameter(pair.First.Name, pair.Second));
    }
}
