using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The step lengths and borders of a curve of folds or Hopf points.</summary>
internal sealed class EquilibriumCurveAdaptation(Corrector corrector) : Adaptation
{
    // A test that heads for zero may overshoot it by half the way there, so that a close pair of zeros is not stepped over.
    private const double Overshoot = 1.5;

    // Where it only touches zero, those steps must stop shrinking.
    private const double ShortestApproach = 1e-4;

    // Unless the orientation heads for zero too, within so many times the distance: a singular point is best passed in one step.
    private const double SameZero = 4;

    // A curve that is stuck at a singular point goes on if it is found again this far ahead.
    private const double LeapLength = 0.005;

    // It must be within this part of that length from the tangent.
    private const double LargestDetour = 0.2;

    private readonly ExtendedSystem system = (ExtendedSystem)corrector.System;
    private double approach = double.PositiveInfinity;

    /// <summary>The same point, with the signs that its own borders give.</summary>
    public static ContinuationPoint? InOwnFrame(ExtendedSystem system, ContinuationPoint? point)
    {
        if (point is null || system.Examine(point.U, point.Frame) is not { } spectrum || !system.Linearize(point.U, point.Frame))
            return null;
        var tangent = new double[point.U.Length];
        ContinuationPoint renewed = point with { Orientation = system.Kernel(tangent), Tangent = tangent, Spectrum = spectrum };
        return point.Frame.Inner(tangent, point.Tangent) < 0 ? renewed.Reversed() : renewed;
    }

    public override double LongestStep(ContinuationPoint from)
    {
        double usual = system.Problem.IsFarOut(from.U) ? EquilibriumAdaptation.FarStep : TracedCurve.PlaneStep * EquilibriumAdaptation.Spread(from);
        return Math.Min(approach, usual);
    }

    public override Step Review(Step step, Stepper stepper)
    {
        double toSingularity = SignedLog.ZeroBetween(step.From.Orientation, step.To.Orientation) - 1;
        approach = step.From.Spectrum.Tests.Zip(step.To.Spectrum.Tests, (before, now) => SignedLog.ZeroBetween(before, now) - 1)
            .Where(toZero => toZero > 0 && !(toSingularity > 0 && toSingularity < SameZero * toZero))
            .Select(toZero => Math.Max(ShortestApproach, Overshoot * step.Length * toZero)).Append(double.PositiveInfinity).Min();
        return step;
    }

    public override Ending? Adapt(Stepper stepper, TracedBranch branch)
    {
        if (InOwnFrame(system, stepper.Current) is not { } current)
            return Ending.NoConvergence.End();
        stepper.Replace(current, stepper.Previous);
        return null;
    }

    public override Step? StepOver(Stepper stepper)
    {
        ContinuationPoint last = stepper.Current;
        double[] guess = Vectors.Along(last.U, LeapLength, last.Tangent);
        if (corrector.Correct(guess, last.Frame, last.Tangent, Corrector.StepTolerance) is not { } next
            || last.Frame.Distance(next.U, guess) > LargestDetour * LeapLength
            || !system.Problem.Contains(next.U) || (system is HopfSystem && next.U[system.Problem.Dimension] <= 0)
            || new Ends.Poles(system.Problem).LieBetween(last.U, next.U))
        {
            return null;
        }
        stepper.Restart(next, LeapLength);
        approach = double.PositiveInfinity;
        return new(last, next, []);
    }
}
