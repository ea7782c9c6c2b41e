using System.Globalization;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Scans;

/// <summary>The points of a scan as lines of a batch's file, and as rows of scan.csv.</summary>
internal static class ScanTable
{
    private const char Tab = '\t';

    /// <summary>The word for a point's kind.</summary>
    public static string KindOf(ScanPoint point) => point.Kind is { } kind ? Vocabulary.Of(kind) : point.Fault is null ? "pending" : "failed";

    public static string Store(ScanPoint point)
    {
        double?[] numbers =
            [point.Period, point.SpikesPerBurst, point.SmallOscillations, point.DutyCycle, point.Lyapunov, point.Spikes, .. point.Minimum, .. point.Maximum];

        // Plain text has no tab, which is a control character.
        string fault = PlainText.Of(point.Fault ?? "").ReplaceLineEndings(" ");
        return string.Join(Tab, [$"{point.Kind}", fault, .. numbers.Select(number => $"{(CsvCell)number}"), "end\n"]);
    }

    public static ScanPoint Restore(ScanPoint place, string line)
    {
        string[] cells = line.Split(Tab);
        double?[] numbers = [.. cells[2..^1].Select(cell => cell == "" ? (double?)null : double.Parse(cell, CultureInfo.InvariantCulture))];
        double[] extremes = [.. numbers[6..].Select(number => number ?? double.NaN)];
        return place with
        {
            Kind = cells[0] == "" ? null : Enum.Parse<AttractorKind>(cells[0]),
            Fault = cells[1] == "" ? null : cells[1],
            Period = numbers[0],
            SpikesPerBurst = (int?)numbers[1],
            SmallOscillations = (int?)numbers[2],
            DutyCycle = numbers[3],
            Lyapunov = numbers[4],
            Spikes = (int?)numbers[5],
            Minimum = [.. extremes[..(extremes.Length / 2)]],
            Maximum = [.. extremes[(extremes.Length / 2)..]],
        };
    }

    public static void Save(string path, ScanGrid grid, IEnumerable<ScanPoint> points)
    {
        string[] header =
        [
            .. grid.Axes.Select(axis => axis.Name),
            "kind", "period", "spikes", "duty_cycle", "lyapunov", "spikes_per_period", "small_oscillations", "attractor",
            .. grid.Variables.SelectMany(name => new[] { $"{name}_min", $"{name}_max" }),
            "message",
        ];
        CsvCell[] Row(ScanPoint point) =>
        [
            .. point.Values.Select(value => (CsvCell)value),
            KindOf(point), point.Period, point.SpikesPerBurst, point.DutyCycle, point.Lyapunov, point.Spikes, point.SmallOscillations, point.Attractor,
            .. grid.Variables.SelectMany((_, i) => point.Minimum.IsEmpty ? new CsvCell[2] : [point.Minimum[i], point.Maximum[i]]),
            point.Fault,
        ];
        Csv.Save(path, header, points.Select(Row));
    }
}
