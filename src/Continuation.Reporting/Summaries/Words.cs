using System.Globalization;

namespace Continuation.Reporting.Summaries;

/// <summary>Counts and lists in a sentence, and tables in columns.</summary>
internal static class Words
{
    public static string Counted(int count, string one, string? many = null) => $"{count} {(count == 1 ? one : many ?? one + "s")}";

    /// <summary>As in "a, b and c". Of too many, the last are counted.</summary>
    public static string Listed(IReadOnlyList<string> items, int most) => items.Count switch
    {
        1 => items[0],
        var count when count > most => $"{string.Join(", ", items.Take(most - 1))} and {count - most + 1} more",
        _ => $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}",
    };

    /// <summary>The rows of a table, with each column as wide as its widest cell.</summary>
    public static IEnumerable<string> Aligned(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    /// <summary>The points' labels, with runs of three or more shortened, as in PD1-PD6.</summary>
    public static string[] Labels(IEnumerable<SpecialPoint> points) =>
    [
        .. points.OrderBy(special => special.Kind).ThenBy(Number)
            .Select((special, i) => (special.Label, Run: (special.Kind, Number(special) - i)))
            .GroupBy(item => item.Run, item => item.Label)
            .SelectMany(run => run.Count() >= 3 ? [$"{run.First()}-{run.Last()}"] : run.ToArray()),
    ];

    private static int Number(SpecialPoint special) =>
        int.TryParse([.. special.Label.Where(char.IsAsciiDigit)], CultureInfo.InvariantCulture, out int number) ? number : 0;
}
