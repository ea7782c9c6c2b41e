using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A computed point of a curve.</summary>
/// <param name="U">The solution.</param>
/// <param name="Tangent">The direction of travel.</param>
/// <param name="Orientation">The determinant of the Jacobian bordered by the tangent.</param>
/// <param name="Reading">Its stability and test functions.</param>
internal sealed record Station(double[] U, double[] Tangent, SignedLog Orientation, Reading Reading)
{
    public Station Reversed()
    {
        double[] back = [.. Tangent];
        Vectors.Scale(back, -1);
        return this with { Tangent = back, Orientation = -Orientation };
    }
}
