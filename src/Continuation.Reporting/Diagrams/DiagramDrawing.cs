using Continuation.Reporting.Figures;
using Continuation.Reporting.Overview;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>The curves of one diagram in a horizontal window, and the vertical axis that suits them.</summary>
internal sealed class DiagramDrawing
{
    // The period is unbounded at a homoclinic end, so the axis fits only the cycles at least this fraction of the window from one.
    private const double NearHomoclinic = 2e-3;

    // The points and the names of bursts crowd along their maxima. This part of the height is added for them.
    private const double Headroom = 0.12;

    // From below: what is not physical, what is not stable, a trajectory, what is stable. A branch lies over those that double from it.
    private const int UnphysicalLayer = -1 - DiagramOptions.MostDoublings;
    private const int TrajectoryLayer = 1;
    private const int StableLayer = 2 + DiagramOptions.MostDoublings;

    private readonly Diagram diagram;
    private readonly PlotOptions options;
    private readonly Interval window;
    private readonly DomainSplit split;
    private readonly Selection selection;
    private readonly Prominence prominence;
    private readonly Route[] routes;
    private readonly Func<RouteVertex, double[]> heights;

    /// <exception cref="InputException">The options do not suit the diagram.</exception>
    public DiagramDrawing(Diagram diagram, PlotOptions options, Interval window, Line? trajectory)
    {
        (this.diagram, this.options, this.window, split) = (diagram, options, window, new(diagram));
        Interval? vertical = AxisWindow.Checked(options.YRange, "vertical", options.LogY);
        (selection, prominence) = (new(diagram, options), new(split.Inside, new(split.Inside)));
        routes = [.. Route.All(split.Inside).Concat(options.Unphysical ? Route.All(split.Outside) : []).Where(route => selection.Has(route.Branch))];
        string title;
        string? variable = null;
        List<Dots> dots = [];
        if (diagram.Ranges is [_, var second])
        {
            if (options.Show != Measure.Extremes || options.Variable is not null)
                throw new InputException($"A diagram in two parameters has {second.Name} on its vertical axis, so no variable or measure can be chosen.");
            (heights, title) = (vertex => [vertex.Point.Parameters[1]], Quantity.TitleOf(diagram.Model, second.Name));
            vertical = AxisWindow.On([second], options.YRange, "vertical", options.LogY);
        }
        else
        {
            var quantity = new Quantity(diagram, options.Show, ShownVariable.Of(diagram, options.Variable), new(diagram));
            if (!quantity.Applies)
                throw new InputException(
                    $"{diagram.Model.Name} is a map, so it has no {quantity.MeasureName} to show. The default picture has all its points.");
            dots.AddRange(selection.HasDots ? AttractorDots.Of(quantity) : []);
            if (!quantity.OfEquilibria && !DiagramFigure.HasCycles(diagram) && dots.Count == 0)
                MissingMeasure = $"has no cycles, so it has no {quantity.MeasureName} to show";
            routes = [.. routes.Where(route => quantity.OfEquilibria || route.Branch.Kind == BranchKind.Cycle)];
            (heights, title, variable) = (quantity.At, quantity.Title, quantity.OfEquilibria ? quantity.Name : null);
        }

        Curves = [.. InLegendOrder(routes.SelectMany(Lines, (route, line) => (route, line)))];
        var across = new Axis(Quantity.TitleOf(diagram.Model, diagram.Ranges[0].Name), window.Low, window.High) { Scale = window.Scale };
        Panel = new(across, new(title, vertical?.Low, vertical?.High) { Scale = vertical?.Scale ?? default })
        {
            Dots = dots,
            HasLegend = options.Legend,
            Title = options.Title ?? WhyEmpty(dots),
            Notice = diagram.Interrupted ? "Interrupted: the diagram is incomplete"
                : diagram.Complete ? null
                : "Incomplete: stable solutions may be missing or misjudged",
            Lines = [.. trajectory is null ? [] : new[] { trajectory with { Layer = TrajectoryLayer } }, .. Curves.Select(curve => curve.Line)],
        };
        if (vertical is null)
            FitVerticalAxis(variable, hasTrajectory: trajectory is not null);
    }

    /// <summary>Whether the picture would be better drawn again with a logarithmic vertical axis.</summary>
    public bool NeedsLogarithms { get; private set; }

    /// <summary>The panel with its axes settled, and no point marked. So the axes are the same with and without marks.</summary>
    public Panel Panel { get; private set; }

