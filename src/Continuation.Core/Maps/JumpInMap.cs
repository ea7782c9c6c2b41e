using Continuation.Ends;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>A branch that cannot be led round a switch of the map ends there: the map jumps, and there is no solution just beyond.</summary>
internal sealed class JumpInMap(PeriodicPointSystem system) : EndRule
{
    public override Ending? Explain(ContinuationPoint last) => system.HasSwitchAhead(last)
        ? AtThreshold.End(last, system.Describe(last), system.Posed.Problem, Corrector.StepTolerance)
        : null;
}
