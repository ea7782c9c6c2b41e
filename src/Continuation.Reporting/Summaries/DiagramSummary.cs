using Continuation.Reporting.Overview;

namespace Continuation.Reporting.Summaries;

/// <summary>All that a diagram says: what the model does, every special point in columns that a script can cut, and every doubt.</summary>
internal static class DiagramSummary
{
    public static IEnumerable<string> Lines(Diagram diagram)
    {
        var findings = new Findings(diagram);
        string[] table = Table(diagram, findings.Prominence.Points);

        // The opening may have left the screen by the end, so the verdict is given again.
        string[] closing = ["", Doubts.Checks(diagram), findings.Verdict];
        return [.. Opening(findings, findings.Overview), .. table, .. findings.Details().SelectMany(Indented), .. closing];
    }

    public static string[] Opening(Findings findings, Section overview) =>
        [findings.Headline, .. overview.Lines.Count > 0 ? Indented(overview) : [], findings.Verdict];

    public static string[] Indented(Section section) => ["", section.Heading, .. section.Lines.Select(line => "  " + line)];

    /// <summary>A blank line, the headings, and the points by rising parameter. Nothing if there are none.</summary>
    public static string[] Table(Diagram diagram, IEnumerable<SpecialPoint> points)
    {
        string[][] rows = SpecialTable.Of(diagram, points.OrderBy(Prominence.Place));
        return rows.Length == 1 ? [] : ["", .. Words.Aligned(rows)];
    }
}
