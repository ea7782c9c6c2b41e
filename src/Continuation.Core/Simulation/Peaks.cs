namespace Continuation.Simulation;

/// <summary>The local maxima of a sampled orbit.</summary>
internal static class Peaks
{
    // A bump lower than this fraction of the orbit's extent may be no more than the error of the orbit.
    private const double LeastProminence = 1e-5;

    // The polynomial through this many samples on either side finds the top far more closely than any sample does.
    private const int Reach = 2;

    // Samples within this fraction of the period of each other are the two sides of a reset.
    private const double Instant = 2e-8;

    /// <summary>Highest first.</summary>
    public static double[] Of(Orbit orbit, int variable) =>
        [.. Indices(orbit, variable, LeastProminence).Select(index => Top(orbit, variable, index)).OrderDescending()];

    /// <summary>The samples at the peaks that rise and fall by a fraction of the orbit's extent.</summary>
    public static List<int> Indices(Orbit orbit, int variable, double prominence)
    {
        var values = orbit.Values[variable];
        int count = values.Length - 1, lowest = values.IndexOf(values.Min());
        double least = prominence * (values.Max() - values[lowest]);

        // Once round from the lowest sample, taking a turn as real when the values have come back from it far enough.
        var peaks = new List<int>();
        bool rising = true;
        for (int turn = lowest, i = lowest + 1; i <= lowest + count; i++)
        {
            double retreat = (values[turn % count] - values[i % count]) * (rising ? 1 : -1);
            if (retreat > least)
            {
                if (rising)
                    peaks.Add(turn % count);
                rising = !rising;
            }

            if (retreat < 0 || retreat > least)
                turn = i;
        }

        return peaks;
    }

    private static double Top(Orbit orbit, int variable, int index)
    {
        int count = orbit.Times.Length - 1;
        int[] near = [.. Enumerable.Range(index + (Reach * count) - Reach, (2 * Reach) + 1)];
        double[] times = [.. near.Select(i => orbit.Times[i % count] + (i / count * orbit.Times[count]))];
        double[] values = [.. near.Select(i => orbit.Values[variable][i % count])];

        if (times.Zip(times.Skip(1), (before, after) => after - before).Min() <= Instant * orbit.Times[count])
            return values[Reach];

        // Newton's method on the slope, kept between the neighbouring samples.
        var polynomial = MathNet.Numerics.Interpolation.NevillePolynomialInterpolation.InterpolateSorted(times, values);
        double time = times[Reach];
        for (int step = 0; step < 4; step++)
            time = Math.Clamp(time - (polynomial.Differentiate(time) / polynomial.Differentiate2(time)), times[Reach - 1], times[Reach + 1]);
        return double.MaxNumber(values[Reach], polynomial.Interpolate(time));
    }
}
