using System.Globalization;

namespace Continuation.Reporting.Sweeps;

/// <summary>The rows of a sweep from a table, as a script or a spreadsheet saved it.</summary>
internal sealed class ParameterTable
{
    private readonly TableHeader header;
    private readonly IEnumerable<TableRecord> records;
    private readonly int[] labels, values;
    private readonly string[] columns;
    private readonly TableNumbers numbers;

    private ParameterTable(TableText text, Headings headings, char? decimalMark, Action<string> warn)
    {
        header = TableHeader.Find(text, headings);
        records = text.Records(header.Separator).Where(record => record.Line > header.Line && !IsComment(record));
        int count = records.Take(ParameterSets.MostRows + 1).Count();
        if (count is 0 or > ParameterSets.MostRows)
            throw new InputException(count == 0 ? "it has no rows under its header." : $"it has more than the limit of {ParameterSets.MostRows} rows.");

        if (HasRowNames())
        {
            header = header.AfterRowNames();
            warn("Each row of the table has one cell more than the header, so its first is passed over as the row's name, as R writes it.");
        }

        // A column without numbers cannot be a misspelt parameter, and brackets in its heading hold no unit.
        bool HasNumbers(int place) => records.Any(record => TableNumbers.LooksNumeric(Cell(record, place)));
        string Heading(string bare, int place) => bare == header.Written[place] || HasNumbers(place) ? bare : header.Written[place];
        header = header with { Cells = [.. header.Cells.Select(Heading)] };
        int[] prose = [.. Places(cell => cell.Length > 0 && !headings.IsValue(cell)).Where(place => !HasNumbers(place))];
        headings = headings with { Labels = [.. headings.Labels, .. prose.Select(place => header.Cells[place])] };
        header.Check(headings);
        labels = Places(headings.IsLabel);
        values = Places(cell => headings.IsValue(cell) && !headings.IsVaried(cell));
        columns = Array.ConvertAll(values, place => TableHeader.Spelling(headings.Model, header.Cells[place]));
        if (values.Length == 0)
            throw new InputException($"no column names a parameter other than {headings.Varied}, which each diagram varies, so all rows would be the same.");
        IEnumerable<string> cells = records.SelectMany(record => values.Select(place => Cell(record, place)));
        numbers = new(cells, header.Cells.Length > 1 ? header.Separator : null, decimalMark);
        foreach (int place in values.Where(place => header.Cells[place] != header.Written[place]))
        {
            if (HeadingUnits.Doubt(header.Written[place], headings.Model) is { } doubt)
                warn(doubt);
        }
    }

    /// <exception cref="InputException">The table as a whole cannot be used. A fault in one row is that row's <see cref="ParameterSet.Problem"/>.</exception>
    public static ParameterSets Load(string path, Headings headings, char? decimalMark, Action<string> warn)
    {
        try
        {
            var table = new ParameterTable(TableText.Load(path, warn), headings, decimalMark, warn);
            if (table.header.Cells.Any(headings.IsVaried))
                warn($"The table's column {headings.Varied} is not used, because each diagram varies {headings.Varied}.");
            TableRecord last = table.records.Last();
            if (Names.Same(Cell(last, 0).TrimEnd(':'), "total"))
                warn($"Line {last.Line} of the table looks like a row of totals, but is computed like any other.");
            return new(Array.ConvertAll(table.labels, place => table.header.Cells[place]), table.columns, table.records.Select(table.Row));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(PlainText.Of($"Cannot read '{path}' as a table: {error.Message}"), error);
        }
    }

    private static string Cell(TableRecord record, int place) => record.Cells?.ElementAtOrDefault(place) ?? "";

    private int[] Places(Func<string, bool> wanted) => [.. Enumerable.Range(0, header.Cells.Length).Where(place => wanted(header.Cells[place]))];

    // Elsewhere a label may start with '#', and so does a spreadsheet's error, such as #N/A.
    private bool IsComment(TableRecord record) => (header.IsComment || header.Separator == TableText.Blanks) && !record.OpensQuoted
        && Cell(record, 0) is "#" or ['#', ' ', ..];

    // A decimal comma also gives a row too many cells, so between commas the names must be quoted. Otherwise they may count the rows.
    private bool HasRowNames()
    {
        bool Counts(int from) => records.Select((record, k) => Cell(record, 0) == (from + k).ToString(CultureInfo.InvariantCulture)).All(same => same);
        return header.Cells is [not "", ..] && records.All(record => record.Cells is [.., not ""] cells && cells.Length == header.Cells.Length + 1)
            && (records.All(record => record.OpensQuoted) || (header.Separator != ',' && (Counts(0) || Counts(1))));
    }

    private ParameterSet Row(TableRecord record, int index)
    {
        string? misshapen = Misshapen(record);
        (double Value, string? Problem)[] cells =
            [.. values.Select((place, k) => misshapen is null ? numbers.Read(Cell(record, place), columns[k]) : (double.NaN, misshapen))];
        string? problem = cells.Select(cell => cell.Problem).FirstOrDefault(text => text is not null);
        return new(
            index + 1,
            Array.ConvertAll(labels, place => PlainText.Of(Cell(record, place))),
            Array.ConvertAll(cells, cell => cell.Value),
            problem is null ? null : $"line {record.Line}: {problem}.");
    }

    // A cell under no heading means that the row's cells have slipped. A first column without one is an index, as pandas and R write.
    private string? Misshapen(TableRecord record) => record.Cells is not { } cells ? "a quotation mark is unmatched"
        : header.Separator == TableText.Blanks && cells.Length < header.Cells.Length ? "a cell is missing, and between spaces it cannot be told which"
        : cells.Where((cell, place) => place > 0 && cell.Length > 0 && header.Cells.ElementAtOrDefault(place) is null or "").FirstOrDefault() is { } stray
            ? $"{Names.Quote(stray)} stands under no heading{(header.Separator == ',' ? "; with commas between cells, decimals need a point" : "")}"
            : null;
}
