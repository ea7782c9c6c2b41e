using System.CommandLine;
using Continuation.Cli.Reproduction;

namespace Continuation.Cli;

/// <summary><c>reproduce</c>: draws the published figures again, and sets computed values beside published ones.</summary>
internal static class ReproduceCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "One study, such as sodium or hodgkin-huxley. All unless given.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "The folder for the page, its pictures and its table. Without it only the values are computed.",
        };
        var check = new Option<string>("--check") { HelpName = "FILE", Description = "Fail if a value has drifted from this saved values.csv." };
        var command = new Command("reproduce", "Draw the published figures again, with a table of published against computed values.") { name, folder, check };
        command.SetWork((parsed, cancellation) =>
        {
            TextWriter error = parsed.InvocationConfiguration.Error;
            Study[] studies = Chosen(parsed.GetValue(name));

            // Read first: it may be the very file that is about to be replaced.
            var saved = parsed.GetValue(check) is { } table ? ValueTable.Load(table) : null;
            string? destination = OutputFolder.Created(parsed.GetValue(folder));
            using var runner = new RecipeRunner(cancellation);
            List<Row> rows = [];
            foreach (Study study in studies)
            {
                error.WriteLine($"Computing {study.Name}");
                rows.AddRange(study.Values.Select(value => new Row(study, value, runner.Run(value.Recipe) is { } outcome ? value.Read(outcome) : null)));
                foreach (Recipe recipe in study.Exhibits.Where(_ => destination is not null).SelectMany(exhibit => exhibit.Recipes))
                    runner.Draw(recipe, destination!);
            }

            Answer.Text(parsed, Lines(rows));
            if (destination is not null)
            {
                // One study has files of its own name, so that it does not replace the page of all.
                (string page, string values) = studies is [var only] ? ($"{only.Name}.md", $"{only.Name}.csv") : ("README.md", "values.csv");
                OutputFolder.Replace(Path.Combine(destination, page), output => StudyPage.Write(output, studies, rows));
                ValueTable.Save(Path.Combine(destination, values), rows);
                Answer.Wrote(parsed, Path.Combine(destination, page));
            }

            string[] problems =
            [
                .. runner.Problems,
                .. rows.Select(row => row.Against(row.Value.Reference, $"the reference ({row.Value.Source})")).OfType<string>(),
                .. saved is null ? [] : ValueTable.Drift(rows, saved),
            ];
            foreach (string problem in problems)
                error.WriteLine($"error: {problem}");
            return problems.Length == 0 ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static Study[] Chosen(string? name)
    {
        Study[] all = Study.All;
        string[] names = Array.ConvertAll(all, study => study.Name);
        return Array.FindAll(all, study => name is null || Names.Same(study.Name, name)) is [_, ..] chosen
            ? chosen
            : throw new InputException($"There is no study {Names.Quote(name!)}.{Names.Suggest(name!, names)} The studies are {string.Join(", ", names)}.");
    }

    private static IEnumerable<string> Lines(List<Row> rows) => rows.GroupBy(row => row.Study.Name).SelectMany(study => (string[])
    [
        $"{study.Key,-46}{"Published",-11}{"Computed",-17}Reference",
        .. study.Select(row => $"  {row.Value.Name,-44}{row.Value.Published,-11}{row.Shown,-17}{Row.Exactly(row.Value.Reference)} ({row.Value.Source})"),
    ]);
}
