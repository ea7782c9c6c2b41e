using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The ends of a curve of cycles where double precision no longer finds the critical multiplier.</summary>
internal sealed class PrecisionLimit(bool isDoubled) : EndRule
{
    public static readonly Cause Insensitive = new(
        DiagnosticCode.PrecisionLost,
        Impact.IfOneCrossingAway,
        "Beyond {place} the critical multiplier changes too little across the curve for double precision to place it.");

    public static readonly Cause Swamped = new(
        DiagnosticCode.PrecisionLost, Impact.IfNotUnstable, "Beyond {place} the multipliers exceed 1e10, and double precision no longer finds the critical one.");

    public static readonly Cause Coincides = new(
        DiagnosticCode.Degenerate,
        Impact.IfNotUnstable,
        "Beyond {place} the curve cannot be told from those beside it: its multiplier moves visibly within the accuracy of a point.");

    public static readonly Cause DoubledCurveLeft = new(
        DiagnosticCode.BudgetSpent, Impact.IfNotUnstable, "Stopped at {place}: curves of doubled cycles are followed until a multiplier exceeds 1e10.");

    // Rounding can stop a curve whose critical multiplier changes this slowly across it.
    private const double LowSensitivity = 1e-3;

    // A critical multiplier this far from its place, in logarithms, after Newton's method has converged.
    private const double FarOff = 1e-3;

    // The logarithm of 1e10.
    private const double LogOfHuge = 23;

    public static bool HasHugeMultiplier(IEnumerable<Multiplier> multipliers) => multipliers.Any(multiplier => multiplier.LogModulus > LogOfHuge);

    public override Ending? Check(Step step) =>
        isDoubled && HasHugeMultiplier(FloquetSpectrum.Of(step.To).Multipliers) ? DoubledCurveLeft.End() : null;

    public override Ending? Explain(ContinuationPoint last) =>
        ((CriticalFrame)last.Frame).Sensitivity < LowSensitivity ? Insensitive.End()
        : HasHugeMultiplier(FloquetSpectrum.Of(last).Multipliers) ? Swamped.End()
        : FloquetSpectrum.Of(last).DistanceFrom(((CriticalFrame)last.Frame).Critical.Argument) > FarOff ? Coincides.End()
        : null;
}
