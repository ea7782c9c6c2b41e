namespace Continuation.Tracing;

/// <summary>Chooses the next step from how the last one went: the corrector's contraction, the turn of the tangent and the movement of the spectrum.</summary>
internal static class StepControl
{
    /// <summary>A step that turns the tangent by more, in radians, may have jumped to another branch.</summary>
    public const double LargestTurn = 0.5;

    // Aims that keep the corrector at three iterations, and leave points close enough to draw a smooth curve through.
    private const double UsualTurn = 0.22, UsualContraction = 0.15;

    private const double MostGrowth = 2, MostShrinkage = 0.4;

    // A mode that heads for the stability boundary may overshoot it by half the way there. A simple crossing is passed
    // at once, while a mode that dips across and back is approached in ever shorter steps until the dip is seen.
    private const double Overshoot = 1.5;

    // Where a mode only touches the boundary, those steps must stop shrinking.
    private const double ShortestApproach = 1e-6;

    public static double Next(double length, double turn, double contraction, Reading before, Reading after)
    {
        double factor = Math.Min(UsualTurn / turn, Math.Sqrt(UsualContraction / contraction));
        double next = length * Math.Clamp(factor, MostShrinkage, MostGrowth);
        for (int i = 0; i < after.Growth.Length; i++)
        {
            double now = after.Growth[i], change = now - before.Growth[i];
            if (now * change < 0 && Math.Abs(change) > after.Noise)
                next = Math.Min(next, Math.Max(ShortestApproach, -Overshoot * length * now / change));
        }
        return next;
    }
}
