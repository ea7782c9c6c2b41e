using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>sweep</c>: a diagram for each row of a table or a grid of parameter values.</summary>
internal static class SweepCommand
{
    public static Command Create()
    {
        var command = new Command("sweep", "Compute a diagram for each row of a table or grid of values. Run it again to resume.");
        var modelOptions = new ModelOptions(command);
        var arguments = new DiagramArguments(command, planes: false);
        var sets = new SetOptions(command);
        var folder = new Option<string>("--out") { HelpName = "DIR", Description = "The folder to write to, or to resume.", Required = true };
        var shard = new Option<string>("--shard") { HelpName = "I/N", Description = "Compute only rows I, I+N, I+2N, ...; 'merge' joins the shards." };
        var keep = new Option<bool>("--keep-diagrams") { Description = "Save each row's whole diagram too, for 'plot' and 'export'." };
        var noPlots = SweepReport.NoPlotsOption();
        command.AddOptions(folder, shard, keep, noPlots);
        command.SetWork((parsed, cancellation) =>
        {
            Shard? part = OptionValue.Shard(parsed, shard);
            Model model = arguments.Forced(parsed, modelOptions.Load(parsed));
            Sweep rows = sets.Load(parsed, model, arguments.Ranges(parsed, model)[0], cancellation);
            Sweep sweep = rows with { Options = arguments.Options(parsed), KeepDiagrams = parsed.GetValue(keep) };
            Answer.Warn(parsed, sweep.Warnings);

            string destination = OutputFolder.Checked(parsed.GetRequiredValue(folder), "sweep.csv");
            SweepFolder store;
            using (var progress = new ProgressLine(parsed.InvocationConfiguration.Error))
                store = sweep.Run(destination, part, progress, cancellation);
            Answer.Warn(parsed, store.Warnings);
            bool strict = arguments.IsStrict(parsed);
            int code = SweepReport.Conclude(parsed, store, part, !parsed.GetValue(noPlots), strict, cancellation);
            return cancellation.IsCancellationRequested ? ExitCode.Interrupted : code;
        });
        return command;
    }
}
