using System.Collections.Immutable;
using Continuation.Diagrams;
using Continuation.Tracing;

namespace Continuation.Responses;

/// <summary>The phase responses of a diagram's stored cycles. Several threads may ask at once.</summary>
internal sealed class DiagramResponses
{
    // Two computations of one cycle agree in their response to this part.
    private const double SameResponse = 1e-4;

    // If a kick of a variable's own size shifts the phase by less than this part of the period, its response is rounding.
    private const double NoResponse = 1e-9;

    private const int SketchSamples = 100, SketchSamplesPerInterval = 2;

    private readonly Diagram diagram;
    private readonly Problem problem;
    private double[]? scales;

    public DiagramResponses(Diagram diagram, CancellationToken cancellation = default)
    {
        (this.diagram, problem) = (diagram, Responder.Pose(diagram.Model, diagram.Ranges, cancellation));
    }

    /// <summary>Whether a point is a cycle with an orbit, and neither a loop nor an equilibrium that stands for the cycles born at it.</summary>
    public static bool IsCycle(BranchPoint point) => point is { Cycle.Orbit.Times.Length: > 3, Eigenvalues.IsEmpty: true };

    /// <summary>What a kick means if the model conserves a total.</summary>
    public string? RemarkOnTotals => Responder.RemarkOnTotals(diagram.Model, problem.Formulation!);

    /// <summary>
    /// Whether a cycle has a second multiplier at 1, which makes its response infinite: at a fold or a branch point,
    /// and where a doubled branch starts.
    /// </summary>
    public bool IsFold(BranchPoint point)
    {
        bool HasSecondOne(SpecialPoint special) => special.Kind is SpecialKind.SNC or SpecialKind.BPC
            || (special.Kind == SpecialKind.PD && point.Cycle?.Period > 1.5 * special.Point.Cycle?.Period);

        // A point that has been given its orbit is a copy, so it is known by its state.
        bool IsAlong(Branch curve) => curve.Kind is BranchKind.CycleFoldCurve or BranchKind.CycleBranchPointCurve
            && curve.Points.Any(other => other.State == point.State);
        return diagram.SpecialPoints.Any(special => special.Label == point.Label && HasSecondOne(special))
            || diagram.Branches.Any(IsAlong);
    }

    public PhaseResponse Respond(BranchPoint point)
    {
        Model model = Restart.ModelAt(diagram, point);
        string name = point.Label ?? "The point";
        if (!IsCycle(point))
            throw new InputException($"{name} has no stored orbit of finite period, so it has no phase response.");
        if (IsFold(point))
            throw new InputException($"{name} has a second multiplier at 1, so its phase response is infinite. Choose a cycle beside it.");
        string[] remarks = point.Stable ? [] : ["The cycle is not stable. Its response tells the phase only for as long as a solution stays near it."];

        // Along a canard, the last digits of the stored parameter choose another cycle. The parameter must then be left free.
        Adjoint? nearest = Solve(point, AdjointAccuracy.Full with { FixesParameter = false }), exact = Solve(point, AdjointAccuracy.Full);
        return Responder.Respond(model, nearest is not null && exact?.DistanceTo(nearest) < SameResponse ? exact : nearest, remarks);
    }

    /// <summary>The responses of a cycle with an orbit against time, as accurate as a screen; null if it has none.</summary>
    public Orbit? Sketch(BranchPoint point)
    {
        Adjoint? adjoint = IsFold(point) ? null : Solve(point, AdjointAccuracy.Sketch);
        if (adjoint is not { Error: < Responder.LargestError })
            return null;
        var course = new ResponseCourse(adjoint);
        var times = PhaseResponse.SampleTimes(course.Course, SketchSamples, SketchSamplesPerInterval);
        var response = new PhaseResponse(diagram.Model, course, adjoint.Error, times);
        return new(times, [.. response.Response.Select((values, i) => WithoutNoise(values, point.Cycle!, i))]);
    }

    /// <summary>A picture fits its axis to the values, so it would show rounding as if it were a response.</summary>
    private ImmutableArray<double> WithoutNoise(ImmutableArray<double> response, Cycle cycle, int variable)
    {
        scales ??= diagram.Model.Field().NaturalScales();
        double size = Math.Max(scales[variable], Math.Max(cycle.Maximum[variable], -cycle.Minimum[variable]));
        return response.Max(Math.Abs) * size < NoResponse * cycle.Period ? [.. response.Select(_ => 0.0)] : response;
    }

    private Adjoint? Solve(BranchPoint point, AdjointAccuracy accuracy)
    {
        Problem slice = problem.Ranges.Length == 2 ? problem.Slice(0, point.Parameters[1]) : problem;
        return Responder.Solve(slice, Restart.Project(problem, point), point.Parameters[0], accuracy);
    }
}
