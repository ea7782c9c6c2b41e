namespace Continuation.Tracing;

/// <summary>Keeps the steps and the discretisation of a branch fit for it. Like an end rule, it is made for one direction of travel.</summary>
internal abstract class Adaptation
{
    public abstract double LongestStep(ContinuationPoint from);

    /// <summary>Whether <see cref="Review"/> will take back any step to a point, so that it need not be searched.</summary>
    public virtual bool WillRetake(ContinuationPoint to) => false;

    /// <summary>The step as it is to be recorded, or null if it was too inaccurate to keep and has been taken back.</summary>
    public virtual Step? Review(Step step, Stepper stepper) => step;

    /// <summary>Prepares the next step. Returns an ending if that cannot be done.</summary>
    public virtual Ending? Adapt(Stepper stepper, TracedBranch branch) => null;

    /// <summary>When no step succeeds: tries to make the same place passable.</summary>
    public virtual bool Rescue(Stepper stepper) => false;

    /// <summary>When that fails too: a step over the obstacle, after which the stepper has been restarted.</summary>
    public virtual Step? StepOver(Stepper stepper) => null;
}
