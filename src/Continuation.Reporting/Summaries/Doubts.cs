namespace Continuation.Reporting.Summaries;

/// <summary>Puts a diagram's diagnostics into words.</summary>
internal static class Doubts
{
    /// <summary>Each message once, with the branches that it concerns; those that affect stable solutions come first.</summary>
    public static IEnumerable<(string Text, bool AffectsStable)> Of(Diagram diagram) => diagram.Diagnostics
        .GroupBy(diagnostic => diagnostic.Message)
        .Select(alike => (Text: Branches(alike) + alike.Key, AffectsStable: alike.Any(diagnostic => diagnostic.AffectsStable)))
        .OrderByDescending(doubt => doubt.AffectsStable);

    /// <summary>The sentence that says what was checked.</summary>
    public static string Checks(Diagram diagram) => diagram.CheckedAt.Length switch
    {
        0 when diagram.Options.Cycles && diagram.Regions.Sum(region => region.Samples.Length) is > 0 and int points =>
            $"Checked by simulation at {Words.Counted(points, "point")} of the plane.",
        0 => "No check by simulation was made.",
        int count => $"Checked by simulation at {Words.Counted(count, "value")} of {diagram.Ranges[0].Name}.",
    };

    /// <summary>The sentence that says whether the diagram is complete.</summary>
    public static string Verdict(Diagram diagram) =>
        !diagram.Complete ? "The diagram is incomplete: stable solutions may be missing or misjudged."
        : diagram.Resolution is { } resolution
            ? $"The diagram is complete: all that was seen is shown, and no stretch wider than {Digits.Show(100 * resolution, 2)}% of the range is unexplained."
        : diagram.Options.Cycles ? "The diagram is complete: no diagnostic affects stable solutions."
        : diagram.Model.IsMap ? "The diagram is complete for fixed points; periodic points were not sought."
        : "The diagram is complete for equilibria; cycles were not sought.";

    private static string Branches(IEnumerable<Diagnostic> alike)
    {
        int[] ids = [.. alike.Select(diagnostic => diagnostic.Branch).OfType<int>().Distinct().Order()];
        return ids.Length == 0 ? "" : $"{(ids.Length == 1 ? "branch" : "branches")} {string.Join(", ", ids)}: ";
    }
}
