using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>A branch that cannot be led round a switch of the map ends there: the map jumps, and there is no solution just beyond.</summary>
internal sealed class JumpInMap(PeriodicPointSystem system) : EndRule
{
    public override Ending? Explain(ContinuationPoint last) => system.HasSwitchBetween(last.U, Vectors.Along(last.U, Obstacle.LookAhead, last.Tangent))
        ? AtThreshold.End(last, system.Describe(last), system.Posed.Problem, Corrector.StepTolerance)
        : null;
}
