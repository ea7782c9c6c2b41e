using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Leaves a branch of period 3 or more once it repels strongly. Chaos holds such orbits without number, and they would hide it in a picture.</summary>
internal sealed class StronglyRepelling(int period) : EndRule
{
    public static readonly Cause Left = new(
        DiagnosticCode.BudgetSpent, Stakes.None, "From period 3 on, a branch is left once the modulus of a multiplier exceeds {detail}.");

    private const int ShortestPeriod = 3;

    // The saddle that is born with a periodic window has a multiplier of about 4 where it ends that window.
    private const double LargestMultiplier = 5;

    public override Ending? Check(Step step) =>
        period >= ShortestPeriod && Leading(step.To) > Math.Max(Leading(step.From), Math.Log(LargestMultiplier)) ? Left.End(LargestMultiplier) : null;

    private static double Leading(ContinuationPoint point) => FloquetSpectrum.Of(point).Multipliers[0].LogModulus;
}
