using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>Ends a branch of orbits that shrink to a point, before it passes through that and back along itself.</summary>
internal sealed class ShrinksToPoint(ContinuationPoint start, Arrival arrival) : EndRule
{
    // A step may take this part off a shrinking amplitude, so it never reaches zero.
    private const double Approach = 0.75;

    // A change of the amplitude's logarithm that is more than rounding.
    private const double ClearChange = 0.1;

    private readonly List<double> amplitudes = [OrbitFrame.Of(start).Amplitude];
    private double greatest = OrbitFrame.Of(start).Amplitude;

    private bool IsShrinking => amplitudes is [.., var before, var now] && now < before;

    public override double LongestStep(ContinuationPoint from) => IsShrinking ? Approach * amplitudes[^1] : double.PositiveInfinity;

    public override Ending? Check(Step step)
    {
        amplitudes.Add(OrbitFrame.Of(step.To).Amplitude);
        greatest = Math.Max(greatest, amplitudes[^1]);
        return IsShrinking && amplitudes[^1] <= arrival.Small(greatest) ? Arrive(step.To) : null;
    }

    /// <summary>A branch that is stuck while its orbits grow is leaving a point, however near it still is.</summary>
    public override Ending? Explain(ContinuationPoint last)
    {
        int clearlyOther = amplitudes.FindLastIndex(past => Math.Abs(Math.Log(past / amplitudes[^1])) > ClearChange);
        return amplitudes[^1] <= Math.Min(amplitudes[Math.Max(0, clearlyOther)], arrival.SmallIfStuck(greatest)) ? Arrive(last) : null;
    }

    private Ending? Arrive(ContinuationPoint point)
    {
        bool hasVanished = amplitudes[^1] < arrival.Vanishing(greatest);
        return arrival.AtKnownPoint(point, hasVanished) ?? (hasVanished ? arrival.Elsewhere(point) : null);
    }
}
