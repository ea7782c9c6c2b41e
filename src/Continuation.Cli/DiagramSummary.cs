using Continuation.Reporting.Files;
using Continuation.Reporting.Summaries;

namespace Continuation.Cli;

/// <summary>Prints a diagram's special points and what follows from them, as plain columns that a script can cut.</summary>
internal static class DiagramSummary
{
    public static void Print(Diagram diagram, TextWriter output)
    {
        var findings = new Findings(diagram);
        List<string> lines = [findings.Headline];
        if (!diagram.SpecialPoints.IsEmpty)
            lines.AddRange(["", .. Aligned(SpecialTable.Of(diagram))]);
        foreach (Section section in findings.Sections())
            lines.AddRange(["", section.Heading, .. section.Lines.Select(line => "  " + line)]);

        // One write, since the console flushes after each.
        output.WriteLine(string.Join(output.NewLine, lines.Select(PlainText.Of)));
    }

    private static IEnumerable<string> Aligned(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
