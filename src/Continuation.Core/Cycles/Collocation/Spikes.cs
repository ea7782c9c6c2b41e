namespace Continuation.Cycles.Collocation;

/// <summary>Counts the large peaks in one period.</summary>
internal static class Spikes
{
    // A peak is a spike if it rises and falls by this part of the variable's swing, as in a simulation.
    private const double SpikeShare = 0.25;

    // A variable that swings by less than this part of its size is constant but for rounding.
    private const double Rounding = 1e-6;

    /// <summary>The first variable's peaks, once round from its lowest mesh point.</summary>
    public static int Of(PiecewiseOrbit orbit, OrbitExtent extent, double size)
    {
        double swing = extent.Maximum[0] - extent.Minimum[0];
        if (swing <= Rounding * size)
            return 1;
        int lowest = 0, spikes = 0, way = 1;
        for (int j = 1; j < orbit.Intervals; j++)
            lowest = orbit.Polynomial(j, 0)[0] < orbit.Polynomial(lowest, 0)[0] ? j : lowest;

        // Looks in turn for a rise from the last trough and a fall from the last peak.
        double turn = orbit.Polynomial(lowest, 0)[0];
        for (int k = 1; k < orbit.Intervals; k++)
        {
            double value = orbit.Polynomial((lowest + k) % orbit.Intervals, 0)[0], change = way * (value - turn);
            if (change > SpikeShare * swing)
                (spikes, way, turn) = (spikes + (way > 0 ? 1 : 0), -way, value);
            else if (change < 0)
                turn = value;
        }
        return Math.Max(1, spikes);
    }
}
