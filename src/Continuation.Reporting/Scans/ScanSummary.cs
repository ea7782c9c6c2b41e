using Continuation.Reporting.Json;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Scans;

/// <summary>The counts of a scan as text and as JSON.</summary>
internal sealed class ScanSummary(ScanFolder scan, Shard? shard)
{
    private const int MostBasins = 12, MostVariables = 3;

    private readonly IReadOnlyList<ScanPoint> points = scan.Points(shard);

    private IEnumerable<KeyValuePair<string, int>> Kinds => points.CountBy(ScanTable.KindOf).OrderByDescending(kind => kind.Value);

    private IEnumerable<(ScanPoint Example, double Share)> Shares => points.Where(point => point.Attractor is not null).GroupBy(point => point.Attractor)
        .OrderBy(basin => basin.Key).Select(basin => (basin.First(), (double)basin.Count() / points.Count));

    public IEnumerable<string> Lines()
    {
        yield return $"Points: {points.Count} ({string.Join(", ", Kinds.Select(kind => $"{kind.Value} {kind.Key}"))})";
        if (points.Max(point => point.Period) is { } longest)
            yield return $"Periods: {Digits.Show(points.Min(point => point.Period)!.Value, 6)} to {Digits.Show(longest, 6)}";
        if (points.Max(point => point.SpikesPerBurst) is > 1 and var most)
            yield return $"Spikes in a burst: {points.Min(point => point.SpikesPerBurst)} to {most}";
        foreach (var (example, share) in Shares.Take(MostBasins))
        {
            string Extent(string name, int i) => example.Kind == AttractorKind.Equilibrium
                ? $"{name} = {Digits.Show(example.Minimum[i], 5)}"
                : $"{name} from {Digits.Show(example.Minimum[i], 4)} to {Digits.Show(example.Maximum[i], 4)}";
            string period = example.Period is { } time ? $", period {Digits.Show(time, 6)}" : "";
            yield return $"Basin {example.Attractor}: {Digits.Show(100 * share, 3)}% {ScanTable.KindOf(example)}{period}, "
                + $"{string.Join(", ", scan.Variables.Take(MostVariables).Select(Extent))}";
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (points.FirstOrDefault(point => point.Fault is not null) is { } failed)
            yield return $"At {string.Join(", ", scan.Varied.Zip(failed.Values, (name, value) => $"{name} = {Digits.Show(value, 8)}"))}: {failed.Fault}";
        if (points.Any(point => point is { Kind: null, Fault: null }))
            yield return "Some points are not computed yet. Run the same scan or shards again to resume.";
        if (scan.Grid.HasBasins && !Shares.Any() && points.Any(point => point.Kind is AttractorKind.Equilibrium or AttractorKind.Periodic))
            yield return $"The starts reach more than {Basins.Most} attractors, as when they change a conserved total, so there are no basins to number.";
    }

    public void Write(JsonOutput json) => json.Object(() =>
    {
        json.Add("points", points.Count);
        json.Add("kinds", [.. Kinds.Select(kind => kind.Key)], [.. Kinds.Select(kind => (double)kind.Value)]);
        json.List("basins", Shares, basin => json.Row(() =>
        {
            json.Add("attractor", basin.Example.Attractor);
            json.Add("share", basin.Share);
            json.Add("kind", ScanTable.KindOf(basin.Example));
            json.Add("period", basin.Example.Period);
            json.Add("minimum", scan.Variables, basin.Example.Minimum);
            json.Add("maximum", scan.Variables, basin.Example.Maximum);
        }));
        json.Add("warnings", Warnings());
    });
}
