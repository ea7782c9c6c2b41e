using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Continuation.Reporting.Figures;

/// <summary>Translates a panel into an OxyPlot model.</summary>
internal static class PanelPlot
{
    private const double FrameWidth = 0.7;
    private const double DotRadiusInLegend = 1.8;
    private const double SwatchHeight = 8;

    public static PlotModel Create(PanelView view, OxyThickness margins, bool numberedX)
    {
        Panel panel = view.Panel;
        var plot = new PlotModel
        {
            Title = TextLine.Verbatim(panel.Title),
            TitleFontSize = Lettering.TitleSize,
            Subtitle = panel.HasLegend ? TextLine.Verbatim(panel.Notice) : null,
            SubtitleFontSize = Lettering.SmallSize,
            SubtitleColor = Palette.Red,
            TitlePadding = 1,
            DefaultFontSize = Lettering.SmallSize,
            Padding = new(2),
            PlotMargins = margins,
            PlotAreaBorderThickness = new(panel.Framed ? FrameWidth : 0),
        };
        plot.Axes.Add(CreateAxis(AxisPosition.Bottom, panel.X, view.XTicks, panel.Framed, numberedX));
        plot.Axes.Add(CreateAxis(AxisPosition.Left, panel.Y, view.YTicks, panel.Framed, numbered: true));
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 8.5,
            LegendSymbolLength = 18,
            LegendItemSpacing = 11,
            LegendLineSpacing = 2,
            LegendMargin = 0,
            LegendPadding = 1,
        });

        var lines = panel.Lines.SelectMany(LongLine.Split).Select(line => (Line: line, Series: CreateSeries(view, line)))
            .Where(pair => pair.Series.Points.Count > 0).ToList();
        var markers = panel.Markers.Where(marker => view.Shows(marker.X, marker.Y)).Select(marker => CreateSeries(view, marker));
        var keys = panel.Keys.Concat(lines.Select(pair => pair.Line)).Where(line => line.Legend is not null).DistinctBy(line => line.Legend)
            .Select(line => CreateSeries(view, line with { X = [], Y = [] }));
        var drawn = lines.OrderBy(pair => pair.Line.Layer).SelectMany(pair => pair.Line.Opaque
            ? [CreateSeries(view, new Line(pair.Line.X, pair.Line.Y) { Colour = OxyColors.White, Width = 1.5 * pair.Line.Width }), pair.Series]
            : new[] { pair.Series });
        Dots[] clouds = [.. panel.Dots.Where(dots => view.Shown(dots).Any())];
        var dotKeys = clouds.Select(dots => CreateSeries(view, dots with { Points = [] }, DotRadiusInLegend));
        var dotted = clouds.Select(dots => CreateSeries(view, dots, dots.Radius));
        var shadeKeys = panel.Shades.Where(shade => shade.IsSeenIn(view))
            .Select(shade => CreateSeries(view, new Line([], []) { Colour = shade.Colour, Width = SwatchHeight, Legend = shade.Legend }));
        var listed = new HashSet<string>();
        foreach (LineSeries series in keys.Concat(dotKeys).Concat(shadeKeys).Concat(dotted).Concat(drawn).Concat(markers))
        {
            series.RenderInLegend = series.Title is not null && listed.Add(series.Title);
            plot.Series.Add(series);
        }

        plot.IsLegendVisible = panel.HasLegend && listed.Count > 0;
        plot.Annotations.Add(new ShadeLayer(view));
        plot.Annotations.Add(new ArrowLayer(view));
        return plot;
    }

    /// <summary>The lengths of the dashes and the gaps, in widths of the line.</summary>
    public static double[]? Pattern(Dash dash) => dash switch
    {
        Dash.Dashed => [3.5, 2.2],
        Dash.Dotted => [1, 1.6],
        Dash.DashDot => [5.5, 1.7, 1.2, 1.7],
        Dash.LongDash => [9, 2.5],
        Dash.DashDotDot => [5.5, 1.5, 1, 1.5, 1, 1.5],
        Dash.SparseDots => [1.2, 3.6],
        _ => null,
    };

    private static LinearAxis CreateAxis(AxisPosition position, Axis axis, Ticks ticks, bool visible, bool numbered)
    {
        LinearAxis drawn = ticks.Scale.IsLogarithmic ? new DecadeAxis(ticks) : new LinearAxis();
        (drawn.Position, drawn.IsAxisVisible) = (position, visible);
        (drawn.Minimum, drawn.Maximum, drawn.MajorStep, drawn.MinorStep) = (ticks.Range.Low, ticks.Range.High, ticks.Step, ticks.MinorStep);
        drawn.LabelFormatter = value => numbered ? TextLine.Verbatim(ticks.Text(value)) : "";
        drawn.Title = numbered ? TextLine.Verbatim(ticks.Title(axis.Title)) : null;
        (drawn.TitleFontSize, drawn.TitleClippingLength) = (Lettering.TitleSize, 1);
        (drawn.MajorTickSize, drawn.MinorTickSize) = (4, 2);
        (drawn.AxisTickToLabelDistance, drawn.AxisTitleDistance) = (2.5, position == AxisPosition.Left ? 7 : 4);
        return drawn;
    }

    private static LineSeries CreateSeries(PanelView view, Dots dots, double radius)
    {
        LineSeries series = CreateSeries(view, new Marker(0, 0) { Colour = dots.Colour, Legend = dots.Legend, Radius = radius });
        series.MarkerStrokeThickness = 0;
        series.Points.Clear();
        series.Points.AddRange(view.Shown(dots).Select(dot => view.InAxisUnits(dot.X, dot.Y)));
        return series;
    }

    private static LineSeries CreateSeries(PanelView view, Line line)
    {
        var series = new LineSeries
        {
            Title = TextLine.Verbatim(line.Legend),
            Color = line.Colour,
            StrokeThickness = line.Width,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 0.15,
            Dashes = Pattern(line.Dash),
        };
        series.Points.AddRange(Clipping.Inside(line, view.X, view.Y).Select(point => view.InAxisUnits(point.X, point.Y)));
        return series;
    }

    private static LineSeries CreateSeries(PanelView view, Marker marker) => new()
    {
        Title = TextLine.Verbatim(marker.Legend),
        Color = marker.Colour,
        LineStyle = LineStyle.None,
        StrokeThickness = 0,
        Points = { view.InAxisUnits(marker.X, marker.Y) },
        MarkerSize = marker.Radius,
        MarkerFill = marker.Filled ? marker.Colour : OxyColors.White,
        MarkerStroke = marker.Colour,
        MarkerStrokeThickness = 1,
        MarkerType = marker.Shape switch
        {
            MarkerShape.Square => MarkerType.Square,
            MarkerShape.Diamond => MarkerType.Diamond,
            MarkerShape.Triangle => MarkerType.Triangle,
            MarkerShape.Cross => MarkerType.Cross,
            _ => MarkerType.Circle,
        },
    };
}
