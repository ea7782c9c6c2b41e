using Continuation.Reporting.Diagrams;

namespace Continuation.Reporting.Overview;

/// <summary>How the peaks of one variable are grouped along an orbit.</summary>
/// <param name="PerBurst">The spikes between two pauses. It is 1 if they come evenly.</param>
/// <param name="PerPlateau">The peaks, small ones too, between a rise from the bottom of the swing and the next fall.</param>
internal readonly record struct PeakPattern(int PerBurst, int PerPlateau)
{
    // A pause is at least this many times the shortest interval between spikes.
    private const double Pause = 3;

    // As parts of the swing: the least ripple on a plateau, and the level below which a plateau has ended.
    private const double Ripple = 2e-4;
    private const double Bottom = 0.25;

    public static PeakPattern Of(Orbit orbit, int variable, int spikes)
    {
        var values = orbit.Values[variable];
        double low = values.Min(), swing = values.Max() - low, floor = low + (Bottom * swing), middle = low + (swing / 2);
        int[] peaks = [.. Peaks.Indices(orbit, variable, Ripple).Where(i => values[i] > middle).Order()];
        int rises = values.Zip(values.Skip(1)).Count(step => step.First <= floor && step.Second > floor);
        if (peaks.Length < 2 || rises == 0 || spikes == 0)
            return new(1, 1);

        double period = orbit.Times[^1] - orbit.Times[0];
        double[] times = [.. peaks.Select(i => orbit.Times[i]), orbit.Times[peaks[0]] + period];
        double[] intervals = [.. times.Zip(times.Skip(1), (from, to) => to - from)];
        double longest = intervals.Max();
        int pauses = longest > Pause * intervals.Min() ? intervals.Count(interval => interval > longest / 2) : spikes;
        int Each(int total, int groups) => Math.Max(1, (int)Math.Round((double)total / groups));

        // Small peaks that lead up to a spike are those of a mixed-mode oscillation. On a plateau they follow the first.
        int count = values.Length - 1, highest = peaks.MaxBy(i => values[i]);
        bool hasPlateau = peaks.Length > spikes && Enumerable.Range(highest + 1, count).Select(i => i % count)
            .TakeWhile(i => values[i] > floor).Any(peaks.Contains);
        return new(Each(spikes, pauses), hasPlateau ? Each(peaks.Length, rises) : 1);
    }
}
