using System.Globalization;
using System.Text;
using Continuation.Models;
using Continuation.Reporting.Files;
using Continuation.Reporting.Summaries;
using nietras.SeparatedValues;

namespace Continuation.Cli.Reproduction;

/// <summary>A value as computed; null if the command did not give it.</summary>
internal sealed record Row(Study Study, Value Value, double? Computed)
{
    /// <summary>Two digits beyond the tolerance, so that a saved table changes only when a result does.</summary>
    public string Shown => Computed is { } value ? Digits.Within(value, Value.Tolerance / 100, 13) : "missing";

    /// <summary>What is wrong, if the result is not within its tolerance of another value.</summary>
    public string? Against(double expected, string source) => Math.Abs(Computed - expected ?? double.NaN) <= Value.Tolerance
        ? null
        : $"{Study.Name}, {Value.Name}: computed {Shown}, but {source} has {Digits.Show(expected, 13)} (tolerance {Digits.Show(Value.Tolerance, 1)}).";
}

/// <summary>values.csv: written with the page, and read back to detect drift.</summary>
internal static class ValueTable
{
    public static void Save(string path, IEnumerable<Row> rows) => Csv.Save(
        path,
        ["study", "quantity", "published", "computed", "reference", "source"],
        rows.Select(row => (CsvCell[])[row.Study.Name, row.Value.Name, Number(row.Value.Published) is { } printed ? printed : (CsvCell)row.Value.Published, Number(row.Shown), row.Value.Reference, row.Value.Source]));

    public static Dictionary<(string Study, string Quantity), double> Load(string path) => InputFile.Read(path, "a table of values", Encoding.UTF8, text =>
    {
        var saved = new Dictionary<(string, string), double>();
        try
        {
            using var reader = new Sep(',').Reader(options => options with { Unescape = true }).From(text);
            foreach (var row in reader)
                saved[(row["study"].ToString(), row["quantity"].ToString())] = Number(row["computed"].ToString()) ?? double.NaN;
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidDataException or ArgumentException or NotSupportedException)
        {
            throw new InputException("it needs the columns study, quantity and computed in every row, as reproduce writes them.", error);
        }
        return saved;
    });

    /// <summary>The differences between the results and a saved table. Its rows of studies that exist but were not run are passed over.</summary>
    public static IEnumerable<string> Drift(IReadOnlyList<Row> rows, Dictionary<(string Study, string Quantity), double> saved)
    {
        foreach (Row row in rows)
        {
            if (!saved.TryGetValue((row.Study.Name, row.Value.Name), out double expected))
                yield return $"{row.Study.Name}, {row.Value.Name}: the saved table has no such row.";
            else if (row.Against(expected, "the saved table") is { } drift)
                yield return drift;
        }

        string[] skipped = [.. Study.All.Select(study => study.Name).Except(rows.Select(row => row.Study.Name))];
        foreach ((string study, string quantity) in saved.Keys.Except(rows.Select(row => (row.Study.Name, row.Value.Name))).Where(key => !skipped.Contains(key.Item1)))
            yield return $"The saved table has {Names.Quote($"{study}, {quantity}")}, which is no longer computed.";
    }

    private static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
