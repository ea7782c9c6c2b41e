using System.CommandLine;
using Continuation.Cli.Sweeping;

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
        foreach (Option option in (Option[])[folder, shard, keep, noPlots])
            command.Options.Add(option);
        command.SetAction((parsed, cancellation) =>
        {
            TextWriter error = parsed.InvocationConfiguration.Error;
            Shard? part = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
            Model model = modelOptions.Load(parsed);
            model.RequireAutonomous();
            ParameterRange range = arguments.Ranges(parsed, model)[0];
            range = new(model.Parameters[model.ParameterIndex(range.Name)], range.Low, range.High);
            var sweep = new Sweep(model, range, arguments.Options(parsed), sets.Load(parsed, model, range.Name), parsed.GetValue(keep));

            var store = SweepFolder.Claim(OutputFolder.Created(parsed.GetRequiredValue(folder))!, Manifest.Of(sweep));
            new SweepRunner(sweep, store, part ?? Shard.Whole, error).Run(cancellation);
            int code = part is null ? SweepReport.Write(parsed, store, !parsed.GetValue(noPlots)) : SweepReport.Print(parsed, store, part);
            return Task.FromResult(cancellation.IsCancellationRequested ? ExitCode.Interrupted : code);
        });
        return command;
    }
}
