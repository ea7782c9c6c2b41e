using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>diagram</c>: from a model to its bifurcation diagram.</summary>
internal static class DiagramCommand
{
    public static Command Create()
    {
        var command = new Command("diagram", "Compute every branch of equilibria and cycles in a range, and draw them.");
        var modelOptions = new ModelOptions(command);
        var arguments = new DiagramArguments(command);
        var folder = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "The folder for diagram.json, the pictures and the page: out unless given.",
        };
        var noPlots = new Option<bool>("--no-plots") { Description = "Write diagram.json alone." };
        var verbose = new Option<bool>("--verbose") { Description = "Print every special point, stable range and diagnostic." };
        var from = new Option<string>("--from")
        {
            HelpName = "LABEL",
            Description = "Start at this special point of the diagram.json that is given as MODEL, in any one or two parameters.",
        };
        command.AddOptions(from, folder, noPlots, verbose);
        command.SetWork((parsed, cancellation) =>
        {
            string? label = parsed.GetValue(from);
            Diagram? saved = label is null ? null : modelOptions.LoadDiagram(parsed, from);
            Model model = arguments.Forced(parsed, saved?.Model ?? modelOptions.Load(parsed));
            if (saved is not null && model != saved.Model)
                throw new InputException("--input and --period cannot be used with --from: in a changed model the saved point is no solution.");
            string destination = OutputFolder.Checked(parsed.GetValue(folder) ?? "out", "diagram.json");
            ParameterRange[] ranges = saved is null || arguments.HasRanges(parsed) ? arguments.Ranges(parsed, model) : [.. saved.Ranges];
            DiagramOptions options = arguments.Options(parsed);
            bool plots = !parsed.GetValue(noPlots);
            if (plots && options.Threads != 1)
                DiagramFiles.PrepareToDraw();
            Diagram diagram;
            using (var progress = new ProgressLine(parsed.InvocationConfiguration.Error))
            {
                diagram = saved is not null ? saved.ComputeFrom(label!, ranges, options, progress, cancellation)
                    : ranges is [var first, var second] ? Diagram.ComputePlane(model, first, second, options, progress, cancellation)
                    : Diagram.Compute(model, ranges[0], options, progress, cancellation);
            }
            if (plots && diagram.Interrupted && IsSlowToDraw(diagram))
            {
                plots = false;
                parsed.InvocationConfiguration.Error.WriteLine("The pictures and the page are left out, to stop sooner. 'continuation plot' draws the result.");
            }
            DiagramFiles.Save(diagram.WithCommand(Typed(parsed)), destination, plots);
            Answer.Print(parsed, Summary.Of(diagram, modelWarnings: false, parsed.GetValue(verbose)));
            foreach (string file in DiagramFiles.SavedIn(destination))
                Answer.Wrote(parsed, file);
            bool failed = diagram.Branches.Any(FailsInDomain) || (arguments.IsStrict(parsed) && !diagram.Complete);
            return diagram.Interrupted ? ExitCode.Interrupted : failed ? ExitCode.Failed : ExitCode.Done;
        });
        return command;
    }

    /// <summary>The page of a result with so many numbers takes a good part of a second.</summary>
    private static bool IsSlowToDraw(Diagram diagram) => (long)diagram.Model.Variables.Length * diagram.Branches.Sum(branch => branch.Points.Length) > 100_000;

    private static bool FailsInDomain(Branch branch) =>
        (branch.Start.Reason == EndReason.Failed && branch.Points is not [{ Physical: false }, ..])
        || (branch.End.Reason == EndReason.Failed && branch.Points is not [.., { Physical: false }]);

    /// <summary>The command line, without the options that say how and where to run: they do not change the result.</summary>
    private static string Typed(ParseResult parsed)
    {
        string[] words = [.. parsed.Tokens.Select(token => token.Value).Where(word => word != "--verbose")];
        static bool IsIncidental(string word) => word is "--threads" or "--out" or TimeLimit.Name;
        return "continuation "
            + string.Join(' ', words.Where((word, k) => !IsIncidental(word) && !(k > 0 && IsIncidental(words[k - 1]))).Select(ShellWord.Quote));
    }
}
