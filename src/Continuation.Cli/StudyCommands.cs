using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>dissect</c>, <c>sensitivity</c> and <c>screen</c>: each prints its answer, and writes a table and pictures.</summary>
internal static class StudyCommands
{
    private const string Folder = "The folder for the table and the pictures: out unless given.";

    public static Command Dissect()
    {
        var slow = new Option<string[]>("--slow") { HelpName = "NAME", Description = "A slow variable. Twice for two. Chosen by their speeds unless given." };
        Option<bool> json = Answer.JsonOption();
        var command = new Command("dissect", "Lay a burst over the diagram of its fast subsystem, and name it.") { slow, json };
        var (model, pictures, effort) = (new ModelOptions(command), new PictureOptions(command, Folder, "out"), new EffortOptions(command));
        command.SetWork((parsed, cancellation) =>
        {
            Model burster = model.Load(parsed);
            pictures.CheckFolder(parsed, "solution.csv");
            string[] names = [.. (parsed.GetValue(slow) ?? []).SelectMany(given => given.Split(',', StringSplitOptions.TrimEntries))];
            Dissection dissection;
            using (var progress = new ProgressLine(parsed.InvocationConfiguration.Error))
                dissection = Dissection.Compute(burster, names, effort.Read(parsed, new() { Doublings = 0 }), progress, cancellation);
            Answer.Print(parsed, Summary.Of(dissection), parsed.GetValue(json));
            pictures.RenewFile(parsed, "solution.csv", wanted: true, path => StudyFiles.SaveTable(dissection, path));
            pictures.RenewFile(parsed, "fast", wanted: true, path => DiagramFiles.Save(dissection.Fast, path, plots: false));
            pictures.Renew(parsed, "dissection", wanted: true, (path, title) => StudyFiles.Draw(dissection, path, title));
            pictures.Renew(parsed, "drift", !dissection.Drift.IsEmpty, (path, title) => StudyFiles.DrawDrift(dissection, path, title));
            pictures.Renew(parsed, "solution", dissection.Solution.Times.Length > 1, (path, title) => StudyFiles.DrawTrace(dissection, path, title));
            return ExitCode.Done;
        });
        return command;
    }

    public static Command Sensitivities()
    {
        var point = new Option<string>("--point")
        {
            HelpName = "LABEL",
            Description = "With a saved diagram as MODEL: differentiate the place of this special point."
        };
        Option<bool> json = Answer.JsonOption();
        var command = new Command("sensitivity", "Rank the parameters by their effect on an equilibrium, a period or a special point.") { point, json };
        var (model, pictures) = (new ModelOptions(command), new PictureOptions(command, Folder, "out"));
        command.SetWork((parsed, cancellation) =>
        {
            pictures.CheckFolder(parsed, "sensitivity.csv");
            Sensitivity result = parsed.GetValue(point) is { } label
                ? Sensitivity.Of(model.LoadDiagram(parsed, point), label, cancellation)
                : Sensitivity.Of(model.Load(parsed), cancellation);
            Answer.Print(parsed, Summary.Of(result), parsed.GetValue(json));
            pictures.RenewFile(parsed, "sensitivity.csv", wanted: true, path => StudyFiles.SaveTable(result, path));
            pictures.Renew(parsed, "sensitivity", wanted: true, (path, title) => StudyFiles.Draw(result, path, title));
            return ExitCode.Done;
        });
        return command;
    }

    public static Command Screen()
    {
        var factor = new Option<string>("--factor")
        {
            HelpName = "F",
            Description = $"Vary each parameter from 1/F to F times its value: {Screening.UsualFactor} unless given."
        };
        Option<bool> json = Answer.JsonOption();
        var command = new Command("screen", "Find the parameters that can change what is stable, the nearest change first.") { factor, json };
        var (model, pictures, effort) = (new ModelOptions(command), new PictureOptions(command, Folder, "out"), new EffortOptions(command, "quick"));
        command.SetWork((parsed, cancellation) =>
        {
            Model screened = model.Load(parsed);
            pictures.CheckFolder(parsed, "screen.csv");
            DiagramOptions options = effort.Read(parsed, new() { Effort = DiagramEffort.Quick, Doublings = 0 });
            Screening result;
            using (var progress = new ProgressLine(parsed.InvocationConfiguration.Error))
                result = Screening.Compute(screened, OptionValue.Number(parsed, factor) ?? Screening.UsualFactor, options, progress, cancellation);
            Answer.Print(parsed, Summary.Of(result), parsed.GetValue(json));
            pictures.RenewFile(parsed, "screen.csv", wanted: true, path => StudyFiles.SaveTable(result, path));
            pictures.Renew(parsed, "screen", wanted: true, (path, title) => StudyFiles.Draw(result, path, title));
            return result.Interrupted ? ExitCode.Interrupted : ExitCode.Done;
        });
        return command;
    }
}
