using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>Several diagrams in one frame. Colour tells the diagram, so dashes and width are left to tell the kind of curve.</summary>
internal static class OverlayFigure
{
    // A legend with more settings than this for each diagram would crowd out the picture.
    private const int MostSettings = 3;

    private const double Thick = 1.7, Thin = 0.9, Usual = 1.3, Swatch = 5;

    /// <exception cref="InputException">The diagrams do not go together, or the options do not suit them.</exception>
    public static Panel Create(IReadOnlyList<Diagram> diagrams, IReadOnlyList<string>? names, PlotOptions options, Line? trajectory)
    {
        if (diagrams.Count > Palette.SeriesCount)
            throw new InputException($"That is {diagrams.Count} diagrams, and a picture has colours for at most {Palette.SeriesCount}.");
        if (diagrams.Any(diagram => diagram.Ranges.Length != diagrams[0].Ranges.Length))
            throw new InputException("A diagram in one parameter and a plane of two cannot share a picture.");
        if (names is not null && (names.Count != diagrams.Count || names.Distinct().Count() < names.Count))
            throw new InputException($"Each of the {diagrams.Count} diagrams needs a name of its own, or none does.");
        names ??= Named(diagrams);

        Interval window = AxisWindow.On([.. diagrams.Select(diagram => diagram.Ranges[0])], options.XRange, "horizontal", options.LogX);
        options = options with { Variable = options.Variable ?? SharedVariable(diagrams) };
        DiagramDrawing[] drawings = [.. diagrams.Select((diagram, k) => Drawn(diagram, names[k], options, window, k == 0 ? trajectory : null))];
        if (drawings.All(drawing => drawing.MissingMeasure is not null))
            throw new InputException($"Each of these diagrams {drawings[0].MissingMeasure}.");

        var panel = new Panel(drawings[0].Panel.X with { Title = Title(drawings, part => part.X) }, Vertical(drawings))
        {
            Title = options.Title,
            HasLegend = options.Legend,
            Notice = names.Where((_, k) => !diagrams[k].Complete).ToArray() is [_, ..] partial ? $"Incomplete: {string.Join("; ", partial)}" : null,
            Keys = [.. names.Select((name, k) => new Line([], []) { Legend = name, Colour = Palette.Series(k), Width = Swatch })],
            Lines = [.. drawings[0].Panel.Lines.Take(trajectory is null ? 0 : 1).Select(line => line with { Colour = Palette.Pale })],
        };
        foreach (var (k, drawing) in drawings.Index())
        {
            OxyColor colour = Palette.Series(k);
            Line[] lines = [.. drawing.Curves.Select(curve => Restyled(curve.Route, curve.Line))];
            panel.Lines.AddRange(lines.Select(line => line with { Colour = line.Colour == Palette.Pale ? line.Colour : colour, Legend = null }));
            var (x, y) = PanelView.Window(panel);
            panel.Keys.AddRange(lines.Where(line => Clipping.Shows(line, x, y)));
            panel.Dots.AddRange(drawing.Panel.Dots.Select(dots => dots with { Colour = colour, Legend = null }));
            if (options.Labels)
                drawing.AddLabels(panel, colour, diagrams.Count == 1 ? PointLabels.Most : Math.Max(2, PointLabels.Most / diagrams.Count));
            if ((drawing.MissingMeasure ?? (diagrams[k].Interrupted ? "was interrupted, and is incomplete" : null)) is { } doubt)
                options.Warn?.Invoke($"The diagram {Names.Quote(names[k])} {doubt}.");
        }

        return panel;
    }

    /// <summary>What tells the diagrams apart: their models, their fixed parameters, or failing those their order.</summary>
    private static string[] Named(IReadOnlyList<Diagram> diagrams)
    {
        static double? ValueIn(Diagram diagram, string name) =>
            diagram.Model.Find(diagram.Model.Parameters, name) is >= 0 and int index && !diagram.Ranges.Any(range => Names.Same(range.Name, name))
                ? diagram.Model.ParameterValues[index]
                : null;

        Model first = diagrams[0].Model;
        bool Differs(string name)
        {
            HashSet<double?> values = [.. diagrams.Select(diagram => ValueIn(diagram, name))];
            return values.Count > 1 && !values.Contains(null);
        }

        string[] differing = [.. first.Parameters.Where(Differs).Take(MostSettings + 1)];
        string Setting(Diagram diagram, string name) => $"{first.SymbolOf(name) ?? name} = {Digits.Typeset(ValueIn(diagram, name)!.Value, 10)}";
        string[] models = [.. diagrams.Select(diagram => diagram.Model.Name)];
        string[] settings = [.. diagrams.Select(diagram => string.Join(", ", differing.Select(name => Setting(diagram, name))))];
        string[][] choices = differing.Length > MostSettings ? [models]
            : models.Distinct().Count() == 1 ? [settings]
            : [models, [.. models.Zip(settings, (model, values) => $"{model}, {values}")]];
        return Array.Find(choices, names => names.Distinct().Count() == names.Length) ?? [.. diagrams.Select((_, k) => $"diagram {k + 1}")];
    }

