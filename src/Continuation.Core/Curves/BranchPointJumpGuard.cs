using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>A curve of branch points may run close beside one of folds. A step that lands on it shows as a collapse of the orientation.</summary>
internal sealed class BranchPointJumpGuard(CycleCurveSystem system) : EndRule
{
    public static readonly Cause Merges = new(
        DiagnosticCode.Degenerate, Impact.IfOneCrossingAway, "Beyond {place} the curve cannot be told from one of branch points of cycles.");

    // The fall in the orientation's logarithm that raises the question.
    private const double Collapse = 1.5;

    // Each halves the step.
    private const int MostSlips = 10;

    private int slips;
    private bool hasSlipped;

    public override bool Allows(ContinuationPoint from, ContinuationPoint to)
    {
        hasSlipped = to.Orientation.Log < from.Orientation.Log - Collapse && !PrecisionLimit.HasHugeMultiplier(FloquetSpectrum.Of(to).Multipliers)
            && system.IsBranchPoint(to.U, (CriticalFrame)from.Frame);
        slips = hasSlipped ? slips + 1 : 0;
        return slips is 0 or > MostSlips;
    }

    public override Ending? Check(Step step) => hasSlipped ? Merges.End() : null;

    public override Ending? Explain(ContinuationPoint last) => hasSlipped ? Merges.End() : null;
}
