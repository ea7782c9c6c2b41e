using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Where a multiplier stays at 1 or only touches it, the mesh's errors take it across, and that looks like a fold of
/// cycles. Only the finished branch shows that it is none.
/// </summary>
internal static class FalseFolds
{
    public static readonly Cause FamilyLeft = new(
        DiagnosticCode.Degenerate,
        Impact.None,
        "The orbits at {place} form a family at that one value, as where an energy is conserved. "
        + "It is followed no further.");

    // As a part of the range: the error that a mesh makes in the parameter.
    private const double MeshError = 1e-6;

    // Two cycles whose signatures agree to this are one.
    private const double SameCycle = 1e-2;

    public static void Remove(TracedBranch branch, Problem problem)
    {
        if (IsConservative(branch, problem))
        {
            branch.Vertices.RemoveAll(vertex => vertex.Bifurcation?.Kind == SpecialKind.SNC);
            if (branch.End.Reason == EndReason.Failed)
                branch.Finish(FamilyLeft.End());
        }

        // The branch that a pitchfork gives birth to turns there, and is as stable afterwards as before.
        // A symmetric cycle is on the other branch, whose folds are true however near they lie.
        for (int k = branch.Vertices.Count - 3; k > 0; k--)
        {
            if (branch.Vertices[(k - 1)..(k + 3)] is [var before, { Bifurcation: { IsSymmetric: false } first }, { Bifurcation: { } second }, var after]
                && (first.Kind, second.Kind) is (SpecialKind.SNC, SpecialKind.BPC) or (SpecialKind.BPC, SpecialKind.SNC)
                && before.Point.UnstableDimension == after.Point.UnstableDimension && AreSame(first, second, problem))
            {
                branch.Vertices.RemoveAt(first.Kind == SpecialKind.SNC ? k : k + 1);
            }
        }
    }

    /// <summary>Where a model conserves an energy, a degenerate Hopf point gives birth to a vertical branch.</summary>
    private static bool IsConservative(TracedBranch branch, Problem problem)
    {
        const int LeastPoints = 10;
        const double Most = 0.9;
        if (branch.Start.Bifurcation is not HopfPoint { Form.FirstLyapunov: 0 or double.NaN } hopf
            || branch.Vertices.Count < LeastPoints)
            return false;
        bool IsAtHopf(Vertex vertex) => problem.ParameterDistance(vertex.Point.Parameters.AsSpan(), hopf.U) < MeshError;
        return branch.Vertices.Count(IsAtHopf) > Most * branch.Vertices.Count;
    }

    private static bool AreSame(Bifurcation first, Bifurcation second, Problem problem) =>
        Math.Abs(first.Point.Parameters[0] - second.Point.Parameters[0]) <= first.Special.Error + second.Special.Error
        && Signature.BetweenCycles(first.Point, second.Point, problem) < SameCycle;
}
