namespace Continuation.Tracing;

/// <summary>One reason for a branch to end. A rule is made for one direction of travel, and may remember it.</summary>
internal abstract class EndRule
{
    /// <summary>The longest step that cannot pass the end unseen.</summary>
    public virtual double LongestStep(ContinuationPoint from) => double.PositiveInfinity;

    /// <summary>Whether a step may be taken. If not, a shorter one is tried.</summary>
    public virtual bool Allows(ContinuationPoint from, ContinuationPoint to) => true;

    /// <summary>An end inside a step, given its two ends as results, and the part of the step that lies before it.</summary>
    public virtual (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to) => null;

    /// <summary>An end at a bifurcation that is about to be recorded.</summary>
    public virtual Ending? Meet(Bifurcation bifurcation) => null;

    /// <summary>An end at the last point of a step, which has been recorded.</summary>
    public virtual Ending? Check(Step step) => null;

    /// <summary>A better reason than failure for a branch that cannot go on from a point.</summary>
    public virtual Ending? Explain(ContinuationPoint last) => null;
}
