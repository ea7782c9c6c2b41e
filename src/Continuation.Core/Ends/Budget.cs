using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>Ends a branch when it has used up a stated amount of something. It counts work and never time, so every machine stops at the same place.</summary>
/// <param name="spent">A running total, given the number of steps taken.</param>
/// <param name="allowance">How far the total may grow.</param>
/// <param name="cause">What to say of the last step; its detail is the allowance.</param>
internal sealed class Budget(Func<int, long> spent, long allowance, Func<Step, Cause> cause) : EndRule
{
    public static readonly Cause StepsSpent = new(
        DiagnosticCode.BudgetSpent, Impact.IfOneCrossingAway, "The budget of {detail} steps was spent at {place}. Narrow the range to the part of interest.");

    // Many times what the longest branches tried need; it only stops a runaway.
    private const int UsualSteps = 4000;

    private readonly long atStart = spent(0);
    private int steps;

    public static Budget OfSteps(int allowance = UsualSteps) => new(steps => steps, allowance, _ => StepsSpent);

    public override Ending? Check(Step step) => spent(++steps) - atStart >= allowance ? cause(step).End(allowance) : null;
}
