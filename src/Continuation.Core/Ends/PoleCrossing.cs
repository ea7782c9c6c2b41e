using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>Ends a branch of equilibria, or a curve of them, just before it crosses a pole of the equations.</summary>
internal sealed class PoleCrossing(Poles poles) : EndRule
{
    public static readonly Cause AtPole = new(
        DiagnosticCode.OutsideDomain, Stakes.None, "At {place} the branch reaches a pole or a 0/0 of the equations, where the model is not defined.");

    // The branch is followed until the pole is within a step this short. Any nearer, its eigenvalues would be rounding.
    private const double Arrival = 1e-4;

    // The corrector may give up this far before one.
    private const double StuckReach = 2e-3;

    private bool arrived;

    public override bool Allows(ContinuationPoint from, ContinuationPoint to)
    {
        if (!poles.LieBetween(from.U, to.U))
            return true;
        arrived |= from.Frame.Distance(from.U, to.U) < Arrival;
        return false;
    }

    public override Ending? Check(Step step) => arrived ? AtPole.End() : null;

    public override Ending? Explain(ContinuationPoint last) => poles.LieBetween(last.U, Vectors.Along(last.U, StuckReach, last.Tangent)) ? AtPole.End() : null;
}
