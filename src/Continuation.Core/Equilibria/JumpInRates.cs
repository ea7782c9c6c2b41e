using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>A branch of equilibria that cannot be led round a switch of the model ends there: the rates jump, and there is no root just beyond.</summary>
internal sealed class JumpInRates(EquilibriumSystem system) : EndRule
{
    public static readonly Cause AtJump = new(
        DiagnosticCode.NotSmooth,
        Stakes.None,
        "The branch ends at {place}, at a switch of this non-smooth model. Replace the switch by a steep sigmoid to see how its pieces join.");

    public override Ending? Explain(ContinuationPoint last) =>
        system.HasSwitchBetween(last.U, Vectors.Along(last.U, Obstacle.LookAhead, last.Tangent)) ? AtJump.Explains(EndReason.Domain) : null;
}
