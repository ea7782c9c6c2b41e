using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>diagram: from a model to its bifurcation diagram.</summary>
internal static class DiagramCommand
{
    public static Command Create()
    {
        var command = new Command("diagram", "Compute every branch of equilibria and cycles in a range, and draw them.");
        var modelOptions = new ModelOptions(command);
        var arguments = new DiagramArguments(command);
        var folder = new Option<string>("--out") { HelpName = "DIR", Description = "The folder for diagram.json, the pictures and the page: out unless given." };
        var noPlots = new Option<bool>("--no-plots") { Description = "Write diagram.json alone." };
        command.Options.Add(folder);
        command.Options.Add(noPlots);
        command.SetAction((parsed, cancellation) =>
        {
            Model model = modelOptions.Load(parsed);
            string destination = OutputFolder.Checked(parsed.GetValue(folder) ?? "out");
            Diagram diagram = Compute(model, arguments.Ranges(parsed, model), arguments.Options(parsed), parsed.InvocationConfiguration.Error, cancellation);
            DiagramFiles.Save(diagram.WithCommand(Typed(parsed)), destination, plots: !parsed.GetValue(noPlots));
            Answer.Print(parsed, Summary.Of(diagram));
            foreach (string file in DiagramFiles.SavedIn(destination))
                Answer.Wrote(parsed, file);
            bool failed = diagram.Branches.Any(branch => branch.Start.Reason == EndReason.Failed || branch.End.Reason == EndReason.Failed)
                || (arguments.IsStrict(parsed) && !diagram.Complete);
            return Task.FromResult(diagram.Interrupted ? ExitCode.Interrupted : failed ? ExitCode.Failed : ExitCode.Done);
        });
        return command;
    }

    private static Diagram Compute(Model model, ParameterRange[] ranges, DiagramOptions options, TextWriter error, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(error);
        return ranges is [var first, var second]
            ? Diagram.ComputePlane(model, first, second, options, progress, cancellation)
            : Diagram.Compute(model, ranges[0], options, progress, cancellation);
    }

    /// <summary>The command line, without the options that say how and where to run: they do not change the result.</summary>
    private static string Typed(ParseResult parsed)
    {
        string[] words = [.. parsed.Tokens.Select(token => token.Value)];
        static bool IsIncidental(string word) => word is "--threads" or "--out";
        static string Quote(string word) => word.All(c => char.IsLetterOrDigit(c) || "-_=:./+".Contains(c)) ? word : $"'{word.Replace("'", "'\\''")}'";
        return "continuation " + string.Join(' ', words.Where((word, k) => !IsIncidental(word) && !(k > 0 && IsIncidental(words[k - 1]))).Select(Quote));
    }
}
