namespace Continuation.Reporting.Summaries;

/// <summary>A diagram's special points and what follows from them, as plain columns that a script can cut.</summary>
internal static class DiagramSummary
{
    public static IEnumerable<string> Lines(Diagram diagram)
    {
        var findings = new Findings(diagram);
        List<string> lines = [findings.Headline];
        var folded = new FoldedPoints(new DomainSplit(diagram).Inside, findings.Prominence);
        if (folded.Listed.Count > 0)
            lines.AddRange(["", .. Aligned(SpecialTable.Of(diagram, folded.Listed))]);
        if (folded.Lines.Count > 0)
            lines.AddRange(["", "Further points, each listed in diagram.json and on the page", .. folded.Lines.Select(line => "  " + line)]);
        foreach (Section section in findings.Sections())
            lines.AddRange(["", section.Heading, .. section.Lines.Select(line => "  " + line)]);
        return [.. lines, "", Doubts.Checks(diagram), Doubts.Verdict(diagram)];
    }

    private static IEnumerable<string> Aligned(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
