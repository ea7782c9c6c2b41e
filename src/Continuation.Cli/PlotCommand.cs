using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Models;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;

namespace Continuation.Cli;

/// <summary><c>plot</c>: draws a saved diagram again, or some of its orbits.</summary>
internal sealed class PlotCommand
{
    private readonly SavedDiagramArgument source = new();
    private readonly Option<string> output = Text("--out", "FILE", "The picture: a .png, .svg or .pdf. plot.png beside DIAGRAM unless given.");
    private readonly Option<string> show = Text("--show", "MEASURE", "The vertical axis: extremes (the default), period, frequency, amplitude, mean or peaks.");
    private readonly Option<string> variable = Text("--variable", "NAME", "The variable that is measured. The first unless given.");
    private readonly Option<string> xRange = Text("--x-range", "LOW:HIGH", "Zoom to this interval of the parameter.");
    private readonly Option<string> yRange = Text("--y-range", "LOW:HIGH", "The ends of the vertical axis. It fits what is shown unless given.");
    private readonly Option<bool> noLabels = new("--no-labels") { Description = "Do not mark and name the special points." };
    private readonly Option<string> trajectory = Text("--trajectory", "CSV", "Lay a simulation over the diagram. The parameter must be one of its columns.");
    private readonly Option<string> title = Text("--title", "TEXT", "A heading. g_K gives a subscript.");
    private readonly Option<string[]> orbit = new("--orbit") { HelpName = "LABEL|VALUE", Description = "Draw the orbit of a special point, or every cycle at a value of the parameter. Repeatable." };
    private readonly Option<string> axes = Text("--axes", "A[,B[,C]]", "With --orbit: one variable for its time course, or two or three, as in V,n,m, for a projection.");
    private readonly Option<bool> stable = new("--stable") { Description = "With --orbit VALUE: only the stable cycles." };

    public static Command Create()
    {
        var plot = new PlotCommand();
        var command = new Command("plot", "Draw a saved diagram again: another axis, a close view, or its orbits.") { plot.source, plot.output, plot.title };
        foreach (Option option in (Option[])[.. plot.OfDiagram, .. plot.OfOrbits])
            command.Options.Add(option);
        command.SetAction(plot.Run);
        return command;
    }

    private Option[] OfDiagram => [show, variable, xRange, yRange, noLabels, trajectory];

    private Option[] OfOrbits => [orbit, axes, stable];

    private static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static Measure MeasureNamed(string name)
    {
        ImmutableArray<string> known = [.. Enum.GetNames<Measure>().Select(measure => measure.ToLowerInvariant())];
        return Names.Find(known, name) is >= 0 and int index ? Enum.GetValues<Measure>()[index]
            : throw new InputException($"--show takes {string.Join(", ", known)}, not {Names.Quote(name)}.{Names.Suggest(name, known)} --variable chooses a variable.");
    }

    // A value may come with its parameter's name, as in gK=20.
    private static IEnumerable<ChosenOrbit> Choose(Diagram diagram, string text, bool stableOnly) => text.Trim().Split('=', 2) switch
    {
        [var name, _] when !Names.Same(name.Trim(), diagram.Ranges[0].Name) => throw new InputException($"--orbit: this diagram varies {diagram.Ranges[0].Name}, not {Names.Quote(name)}."),
        [[var first, ..] label] when char.IsLetter(first) => [OrbitFigure.AtLabel(diagram, label)],
        var parts => OrbitFigure.AtValue(diagram, OptionValue.Number(parts[^1], "--orbit"), stableOnly),
    };

    private int Run(ParseResult parsed)
    {
        bool orbits = parsed.GetValue(orbit) is [_, ..];
        if (Array.Find(orbits ? OfDiagram : OfOrbits, option => parsed.GetResult(option) is { Implicit: false }) is { } misplaced)
            throw new InputException(orbits ? $"{misplaced.Name} does not apply to --orbit, whose variables --axes chooses." : $"{misplaced.Name} needs --orbit.");

        string file = parsed.GetValue(output) ?? Path.Combine(source.Folder(parsed), "plot.png");
        Diagram diagram = source.Load(parsed);
        (orbits ? Orbits(parsed, diagram) : Branches(parsed, diagram)).Save(file);
        Answer.Wrote(parsed, file);
        return ExitCode.Done;
    }

    private Figure Branches(ParseResult parsed, Diagram diagram)
    {
        var options = new PlotOptions
        {
            Show = parsed.GetValue(show) is { } name ? MeasureNamed(name) : Measure.Extremes,
            Variable = parsed.GetValue(variable),
            XRange = OptionValue.Ends(parsed, xRange),
            YRange = OptionValue.Ends(parsed, yRange),
            Labels = !parsed.GetValue(noLabels),
            Title = parsed.GetValue(title),
        };
        Panel panel = DiagramFigure.Create(diagram, options, parsed.GetValue(trajectory) is { } table ? TrajectoryOverlay.Load(table, diagram, options) : null);
        var (x, y) = PanelView.Window(panel);
        foreach (var part in panel.Lines.GroupBy(line => line.Legend == TrajectoryOverlay.Legend ? "part of the trajectory" : "branch"))
        {
            if (!part.Any(line => Clipping.Inside(line, x, y).Any()))
                Answer.Warn(parsed, [$"No {part.Key} lies in the window."]);
        }

        return new(panel);
    }

    private Figure Orbits(ParseResult parsed, Diagram diagram)
    {
        ChosenOrbit[] chosen = [.. parsed.GetRequiredValue(orbit).SelectMany(text => Choose(diagram, text, parsed.GetValue(stable)))];
        if (parsed.GetValue(title) is { } heading)
            chosen = [.. chosen.Select(one => one with { Title = chosen.Length == 1 ? heading : $"{heading}: {one.Title}" })];
        return OrbitFigure.Create(diagram.Model, chosen, parsed.GetValue(axes)?.Split(',', StringSplitOptions.TrimEntries) ?? []);
    }
}
