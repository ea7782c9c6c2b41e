using System.CommandLine;
using Continuation.Cli.Sweeping;

namespace Continuation.Cli;

/// <summary><c>merge</c>: joins the shards of a sweep into what a single run would have written.</summary>
internal static class MergeCommand
{
    public static Command Create()
    {
        var shards = new Argument<string[]>("DIR") { Description = "The folder that the shards shared, or the folder of each.", Arity = ArgumentArity.OneOrMore };
        var folder = new Option<string>("--out") { HelpName = "DIR", Description = "The folder to join them in. Needed if there are several." };
        var noPlots = SweepReport.NoPlotsOption();
        var command = new Command("merge", "Join the shards of a sweep into its table and plot.") { shards, folder, noPlots };
        command.SetAction((parsed, cancellation) =>
        {
            SweepFolder[] sources = Array.ConvertAll(parsed.GetRequiredValue(shards), SweepFolder.Open);
            foreach (SweepFolder source in sources)
                source.Require(sources[0].Manifest, $"'{sources[0].Location}'");
            SweepFolder whole = OutputFolder.Created(parsed.GetValue(folder)) is { } path ? SweepFolder.Claim(path, sources[0].Manifest)
                : sources is [var only] ? only
                : throw new InputException("Say which folder to join these in, with --out DIR.");
            foreach (SweepFolder source in sources.Where(source => source != whole))
                whole.Adopt(source, cancellation);
            return Task.FromResult(SweepReport.Write(parsed, whole, !parsed.GetValue(noPlots)));
        });
        return command;
    }
}
