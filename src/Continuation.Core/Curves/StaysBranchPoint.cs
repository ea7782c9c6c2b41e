using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Keeps a curve of branch points to where they are not unfolded.</summary>
internal sealed class StaysBranchPoint : EndRule
{
    public static readonly Cause Unfolds = new(
        DiagnosticCode.Degenerate, Impact.None, "Beyond {place} the two branches no longer cross: nothing in the equations keeps the branch point.");

    // Relative to the Jacobian's size. Rounding and the corrector leave far less.
    private const double LargestUnfolding = 1e-8;

    public static bool Holds(ContinuationPoint point) => Math.Abs(point.U[^3]) < LargestUnfolding * ((DenseFrame)point.Frame).Scales[^3];

    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to) =>
        Holds(step.To) ? null : (Unfolds.End(), 0);
}
