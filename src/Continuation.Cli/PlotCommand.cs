using System.Collections.Immutable;
using System.CommandLine;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary><c>plot</c>: draws saved diagrams again, or some orbits of one.</summary>
internal sealed class PlotCommand
{
    private readonly Argument<string[]> sources = new(SavedDiagram.Name)
    {
        Arity = ArgumentArity.OneOrMore,
        Description = $"{SavedDiagram.Description} Several are drawn over each other.",
    };

    private readonly Option<string> output = Text("--out", "FILE", "The picture: a .png, .svg or .pdf. plot.png beside DIAGRAM unless given.");
    private readonly Option<string> show = Text(
        "--show", "MEASURE", "The vertical axis: extremes (the default), period, frequency, rate (of firing), amplitude, mean, peaks, "
        + "spikes (in a burst), small (oscillations), active (phase), duty (cycle) or apd (action-potential duration).");
    private readonly Option<string> variable = Text(
        "--variable", "NAME", "The variable or aux output that is measured. Unless given: the file's choice, a membrane potential, or the first that varies.");
    private readonly Option<bool> unphysical = new("--unphysical") { Description = "Also draw, in grey, the solutions outside the physical domain." };
    private readonly Option<string> xRange = Text("--x-range", "LOW:HIGH", "Zoom to this interval of the parameter.");
    private readonly Option<string> yRange = Text("--y-range", "LOW:HIGH", "The ends of the vertical axis. It fits what is shown unless given.");
    private readonly Option<bool> logX = new("--log-x") { Description = "A logarithmic horizontal axis. Its range must not hold 0." };
    private readonly Option<bool> logY = new("--log-y") { Description = "A logarithmic vertical axis." };
    private readonly Option<string> size = Text("--size", "WxH", "The size in millimetres, with type set for print: 85x65 fits one column of a journal.");
    private readonly Option<string[]> names = new("--name")
    {
        HelpName = "TEXT",
        Description = "The legend's entry for a diagram, once for each and in their order. Unless given, the parameters in which they differ.",
    };

    private readonly Option<bool> noLegend = new("--no-legend") { Description = "Leave out the legend." };
    private readonly Option<bool> noLabels = new("--no-labels") { Description = "Do not mark and name the special points, nor name the regions." };
    private readonly Option<bool> noRegions = new("--no-regions") { Description = "Do not shade the regions of a plane." };
    private readonly Option<string> trajectory = Text("--trajectory", "CSV", "Lay a simulation over the diagram. The parameter must be one of its columns.");
    private readonly Option<string> title = Text("--title", "TEXT", "A heading. g_K gives a subscript.");
    private readonly Option<string[]> orbit = new("--orbit")
    {
        HelpName = "LABEL|VALUE",
        Description = "Draw the orbit of a special point, or every cycle at a value of the parameter. Repeatable.",
    };
    private readonly Option<string> axes =
        Text("--axes", "A[,B[,C]]", "With --orbit: one variable or output for its time course, or two or three, as in V,n,m.");
    private readonly Option<bool> stable = new("--stable") { Description = "Only the stable parts of branches, or with --orbit VALUE the stable cycles." };
    private readonly Option<string[]> branches = new("--branch") { HelpName = "N[,N]", Description = "Draw only these branches. Repeatable." };
    private readonly Option<string[]> labels = new("--label") { HelpName = "LABEL[,LABEL]", Description = "Mark and name only these points. Repeatable." };
    private readonly Option<string> timeUnit = Text("--time-unit", "UNIT", "The model's unit of time: ms or s, which give hertz, or min, h or day.");

    public static Command Create()
    {
        var plot = new PlotCommand();
        var command = new Command("plot", "Draw saved diagrams again: another axis, a close view, a figure for print, or orbits.") { plot.sources };
        command.AddOptions([plot.output, plot.title, plot.size, plot.stable, .. plot.OfDiagram, .. plot.OfOrbits]);

        // A list of diagrams would swallow a misspelt option, or an option's second value.
        plot.sources.Validators.Add(given =>
        {
            var missing = given.Tokens.Where((token, k) => (k > 0 || token.Value.StartsWith("--", StringComparison.Ordinal)) && !Path.Exists(token.Value));
            if (missing.FirstOrDefault() is { } stray)
            {
                given.AddError(
                    $"There is no diagram {Names.Quote(stray.Value)}. If it belongs to an option, note that each takes one value; quote one with spaces.");
            }
        });
        command.SetWork(plot.Run);
        return command;
    }

