using System.Globalization;
using Continuation.Models;
using Continuation.Reporting.Files;
using nietras.SeparatedValues;

namespace Continuation.Cli.Sweeping;

/// <summary>The columns of sweep.csv, which docs/sweeps.md describes.</summary>
internal static class ResultTable
{
    private static readonly string[] BeforeParameter = ["status", "excitability", "point", "kind"];
    private static readonly string[] AfterParameter = ["error", "period", "first_lyapunov", "firing", "onset_type", "onset_frequency", "note", "message"];

    public static string Header(Manifest manifest)
    {
        static string Distinct(string name) => BeforeParameter.Concat(AfterParameter).Append("row").Contains(name, Names.Comparer) ? name + "_" : name;
        string[] names = ["row", .. manifest.Labels.Concat(manifest.Columns).Select(Distinct), .. BeforeParameter, Distinct(manifest.Varied), .. AfterParameter];
        return Text([Array.ConvertAll(names, name => (CsvCell)name)]);
    }

    public static string Format(IEnumerable<ResultLine> lines) => Text(lines.Select(line => (CsvCell[])
    [
        line.Set.Number, .. line.Set.Labels.Select(label => (CsvCell)label), .. line.Set.Values.Select(value => (CsvCell)value),
        line.Status, line.Excitability, line.Point, line.Kind, line.Parameter, line.Error, line.Period, line.FirstLyapunov,
        line.Firing, line.OnsetType, line.OnsetFrequency, PlainText.Of(line.Note ?? ""), PlainText.Of(line.Message ?? ""),
    ]));

    /// <summary>A row's lines as saved, or one that says that it is pending.</summary>
    public static string TextOf(SweepFolder folder, int row) => folder.Read(row) ?? Format(
        [new(new(row, Array.ConvertAll(folder.Manifest.Labels, _ => ""), Array.ConvertAll(folder.Manifest.Columns, _ => double.NaN)), RowStatus.Pending)]);

    /// <summary>Reads back as much of a row's lines as the summary and its figure need.</summary>
    public static List<ResultLine> LinesOf(SweepFolder folder, int row)
    {
        int first = 1 + folder.Manifest.Labels.Length, status = first + folder.Manifest.Columns.Length;
        using SepReader reader = new Sep(',').Reader(options => options with { HasHeader = false, Unescape = true }).FromText(TextOf(folder, row));
        List<ResultLine> lines = [];
        foreach (SepReader.Row line in reader)
        {
            string[] cells = line[..line.ColCount].ToStringsArray(), found = cells[status..];
            lines.Add(new(new(row, cells[1..first], Array.ConvertAll(cells[first..status], cell => Number(cell) ?? double.NaN)), found[0])
            {
                Excitability = found[1],
                Kind = found[3],
                Parameter = Number(found[4]),
                OnsetFrequency = Number(found[^3]),
                Message = found[^1],
            });
        }

        return lines;
    }

    private static double? Number(string cell) => cell.Length == 0 ? null : double.Parse(cell, CultureInfo.InvariantCulture);

    // Shards may come from systems with different line ends.
    private static string Text(IEnumerable<CsvCell[]> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Csv.WriteRows(text, rows);
        return text.ToString().ReplaceLineEndings("\n");
    }
}
