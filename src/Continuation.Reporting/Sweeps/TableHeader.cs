namespace Continuation.Reporting.Sweeps;

/// <summary>The row that names a table's columns, and the separator that it shows.</summary>
internal sealed record TableHeader(char Separator, int Line, string[] Cells)
{
    // A title and some remarks may stand above it.
    private const int MostRowsAbove = 20;

    /// <summary>The headings with their units, which <see cref="Cells"/> are without.</summary>
    public required string[] Written { get; init; }

    /// <summary>Whether the header is a comment, as NumPy writes it.</summary>
    public bool IsComment { get; private init; }

    /// <summary>A parameter or variable as the model spells it.</summary>
    public static string Spelling(Model model, string name) =>
        model.Find(model.Variables, name) is >= 0 and int variable ? model.Variables[variable] : model.Parameters[model.ParameterIndex(name)];

    /// <summary>Of the first rows, the one with the most names of the model in it.</summary>
    public static TableHeader Find(TableText text, Headings headings)
    {
        // A header of one column shows no separator. The semicolon comes first so that a comma is then a decimal mark.
        TableHeader[] Rows(char separator) =>
            [.. text.Records(separator).Take(MostRowsAbove + 1).Where(record => record.Cells is not null).Select(record => Of(record, separator, headings))];
        TableHeader[] candidates = [.. ";,\t|".SelectMany(Rows)];
        if (candidates.Length == 0)
            throw new InputException("it has no rows.");
        TableHeader best = candidates.MaxBy(row => (row.Cells.Count(headings.IsValue), row.Cells.Count(headings.IsLabel), -row.Line))!;

        // Blanks part the words of a title too. So they are tried last, and of two such rows the one with fewer other words wins.
        if (!best.Cells.Any(headings.IsValue) && Rows(TableText.Blanks).Where(row => row.Cells.Any(headings.IsValue)).ToArray() is [_, ..] spaced)
            return spaced.MaxBy(row => (row.Cells.Sum(cell => headings.IsValue(cell) || headings.IsLabel(cell) ? 1 : -1), row.Line))!;
        if (best.Cells.Any(headings.IsValue) || best.Cells.Any(headings.IsLabel))
            return best;

        string[] first = candidates.Where(row => row.Line == candidates[0].Line).MaxBy(row => row.Cells.Length)!.Cells;
        string hint = first.Select(cell => Names.Suggest(cell, headings.Model.Parameters)).FirstOrDefault(suggestion => suggestion.Length > 0) ?? "";
        throw new InputException(
            $"it needs a header that names parameters of the model, "
            + $"such as {string.Join(", ", headings.Model.Parameters.Where(name => name != headings.Varied).Take(3))}, "
            + $"but begins with {Names.Quote(string.Join(", ", first))}.{hint}");
    }

    /// <summary>The header with a column without a name before the others.</summary>
    public TableHeader AfterRowNames() => this with { Cells = ["", .. Cells], Written = ["", .. Written] };

    /// <summary>Refuses a column that means nothing, since a misspelt parameter would otherwise keep its default in every row.</summary>
    public void Check(Headings headings)
    {
        string[] named = Array.FindAll(Cells, cell => cell.Length > 0);
        if (named.GroupBy(cell => headings.IsValue(cell) ? Spelling(headings.Model, cell) : cell.ToUpperInvariant())
            .FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InputException($"it has more than one column called {Names.Quote(twice.First())}.");
        if (Array.Find(headings.Labels, label => !named.Contains(label, Names.Comparer)) is { } absent)
            throw new InputException($"it has no column {Names.Quote(absent)}, which --label names.{Names.Suggest(absent, named)}");
        if (Array.Find(named, cell => !headings.IsLabel(cell) && !headings.IsValue(cell)) is { } unknown)
        {
            throw new InputException(
                $"the column {Names.Quote(unknown)} is no parameter or variable of the model."
                + $"{Names.Suggest(unknown.Split(' ', '(', '[')[0], headings.Model.Parameters)} "
                + $"To copy it to the results as text, give --label {Names.Quote(unknown)}.");
        }
    }

    private static TableHeader Of(TableRecord record, char separator, Headings headings)
    {
        string[] written = record.Cells!;
        bool isComment = written[0].StartsWith('#') && !headings.IsLabel(written[0]);
        if (isComment)
        {
            string first = written[0].TrimStart('#').Trim();
            written = first == "" && separator == TableText.Blanks ? written[1..] : [first, .. written[1..]];
        }

        string Bare(string cell) =>
            !headings.IsLabel(cell) && !headings.IsValue(cell) && HeadingUnits.Split(cell) is var (name, _) && headings.IsValue(name) ? name : cell;
        return new(separator, record.Line, Array.ConvertAll(written, Bare)) { Written = written, IsComment = isComment };
    }
}
