using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Ends a branch once its leading multiplier has a greater modulus than a limit, and is still growing.</summary>
internal sealed class StronglyRepelling(Cause cause, double limit) : EndRule
{
    public static readonly Cause Left = new(
        DiagnosticCode.BudgetSpent, Impact.None, "From period 3 on, a branch is left once the modulus of a multiplier exceeds {detail}.");

    public static readonly Cause LeftWithEvents = new(
        DiagnosticCode.BudgetSpent, Impact.None, "A branch of cycles with events is left once the modulus of a multiplier exceeds {detail}.");

    private const int ShortestPeriod = 3;

    // The saddle that is born with a periodic window has a multiplier of about 4 where it ends that window.
    private const double LargestMultiplier = 5;

    private const double LargestOfShortCycle = 1000;

    // A cycle's cost grows with its events, and simulation finds the stable windows of long ones.
    private const double LargestOfLongCycle = 10;

    /// <summary>Chaos holds countless orbits of period 3 or more, which would hide it in a picture.</summary>
    public static StronglyRepelling OfMap(int period) => new(Left, period < ShortestPeriod ? double.PositiveInfinity : LargestMultiplier);

    /// <summary>Shooting magnifies the errors of a cycle with events by its multipliers.</summary>
    public static StronglyRepelling OfCycles(int events) => new(LeftWithEvents, events < ShortestPeriod ? LargestOfShortCycle : LargestOfLongCycle);

    public override Ending? Check(Step step) => Leading(step.To) > Math.Max(Leading(step.From), Math.Log(limit)) ? cause.End(limit) : null;

    private static double Leading(ContinuationPoint point) =>
        FloquetSpectrum.Of(point).Multipliers is [var first, ..] ? first.LogModulus : double.NegativeInfinity;
}
