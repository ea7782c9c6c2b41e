using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Sets a branch aside once it has spent some work without a stable cycle, so that the stable rhythms of the whole range come before
/// the canards between them. It can be taken up again from where it stopped.
/// </summary>
internal sealed class Patience(TracedBranch branch, long allowance, Problem problem) : EndRule
{
    public static readonly Cause SetAside = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Close,
        "These unstable cycles are costly, and were not followed to their end. "
        + "A narrower range or a greater effort follows more of them.");

    // A stable step that moves the parameter by less than this part of the range is still on a canard.
    private const double Moving = 1e-6;

    // Cycles that may be about to turn stable again are followed so many times as long.
    private const int Reprieve = 10;

    // Those that all but halt are about to end at an orbit of infinite period.
    private const int ReprieveAtSaddle = 100;

    private long atLastStable = branch.Work;

    public override Ending? Check(Step step)
    {
        if (step.To.Spectrum.Unstable == 0 && step.To.Spectrum.IsClear && problem.ParameterDistance(step.From.U, step.To.U) > Moving)
            atLastStable = branch.Work;
        long spent = branch.Work - atLastStable;
        if (spent <= allowance || step.To.Spectrum.Unstable == 0 || step.AtBoundary)
            return null;
        int reprieve = OrbitFrame.Of(step.To).Slowest().Travel < UnboundedPeriod.Halted ? ReprieveAtSaddle
            : SetAside.At(branch.Stops[^1].Point).AffectsStable ? Reprieve
            : 1;
        return spent / reprieve <= allowance ? null : SetAside.End() with { Resumption = new(step.To, step.Length) };
    }
}
