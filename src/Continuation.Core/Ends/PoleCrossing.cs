using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>Ends a branch of equilibria, or a curve of them, just before it crosses a pole of the equations.</summary>
internal sealed class PoleCrossing(Poles poles) : EndRule
{
    public static readonly Cause AtPole = new(
        DiagnosticCode.OutsideDomain, Impact.None, "At {place} the branch reaches a pole or a 0/0 of the equations, where the model is not defined.");

    public static readonly Cause AtImpasse = new(
        DiagnosticCode.OutsideDomain, Impact.None, "At {place} the algebraic equations become singular, and no longer decide their unknowns.");

    // The branch is followed until the pole is within a step this short. Any nearer, its eigenvalues would be rounding.
    private const double Arrival = 1e-4;

    // The corrector may give up this far before one.
    private const double StuckReach = 2e-3;

    private Ending? arrival;

    public override bool Allows(ContinuationPoint from, ContinuationPoint to)
    {
        if (!poles.LieBetween(from.U, to.U))
            return true;
        if (from.Frame.Distance(from.U, to.U) < Arrival)
            arrival = Between(from.U, to.U);
        return false;
    }

    public override Ending? Check(Step step) => arrival;

    public override Ending? Explain(ContinuationPoint last)
    {
        double[] ahead = Vectors.Along(last.U, StuckReach, last.Tangent);
        return poles.LieBetween(last.U, ahead) ? Between(last.U, ahead) : null;
    }

    private Ending Between(double[] from, double[] to) => (poles.IsImpasse(from, to) ? AtImpasse : AtPole).End();
}
