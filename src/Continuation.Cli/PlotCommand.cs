using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>plot</c>: draws a saved diagram again, or some of its orbits.</summary>
internal sealed class PlotCommand
{
    private readonly SavedDiagramArgument source = new();
    private readonly Option<string> output = Text("--out", "FILE", "The picture: a .png, .svg or .pdf. plot.png beside DIAGRAM unless given.");
    private readonly Option<string> show = Text(
        "--show", "MEASURE", "The vertical axis: extremes (the default), period, frequency, rate (of firing), amplitude, mean or peaks.");
    private readonly Option<string> variable = Text(
        "--variable", "NAME", "The variable or aux output that is measured. Unless given: the file's autovar or yp, or else the first variable.");
    private readonly Option<bool> unphysical = new("--unphysical") { Description = "Also draw, in grey, the solutions outside the physical domain." };
    private readonly Option<string> xRange = Text("--x-range", "LOW:HIGH", "Zoom to this interval of the parameter.");
    private readonly Option<string> yRange = Text("--y-range", "LOW:HIGH", "The ends of the vertical axis. It fits what is shown unless given.");
    private readonly Option<bool> noLabels = new("--no-labels") { Description = "Do not mark and name the special points, nor name the regions." };
    private readonly Option<bool> noRegions = new("--no-regions") { Description = "Do not shade the regions of a plane." };
    private readonly Option<string> trajectory = Text("--trajectory", "CSV", "Lay a simulation over the diagram. The parameter must be one of its columns.");
    private readonly Option<string> title = Text("--title", "TEXT", "A heading. g_K gives a subscript.");
    private readonly Option<string[]> orbit = new("--orbit") { HelpName = "LABEL|VALUE", Description = "Draw the orbit of a special point, or every cycle at a value of the parameter. Repeatable." };
    private readonly Option<string> axes = Text("--axes", "A[,B[,C]]", "With --orbit: one variable or output for its time course, or two or three, as in V,n,m.");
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

    private Option[] OfDiagram => [show, variable, xRange, yRange, noLabels, noRegions, unphysical, trajectory];

    private Option[] OfOrbits => [orbit, axes, stable];

    private static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static Measure MeasureNamed(string name)
    {
        ImmutableArray<string> known =
            [.. Enum.GetValues<Measure>().Select(measure => measure == Measure.FiringRate ? "rate" : measure.ToString().ToLowerInvariant())];
        return Names.Find(known, name) is >= 0 and int index ? Enum.GetValues<Measure>()[index]
            : throw new InputException($"--show takes {string.Join(", ", known)}, not {Names.Quote(name)}.{Names.Suggest(name, known)} --variable chooses a variable.");
    }

    private int Run(ParseResult parsed)
    {
        bool orbits = parsed.GetValue(orbit) is [_, ..];
        if (Array.Find(orbits ? OfDiagram : OfOrbits, option => parsed.GetResult(option) is { Implicit: false }) is { } misplaced)
            throw new InputException(orbits ? $"{misplaced.Name} does not apply to --orbit, whose variables --axes chooses." : $"{misplaced.Name} needs --orbit.");

        string file = parsed.GetValue(output) ?? Path.Combine(source.Folder(parsed), "plot.png");
        Diagram diagram = source.Load(parsed);
        if (orbits)
            DrawOrbits(parsed, diagram, file);
        else
            DiagramFiles.Draw(diagram, file, Options(parsed));
        Answer.Wrote(parsed, file);
        return ExitCode.Done;
    }

    private PlotOptions Options(ParseResult parsed) => new()
    {
        Show = parsed.GetValue(show) is { } name ? MeasureNamed(name) : Measure.Extremes,
        Variable = parsed.GetValue(variable),
        XRange = OptionValue.Ends(parsed, xRange),
        YRange = OptionValue.Ends(parsed, yRange),
        Labels = !parsed.GetValue(noLabels),
        Regions = !parsed.GetValue(noRegions),
        Unphysical = parsed.GetValue(unphysical),
        Title = parsed.GetValue(title),
        TrajectoryTable = parsed.GetValue(trajectory),
        Warn = warning => Answer.Warn(parsed, [warning]),
    };

    private void DrawOrbits(ParseResult parsed, Diagram diagram, string file)
    {
        IEnumerable<BranchPoint> chosen = parsed.GetRequiredValue(orbit).SelectMany(text => OrbitChoice.Read(diagram, text, parsed.GetValue(stable)));
        DiagramFiles.DrawOrbits(diagram, file, chosen, parsed.GetValue(axes)?.Split(',', StringSplitOptions.TrimEntries), parsed.GetValue(title));
    }
}
