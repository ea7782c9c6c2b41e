using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Continuation.Cycles.Collocation;

/// <summary>Turns collocation solutions into the sampled orbits of a result, and back.</summary>
internal static class OrbitSamples
{
    // Samples are rounded to this part of the variable's swing. Further digits would be discretisation error, and double a file's size.
    private const double Precision = 1e-7;

    public static Orbit Take(PiecewiseOrbit orbit, OrbitExtent extent, int perInterval)
    {
        int count = orbit.Intervals * perInterval;
        (int Interval, double Theta) Place(int k) =>
            k == count ? (orbit.Intervals - 1, 1) : (k / perInterval, (double)(k % perInterval) / perInterval);

        var times = new double[count + 1];
        for (int k = 0; k < count; k++)
            times[k] = orbit.Times[Place(k).Interval] + (Place(k).Theta * orbit.Durations[Place(k).Interval]);
        Round(times, Precision * 10 * orbit.Durations.Min());
        times[count] = orbit.Period;

        var values = new ImmutableArray<double>[orbit.Dimension];
        for (int i = 0; i < values.Length; i++)
        {
            var samples = new double[count + 1];
            for (int k = 0; k <= count; k++)
                samples[k] = PiecewiseOrbit.Evaluate(orbit.Polynomial(Place(k).Interval, i), Place(k).Theta);
            Round(samples, Precision * (extent.Maximum[i] - extent.Minimum[i]));
            values[i] = ImmutableCollectionsMarshal.AsImmutableArray(samples);
        }
        return new(ImmutableCollectionsMarshal.AsImmutableArray(times), [.. values]);
    }

    /// <summary>A guess for the corrector: the cubics through neighbouring samples, on a mesh of about the samples' own density.</summary>
    public static double[] Guess(Orbit orbit, ReadOnlySpan<double> parameters)
    {
        ImmutableArray<double> times = orbit.Times;
        int last = times.Length - 1, intervals = (last + 3) / 4 * 4;
        var mesh = new double[intervals + 1];
        for (int k = 0; k <= intervals; k++)
        {
            double position = (double)k * last / intervals;
            int j = Math.Min((int)position, last - 1);
            mesh[k] = times[j] + ((position - j) * (times[j + 1] - times[j]));
        }

        void Course(double time, Span<double> state)
        {
            int found = times.BinarySearch(time), first = Math.Clamp((found < 0 ? ~found : found) - 2, 0, last - 3);
            state.Clear();
            for (int k = first; k < first + 4; k++)
            {
                double weight = 1;
                for (int other = first; other < first + 4; other++)
                    weight *= other == k ? 1 : (time - times[other]) / (times[k] - times[other]);
                for (int i = 0; i < state.Length; i++)
                    state[i] += weight * orbit.Values[i][k];
            }
        }

        return PiecewiseOrbit.Discretize(Course, orbit.Values.Length, mesh, parameters);
    }

    private static void Round(Span<double> values, double step)
    {
        // Powers of ten are exact up to the 22nd, and only then does dividing by one give a short decimal.
        double digits = Math.Ceiling(-Math.Log10(step));
        if (digits is not (>= 0 and <= 22))
            return;
        double power = Math.Pow(10, digits);
        foreach (ref double value in values)
            value = Math.Round(value * power) / power;
    }
}
