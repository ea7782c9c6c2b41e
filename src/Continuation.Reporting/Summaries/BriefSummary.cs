using Continuation.Reporting.Overview;

namespace Continuation.Reporting.Summaries;

/// <summary>
/// A diagram on one screen. The opening is never cut. The other parts share what room is left: each first gets a few lines,
/// in order of importance, and then as many as it has. What is cut is counted.
/// </summary>
internal sealed class BriefSummary
{
    private const int MostLines = 40;
    private const int MostRegions = 8;
    private const int MostLabels = 6;
    private const int LeastRows = 6;

    // A part takes a blank line and a heading besides its own lines.
    private const int Frame = 2;

    private readonly Diagram diagram;
    private readonly Findings findings;
    private readonly Prominence prominence;

    private BriefSummary(Diagram diagram)
    {
        (this.diagram, findings) = (diagram, new(diagram));
        prominence = findings.Prominence;
    }

    public static IEnumerable<string> Lines(Diagram diagram) => new BriefSummary(diagram).Compose();

    private static Section Cut(Section section, int lines) => section.Lines.Count <= lines
        ? section
        : new($"{section.Heading} ({lines} of {section.Lines.Count})", [.. section.Lines.Take(lines)]);

    private List<string> Compose()
    {
        string[] opening = DiagramSummary.Opening(findings, Cut(findings.Overview, diagram.Ranges.Length == 2 ? MostRegions : MostLines));
        Section families = new("Families of points", [.. prominence.Families.Select(Describe)]);
        Part incomplete = new(findings.Incomplete, 2, 5), warnings = new(findings.Warnings, 1, 3), family = new(families, 1, 4);
        Part table = new(new("", [.. prominence.Major.Select(special => special.Label)]), LeastRows, MostLines);
        Part model = new(findings.About, 1, 4), onsets = new(findings.MainOnsets, 2, 4), unphysical = new(findings.Unphysical, 1, 1);
        Part curves = new(findings.Curves, 0, MostLines), notes = new(findings.Notes(prominence.Major), 1, 3);
        Part abbreviations = new(Abbreviations.Of(diagram, prominence.Major), 1, MostLines);

        // Two lines close the summary.
        int room = MostLines - opening.Length - Frame;
        Part[] byImportance = [incomplete, table, warnings, family, abbreviations, onsets, notes, model, unphysical, curves];
        foreach (Part part in byImportance)
            room -= part.Grow(part.Least, room);
        foreach (Part part in byImportance)
            room -= part.Grow(part.Most, room);

        SpecialPoint[] rows = [.. prominence.Major.Take(table.Count)];
        Section Shown(Part part) => part == abbreviations ? Abbreviations.Of(diagram, rows, part.Count)
            : part == notes ? Cut(findings.Notes(rows), part.Count)
            : Cut(part.Section, part.Count);
        Part[] inOrder = [family, abbreviations, curves, onsets, model, unphysical, notes, incomplete, warnings];
        var sections = inOrder.Where(part => part.Count > 0).Select(Shown).Where(section => section.Lines.Count > 0);
        bool lacksWarnings = warnings.Count == 0 && warnings.Section.Lines.Count > 0;
        return [.. opening, .. DiagramSummary.Table(diagram, rows), .. sections.SelectMany(DiagramSummary.Indented), "", Closing(rows, lacksWarnings)];
    }

    private string Closing(SpecialPoint[] rows, bool lacksWarnings)
    {
        SpecialPoint[] others = [.. prominence.Points.Except(rows).Except(prominence.Families.SelectMany(family => family.Points))];
        List<string> left = [];
        if (others.Length > 0)
            left.Add($"{Words.Counted(others.Length, "further point")} ({Words.Listed(Words.Labels(others), MostLabels)})");
        if (lacksWarnings)
            left.Add(Words.Counted(findings.Warnings.Lines.Count, "warning"));
        return (left.Count == 0 ? "" : $"Not shown: {string.Join(" and ", left)}. ") + "--verbose, the page and diagram.json have everything.";
    }

    private string Describe(Family family)
    {
        if (family.Cascade is { } cascade)
            return $"period-doubling cascade {findings.Describe(cascade)}";
        string low = Digits.Show(family.Points.Min(Prominence.Place), 4), high = Digits.Show(family.Points.Max(Prominence.Place), 4);
        return $"{Terms.Of(diagram.Model).Peak} adding, {diagram.Ranges[0].Name} from {low} to {high}: "
            + $"{family.Points.Count} points ({Words.Listed(Words.Labels(family.Points), MostLabels)})";
    }

    /// <summary>A section, with the lines that it gets at first and at most.</summary>
    private sealed class Part(Section section, int least, int most)
    {
        public Section Section => section;

        public int Least => least;

        public int Most => most;

        public int Count { get; private set; }

        /// <summary>Takes up to so many lines in all, and returns the room that this uses.</summary>
        public int Grow(int wanted, int room)
        {
            int frame = Count == 0 ? Frame : 0, more = Math.Min(Math.Min(wanted, section.Lines.Count) - Count, room - frame);
            if (more <= 0)
                return 0;
            Count += more;
            return frame + more;
        }
    }
}
