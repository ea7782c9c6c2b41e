using System.Globalization;
using nietras.SeparatedValues;

namespace Continuation.Cli.Reproduction;

/// <summary>values.csv: written with the page, and read back to detect drift.</summary>
internal static class ValueTable
{
    private const int MostBytes = 1 << 20;

    public static void Save(string path, IEnumerable<Row> rows) => OutputFolder.Replace(path, output =>
    {
        using SepWriter table = new Sep(',').Writer(options => options with { Escape = true }).To(output, leaveOpen: true);
        foreach (Row row in rows)
        {
            using SepWriter.Row line = table.NewRow();
            line["study"].Set(row.Study.Name);
            line["quantity"].Set(row.Value.Name);
            line["published"].Set(Cell(Number(row.Value.Published)) ?? row.Value.Published);
            line["computed"].Set(Cell(Number(row.Shown)));
            line["reference"].Set(Cell(row.Value.Reference));
            line["source"].Set(row.Value.Source);
        }
    });

    public static Dictionary<(string Study, string Quantity), double> Load(string path)
    {
        if (!File.Exists(path))
            throw new InputException($"There is no file '{path}'.");
        if (new FileInfo(path).Length is 0 or > MostBytes)
            throw new InputException($"Cannot read '{path}' as a table of values: it is empty, or far larger than any that reproduce writes.");
        var saved = new Dictionary<(string, string), double>();
        try
        {
            string text = string.Join('\n', File.ReadLines(path).Where(line => line.Any(char.IsLetterOrDigit)));
            using var reader = Sep.Reader(options => options with { Unescape = true, Trim = SepTrim.All, ColNameComparer = Names.Comparer }).FromText(text);
            foreach (var row in reader)
                saved[(row["study"].ToString(), row["quantity"].ToString())] = Number(row["computed"].ToString()) ?? double.NaN;
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidDataException or ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"Cannot read '{path}' as a table of values: it needs the columns study, quantity and computed in every row, as reproduce writes them.", error);
        }
        return saved;
    }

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
        var dropped = saved.Keys.Except(rows.Select(row => (Study: row.Study.Name, Quantity: row.Value.Name))).Where(key => !skipped.Contains(key.Study));
        foreach ((string study, string quantity) in dropped)
            yield return $"The saved table has {Names.Quote($"{study}, {quantity}")}, which is no longer computed.";
    }

    private static string? Cell(double? value) => value?.ToString(CultureInfo.InvariantCulture);

    private static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
