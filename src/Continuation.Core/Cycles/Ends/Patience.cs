using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Sets a branch aside once it has spent some work without a stable cycle, so that the stable rhythms of the whole range come before
/// the canards between them. It can be taken up again from where it stopped.
/// </summary>
internal sealed class Patience(Func<long> work, long allowance, Problem problem) : EndRule
{
    public static readonly Cause SetAside = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Nearby,
        "The budget of work was spent before the unstable cycles were followed to their end. Narrow the range to follow them.");

    // A stable step that moves the parameter by less than this part of the range is still on a canard.
    private const double Moving = 1e-6;

    // Work on stable cycles counts for so much less in the branch's budget.
    private const int Discount = 5;

    private long atLastStable = work(), atLastStep = work(), credit;

    /// <summary>The running total of work, with that on stable cycles discounted.</summary>
    public long Charged => work() - credit;

    public override Ending? Check(Step step)
    {
        if (step.To.Spectrum.Unstable == 0 && step.To.Spectrum.IsClear && problem.ParameterDistance(step.From.U, step.To.U) > Moving)
            (atLastStable, credit) = (work(), credit + ((work() - atLastStep) * (Discount - 1) / Discount));
        atLastStep = work();
        return work() - atLastStable > allowance && step.To.Spectrum.Unstable > 0 && !step.AtBoundary
            ? SetAside.End() with { Resumption = new(step.To, step.Length, Charged) }
            : null;
    }
}
