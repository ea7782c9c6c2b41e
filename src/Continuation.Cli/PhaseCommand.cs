using System.CommandLine;
using Continuation.Models;
using Continuation.Reporting.Simulation;
using Continuation.Reporting.Summaries;
using Continuation.Simulation;
using Continuation.Simulation.Planar;

namespace Continuation.Cli;

/// <summary><c>phase</c>: draws the phase plane of two variables.</summary>
internal static class PhaseCommand
{
    public static Command Create()
    {
        var command = new Command("phase", "Draw a phase plane: nullclines, direction field, equilibria, separatrices, cycles and trajectories.");
        var modelOptions = new ModelOptions(command);
        var pictures = new PictureOptions(command, "The folder for the pictures: out unless given.", defaultFolder: "out");
        var x = new Option<string>("--x") { HelpName = "NAME[=LOW:HIGH]", Description = "The variable across, and its range. The first, and a range that shows what was found, unless given." };
        var y = new Option<string>("--y") { HelpName = "NAME[=LOW:HIGH]", Description = "The upright variable, and its range. Any other variables are frozen at their initial values." };
        var start = new Option<string[]>("--start") { HelpName = "NAME=VALUE,...", Description = "Draw a trajectory from here rather than from the initial values. Repeatable." };
        var time = new Option<string>("--time") { HelpName = "T", Description = "Follow the trajectories for this long, and draw them against time as well." };
        Option<bool> json = Answer.JsonOption();
        foreach (Option option in (Option[])[x, y, start, time, json])
            command.Options.Add(option);

        command.SetAction((parsed, cancellation) =>
        {
            Model whole = modelOptions.Load(parsed);
            if (whole.Variables.Length < 2)
                throw new InputException($"A phase plane needs two variables, and the model has only {whole.Variables[0]}.");
            (int? first, Bounds? width) = Axis(whole, parsed.GetValue(x), x.Name);
            (int? second, Bounds? height) = Axis(whole, parsed.GetValue(y), y.Name);
            int across = first ?? (second == 0 ? 1 : 0), upright = second ?? (across == 0 ? 1 : 0);
            if (across == upright)
                throw new InputException($"--x and --y both name {whole.Variables[across]}; they must differ.");
            string[] others = [.. whole.Variables.Where((_, i) => i != across && i != upright)];
            Model model = others.Aggregate(whole, (reduced, name) => reduced.Freeze(name));
            Point[] starts = [.. (parsed.GetValue(start) is [_, ..] given ? given : [""]).Select(text => Start(model, text))];
            pictures.Folder(parsed);

            var plane = PhasePlane.Compute(model, across < upright ? [width, height] : [height, width], starts, OptionValue.Number(parsed, time), cancellation);
            if (parsed.GetValue(json))
                WriteJson(parsed, plane);
            else
                Answer.Text(parsed, [.. Frozen(model), .. EquilibriumSummary.Lines(model, plane.Equilibria), .. plane.Cycles.Select(cycle => Describe(model, cycle.Measures, cycle.Stable))]);
            Answer.Warn(parsed, plane.Warnings);
            var figure = new PhaseFigure(plane, across < upright ? 0 : 1);
            pictures.Renew(parsed, "phase", wanted: true, (path, title) => figure.Portrait(title).Save(path));
            pictures.Renew(parsed, "phase-trace", plane.Runs.Count > 0, (path, title) => figure.Traces(title).Save(path));
            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }

    private static (int? Variable, Bounds? Side) Axis(Model model, string? text, string option)
    {
        if (text is null || !text.Contains('='))
            return (text is null ? null : model.VariableIndex(text.Trim()), null);
        ParameterRange range = OptionValue.Range(text, option);
        return (model.VariableIndex(range.Name), new(range.Low, range.High));
    }

    private static Point Start(Model model, string text)
    {
        foreach (string item in text.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            model = item.Split('=', 2) is [var name, var value]
                ? model.WithInitial(name.Trim(), OptionValue.Number(value, "--start"))
                : throw new InputException($"--start takes values by name, such as {model.Variables[0]}=0.2,{model.Variables[1]}=0, not {Names.Quote(text)}.");
        }
        return new(model.InitialValues[0], model.InitialValues[1]);
    }

    private static IEnumerable<string> Frozen(Model model) => model.Frozen.IsEmpty
        ? []
        : [$"Frozen: {string.Join(", ", model.Frozen.Select(name => $"{name} = {Digits.Show(model.ParameterValues[model.ParameterIndex(name)], 10)}"))}"];

    private static string Describe(Model model, Cycle cycle, bool stable) => FormattableString.Invariant(
        $"{(stable ? "Stable" : "Unstable")} cycle of period {cycle.Period:g7}, with {model.Variables[0]} from {cycle.Minimum[0]:g7} to {cycle.Maximum[0]:g7}");

    private static void WriteJson(ParseResult parsed, PhasePlane plane) => Answer.Json(parsed, (_, json) => json.Object(() =>
    {
        json.List("equilibria", plane.Equilibria, equilibrium => EquilibriumSummary.Write(plane.Model, equilibrium, json));
        json.List("cycles", plane.Cycles, cycle => json.Object(() =>
        {
            json.Add("stable", cycle.Stable);
            json.Add("period", cycle.Measures.Period);
            json.Add("minimum", plane.Model.Variables, cycle.Measures.Minimum);
            json.Add("maximum", plane.Model.Variables, cycle.Measures.Maximum);
        }));
        json.Add("warnings", [.. plane.Warnings]);
    }));
}
