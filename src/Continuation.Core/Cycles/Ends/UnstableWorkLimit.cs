using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Sets a branch aside once it has spent some work without a stable cycle, so that the stable rhythms of the whole range come before
/// the canards between them. It can be taken up again from where it stopped.
/// </summary>
/// <param name="branch">The branch.</param>
/// <param name="allowance">The usual work.</param>
/// <param name="most">The most work, whatever the share.</param>
/// <param name="problem">The problem.</param>
internal sealed class UnstableWorkLimit(TracedBranch branch, long allowance, long most, Problem problem) : EndRule
{
    public static readonly Cause SetAside = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfNearlyStable,
        "These unstable cycles are costly, and were not followed to their end. "
        + "A narrower range or a greater effort follows more of them.");

    // A stable step that moves the parameter by less than this part of the range is still on a canard.
    private const double Moving = 1e-6;

    // On a canard the parameter, as a part of the range, changes so much more slowly than the logarithm of the period.
    private const double Vertical = 0.01;

    // A canard shows nothing new as a rule, and gets this share of the allowance. A branch from a Hopf point that has been stable gets it all.
    private const double CanardShare = 0.1;

    // Cycles that may be about to turn stable again are followed so many times as long.
    private const int NearlyStableShare = 10;

    // The same for those that pass very near an equilibrium, and are about to end at an orbit of infinite period.
    private const int NearSaddleShare = 100;

    // However costly its steps are, a branch gets so many to show that it does not end or turn stable again.
    private const int LeastSteps = 8;

    private long atLastStable = branch.Work;
    private int steps;
    private bool hasBeenStable;

    public override Ending? Check(Step step)
    {
        if (step.To.Spectrum.Unstable == 0 && step.To.Spectrum.IsClear && problem.ParameterDistance(step.From.U, step.To.U) > Moving)
            (atLastStable, steps, hasBeenStable) = (branch.Work, 0, true);
        steps++;
        long spent = branch.Work - atLastStable;
        if (spent <= CanardShare * allowance || step.To.Spectrum.Unstable == 0 || step.AtBoundary)
            return null;
        var (from, to) = (OrbitFrame.Of(step.From), OrbitFrame.Of(step.To));
        bool isNearlyStable = SetAside.At(branch.Vertices[^1].Point).AffectsStable;
        bool isCanard = problem.ParameterDistance(from.U, to.U) < Vertical * Math.Abs(Math.Log(to.Orbit.Period / from.Orbit.Period));
        bool isNearSaddle = to.Slowest().Travel < UnboundedPeriod.Halted;
        double share = isNearSaddle ? NearSaddleShare
            : isNearlyStable ? NearlyStableShare
            : isCanard && !(hasBeenStable && branch.Start.Reason == EndReason.Hopf) ? CanardShare
            : 1;
        return spent <= Math.Min(share * allowance, most) || ((isNearlyStable || isNearSaddle) && steps <= LeastSteps)
            ? null
            : SetAside.End() with { Resumption = new(step.To, step.Length) };
    }
}
