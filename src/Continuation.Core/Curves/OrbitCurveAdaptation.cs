using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The steps and the mesh of a curve of cycles or of homoclinic orbits.</summary>
/// <param name="mesh">The curve's mesh.</param>
/// <param name="refines">Asks for a finer mesh if a point needs one, and says whether it did.</param>
internal class OrbitCurveAdaptation(MeshController mesh, Func<ContinuationPoint, bool>? refines = null) : Adaptation
{
    /// <summary>Half the load of a one-parameter branch, whose special points are located again on finer meshes. These are not.</summary>
    public const double FineLoad = 0.42;

    /// <summary>As a part of the amplitude.</summary>
    public const double FirstStep = 0.05;

    // A step may change an orbit by this part of its amplitude, so that never reaches zero, and no narrow turn is cut off.
    private const double Approach = 0.2;

    public override double LongestStep(ContinuationPoint from)
    {
        var frame = OrbitFrame.Of(from);
        var ranges = frame.Problem.Ranges;
        double pace = double.Hypot(from.Tangent[^2] / ranges[0].ScaleAt(from.U[^2]), from.Tangent[^1] / ranges[1].ScaleAt(from.U[^1]));
        double inPlane = TracedCurve.PlaneStep * frame.Norm(from.Tangent) / pace;
        return Math.Min(Math.Min(MeshController.LongestStep(from), Approach * frame.Amplitude), inPlane);
    }

    public override Ending? Adapt(Stepper stepper, TracedBranch branch) =>
        refines?.Invoke(stepper.Current) == true && mesh.Rebuild(stepper) ? null : mesh.Maintain(stepper);

    public override bool Rescue(Stepper stepper) => mesh.Rescue(stepper, FirstStep);
}
