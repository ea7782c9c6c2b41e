using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>What <c>sweep</c> and <c>merge</c> say of the rows, and their exit code.</summary>
internal static class SweepReport
{
    private const int MostRowsNamed = 10;

    // The table and the picture of so many finished rows take about half a second.
    private const int MostQuickRows = 2000;

    // A pending row has no file to read, so this many cost as much as a finished one.
    private const int PendingPerFinished = 5;

    public static Option<bool> NoPlotsOption() => new("--no-plots") { Description = "Leave out the picture." };

    /// <summary>
    /// Writes the table and the picture unless this is one shard, prints the counts, and gives the exit code. That takes up
    /// to minutes for a large sweep, so there it gives way to a cancellation. The rows' own files are safe by now.
    /// </summary>
    public static int Conclude(
        ParseResult parsed, SweepFolder folder, Shard? shard, bool plots, bool strict, CancellationToken cancellation)
    {
        CancellationToken stop = IsQuick(folder.Rows(shard)) ? CancellationToken.None : cancellation;
        try
        {
            IReadOnlyList<string> files = shard is null ? AllOrNothing.Run(() => folder.SaveResults(plots), stop) : [];
            int code = Print(parsed, folder.Rows(shard), strict, stop);
            if (files.Count > 0)
                Answer.Wrote(parsed, string.Join(" and ", files));
            return code;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            parsed.InvocationConfiguration.Error.WriteLine(
                "The finished rows are kept. To stop sooner, the table and the picture are not brought up to date: "
                + $"'continuation merge {ShellWord.Quote(folder.Location)}' does that, and the same command resumes.");
            return ExitCode.Interrupted;
        }
    }

    private static bool IsQuick(IEnumerable<SweepRow> rows)
    {
        int cost = 0;
        foreach (SweepRow row in rows)
        {
            cost += row.Status == RowStatus.Pending ? 1 : PendingPerFinished;
            if (cost > MostQuickRows * PendingPerFinished)
                return false;
        }

        return true;
    }

    /// <summary>Prints the counts of some rows and the first of their faults, and gives the exit code.</summary>
    private static int Print(ParseResult parsed, IEnumerable<SweepRow> rows, bool strict, CancellationToken cancellation)
    {
        SortedDictionary<string, int> statuses = new(StringComparer.Ordinal), types = new(StringComparer.Ordinal);
        List<string> faults = [];
        List<int> pending = [], incomplete = [];
        int remarked = 0;
        bool allOk = true;
        foreach (SweepRow row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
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
