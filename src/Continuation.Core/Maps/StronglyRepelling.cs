using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Leaves a branch once it repels strongly. Chaos holds orbits of period 3 or more without number, and they would hide it in a picture.
/// Shooting magnifies the errors of a cycle by its multipliers.
/// </summary>
internal sealed class StronglyRepelling(PeriodicPointSystem system) : EndRule
{
    public static readonly Cause Left = new(
        DiagnosticCode.BudgetSpent, Stakes.None, "From period 3 on, a branch is left once the modulus of a multiplier exceeds {detail}.");

    public static readonly Cause LeftWithEvents = new(
        DiagnosticCode.BudgetSpent, Stakes.None, "A branch of cycles with events is left once the modulus of a multiplier exceeds {detail}.");

    private const int ShortestPeriod = 3;

    // The saddle that is born with a periodic window has a multiplier of about 4 where it ends that window.
    private const double LargestMultiplier = 5;

    // A cycle with more events is as costly as it is long, and simulation finds its stable windows.
    private const double LargestOfFlow = 1000, LargestOfLongCycle = 10;

    public override Ending? Check(Step step)
    {
        bool Exceeds(double most) => Leading(step.To) > Math.Max(Leading(step.From), Math.Log(most));
        if (!system.Posed.IsOfFlow)
            return system.Period >= ShortestPeriod && Exceeds(LargestMultiplier) ? Left.End(LargestMultiplier) : null;
        double largest = system.Period < ShortestPeriod ? LargestOfFlow : LargestOfLongCycle;
        return Exceeds(largest) ? LeftWithEvents.End(largest) : null;
    }

    private static double Leading(ContinuationPoint point) =>
        FloquetSpectrum.Of(point).Multipliers is [var first, ..] ? first.LogModulus : double.NegativeInfinity;
}
