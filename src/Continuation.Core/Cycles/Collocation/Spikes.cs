namespace Continuation.Cycles.Collocation;

/// <summary>Counts the large peaks in one period.</summary>
internal static class Spikes
{
    // A peak is a spike if it rises and falls by this part of the variable's swing, as in a simulation.
    private const double SpikeShare = 0.25;

    // A variable that swings by less than this part of its size is constant but for rounding.
    private const double Rounding = 1e-6;

    /// <summary>A variable's peaks, once round from its lowest mesh point.</summary>
    public static int Of(PiecewiseOrbit orbit, OrbitExtent extent, int variable, double size)
    {
        double swing = extent.Maximum[variable] - extent.Minimum[variable];
        if (swing <= Rounding * size)
            return 1;
        double At(int meshPoint) => orbit.Polynomial(meshPoint % orbit.Intervals, variable)[0];
        int lowest = 0, spikes = 0, way = 1;
        for (int j = 1; j < orbit.Intervals; j++)
            lowest = At(j) < At(lowest) ? j : lowest;

        // Looks in turn for a rise from the last trough and a fall from the last peak.
        double turn = At(lowest);
        for (int k = 1; k < orbit.Intervals; k++)
        {
            double value = At(lowest + k), change = way * (value - turn);
            if (change > SpikeShare * swing)
                (spikes, way, turn) = (spikes + (way > 0 ? 1 : 0), -way, value);
            else if (change < 0)
                turn = value;
        }
        return Math.Max(1, spikes);
    }
}