    /// <summary>The lines of the branches, in the order of the legend.</summary>
    public IReadOnlyList<(Route Route, Line Line)> Curves { get; }

    /// <summary>Why there is nothing to draw, if the diagram lacks the measure, as the rest of a sentence.</summary>
    public string? MissingMeasure { get; }

    /// <summary>Marks and names the special points in a panel, and marks where branches stop short.</summary>
    public void AddLabels(Panel panel, OxyColor colour, int mostLabels = PointLabels.Most)
    {
        IEnumerable<SpecialPoint> all = prominence.Points.Concat(options.Unphysical ? split.OutsidePoints : [])
            .Where(special => selection.Has(special) && (!options.StableOnly || prominence.BoundsStable(special)));
        var points = (selection.Points ?? all).SelectMany(special => heights(new(special.Point, special)).Take(1).Select(y => (special, y)));
        if (!options.StableOnly)
            panel.Markers.AddRange(routes.SelectMany(route => ShortStops.Markers(route, heights)));
        if (selection.Points is not null)
        {
            PointLabels.Add(panel, points, _ => true, colour, int.MaxValue);
            return;
        }

        var (x, y) = PanelView.Window(panel);
        Label[] bursts = mostLabels == PointLabels.Most && selection.HasDots ? BurstNames.Of(diagram.Model, prominence.Regimes, heights, x, y) : [];
        PointLabels.Add(panel, points, prominence.IsNamed, colour, mostLabels - bursts.Length);
        panel.Labels.AddRange(bursts);
    }

    private static IEnumerable<(Route Route, Line Line)> InLegendOrder(IEnumerable<(Route Route, Line Line)> curves) =>
        from curve in curves
        let branch = curve.Route.Branch
        orderby !DomainSplit.IsInside(branch), branch.Kind, curve.Route.MapPeriods is null ? branch.Doublings : MapWords.PeriodOf(branch), curve.Line.Dash
        select curve;

    /// <summary>The variable is that which the axis shows, if it shows one.</summary>
    private void FitVerticalAxis(string? variable, bool hasTrajectory)
    {
        // Logarithms are those of the positive values, unless there are none.
        if (options.LogY)
            Panel = Panel with { Y = Panel.Y with { Scale = new(Shown(Panel).Any(y => y > 0) || Shown(Panel).All(y => y == 0) ? 1 : -1) } };
        Panel = Panel with { Y = FittedToWhatMatters() };
        if (!options.LogY && prominence.Regimes.Any(regime => regime.HasBursts))
            Panel = Panel with { Y = Panel.Y with { High = Panel.Y.High + (Headroom * (Panel.Y.High - Panel.Y.Low)) } };
        if (variable is null || options is not { LogY: false, XRange: null, Unphysical: false } || hasTrajectory || diagram.Model.IsMap)
            return;

        var focus = new VerticalFocus(Panel, prominence.Major.Where(selection.Has).SelectMany(special => heights(new(special.Point, special))));
        bool runsOff = routes.Any(route => route.Branch.Start.Reason == EndReason.Unbounded || route.Branch.End.Reason == EndReason.Unbounded);
        Interval? asked = diagram.Model.Plot.LimitsOf(variable, diagram.Model.Variables[0])
            .Select(limits => (Interval?)new Interval(limits.Low, limits.High))
            .FirstOrDefault(limits => focus.Suits(limits!.Value));
        NeedsLogarithms = asked is null && !runsOff && focus.NeedsLogarithms;
        if ((asked ?? focus.Cut(runsOff)) is { } shown)
            Panel = Panel with { Y = Panel.Y with { Low = shown.Low, High = shown.High } };
    }

    private string? WhyEmpty(List<Dots> dots)
    {
        if (routes.Length > 0 || dots.Exists(cloud => cloud.Points.Any(dot => double.IsFinite(dot.Y))))
            return null;
        List<Attractor> unbounded = [.. diagram.Attractors.Where(attractor => attractor.Kind == AttractorKind.Unbounded)];
        return unbounded.Count > 0 && dots.Count > 0 ? SimulatedStretches.Name(unbounded, diagram.Model.IsMap)
            : diagram is { Branches: [], Interrupted: false } ? "No branch was found"
            : split.IsAllInside ? null
            : "Nothing physical was found";
    }

