namespace Continuation.Cli.Reproduction;

/// <summary>The Markdown page that shows each figure with its commands, and each study's table of values.</summary>
internal static class StudyPage
{
    private const string Opening = """
        # Reference diagrams

        Published results, computed again. `continuation reproduce --out reference-diagrams` writes this page, its pictures and
        its table; `continuation reproduce --check reference-diagrams/values.csv` fails if a value has drifted from the table.
        Each picture comes from the commands under it and from nothing else. `continuation models NAME` prints a model.

        In the tables, *Computed* is this program's value, and *Reference* was computed beforehand, independently:

        | Source | Method |
        |---|---|
        | AUTO-07p | Version 0.9.2, with exact Jacobians and tolerances of 1e-9 |
        | shooting | Variational equations at two step sizes; AUTO agrees on the first three doublings |
        | SciPy | Integration at a tolerance of 1e-9 or tighter |
        | closed form | The roots of a quadratic |

        In bifurcation diagrams equilibria are black and cycles orange, with their maximum and minimum; stable is solid and
        unstable dashed. HB is a Hopf point, SN a fold of equilibria, SNC a fold of cycles, PD a period doubling and HC a
        homoclinic orbit.
        """;

    public static void Write(TextWriter page, IReadOnlyList<Study> studies, IReadOnlyList<Row> rows)
    {
        page.WriteLine(Opening);
        page.WriteLine();
        foreach (Study study in studies)
            page.WriteLine($"- [{study.Heading}](#{Anchor(study.Heading)})");
        foreach (Study study in studies)
        {
            page.WriteLine($"\n## {study.Heading}\n\n{study.Text}");
            WriteValues(page, [.. rows.Where(row => row.Study == study)]);
            foreach (Exhibit exhibit in study.Exhibits)
                WriteExhibit(page, exhibit);
        }
    }

    private static string Anchor(string heading) => string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c == '-'));

    private static void WriteValues(TextWriter page, Row[] rows)
    {
        if (rows.Length == 0)
            return;
        page.WriteLine("\n| Quantity | Published | Computed | Reference | Source | Remark |\n|---|---|---|---|---|---|");
        foreach ((Value value, string shown) in rows.Select(row => (row.Value, row.Shown)))
            page.WriteLine($"| {value.Name} | {value.Published} | {shown} | {Row.Exactly(value.Reference)} | {value.Source} | {value.Remark} |");

        Recipe[] unseen = [.. rows.Select(row => row.Value.Recipe).Distinct().Except(rows[0].Study.Exhibits.SelectMany(exhibit => exhibit.Recipes))];
        if (unseen.Length == 0)
            return;
        page.WriteLine("\nThe values come from the figures' commands and from these:");
        WriteCommands(page, unseen);
    }

    private static void WriteExhibit(TextWriter page, Exhibit exhibit)
    {
        string[] pictures = [.. exhibit.Recipes.SelectMany(recipe => recipe.Pictures)];
        string width = pictures.Length switch { 1 => "70%", _ => "48%" };
        page.WriteLine($"\n{exhibit.Caption}\n\n<p>");
        foreach (string picture in pictures)
            page.WriteLine($"<img src=\"{picture}\" alt=\"{picture[..^".png".Length].Replace('/', ' ')}\" width=\"{width}\">");
        page.WriteLine("</p>");
        WriteCommands(page, exhibit.Recipes);
    }

    private static void WriteCommands(TextWriter page, Recipe[] recipes) =>
        page.WriteLine($"\n```sh\n{string.Concat(recipes.Select(recipe => $"continuation {recipe.Line}\n"))}```");
}
