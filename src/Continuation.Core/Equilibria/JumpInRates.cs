using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>A branch of equilibria that cannot be led round a switch of the model ends there: the rates jump, and there is no root just beyond.</summary>
internal sealed class JumpInRates(EquilibriumSystem system) : EndRule
{
    public override Ending? Explain(ContinuationPoint last) =>
        system.HasSwitchBetween(last.U, Vectors.Along(last.U, Obstacle.LookAhead, last.Tangent))
            ? AtThreshold.End(last, EquilibriumSpectrum.Describe(last), system.Problem, Corrector.StepTolerance)
            : null;
}
