using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Ends a branch, or explains why it is stuck, where a <see cref="SlowPassage"/> amplifies rounding too much.
/// </summary>
internal sealed class SlowPassageLimit(MeshController mesh) : EndRule
{
    public static readonly Cause RoundingDecides = new(
        DiagnosticCode.PrecisionLost,
        Impact.IfNearlyStable,
        "At {place} the orbit drifts slowly through a Hopf point, and leaves when a tiny oscillation has grown again. "
        + "Rounding errors grow with it, so the cycle cannot be followed in double precision, "
        + "and the period of a simulation depends on its tolerance.");

    public static Ending Ending => RoundingDecides.Explains(EndReason.Limit);

    public override Ending? Check(Step step) => mesh.Passage is { IsLostInRounding: true } ? Ending : null;

    public override Ending? Explain(ContinuationPoint last) => mesh.Passage is { IsDeep: true } ? Ending : null;
}
