using System.Globalization;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using nietras.SeparatedValues;

namespace Continuation.Reporting.Sweeps;

/// <summary>The columns of sweep.csv, which docs/sweeps.md describes.</summary>
internal static class ResultTable
{
    private static readonly string[] BeforeParameter = ["status", "excitability", "point", "kind"];
    private static readonly string[] AfterParameter = ["error", "period", "first_lyapunov", "firing", "onset_type", "onset_frequency", "note", "message"];

    // The rows that release 0.1.0 saved lack these.
    private static readonly string[] Added = ["complete", "diagnostics", "onset_firing_rate"];

    private static readonly string[] Results = [.. BeforeParameter, "parameter", .. AfterParameter, .. Added];

    public static string Header(Manifest manifest)
    {
        static string Apart(string name, IEnumerable<string> taken) => taken.Contains(name, Names.Comparer) ? name + "_" : name;
        static string Given(string name) => Apart(name, ["row", .. BeforeParameter, .. AfterParameter]);
        string[] names = ["row", .. manifest.Labels.Concat(manifest.Columns).Select(Given), .. BeforeParameter, Given(manifest.Varied), .. AfterParameter];

        // Scripts may know a table's own column by a name that was added later, so there it is the added one that gives way.
        names = [.. names, .. Added.Select(name => Apart(name, names))];
        return Text([Array.ConvertAll(names, name => (CsvCell)name)]);
    }

    public static string Format(IEnumerable<ResultLine> lines) => Text(lines.Select(line => (CsvCell[])
    [
        line.Set.Number, .. line.Set.Labels.Select(label => (CsvCell)label), .. line.Set.Values.Select(value => (CsvCell)value),
        Word(line.Status), Word(line.Excitability), line.Point, line.Kind, line.Parameter, line.Error, line.Period, line.FirstLyapunov,
        line.Firing, Word(line.OnsetType), line.OnsetFrequency, PlainText.Of(line.Note ?? ""), PlainText.Of(line.Message ?? ""),
        line.Complete is { } complete ? complete : default(CsvCell), string.Join(' ', line.Codes.Select(Vocabulary.Of)), line.OnsetFiringRate,
    ]));

    /// <summary>A row's lines as saved, or one that says that it is pending.</summary>
    public static List<ResultLine> LinesOf(SweepFolder folder, int row)
    {
        Manifest manifest = folder.Manifest;
        if (folder.Read(row) is not { } text)
            return [new(new(row, Array.ConvertAll(manifest.Labels, _ => ""), Array.ConvertAll(manifest.Columns, _ => double.NaN)), RowStatus.Pending)];

        int first = 1 + manifest.Labels.Length, status = first + manifest.Columns.Length;
        using SepReader reader = new Sep(',').Reader(options => options with { HasHeader = false, Unescape = true }).FromText(text);
        List<ResultLine> lines = [];
        foreach (SepReader.Row line in reader)
        {
            string[] cells = line[..line.ColCount].ToStringsArray();
            lines.Add(Parse(new(row, cells[1..first], Array.ConvertAll(cells[first..status], cell => Number(cell) ?? double.NaN)), cells[status..]));
        }

        return lines;
    }

    private static ResultLine Parse(ParameterSet set, string[] cells)
    {
        string? Cell(string column) => cells.ElementAtOrDefault(Array.IndexOf(Results, column));
        RowStatus status = Enum.GetValues<RowStatus>().FirstOrDefault(known => Word(known) == Cell("status"), RowStatus.Failed);

        // Release 0.1.0 did not say whether a remark affects stable solutions, so only a row without any is known to be complete.
        bool? inferred = status != RowStatus.Ok ? false : string.IsNullOrEmpty(Cell("message")) ? true : null;
        return new(set, status)
        {
            Excitability = TypeNamed(Cell("excitability")),
            Point = Cell("point"),
            Kind = Cell("kind"),
            Parameter = Number(Cell("parameter")),
            Error = Number(Cell("error")),
            Period = Number(Cell("period")),
            FirstLyapunov = Number(Cell("first_lyapunov")),
            Firing = Cell("firing"),
            OnsetType = TypeNamed(Cell("onset_type")),
            OnsetFrequency = Number(Cell("onset_frequency")),
            Note = Cell("note"),
            Message = Cell("message"),
            Complete = Cell("complete") is { } complete ? complete == "true" : inferred,
            Codes = [.. (Cell("diagnostics") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Vocabulary.CodeNamed)],
            OnsetFiringRate = Number(Cell("onset_firing_rate")),
        };
    }

    private static string Word(RowStatus status) => status.ToString().ToLowerInvariant();

    private static string? Word(Excitability? type) => type switch
    {
        Excitability.TypeOne => "I",
        Excitability.TypeTwo => "II",
        Excitability.None => "none",
        Excitability.Unknown => "unknown",
        _ => null,
    };

    private static Excitability? TypeNamed(string? word) => Enum.GetValues<Excitability>().Cast<Excitability?>().FirstOrDefault(type => Word(type) == word);

    private static double? Number(string? cell) => string.IsNullOrEmpty(cell) ? null : double.Parse(cell, CultureInfo.InvariantCulture);

    // Shards may come from systems with different line ends.
    private static string Text(IEnumerable<CsvCell[]> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Csv.WriteRows(text, rows);
        return text.ToString().ReplaceLineEndings("\n");
    }
}