    private static string? SharedVariable(IReadOnlyList<Diagram> diagrams)
    {
        var first = new Observables(diagrams[0].Model);
        string name = first.All[ShownVariable.Of(diagrams[0])];
        return diagrams.All(diagram => diagram.Ranges.Length == 1 && diagram.Model.Find(new Observables(diagram.Model).All, name) >= 0) ? name : null;
    }

    private static DiagramDrawing Drawn(Diagram diagram, string name, PlotOptions options, Interval window, Line? trajectory)
    {
        try
        {
            return new(diagram, options, window, trajectory);
        }
        catch (InputException error)
        {
            throw new InputException($"In the diagram {Names.Quote(name)}: {error.Message}", error);
        }
    }

    // Models may differ in their names or units, and then the axis says both.
    private static string Title(DiagramDrawing[] drawings, Func<Panel, Axis> axis) =>
        string.Join(", ", drawings.Select(drawing => axis(drawing.Panel).Title).Distinct(Names.Comparer));

    private static Axis Vertical(DiagramDrawing[] drawings)
    {
        static bool IsSeen(Panel panel)
        {
            var (x, y) = PanelView.Window(panel);
            return panel.Lines.Any(line => Clipping.Shows(line, x, y)) || panel.Dots.SelectMany(dots => dots.Points).Any(dot => x.Contains(dot.X));
        }

        Axis[] axes = [.. drawings.Select(drawing => drawing.Panel).Where(IsSeen).DefaultIfEmpty(drawings[0].Panel).Select(panel => panel.Y)];

        // Logarithms on both sides of zero cannot be joined, and the positive ones win.
        if (axes.All(axis => axis.Scale.IsLogarithmic))
            axes = [.. axes.Where(axis => axis.Scale.Side == axes.Max(other => other.Scale.Side))];
        Scale scale = axes.All(axis => axis.Scale == axes[0].Scale) ? axes[0].Scale : default;
        return new(Title(drawings, panel => panel.Y), axes.Min(axis => axis.Low), axes.Max(axis => axis.High)) { Scale = scale };
    }

    /// <summary>The line as the legend shows it, in black unless it is unphysical.</summary>
    private static Line Restyled(Route route, Line line)
    {
        if (!DomainSplit.IsInside(route.Branch))
            return line;

        // A white underlay would cut up the other diagrams.
        line = line with { Colour = Palette.Black, Opaque = false };
        BranchKind kind = route.Branch.Kind;
        if (kind is BranchKind.Equilibrium or BranchKind.Cycle)
        {
            string stability = line.Dash switch { Dash.Solid => "stable", Dash.Dashed => "unstable", Dash.Dotted => "neutral", _ => "undecided" };
            return kind == BranchKind.Equilibrium
                ? line with { Width = Thick }
                : line with { Width = Thin, Legend = $"{stability} {(route.MapPeriods is null ? "cycle" : "periodic orbit")}" };
        }

        var (legend, dash) = kind switch
        {
            BranchKind.FoldCurve => ("fold (SN)", Dash.Solid),
            BranchKind.HopfCurve => ("Hopf (HB)", Dash.Dashed),
            BranchKind.CycleFoldCurve => (line.Legend, Dash.Dotted),
            BranchKind.PeriodDoublingCurve => (line.Legend, Dash.DashDot),
            BranchKind.TorusCurve => (line.Legend, Dash.DashDotDot),
            BranchKind.HomoclinicCurve => (line.Legend, Dash.LongDash),
            _ => (line.Legend, Dash.SparseDots),
        };
        return line with { Legend = legend, Dash = dash, Width = Usual };
    }
}