    private Option[] OfDiagram =>
        [show, variable, branches, labels, timeUnit, xRange, yRange, logX, logY, names, noLegend, noLabels, noRegions, unphysical, trajectory];

    private Option[] OfOrbits => [orbit, axes];

    private static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    private static Measure MeasureNamed(string name)
    {
        ImmutableArray<string> known = [.. Enum.GetValues<Measure>().Select(MeasureNames.Of)];
        return Names.Find(known, name) is >= 0 and int index ? Enum.GetValues<Measure>()[index]
            : throw new InputException(
                $"--show takes {string.Join(", ", known)}, not {Names.Quote(name)}.{Names.Suggest(name, known)} --variable chooses a variable.");
    }

    private static string[]? Items(ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) is [_, ..] given
        ? [.. given.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))]
        : null;

    private static int BranchNumber(string text) =>
        OptionValue.Integer(text) ?? throw new InputException($"--branch takes the numbers of branches, as in 1,3, not {Names.Quote(text)}.");

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        bool orbits = parsed.GetValue(orbit) is [_, ..];
        if (Array.Find(orbits ? OfDiagram : OfOrbits, option => parsed.GetResult(option) is { Implicit: false }) is { } misplaced)
            throw new InputException(
                orbits ? $"{misplaced.Name} does not apply to --orbit, whose variables --axes chooses." : $"{misplaced.Name} needs --orbit.");

        if (parsed.GetValue(noLabels) && Items(parsed, labels) is not null)
            throw new InputException("--label names points, and --no-labels leaves all out. Give one of them.");

        string[] paths = parsed.GetRequiredValue(sources);
        if (orbits && paths.Length > 1)
            throw new InputException($"--orbit draws the orbits of one diagram, and {paths.Length} are given.");
        string file = parsed.GetValue(output) ?? Path.Combine(SavedDiagram.Folder(paths[0]), "plot.png");
        Diagram[] diagrams = AllOrNothing.Run(() => Array.ConvertAll(paths, SavedDiagram.Load), cancellation);
        if (!OutputFolder.IsPicture(file))
            throw new InputException($"Cannot tell the format of '{file}': the name must end in .png, .svg or .pdf.");
        WriteTrial.RequireFile(file);
        if (orbits)
            DrawOrbits(parsed, diagrams[0], file, cancellation);
        else
            DiagramFiles.DrawOverlay(diagrams, file, Options(parsed), parsed.GetValue(names) is [_, ..] given ? given : null);
        Answer.Wrote(parsed, file);
        return ExitCode.Done;
    }

    private PlotOptions Options(ParseResult parsed) => new()
    {
        Show = parsed.GetValue(show) is { } name ? MeasureNamed(name) : Measure.Extremes,
        Variable = parsed.GetValue(variable),
        XRange = OptionValue.Ends(parsed, xRange),
        YRange = OptionValue.Ends(parsed, yRange),
        LogX = parsed.GetValue(logX),
        LogY = parsed.GetValue(logY),
        Size = OptionValue.Size(parsed, size),
        Legend = !parsed.GetValue(noLegend),
        Labels = !parsed.GetValue(noLabels),
        Points = Items(parsed, labels),
        Branches = Items(parsed, branches)?.Select(BranchNumber).ToArray(),
        StableOnly = parsed.GetValue(stable),
        TimeUnit = parsed.GetValue(timeUnit),
        Regions = !parsed.GetValue(noRegions),
        Unphysical = parsed.GetValue(unphysical),
        Title = parsed.GetValue(title),
        TrajectoryTable = parsed.GetValue(trajectory),
        Warn = warning => Answer.Warn(parsed, [warning]),
    };

    private void DrawOrbits(ParseResult parsed, Diagram diagram, string file, CancellationToken cancellation)
    {
        (string[] choices, bool stableOnly) = (parsed.GetRequiredValue(orbit), parsed.GetValue(stable));
        BranchPoint[] chosen =
            AllOrNothing.Run(() => choices.SelectMany(text => OrbitChoice.Read(diagram, text, stableOnly)).ToArray(), cancellation);
        string[]? variables = parsed.GetValue(axes)?.Split(',', StringSplitOptions.TrimEntries);
        DiagramFiles.DrawOrbits(diagram, file, chosen, variables, parsed.GetValue(title), OptionValue.Size(parsed, size));
    }
}
