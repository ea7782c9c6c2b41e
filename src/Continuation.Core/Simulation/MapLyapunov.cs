using Continuation.Numerics;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>Measures all Lyapunov exponents of a map. Their spread over equal parts of the run says how uncertain they are.</summary>
internal static class MapLyapunov
{
    private const int Parts = LyapunovRun.Parts;

    // This many iterations give a chaotic exponent of a small map to about three digits.
    private const double UsualSteps = 400_000;

    /// <summary>The exponents, or else why there are none. Both are null if the run was cancelled.</summary>
    public static (LyapunovSpectrum? Spectrum, string? Failure) Measure(
        Model map, double[] scales, SimulationOptions options, CancellationToken cancellation)
    {
        int n = scales.Length;
        double duration = options.Duration ?? Math.Max(options.Transient + (UsualSteps * LyapunovDuration.Affordable(n)), map.TotalTime ?? 0);
        double transient = Math.Ceiling(options.Transient > 0 ? options.Transient : LyapunovRun.TransientShare * duration);
        double partLength = Math.Floor((duration - transient) / Parts);
        if (partLength < 1)
            throw new InputException($"Lyapunov exponents need at least {Parts} iterations after the transient. Give a longer --time.");

        var iterator = new MapIterator(map.Field(), scales, n);
        var lu = new WideLu(n, n);
        double[][] rates = [.. scales.Select(_ => new double[Parts])];
        double logVolume = 0;
        iterator.Start(map.StartTime, map.InitialValues.AsSpan());

        // Part -1 is the transient.
        for (int part = -1; part < Parts; part++)
        {
            Array.Clear(iterator.Growth);
            for (long step = 0; step < (part < 0 ? transient : partLength); step++)
            {
                // The step of a large map fails when it is cancelled.
                bool stepped = iterator.StepWithVectors() && Factor(iterator.Jacobian, lu);
                if (cancellation.IsCancellationRequested)
                    return (null, null);
                if (!stepped)
                    return (null, Invariant($"Near t = {iterator.Time:g10} the map or its Jacobian is not finite. There are no Lyapunov exponents."));
                logVolume += part < 0 ? 0 : lu.Determinant.Log;
            }

            for (int k = 0; k < n && part >= 0; k++)
                rates[k][part] = iterator.Growth[k] / partLength;
        }

        double[][] falling = [.. rates.OrderByDescending(parts => parts.Average())];
        double[] exponents = [.. falling.Select(parts => parts.Average())];
        double[] errors = [.. falling.Select((parts, k) => double.IsFinite(exponents[k]) ? 2 * LyapunovRun.StandardError(parts) : 0)];
        double meanLogVolume = double.IsFinite(exponents[^1]) ? logVolume / (Parts * partLength) : exponents[^1];
        return (new(map.StartTime + transient, iterator.Time, [.. exponents], [.. errors], meanLogVolume), null);
    }

    private static bool Factor(ReadOnlySpan<double> jacobian, WideLu lu)
    {
        for (int i = 0; i < lu.Rows; i++)
            jacobian.Slice(i * lu.Rows, lu.Rows).CopyTo(lu.Row(i));
        return lu.Factor();
    }
}
