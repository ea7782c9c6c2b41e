using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>The limits that branches of cycles share with curves of them.</summary>
internal static class OrbitBudgets
{
    public static readonly Cause WorkSpent = new(
        DiagnosticCode.BudgetSpent, Stakes.Nearby, "The branch's budget of work was spent at {place}. Narrow the range to the part of interest.");

    public static readonly Cause WorkSpentOnBursts = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Nearby,
        "The branch's budget of work was spent at {place}, on bursts. Narrow the range, or --freeze the slow variable and vary it.");

    // A cycle with so many spikes is a burst.
    private const int Burst = 3;

    /// <summary>Some seconds' worth. It is what stops a burster's branch, which adds spike after spike through ever longer canards.</summary>
    public static long WorkPerBranch(Problem problem) => 3_000_000 / Math.Clamp(problem.Dimension, 4, 60);

    public static Budget OfWork(Func<long> work, long allowance) =>
        new(_ => work(), allowance, step => OrbitFrame.Of(step.To).Describe(0).Spikes >= Burst ? WorkSpentOnBursts : WorkSpent);

    public static Unbounded OfSize(Problem problem) => new(problem, point => Vectors.ScaledSize(OrbitFrame.Of(point).Scales, problem.Scales));
}
