using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Ends a branch where its points merge into a solution of a shorter period, as at the period doubling that it is born at.
/// Beyond, it would only repeat itself in another phase.
/// </summary>
internal sealed class PeriodShortens(PeriodicPointSystem system) : EndRule
{
    public static readonly Cause Merges = Cause.Remark("Just beyond {place} the points merge into a solution of period {detail}.");

    // A step in which the differences between the parts fall to this share has passed through the shorter solution, or slipped onto it.
    private const double Vanished = 0.01;

    // The branch is followed until the logarithm of the multiplier that is 1 at the merger is this small, or the merger is within this step.
    private const double NearOne = 0.02, Arrival = 1e-6;

    private int? ahead;

    /// <summary>The shorter periods whose solutions lie between two points.</summary>
    public static IEnumerable<int> Between(PeriodicPointSystem system, ContinuationPoint start, ContinuationPoint end) =>
        from period in Enumerable.Range(1, system.Period / 2)
        where system.Period % period == 0
        let before = Vectors.Difference(start.U, system.Posed.Shifted(start.U, period))
        let after = Vectors.Difference(end.U, system.Posed.Shifted(end.U, period))
        where start.Frame.Inner(before, after) < Vanished * start.Frame.Inner(before, before)
        select period;

    public override bool Allows(ContinuationPoint from, ContinuationPoint to)
    {
        int period = Between(system, from, to).FirstOrDefault();
        if (period > 0 && (Math.Abs(FloquetSpectrum.Of(from).NearestToOne) < NearOne || from.Frame.Distance(from.U, to.U) < Arrival))
            ahead = period;
        return period == 0;
    }

    public override Ending? Check(Step step) => Explain(step.To);

    public override Ending? Explain(ContinuationPoint last) =>
        ahead is { } period ? Merges.Explains(EndReason.Joined, period) with { ShorterCycle = system.Posed.Folded(last.U, period) } : null;
}
