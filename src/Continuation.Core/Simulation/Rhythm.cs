namespace Continuation.Simulation;

/// <summary>
/// Follows the peaks of one variable as a run goes, to find its spikes and whether it has settled into a period.
/// A lap is the stretch from one peak to the next. A turn counts only if it stands out from the integrator's noise.
/// </summary>
internal sealed class Rhythm(int dimension, int variable, double noise)
{
    /// <summary>Bounds the memory of a long run.</summary>
    public const int MostPeaks = 1_000_000;

    // Two periods of a long burst.
    private const int MostLaps = 1024;

    // Laps repeat if they agree to this, in length relative to the period and in value relative to the amplitude.
    private const double Repeat = 1e-4;

    // A solution that converges by alternation repeats better over two laps than over one, but not by this factor.
    private const double TrueSubharmonic = 100;

    private readonly List<(double Trough, double Time, double Peak)> peaks = [];
    private readonly List<(RunningStatistics Tally, double Peak)> laps = [];
    private readonly RunningStatistics whole = new(dimension), sincePeak = new(dimension);
    private RunningStatistics lap = new(dimension);
    private double trough = double.PositiveInfinity, peak, peakTime;
    private bool rising;

    /// <summary>The time after which peaks were no longer kept.</summary>
    public double? FullAt => peaks.Count == MostPeaks ? peaks[^1].Time : null;

    /// <summary>Takes in a step, or a jump as a curve of no length.</summary>
    public void Add(StepCurve curve)
    {
        Span<double> ends = stackalloc double[4];
        int turns = curve.Turns(variable, curve.Start, curve.End, ends);
        ends[turns] = curve.End;
        double from = curve.Start;
        foreach (double time in ends[..(turns + 1)])
        {
            sincePeak.Add(curve, from, time);
            Visit(time, curve.At(variable, time));
            from = time;
        }
    }

    public RunningStatistics Whole()
    {
        var all = new RunningStatistics(dimension);
        all.Add(whole);
        all.Add(sincePeak);
        return all;
    }

    /// <summary>The times of the peaks that the variable climbs to, and then falls from, by at least a height.</summary>
    public List<double> Spikes(double height)
    {
        var times = new List<double>();
        (double Time, double Value)? top = null;
        double bottom = double.PositiveInfinity;

        // The trough since the last peak may complete a spike.
        double lastTrough = FullAt is null ? trough : double.PositiveInfinity;
        foreach ((double low, double time, double high) in peaks.Append((lastTrough, 0, double.NegativeInfinity)))
        {
            if (low <= top?.Value - height)
            {
                times.Add(top!.Value.Time);
                (top, bottom) = (null, low);
            }
            bottom = Math.Min(bottom, low);
            if (top is null ? high >= bottom + height : high > top.Value.Value)
                top = (time, high);
        }
        return times;
    }

    /// <summary>The last period, if the run ends in two that are alike.</summary>
    public Cycle? LastPeriod()
    {
        for (int count = 1; 2 * count <= laps.Count; count++)
        {
            double mismatch = Mismatch(count, out RunningStatistics period);
            if (!(mismatch < Repeat))
                continue;
            bool converging = Enumerable.Range(1, count / 2).Any(part => count % part == 0 && Mismatch(part, out _) < TrueSubharmonic * mismatch);
            bool ceased = lap.Duration + sincePeak.Duration > 1.5 * period.Duration;
            return converging || ceased ? null : new Cycle(period.Duration, period.Minimum, period.Maximum, period.Means) { Error = mismatch };
        }
        return null;
    }

    // How far the last laps differ from as many before them.
    private double Mismatch(int count, out RunningStatistics period)
    {
        period = new(dimension);
        double length = 0, value = 0;
        for (int i = laps.Count - count; i < laps.Count; i++)
        {
            var (now, before) = (laps[i], laps[i - count]);
            period.Add(now.Tally);
            length = Math.Max(length, Math.Abs(now.Tally.Duration - before.Tally.Duration));
            double troughs = now.Tally.Range(variable).Low - before.Tally.Range(variable).Low;
            value = Math.Max(value, Math.Max(Math.Abs(now.Peak - before.Peak), Math.Abs(troughs)));
        }
        return Math.Max(length / period.Duration, value / period.Range(variable).Width);
    }

    private void Visit(double time, double value)
    {
        if (rising ? value > peak : value > trough + noise)
        {
            (rising, peak, peakTime) = (true, value, time);
            lap.Add(sincePeak);
            whole.Add(sincePeak);
            sincePeak.Clear();
        }
        else if (!rising)
        {
            trough = Math.Min(trough, value);
        }
        else if (value < peak - noise)
        {
            EndLap();
            (rising, trough) = (false, value);
        }
    }

    private void EndLap()
    {
        if (laps.Count == MostLaps)
            laps.RemoveAt(0);
        if (peaks.Count > 0)
            laps.Add((lap, peak));
        if (peaks.Count < MostPeaks)
            peaks.Add((trough, peakTime, peak));
        lap = new(dimension);
    }
}
