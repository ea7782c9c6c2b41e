using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>merge</c>: joins the shards of a sweep into what a single run would have written.</summary>
internal static class MergeCommand
{
    public static Command Create()
    {
        var shards = new Argument<string[]>("DIR")
        {
            Description = "The folder that the shards shared, or the folder of each.",
            Arity = ArgumentArity.OneOrMore,
        };
        var folder = new Option<string>("--out") { HelpName = "DIR", Description = "The folder to join them in. Needed if there are several." };
        var noPlots = SweepReport.NoPlotsOption();
        var strict = new Option<bool>("--strict") { Description = "Exit with code 3 unless every row is complete." };
        var command = new Command("merge", "Join the shards of a sweep into its table and plot.") { shards, folder, noPlots, strict };
        command.SetAction((parsed, cancellation) =>
        {
            SweepFolder[] sources = Array.ConvertAll(parsed.GetRequiredValue(shards), SweepFolder.Open);
            SweepFolder whole = parsed.GetValue(folder) is { } path ? SweepFolder.Merge(sources, OutputFolder.Checked(path), cancellation)
                : sources is [var only] ? only
                : throw new InputException("Say which folder to join these in, with --out DIR.");
            Answer.Warn(parsed, sources.SelectMany(source => source.Warnings));
            bool plots = !parsed.GetValue(noPlots);
            return Task.FromResult(SweepReport.Conclude(parsed, whole, shard: null, plots, parsed.GetValue(strict), cancellation));
        });
        return command;
    }
}
