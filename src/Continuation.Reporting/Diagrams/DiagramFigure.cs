using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>The picture of a diagram: a quantity against the parameter, or the plane of two parameters.</summary>
internal static class DiagramFigure
{
    // The period is unbounded at a homoclinic end, so the axis fits only the cycles at least this fraction of the window from one.
    private const double NearHomoclinic = 2e-3;

    // Idle branches are left outside the picture if they would make it so many times taller.
    public const double Dwarfing = 4;

    // From below: what is not physical, what is not stable, a trajectory, what is stable. A branch lies over those that double from it.
    private const int UnphysicalLayer = -1 - DiagramOptions.MostDoublings;
    private const int TrajectoryLayer = 1;
    private const int StableLayer = 2 + DiagramOptions.MostDoublings;

    public static bool HasCycles(Diagram diagram) => diagram.Ranges.Length == 1 && diagram.Branches.Any(branch => branch.Kind == BranchKind.Cycle);

    /// <summary>Whether some cycle has several spikes, so that its firing rate is not its frequency.</summary>
    public static bool HasPatterns(Diagram diagram) => diagram.Branches.Any(branch => branch.Points.Any(point => point.Cycle?.Spikes > 1));

    /// <summary>The frequency of the cycles; where their firing rate differs, that in a panel above it.</summary>
    public static Figure Rates(Diagram diagram)
    {
        Panel frequency = Create(diagram, new() { Show = Measure.Frequency });
        if (!HasPatterns(diagram))
            return new(frequency);
        Panel below = frequency with
        {
            Title = null,
            Lines = [.. frequency.Lines.Select(line => line with { Legend = null })],
            Markers = [.. frequency.Markers.Select(marker => marker with { Legend = null })],
        };
        return new(Create(diagram, new() { Show = Measure.FiringRate }), below) { SharedX = true, PanelSize = (480, 250) };
    }

    /// <summary>What the panel was meant to show and leaves wholly outside its window.</summary>
    public static IEnumerable<string> Unseen(Panel panel, Line? trajectory)
    {
        var (x, y) = PanelView.Window(panel);
        if (trajectory is not null && !Clipping.Inside(trajectory, x, y).Any())
            yield return "No part of the trajectory lies in the window.";
        Line[] branches = [.. panel.Lines.Skip(trajectory is null ? 0 : 1)];
        bool dotted = panel.Dots.SelectMany(dots => dots.Points).Any(dot => x.Contains(dot.X) && y.Contains(dot.Y));
        if (branches.Length > 0 && !dotted && !branches.Any(line => Clipping.Inside(line, x, y).Any()))
            yield return "No branch lies in the window.";
    }

    /// <summary>The panel, with a simulated trajectory as its first line if one is given.</summary>
    /// <exception cref="InputException">The options do not suit the diagram.</exception>
    public static Panel Create(Diagram diagram, PlotOptions options, Line? trajectory = null)
    {
        Interval window = WindowOn(diagram.Ranges[0], Checked(options.XRange, "horizontal"));
        Interval? vertical = Checked(options.YRange, "vertical");
        var split = new DomainSplit(diagram);
        Route[] routes = [.. Route.All(split.Inside), .. options.Unphysical ? Route.All(split.Outside) : []];
        Func<Station, double[]> heights;
        string title;
        List<Dots> dots = [];
        if (diagram.Ranges is [_, var second])
        {
            if (options.Show != Measure.Extremes || options.Variable is not null)
                throw new InputException($"A diagram in two parameters has {second.Name} on its vertical axis, so no variable or measure can be chosen.");
            (heights, title) = (station => [station.Point.Parameters[1]], Quantity.TitleOf(diagram.Model, second.Name));
            vertical = WindowOn(second, vertical);
        }
        else
        {
            var quantity = new Quantity(diagram, options.Show, new Observables(diagram.Model).IndexOf(options.Variable), new(diagram));
            if (!quantity.Applies)
                throw new InputException($"{diagram.Model.Name} is a map, so it has no {quantity.MeasureName} to show. The default picture has all its points.");
            dots.AddRange(AttractorDots.Of(quantity));
            if (!quantity.OfEquilibria && !HasCycles(diagram) && dots.Count == 0)
                throw new InputException($"This diagram has no cycles, so it has no {quantity.MeasureName} to show.");
            routes = [.. routes.Where(route => quantity.OfEquilibria || route.Branch.Kind == BranchKind.Cycle)];
            (heights, title) = (quantity.At, quantity.Title);
        }

        ILookup<Route, Line> lines = routes
            .SelectMany(route => Lines(route, diagram, heights, window, options.Show == Measure.Period), (route, line) => (route, line))
            .ToLookup(drawn => drawn.route, drawn => drawn.line);
        var across = new Axis(Quantity.TitleOf(diagram.Model, diagram.Ranges[0].Name), window.Low, window.High) { Scale = window.Scale };
        var panel = new Panel(across, new(title, vertical?.Low, vertical?.High) { Scale = vertical?.Scale ?? default })
        {
            Dots = dots,
            Title = options.Title ?? (diagram.Interrupted ? "Interrupted: the diagram is incomplete" : diagram.Branches.IsEmpty ? "No branch was found"
                : routes.Length == 0 && !split.IsAllInside ? "Nothing physical was found" : null),
            Lines = [.. trajectory is null ? [] : new[] { trajectory with { Layer = TrajectoryLayer } }, .. InLegendOrder(routes, route => lines[route])],
        };
        if (vertical is null)
        {
            Line[] LinesOf(Func<Branch, bool> chosen) => [.. routes.Where(route => chosen(route.Branch)).SelectMany(route => lines[route])];
            Axis Without(Line[] left) => Fitted(panel with { Lines = [.. panel.Lines.Except(left)] }, options, routes, window);
            Line[] outside = LinesOf(branch => !DomainSplit.IsInside(branch));

            // A map's unstable points often run off, while its attractors are what the picture is read for.
            Line[] idle = diagram.Model.IsMap ? [.. panel.Lines.Where(line => line.Legend is not null && line.Dash != Dash.Solid)] : LinesOf(IsIdle);
            Line[] minor = [.. idle.Union(outside)];
            Axis physical = Without(outside), main = Without(minor);
            bool hasMain = minor.Length < panel.Lines.Count || (diagram.Model.IsMap && dots.Count > 0);
            Axis fit = hasMain && physical.High - physical.Low > Dwarfing * (main.High - main.Low) ? main : physical;
            panel = panel with { Y = outside.Length == 0 ? fit : Widened(fit, Without([]), outside, window) };
        }
        if (options.Regions)
            RegionShades.Add(panel, diagram, options.Labels);
        if (options.Labels)
        {
            var prominence = new Prominence(split.Inside, new(split.Inside));
            var points = prominence.Points.Concat(options.Unphysical ? split.OutsidePoints : [])
                .SelectMany(special => heights(new(special.Point, special)).Take(1).Select(y => (special, y)));
            panel.Markers.AddRange(routes.SelectMany(route => ShortStops.Markers(route, heights)));
            PointLabels.Add(panel, points, prominence.Leads);
        }
        return panel;
    }

