using System.CommandLine;
using Continuation.Reporting.Files;

namespace Continuation.Cli.Sweeping;

/// <summary>Writes a sweep's table and figure from its saved rows alone, so that they are the same however the rows came about.</summary>
internal static class SweepReport
{
    private const string TableName = "sweep.csv", FigureName = "sweep.png";
    private const int MostRowsNamed = 10;

    public static Option<bool> NoPlotsOption() => new("--no-plots") { Description = $"Leave out {FigureName}." };

    /// <summary>Writes the files, prints the counts, and gives the exit code.</summary>
    public static int Write(ParseResult parsed, SweepFolder folder, bool plots)
    {
        string table = Path.Combine(folder.Location, TableName), figure = Path.Combine(folder.Location, FigureName);
        AtomicFile.WriteText(table, output =>
        {
            output.Write(ResultTable.Header(folder.Manifest));
            foreach (int row in Shard.Whole.Rows(folder.Manifest.Rows))
                output.Write(ResultTable.TextOf(folder, row));
        });
        if (plots)
            new SweepFigure(folder).Create().Save(figure);
        else
            AtomicFile.Remove(figure);
        if (Shard.Whole.Rows(folder.Manifest.Rows).All(row => folder.Read(row) is not null))
            folder.RemoveLeftovers();
        int code = Print(parsed, folder, Shard.Whole);
        Answer.Wrote(parsed, plots ? $"{table} and {figure}" : table);
        return code;
    }

    /// <summary>Prints the counts of a shard's rows and the first of their faults, and gives the exit code.</summary>
    public static int Print(ParseResult parsed, SweepFolder folder, Shard shard)
    {
        SortedDictionary<string, int> statuses = new(StringComparer.Ordinal), types = new(StringComparer.Ordinal);
        List<string> faults = [];
        List<int> pending = [];
        int doubtful = 0;
        foreach (ResultLine row in shard.Rows(folder.Manifest.Rows).Select(row => ResultTable.LinesOf(folder, row)[0]))
        {
            statuses[row.Status] = statuses.GetValueOrDefault(row.Status) + 1;
            if (row.Excitability is { Length: > 0 } type)
                types[type] = types.GetValueOrDefault(type) + 1;
            if (row is { Status: RowStatus.Ok, Message.Length: > 0 })
                doubtful++;
            if (row.Status == RowStatus.Pending && pending.Count <= MostRowsNamed)
                pending.Add(row.Set.Number);
            if (row.Status is RowStatus.Failed or RowStatus.Invalid && faults.Count < MostRowsNamed)
                faults.Add($"row {row.Set.Number} {(row.Status == RowStatus.Failed ? "failed" : "is invalid")}: {row.Message}");
        }

        if (doubtful > 0)
            faults.Add($"{doubtful} of the rows that are ok have a remark in the column 'message'.");
        if (pending.Count > 0)
            faults.Add($"Not computed yet: row {string.Join(", ", pending.Take(MostRowsNamed))}{(pending.Count > MostRowsNamed ? " and more" : "")}. Run the same sweep or shards again to resume.");
        Answer.Warn(parsed, faults);
        int total = statuses.Values.Sum();
        Answer.Text(parsed, [$"Rows: {total}{(total > 0 ? $" ({Counts(statuses)})" : "")}", .. types.Count > 0 ? [$"Excitability: {Counts(types)}"] : Array.Empty<string>()]);
        return statuses.Keys.All(status => status == RowStatus.Ok) ? ExitCode.Done : ExitCode.Failed;
    }

    private static string Counts(SortedDictionary<string, int> counts) => string.Join(", ", counts.Select(count => $"{count.Value} {SweepFigure.Caption(count.Key)}"));
}
