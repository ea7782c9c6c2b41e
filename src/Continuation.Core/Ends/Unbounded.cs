using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>
/// Ends a branch whose solutions grow without bound. Size alone proves nothing, since the typical sizes may be far too small:
/// the parameters must also be converging, so that the branch has a vertical asymptote.
/// </summary>
internal sealed class Unbounded : EndRule
{
    public static readonly Cause RunsOff = new(
        DiagnosticCode.Unbounded, Impact.None, "The solutions run off to infinity near {place}; they were followed to {detail} times their usual size.");

    public static readonly Cause Overflows = new(
        DiagnosticCode.BudgetSpent, Impact.IfOneCrossingAway, "At {place} the solutions are {detail} times their usual size, and are followed no further.");

    // Cubes of greater sizes, and their squares, would overflow.
    private const double Vast = 1e45;

    // Where a function saturates, the parameter stops to rounding while the size is still about this many times the usual one.
    private const double Growing = 2;

    // A branch that can go no further may be so many times further from its asymptote.
    private const double StuckReach = 100;

    // An exponential overflows at a few hundred sizes, when the asymptote may still be this part of the ranges away.
    private const double OverflowReach = 0.01;

    private readonly Problem problem;
    private readonly Func<ContinuationPoint, double> size;
    private readonly double lastStretch;
    private readonly ZeroForecast inverseSize;

    /// <param name="problem">The problem.</param>
    /// <param name="size">A solution's size, in typical sizes.</param>
    /// <param name="lastStretch">The branch is left this part of the ranges before its asymptote, at a size of a hundredth of the reciprocal.</param>
    public Unbounded(Problem problem, Func<ContinuationPoint, double> size, double lastStretch = 1e-8) =>
        (this.problem, this.size, this.lastStretch, inverseSize) = (problem, size, lastStretch, new(problem));

    /// <summary>Up a saturating function the rates fade with the slope, until the last mode is lost in rounding.</summary>
    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        bool fades = to.Cycle is null && step.To.Spectrum.HasModeInNoise && !step.From.Spectrum.HasModeInNoise;
        bool isVertical = problem.ParameterDistance(step.From.U, step.To.U) < Corrector.StepTolerance * step.Length;
        return fades && isVertical && size(step.From) > Growing && size(step.To) > size(step.From) ? (End(RunsOff, step.From), 0) : null;
    }

    public override Ending? Check(Step step)
    {
        inverseSize.Add(step.To.U, 1 / size(step.To));
        if (size(step.To) <= size(step.From))
            return null;
        if (Arrives(step.To, 1))
            return End(RunsOff, step.To);
        return size(step.To) > Vast ? End(Overflows, step.To) : null;
    }

    public override Ending? Explain(ContinuationPoint last) =>
        Arrives(last, StuckReach) || (size(last) > StuckReach && inverseSize.DistanceToZero < OverflowReach) ? End(RunsOff, last) : null;

    private bool Arrives(ContinuationPoint point, double reach) =>
        size(point) > Math.Max(Growing, 1 / (StuckReach * reach * lastStretch)) && inverseSize.DistanceToZero < reach * lastStretch;

    private Ending End(Cause cause, ContinuationPoint point) => cause.End(FormattableString.Invariant($"{size(point):G2}"));
}