    private IEnumerable<Line> Lines(Route route)
    {
        // A period is interpolated as its reciprocal, which stays smooth where it grows without bound.
        double[] Mapped(IEnumerable<double> values) => [.. values.Select(value => options.Show == Measure.Period ? 1 / value : value)];

        foreach (Stroke stroke in new SmoothRoute(route, diagram.Ranges).Draw(vertex => Mapped(heights(vertex)), window, options.LogY))
        {
            CurveStyle style = stroke.Style;
            if (options.StableOnly && style.Dash != Dash.Solid)
                continue;

            // In a plane a Hopf curve often runs along a curve of folds, of equilibria or of cycles, and must stay visible over it.
            bool hopf = route.Branch.Kind == BranchKind.HopfCurve;
            bool beneath = style.Dash != Dash.Solid && route.Branch.Kind is BranchKind.Equilibrium or BranchKind.Cycle;
            yield return new(stroke.X, Mapped(stroke.Y))
            {
                Colour = style.Colour,
                Dash = style.Dash,
                Legend = style.Legend,
                Width = beneath && style.Dash != Dash.Dotted ? 1.1 : 1.5,
                Opaque = beneath,
                Layer = !DomainSplit.IsInside(route.Branch) ? UnphysicalLayer
                    : (beneath ? 0 : hopf ? StableLayer + 1 : StableLayer) - route.Branch.Doublings,
            };
        }
    }

    private Axis FittedToWhatMatters()
    {
        Line[] LinesOf(Func<Branch, bool> chosen) => [.. Curves.Where(curve => chosen(curve.Route.Branch)).Select(curve => curve.Line)];
        Axis Without(Line[] left) => Fitted(Panel with { Lines = [.. Panel.Lines.Except(left)] });
        double Height(Axis axis) => axis.Scale.Place(axis.High!.Value) - axis.Scale.Place(axis.Low!.Value);
        Line[] outside = LinesOf(branch => !DomainSplit.IsInside(branch));

        // A map's unstable points often run off, while its attractors are what the picture is read for.
        Line[] idle = diagram.Model.IsMap ? [.. Panel.Lines.Where(line => line.Legend is not null && line.Dash != Dash.Solid)] : LinesOf(DiagramFigure.IsIdle);
        Line[] minor = [.. idle.Union(outside)];
        Axis physical = Without(outside), main = idle.Length == 0 ? physical : Without(minor);
        bool hasMain = minor.Length < Panel.Lines.Count || (diagram.Model.IsMap && Panel.Dots.Count > 0);
        Axis fit = hasMain && Height(physical) > DiagramFigure.Dwarfing * Height(main) ? main : physical;
        return outside.Length == 0 ? fit : Widened(fit, Without([]), outside);
    }

    // Unphysical branches often run off, so only their parts near the rest are shown, if they have any.
    private Axis Widened(Axis fit, Axis whole, Line[] unphysical)
    {
        var fitted = new Interval(fit.Low!.Value, fit.High!.Value) { Scale = fit.Scale };
        var near = new Interval(
            Math.Max(fitted.At(-DiagramFigure.Dwarfing), whole.Low!.Value), Math.Min(fitted.At(1 + DiagramFigure.Dwarfing), whole.High!.Value));
        bool showsSome = near.Width > 0 && unphysical.Any(line => Clipping.Shows(line, window, near));
        return showsSome ? fit with { Low = near.Low, High = near.High } : whole;
    }

    private Axis Fitted(Panel panel)
    {
        // Whether a frequency or an amplitude starts from zero is what a whole diagram is read for.
        bool fromZero = options is { XRange: null, LogY: false, Show: Measure.Frequency or Measure.FiringRate or Measure.Amplitude };
        Interval fit = Interval.Fit(panel.Y, fromZero ? Shown(panel).Append(0) : Shown(panel));
        return panel.Y with { Low = fit.Low, High = fit.High };
    }

    private IEnumerable<double> Shown(Panel panel)
    {
        double[] ends = options.Show != Measure.Period ? []
            : [.. routes.SelectMany(route => route.Vertices).Where(vertex => vertex.IsHomoclinic).Select(vertex => window.Fraction(vertex.Parameter))];
        return panel.Lines
            .SelectMany(line => Clipping.Along(line, window))
            .Concat(panel.Dots.SelectMany(dots => dots.Points).Where(dot => window.Contains(dot.X)))
            .Where(point => point.IsDefined() && !Array.Exists(ends, end => Math.Abs(window.Fraction(point.X) - end) <= NearHomoclinic))
            .Select(point => point.Y);
    }
}
