namespace Continuation.Reporting.Summaries;

/// <summary>Says how many spikes the stable cycles have, in a diagram where more than period doubling changes that number, or their locking ratio.</summary>
internal sealed class Rhythms
{
    // In a burst the pause is at least this many times the shortest interval between spikes.
    private const double Pause = 3;

    private readonly bool varies, bursts;

    public Rhythms(IEnumerable<BranchRange> stable)
    {
        Cycle[] cycles = [.. stable.Where(range => range.Branch.Doublings == 0).SelectMany(range => range.Inside).Select(point => point.Cycle).OfType<Cycle>()];
        varies = cycles.DistinctBy(cycle => cycle.Spikes).Count() > 1;
        bursts = varies && cycles.Any(cycle => cycle is { Spikes: > 1, Orbit: { } orbit } && Pauses(orbit));
    }

    public static string Ratio(Cycle cycle) => $"{cycle.Spikes}:{cycle.ForcingPeriods}";

    /// <summary>What follows the word "cycle", such as " with 3 spikes per burst"; empty if there is nothing to tell.</summary>
    public string Of(BranchRange range)
    {
        if (range.Inside is [{ Cycle.ForcingPeriods: > 0 }, ..])
            return $" locked {string.Join(", then ", range.Inside.Select(point => Ratio(point.Cycle!)).Distinct())}";
        if (!varies || range is not { Stability: Stability.Stable, Branch.Kind: BranchKind.Cycle, Inside: [var first, ..] })
            return "";
        int spikes = first.Cycle!.Spikes;
        var changes = range.Inside.Zip(range.Inside.Skip(1))
            .Where(step => step.First.Cycle!.Spikes != step.Second.Cycle!.Spikes)
            .Select(step => $", {step.Second.Cycle!.Spikes} from about {Digits.Show((step.First.Parameters[0] + step.Second.Parameters[0]) / 2, 4)}");

        // A doubled cycle holds several bursts, which need not be alike.
        string per = bursts && range.Branch.Doublings == 0 && range.Inside.Any(point => point.Cycle!.Spikes > 1) ? "burst" : "period";
        return $" with {spikes} {(bursts ? "spike" : "peak")}{(spikes == 1 ? "" : "s")} per {per}{string.Concat(changes)}";
    }

    private static bool Pauses(Orbit orbit)
    {
        var values = orbit.Values[0];
        int count = values.Length - 1;
        double middle = (values.Min() + values.Max()) / 2;
        bool IsSpike(int i) => values[i] > middle && values[i] > values[(i + count - 1) % count] && values[i] >= values[i + 1];
        double[] times = [.. Enumerable.Range(0, count).Where(IsSpike).Select(i => orbit.Times[i])];
        double[] intervals = [.. times.Select((time, i) => (i + 1 < times.Length ? times[i + 1] : times[0] + orbit.Times[^1] - orbit.Times[0]) - time)];
        return intervals.Length > 1 && intervals.Max() > Pause * intervals.Min();
    }
}
