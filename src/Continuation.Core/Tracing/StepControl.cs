using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>Chooses the next step from how the last one went: the corrector's contraction, the turn of the tangent and the movement of the spectrum.</summary>
internal static class StepControl
{
    /// <summary>A step that turns the tangent by more, in radians, may have jumped to another branch.</summary>
    public const double LargestTurn = 0.5;

    // Leaves points close enough to draw a smooth curve through.
    private const double UsualTurn = 0.22;

    // Keeps the corrector at three iterations.
    private const double UsualContraction = 0.15;

    // From one step to the next.
    private const double MostGrowth = 2, MostShrinkage = 0.4;

    // A mode that heads for the stability boundary may overshoot it by half the way there. A simple crossing is passed
    // at once, while a mode that dips across and back is approached in ever shorter steps until the dip is seen.
    private const double Overshoot = 1.5;

    // Where a mode only touches the boundary, those steps must stop shrinking.
    private const double ShortestApproach = 1e-6;

    // At a pitchfork the orientation vanishes linearly and a mode quadratically. Their two estimates of its distance agree to this.
    private const double PitchforkAgreement = 0.25;

    public static double Next(double length, double turn, double contraction, ContinuationPoint from, ContinuationPoint to)
    {
        double factor = Math.Min(UsualTurn / turn, Math.Sqrt(UsualContraction / contraction));
        double next = length * Math.Clamp(factor, MostShrinkage, MostGrowth);
        next = Math.Min(next, Math.Max(ShortestApproach, length * to.Spectrum.SafeSteps(from.Spectrum)));
        double toSingularity = length * (SignedLog.ZeroBetween(from.Orientation, to.Orientation) - 1);
        bool pitchforkAhead = false;

        // Of a large model's stable modes, each point may have different ones beyond the first.
        var (earlier, later) = (from.Spectrum.Modes.Length, to.Spectrum.Modes.Length);
        int comparable = earlier == later ? later : Math.Min(Math.Min(earlier, later), to.Spectrum.Unstable + 2);
        for (int i = 0; i < comparable; i++)
        {
            double before = from.Spectrum.Modes[i].Growth, now = to.Spectrum.Modes[i].Growth, change = now - before;
            if (now * change >= 0 || Math.Abs(change) <= to.Spectrum.Noise(i))
                continue;
            double toTouch = length / (Math.Sqrt(before / now) - 1);
            if (Math.Abs((toTouch / toSingularity) - 1) < PitchforkAgreement)
                pitchforkAhead = true;
            else
                next = Math.Min(next, Math.Max(ShortestApproach, -Overshoot * length * now / change));
        }

        // Rounding and discretisation pull a pitchfork apart, and a step that lands near it may leave on the other branch.
        if (pitchforkAhead && next > toSingularity / 2)
            next = next > 1.5 * toSingularity ? Math.Min(next, 2 * toSingularity) : toSingularity / 2;
        return next;
    }
}
