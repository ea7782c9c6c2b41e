using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A computed point of a curve. Neither it nor its arrays ever change.</summary>
/// <param name="U">The solution.</param>
/// <param name="Tangent">The direction of travel, of unit length in the frame that it was computed in.</param>
/// <param name="Orientation">The determinant of the Jacobian bordered by the tangent.</param>
/// <param name="Error">How far from the curve the corrector may have left it.</param>
/// <param name="Spectrum">Its stability and test functions.</param>
/// <param name="Frame">Its own frame, for the step that leaves it.</param>
internal sealed record ContinuationPoint(double[] U, double[] Tangent, SignedLog Orientation, double Error, Spectrum Spectrum, Frame Frame)
{
    public ContinuationPoint Reversed() => this with { Tangent = Vectors.Times(-1, Tangent), Orientation = -Orientation };
}
