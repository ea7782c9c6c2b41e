using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>The limits that branches of cycles share with curves of them.</summary>
internal static class OrbitBudgets
{
    public static readonly Cause WorkSpent = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        "The branch's budget of work was spent at {place}. Narrow the range, or raise the effort.");

    public static readonly Cause WorkSpentOnBursts = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        "The branch's budget of work was spent at {place}, on bursts. Narrow the range, or --freeze the slow variable and vary it.");

    // A cycle with so many spikes is a burst.
    private const int Burst = 3;

    public static Budget OfWork(TracedBranch branch, long allowance) =>
        new(_ => branch.Work, allowance, step => OrbitFrame.Of(step.To).Describe(0).Spikes >= Burst ? WorkSpentOnBursts : WorkSpent);

    public static Unbounded OfSize(Problem problem) =>
        new(problem, point => Vectors.ScaledSize(OrbitFrame.Of(point).Scales, problem.Scales));
}
