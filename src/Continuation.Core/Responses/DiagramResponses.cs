using Continuation.Cycles.Collocation;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Responses;

/// <summary>The phase responses of a diagram's stored cycles. Several threads may ask at once.</summary>
internal sealed class DiagramResponses
{
    // Two computations of one cycle agree in their period to this part.
    private const double SamePeriod = 1e-5;

    // And in their response to this part.
    private const double SameResponse = 1e-4;

    private const int SketchSamples = 100, SketchSamplesPerInterval = 2;

    private readonly Diagram diagram;
    private readonly Problem problem;

    public DiagramResponses(Diagram diagram, CancellationToken cancellation = default)
    {
        Responder.RequireFreeRunning(diagram.Model);
        (this.diagram, problem) = (diagram, ProblemSetup.Pose(diagram.Model, diagram.Ranges, cancellation: cancellation));
    }

    /// <summary>Whether a point is a cycle with an orbit, and neither a loop nor an equilibrium that stands for the cycles born at it.</summary>
    public static bool IsCycle(BranchPoint point) => point is { Cycle.Orbit.Times.Length: > 3, Eigenvalues.IsEmpty: true };

    /// <summary>A fold or a branch point of cycles has a second multiplier at 1, and its response is infinite.</summary>
    public bool IsFold(BranchPoint point) =>
        diagram.SpecialPoints.Any(special => special.Label == point.Label && special.Kind is SpecialKind.SNC or SpecialKind.BPC)
        || diagram.Branches.Any(branch => branch.Kind == BranchKind.CycleFoldCurve && branch.Points.Contains(point, ReferenceEqualityComparer.Instance));

    public PhaseResponse Respond(BranchPoint point)
    {
        Model model = Restart.ModelAt(diagram, point);
        string name = point.Label ?? "The point";
        if (!IsCycle(point))
            throw new InputException($"{name} has no stored orbit of finite period, so it has no phase response.");
        if (IsFold(point))
            throw new InputException($"{name} has a second multiplier at 1, so its phase response is infinite. Choose a cycle beside it.");
        string[] remarks = point.Stable ? [] : ["The cycle is not stable. Its response tells the phase only for as long as a solution stays near it."];
        Adjoint? Solve(Effort effort) => Responder.Solve(SliceAt(point), Followed(point), point.Parameters[0], effort);

        // Along a canard, the last digits of the stored parameter choose another cycle. The orbit must then lead, and the parameter follow.
        Adjoint? nearest = Solve(Effort.Full with { FixesParameter = false }), exact = Solve(Effort.Full);
        return Responder.Respond(model, nearest is not null && exact?.DistanceTo(nearest) < SameResponse ? exact : nearest, remarks);
    }

    /// <summary>The responses against time, as accurate as a screen; null where there are none.</summary>
    /// <param name="point">The cycle.</param>
    /// <param name="stored">The same point or, if that has no orbit, one beside it on its branch that has.</param>
    public Orbit? Sketch(BranchPoint point, BranchPoint stored)
    {
        Effort effort = Effort.Sketch with { FixesParameter = !ReferenceEquals(point, stored) };
        if (IsFold(point) || Responder.Solve(SliceAt(point), Followed(stored), point.Parameters[0], effort) is not { Error: < Responder.Useless } adjoint
            || (effort.FixesParameter && !IsAt(adjoint, point)))
        {
            return null;
        }
        var course = new ResponseCourse(adjoint);
        var response = new PhaseResponse(diagram.Model, course, adjoint.Error, PhaseResponse.Dense(course.Course, SketchSamples, SketchSamplesPerInterval));
        return new(response.Times, response.Response);
    }

    /// <summary>Newton's method may have found another cycle. Its period tells, and its extent where periods are alike.</summary>
    private static bool IsAt(Adjoint adjoint, BranchPoint point)
    {
        Cycle wanted = point.Cycle!;
        OrbitFrame found = adjoint.Frame.InModelVariables();
        return Math.Abs((found.Orbit.Period / wanted.Period) - 1) < SamePeriod && found.Problem.Formulation!.Direct.Index().All(variable => variable.Item < 0
            || Math.Abs(found.Extent.Maximum[variable.Item] - wanted.Maximum[variable.Index]) < Signature.SameCycle * found.Scales[variable.Item]);
    }

    private Problem SliceAt(BranchPoint point) => problem.Ranges.Length == 2 ? problem.Slice(0, point.Parameters[1]) : problem;

    private Orbit Followed(BranchPoint point) => Restart.Project(problem, point).Cycle!.Orbit!;
}
