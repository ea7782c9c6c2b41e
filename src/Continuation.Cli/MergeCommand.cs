using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>merge</c>: joins the shards of a sweep or a scan into what a single run would have written.</summary>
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
        var command = new Command("merge", "Join the shards of a sweep or a scan into its table and plot.") { shards, folder, noPlots, strict };
        command.SetWork((parsed, cancellation) =>
        {
            string[] paths = parsed.GetRequiredValue(shards);
            bool plots = !parsed.GetValue(noPlots);
            T Join<T>(T[] parts, Func<T[], string, CancellationToken, T> merge) => parsed.GetValue(folder) is { } path
                ? merge(parts, OutputFolder.Checked(path), cancellation)
                : parts is [var only] ? only
                : throw new InputException("Say which folder to join these in, with --out DIR.");
            ScanFolder[] scans = [.. paths.Select(ScanFolder.Open).OfType<ScanFolder>()];
            if (scans.Length == paths.Length)
                return ScanCommand.Conclude(parsed, Join(scans, ScanFolder.Merge), plots);
            SweepFolder[] sources = Array.ConvertAll(paths, SweepFolder.Open);
            SweepFolder whole = Join(sources, SweepFolder.Merge);
            Answer.Warn(parsed, sources.SelectMany(source => source.Warnings));
            return SweepReport.Conclude(parsed, whole, shard: null, plots, parsed.GetValue(strict), cancellation);
        });
        return command;
    }
}
