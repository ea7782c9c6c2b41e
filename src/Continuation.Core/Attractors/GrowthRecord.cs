namespace Continuation.Attractors;

/// <summary>
/// The logarithm of the stretching of a small perturbation across the flow, over one stretch. Within each turn it rises and
/// falls, by dozens where a population gets scarce, so its trend is read from its greatest value in each half.
/// </summary>
internal sealed class GrowthRecord(double initial, int steps)
{
    private double earlierPeak = double.NegativeInfinity;
    private int seen;

    /// <summary>From the first step to the last.</summary>
    public double Total { get; private set; }

    /// <summary>The greatest value in the second half, counted from the start of the first stretch.</summary>
    public double Level { get; private set; } = double.NegativeInfinity;

    /// <summary>What the trend amounts to over the stretch. Not a number if the stretch was cut short.</summary>
    public double Trend => seen < steps ? double.NaN : 2 * (Level - earlierPeak);

    public void Add(double growth)
    {
        Total = growth - initial;
        if (2 * seen++ < steps)
            earlierPeak = Math.Max(earlierPeak, growth);
        else
            Level = Math.Max(Level, growth);
    }
}
