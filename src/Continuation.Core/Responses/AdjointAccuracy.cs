namespace Continuation.Responses;

/// <summary>How accurately an adjoint is computed.</summary>
/// <param name="Tolerance">Two meshes must agree to this. The finer is about ten times better.</param>
/// <param name="MostMeshes">The number of meshes after which the best result has to do.</param>
/// <param name="FixesParameter">Whether the cycle is solved for at its stored parameter, rather than at the nearest point of its branch.</param>
internal sealed record AdjointAccuracy(double Tolerance, int MostMeshes, bool FixesParameter)
{
    public static AdjointAccuracy Full { get; } = new(1e-6, 9, true);

    /// <summary>As much as a screen shows.</summary>
    public static AdjointAccuracy Sketch { get; } = new(5e-3, 3, false) { NormalisationTolerance = 2e-4 };

    /// <summary>The first mesh is enough if Z · F stays within this of 1 on it.</summary>
    public double NormalisationTolerance { get; private init; }
}
