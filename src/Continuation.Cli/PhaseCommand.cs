using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>phase</c>: draws the phase plane of two variables.</summary>
internal static class PhaseCommand
{
    public static Command Create()
    {
        var command = new Command("phase", "Draw a phase plane: nullclines, direction field, equilibria, separatrices, cycles and trajectories.");
        var modelOptions = new ModelOptions(command);
        var pictures = new PictureOptions(command, "The folder for the pictures: out unless given.", defaultFolder: "out");
        var x = new Option<string>("--x")
        {
            HelpName = "NAME[=LOW:HIGH]",
            Description = "The variable across, and its range. The first, and a range that shows what was found, unless given.",
        };
        var y = new Option<string>("--y")
        {
            HelpName = "NAME[=LOW:HIGH]",
            Description = "The upright variable, and its range. Any other variables are frozen at their initial values.",
        };
        var start = new Option<string[]>("--start")
        {
            HelpName = "NAME=VALUE,...",
            Description = "Draw a trajectory from here rather than from the initial values. Repeatable.",
        };
        var time = new Option<string>("--time") { HelpName = "T", Description = "Follow the trajectories for this long, and draw them against time as well." };
        Option<bool> json = Answer.JsonOption();
        command.AddOptions(x, y, start, time, json);

        command.SetWork((parsed, cancellation) =>
        {
            Model whole = modelOptions.Load(parsed);
            if (whole.Variables.Length < 2)
                throw new InputException($"A phase plane needs two variables, and the model has only {whole.Variables[0]}.");
            var (first, width) = Axis(whole, parsed.GetValue(x), x.Name);
            var (second, height) = Axis(whole, parsed.GetValue(y), y.Name);
            int across = first ?? (second == 0 ? 1 : 0), upright = second ?? (across == 0 ? 1 : 0);
            if (across == upright)
                throw new InputException($"--x and --y both name {whole.Variables[across]}; they must differ.");
            string[] others = [.. whole.Variables.Where((_, i) => i != across && i != upright)];
            Model model = others.Aggregate(whole, (reduced, name) => reduced.Freeze(name));
            var options = new PhasePlaneOptions
            {
                XRange = across < upright ? width : height,
                YRange = across < upright ? height : width,
                Starts = [.. (parsed.GetValue(start) ?? []).Select(text => Start(model, text))],
                Duration = OptionValue.Number(parsed, time),
            };
            pictures.CreateFolder(parsed);

            var plane = PhasePlane.Compute(model, options, cancellation);
            Answer.Print(parsed, Summary.Of(plane), parsed.GetValue(json));
            string horizontal = whole.Variables[across];
            pictures.Renew(parsed, "phase", wanted: true, (path, title) => PhasePlaneFiles.Draw(plane, path, horizontal, title));
            pictures.Renew(parsed, "phase-trace", !plane.Runs.IsEmpty, (path, title) => PhasePlaneFiles.DrawTraces(plane, path, horizontal, title));
            return ExitCode.Done;
        });
        return command;
    }

    private static (int? Variable, (double Low, double High)? Side) Axis(Model model, string? text, string option)
    {
        if (text is null || !text.Contains('='))
            return (text is null ? null : model.VariableIndex(text.Trim()), null);
        ParameterRange range = OptionValue.Range(text, option);
        return (model.VariableIndex(range.Name), (range.Low, range.High));
    }

    private static (double X, double Y) Start(Model model, string text)
    {
        foreach (string item in text.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            model = item.Split('=', 2) is [var name, var value]
                ? model.WithInitial(name.Trim(), OptionValue.Number(value, "--start"))
                : throw new InputException($"--start takes values by name, such as {model.Variables[0]}=0.2,{model.Variables[1]}=0, not {Names.Quote(text)}.");
        }
        return (model.InitialValues[0], model.InitialValues[1]);
    }
}
