using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>What <c>sweep</c> and <c>merge</c> say of the rows, and their exit code.</summary>
internal static class SweepReport
{
    private const int MostRowsNamed = 10;

    public static Option<bool> NoPlotsOption() => new("--no-plots") { Description = "Leave out sweep.png." };

    /// <summary>Writes the table and the picture, prints the counts, and gives the exit code.</summary>
    public static int Write(ParseResult parsed, SweepFolder folder, bool plots, bool strict)
    {
        IReadOnlyList<string> files = folder.SaveResults(plots);
        int code = Print(parsed, folder.Rows(), strict);
        Answer.Wrote(parsed, string.Join(" and ", files));
        return code;
    }

    /// <summary>Prints the counts of some rows and the first of their faults, and gives the exit code.</summary>
    public static int Print(ParseResult parsed, IEnumerable<SweepRow> rows, bool strict)
    {
        SortedDictionary<string, int> statuses = new(StringComparer.Ordinal), types = new(StringComparer.Ordinal);
        List<string> faults = [];
        List<int> pending = [], incomplete = [];
        int remarked = 0;
        bool allOk = true;
        foreach (SweepRow row in rows)
        {
            Count(statuses, row.Status.ToString().ToLowerInvariant());
            if (row.Excitability is { } type)
                Count(types, Caption(type));
            allOk &= row.Status == RowStatus.Ok;
            if (row.Status == RowStatus.Pending)
                pending.Add(row.Number);
            else if (row.Status != RowStatus.Ok && faults.Count < MostRowsNamed)
                faults.Add($"row {row.Number} {(row.Status == RowStatus.Failed ? "failed" : "is invalid")}: {row.Message}");
            else if (row is { Status: RowStatus.Ok, Complete: false })
                incomplete.Add(row.Number);
            else if (row is { Status: RowStatus.Ok, Codes.IsEmpty: false })
                remarked++;
        }

        if (incomplete.Count > 0)
            faults.Add($"Stable solutions may be missing or misjudged in row {Listed(incomplete)}. The column 'message' says why.");
        if (remarked > 0)
            faults.Add($"{remarked} of the rows that are complete have a remark in the column 'message'.");
        if (pending.Count > 0)
            faults.Add($"Not computed yet: row {Listed(pending)}. Run the same sweep or shards again to resume.");
        Answer.Warn(parsed, faults);

        int total = statuses.Values.Sum();
        List<string> lines = [$"Rows: {total}{(total > 0 ? $" ({Counts(statuses)})" : "")}"];
        if (types.Count > 0)
            lines.Add($"Excitability: {Counts(types)}");
        bool complete = allOk && incomplete.Count == 0;
        Answer.Text(parsed, [.. lines, complete ? "Every row is complete." : "Not every row is complete."]);
        return (strict ? complete : allOk) ? ExitCode.Done : ExitCode.Failed;
    }

    private static string Caption(Excitability type) => type switch
    {
        Excitability.TypeOne => "type I",
        Excitability.TypeTwo => "type II",
        Excitability.None => "without firing",
        _ => "unknown",
    };

    private static void Count(SortedDictionary<string, int> counts, string word) => counts[word] = counts.GetValueOrDefault(word) + 1;

    private static string Counts(SortedDictionary<string, int> counts) => string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"));

    private static string Listed(List<int> rows) => string.Join(", ", rows.Take(MostRowsNamed)) + (rows.Count > MostRowsNamed ? " and more" : "");
}
