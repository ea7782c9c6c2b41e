namespace Continuation.Simulation;

/// <summary>
/// One mode of a <see cref="PiecewiseSystem"/>. Where the flow on both sides of a switch points at it, the solution slides along
/// it and the mode would change without end. It is then held for a short time after each change, which tends to Filippov's
/// sliding solution as that time shrinks.
/// </summary>
internal sealed class ModeSwitch(Guard guard, bool dependsOnState, bool jumps)
{
    /// <summary>How long a sliding mode is held, as a share of the run.</summary>
    public const double Dwell = 1e-5;

    // This many changes in a row, each within this share of the run from the last, are chatter.
    private const int ChatterCount = 100;
    private const double ChatterGap = 1e-8;

    /// <summary>Once sliding, changes come a few dwells apart; a much longer gap means that it has ended.</summary>
    public const double SlidingGap = 100 * Dwell;

    private double lastChange;
    private int quickChanges;

    public Guard Guard => guard;

    public bool DependsOnState => dependsOnState;

    /// <summary>Before this time the mode does not change.</summary>
    public double HeldUntil { get; private set; }

    /// <summary>When the solution first slid along a jump of the right-hand side.</summary>
    public double? FirstSlide { get; private set; }

    public void Start(double time)
    {
        (lastChange, quickChanges, HeldUntil, FirstSlide) = (time, 0, double.NegativeInfinity, null);
        guard.Refresh(time);
    }

    public void Refresh(double time, double runLength)
    {
        if (time < HeldUntil || !guard.Refresh(time) || !dependsOnState)
            return;
        bool quick = time - lastChange <= runLength * (quickChanges < ChatterCount ? ChatterGap : SlidingGap);
        (lastChange, quickChanges) = (time, quick ? Math.Min(quickChanges + 1, ChatterCount) : 0);
        if (quickChanges < ChatterCount)
            return;
        HeldUntil = time + (Dwell * runLength);
        FirstSlide ??= jumps ? time : null;
    }
}
