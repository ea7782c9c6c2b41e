using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>The frame of a truncated loop, which also holds its saddle.</summary>
internal sealed class LoopFrame(Problem problem, double[] u, SaddleAnchor anchor) : OrbitFrame(problem, u)
{
    public SaddleAnchor Anchor => anchor;

    /// <summary>The eigenvalues of the saddle that the orbit reaches, by falling real part.</summary>
    public Complex[] TargetEigenvalues => field ??= EigenvaluesAt(anchor.Target);

    protected override bool IsPeriodic => false;

    /// <summary>A loop's state is its saddle, which the signature has already compared.</summary>
    public override bool Visits(ReadOnlySpan<double> state) => true;

    private Complex[] EigenvaluesAt(double[] state)
    {
        VectorField field = Problem.NewField();
        field.SetFree(Orbit.Parameters);
        return EigenvalueSolver.Eigenvalues(new LocalExpansion(field, state, Scales).A.ToDense(), state.Length) ?? [];
    }
}