    /// <summary>Whether a branch is one of physical equilibria that are never stable, and on which nothing happens.</summary>
    public static bool IsIdle(Branch branch) =>
        branch.Kind == BranchKind.Equilibrium && branch.Points.All(point => point is { Stability: Stability.Unstable, Label: null, Physical: true });

    // Unphysical branches often run off, so only their parts near the rest are shown, if they have any.
    private static Axis Widened(Axis fit, Axis whole, Line[] unphysical, Interval window)
    {
        double low = fit.Low!.Value, high = fit.High!.Value, reach = Dwarfing * (high - low);
        var near = new Interval(Math.Max(low - reach, whole.Low!.Value), Math.Min(high + reach, whole.High!.Value));
        bool showsSome = near.Width > 0 && unphysical.Any(line => Clipping.Inside(line, window, near).Any());
        return showsSome ? fit with { Low = near.Low, High = near.High } : whole;
    }

    // A close view of a logarithmic range, of two decades or less, is drawn evenly.
    private static Interval WindowOn(ParameterRange range, Interval? chosen)
    {
        Interval window = chosen ?? new(range.Low, range.High);
        return range.IsLogarithmic ? window with { Scale = Scale.Of(new(range.Name, window.Low, window.High)) } : window;
    }

    private static IEnumerable<Line> InLegendOrder(Route[] routes, Func<Route, IEnumerable<Line>> lines) =>
        from route in routes
        from line in lines(route)
        orderby !DomainSplit.IsInside(route.Branch), route.Branch.Kind, route.MapPeriods is null ? route.Branch.Doublings : MapWords.PeriodOf(route.Branch), line.Dash
        select line;

    private static IEnumerable<Line> Lines(Route route, Diagram diagram, Func<Station, double[]> heights, Interval window, bool reciprocal)
    {
        // A period is interpolated as its reciprocal, which stays smooth where it grows without bound.
        double[] Mapped(IEnumerable<double> values) => [.. values.Select(value => reciprocal ? 1 / value : value)];

        foreach (Stroke stroke in new SmoothRoute(route, diagram.Ranges).Draw(station => Mapped(heights(station)), window))
        {
            CurveStyle style = stroke.Style;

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

    // The axis is settled before points are marked, so that it is the same with and without them.
    private static Axis Fitted(Panel panel, PlotOptions options, Route[] routes, Interval window)
    {
        double[] ends = [.. routes.SelectMany(route => route.Stations).Where(station => station.IsHomoclinic && options.Show == Measure.Period).Select(station => station.Parameter)];
        double[] shown =
        [
            .. panel.Lines
                .SelectMany(line => Clipping.Inside(line, window, new(double.NegativeInfinity, double.PositiveInfinity)))
                .Concat(panel.Dots.SelectMany(dots => dots.Points).Where(dot => window.Contains(dot.X)))
                .Where(point => point.IsDefined() && ends.All(end => !(Math.Abs(window.Fraction(point.X) - window.Fraction(end)) <= NearHomoclinic)))
                .Select(point => point.Y),
        ];

        // Whether a frequency or an amplitude starts from zero is what a whole diagram is read for.
        bool fromZero = options is { XRange: null, Show: Measure.Frequency or Measure.FiringRate or Measure.Amplitude };
        Interval fit = Interval.Fit(panel.Y, fromZero ? shown.Append(0) : shown);
        return panel.Y with { Low = fit.Low, High = fit.High };
    }

    private static Interval? Checked((double Low, double High)? range, string axis)
    {
        if (range is not var (low, high))
            return null;
        if (!(low < high) || !double.IsNormal(high - low))
            throw new InputException(FormattableString.Invariant($"The {axis} range {low}:{high} is empty or not finite: the first number must be less than the second."));
        if (high - low < 1e-13 * Math.Abs(low))
            throw new InputException(FormattableString.Invariant($"The {axis} range {low}:{high} is too narrow for double precision."));
        return new(low, high);
    }
}
