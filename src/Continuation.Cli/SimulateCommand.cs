using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>simulate</c>: follows a model in time, measures its firing and draws it.</summary>
internal static class SimulateCommand
{
    // The pictures of so many samples take about half a second.
    private const int MostQuickSamples = 200_000;

    public static Command Create()
    {
        var command = new Command("simulate", "Follow a model in time: spikes, period, traces and projections.");
        var modelOptions = new ModelOptions(command);
        var run = new RunOptions(command, "How long to simulate. The model's 'total' unless given.");
        var pictures = new PictureOptions(command, "The folder for trajectory.csv and the pictures. Without it only the measures are printed.");
        var transient = new Option<string>("--transient") { HelpName = "T", Description = "Leave this much of the start out of the files and the measures." };
        var interval = new Option<string>("--dt") { HelpName = "DT", Description = "Sample evenly, this far apart. It does not change the solution." };
        var tolerance = new Option<string>("--tolerance") { HelpName = "TOL", Description = "The relative error allowed in a step: 1e-10 unless given." };
        var variable = new Option<string>("--variable")
        {
            HelpName = "NAME",
            Description = "The variable whose spikes and period are measured. The first unless given.",
        };
        var spike = new Option<string>("--spike")
        {
            HelpName = "CONDITION",
            Description = "Count a spike whenever this comes to hold, such as 'V>0', instead of at each large peak.",
        };
        var section = new Option<string>("--section")
        {
            HelpName = "CONDITION",
            Description = "A Poincaré section: record the state whenever this comes to hold, such as 'z>27' or 'sin(t)>0'.",
        };
        var trace = new Option<string[]>("--trace")
        {
            HelpName = "A,B,...",
            Description = "A panel of the trace, with these variables, outputs or inputs. Repeatable.",
        };
        var projected = new Option<string>("--axes")
        {
            HelpName = "A,B[,C]",
            Description = "The axes of the projection. The first two or three variables unless given.",
        };
        var lyapunov = new Option<bool>("--lyapunov") { Description = "Measure all Lyapunov exponents. Without --time, over a long run that suits the model." };
        var noPlots = new Option<bool>("--no-plots") { Description = "Write trajectory.csv alone." };
        Option<bool> json = Answer.JsonOption();
        command.AddOptions(transient, interval, tolerance, variable, spike, section, lyapunov, trace, projected, noPlots, json);

        command.SetWork((parsed, cancellation) =>
        {
            Model model = modelOptions.Load(parsed);
            SimulationOptions options = run.Read(parsed, model);
            options = options with
            {
                Transient = OptionValue.Number(parsed, transient) ?? 0,
                SampleInterval = OptionValue.Number(parsed, interval),
                Tolerance = OptionValue.Number(parsed, tolerance) ?? options.Tolerance,
                Variable = parsed.GetValue(variable),
                SpikeCondition = parsed.GetValue(spike),
                Section = parsed.GetValue(section),
                Lyapunov = parsed.GetValue(lyapunov),
            };
            ImmutableArray<string> drawable = [.. model.Variables, .. model.Outputs, .. options.Inputs.Keys];
            string[][] panels = [.. (parsed.GetValue(trace) ?? []).Select(list => KnownNames(model, list, drawable))];
            string[] axes = parsed.GetValue(projected) is { } list ? KnownNames(model, list, drawable) : [.. model.Variables.Take(3)];
            if (parsed.GetValue(projected) is not null && axes.Length is not (2 or 3))
                throw new InputException("--axes takes two or three names, with commas between them.");
            string? folder = pictures.CreateFolder(parsed, "trajectory.csv");

            var trajectory = Trajectory.Simulate(model, options, cancellation);
            Answer.Print(parsed, Summary.Of(trajectory), parsed.GetValue(json));
            bool cutShort = false;
            if (folder is not null)
            {
                string table = Path.Combine(folder, "trajectory.csv");
                TrajectoryFiles.Save(trajectory, table);
                Answer.Wrote(parsed, table);
                bool plots = !parsed.GetValue(noPlots);
                Draw("trace", plots, (path, title) => TrajectoryFiles.DrawTrace(trajectory, path, panels, title));
                Draw("projection", plots && axes.Length > 1, (path, title) => TrajectoryFiles.DrawProjection(trajectory, path, axes, title));
                pictures.RenewFile(parsed, "section.csv", options.Section is not null, path => TrajectoryFiles.SaveSection(trajectory, path));
                Draw("section", plots && !trajectory.SectionTimes.IsEmpty, (path, title) => TrajectoryFiles.DrawSection(trajectory, path, title));
            }
            int code = Conclude(trajectory, parsed.InvocationConfiguration.Error);
            return cutShort ? ExitCode.Interrupted : code;

            void Draw(string name, bool wanted, Action<string, string?> draw)
            {
                CancellationToken stop = trajectory.Times.Length > MostQuickSamples ? cancellation : CancellationToken.None;
                try
                {
                    pictures.Renew(parsed, name, wanted, (path, title) => AllOrNothing.Run(() => draw(path, title), stop));
                }
                catch (OperationCanceledException) when (stop.IsCancellationRequested)
                {
                    cutShort = true;
                    pictures.Renew(parsed, name, wanted: false, draw);
                    parsed.InvocationConfiguration.Error.WriteLine($"The {name} is not drawn, to stop sooner.");
                }
            }
        });
        return command;
    }

    private static string[] KnownNames(Model model, string list, ImmutableArray<string> known) => Array.ConvertAll(
        list.Split(',', StringSplitOptions.TrimEntries),
        name => known.Contains(model.FullName(name)) ? model.FullName(name) : throw Names.Unknown("variable", name, known));

    private static int Conclude(Trajectory trajectory, TextWriter error)
    {
        if (trajectory.Failure is { } failure)
        {
            error.WriteLine($"error: {failure} The results are those of the run up to there.");
            return ExitCode.Failed;
        }
        if (trajectory.Interrupted)
            error.WriteLine(FormattableString.Invariant($"Interrupted at t = {trajectory.Times[^1]:g7}. The results are those of the run up to there."));
        return trajectory.Interrupted ? ExitCode.Interrupted : ExitCode.Done;
    }
}
