using Continuation.Reporting.Figures;
using OxyPlot;

namespace Continuation.Reporting.Simulation;

/// <summary>A curve in the plane of two quantities, or in the space of three.</summary>
internal static class ProjectionFigure
{
    private const double CurveWidth = 0.9;

    // A view from 24° above the floor and 35° round from the front.
    private static readonly (double Sin, double Cos) Turn = double.SinCosPi(35.0 / 180), Tilt = double.SinCosPi(24.0 / 180);

    public static Figure Create(IReadOnlyList<Signal> signals, string? title) =>
        new(CreatePanel(signals, Palette.Blue) with { Title = title }) { PanelSize = (400, 340) };

    /// <summary>The panel of two or three signals. Of three, the last is upright.</summary>
    public static Panel CreatePanel(IReadOnlyList<Signal> signals, OxyColor colour)
    {
        Panel panel = signals.Count == 2
            ? new(new(signals[0].Title), new(signals[1].Title)) { Lines = [new(signals[0].Values, signals[1].Values)] }
            : InSpace(signals);
        return panel with { Lines = [.. panel.Lines.SkipLast(1), panel.Lines[^1] with { Colour = colour, Width = CurveWidth }] };
    }

    // The data fill a unit cube, of which the floor and the two far walls are drawn.
    private static Panel InSpace(IReadOnlyList<Signal> signals)
    {
        var panel = new Panel(new("", -0.96, 0.92), new("", -0.88, 0.77)) { Framed = false };
        Interval[] ranges = [.. signals.Select(signal => Interval.Fit(new(""), signal.Values))];
        for (int axis = 0; axis < 3; axis++)
            DrawAxis(panel, axis, ranges[axis], signals[axis].Title);

        DataPoint[] curve = [.. Enumerable.Range(0, signals[0].Values.Count).Select(k => Project(At(0, k), At(1, k), At(2, k)))];
        panel.Lines.Add(Through(curve));
        return panel;

        double At(int axis, int k) => ranges[axis].Fraction(signals[axis].Values[k]);
    }

    private static void DrawAxis(Panel panel, int axis, Interval range, string title)
    {
        // A grid line starts on the numbered edge, crosses one face and then the next.
        DataPoint[] GridLine(double s) => axis switch
        {
            0 => [Project(s, 0, 0), Project(s, 1, 0), Project(s, 1, 1)],
            1 => [Project(1, s, 0), Project(0, s, 0), Project(0, s, 1)],
            _ => [Project(0, 0, s), Project(0, 1, s), Project(1, 1, s)],
        };
        DataPoint Outside(double s, double distance)
        {
            (double dx, double dy) = axis switch { 0 => (-0.6, -0.8), 1 => (0.9, -0.45), _ => (-1.0, 0.0) };
            DataPoint edge = GridLine(s)[0];
            return new(edge.X + (distance * dx), edge.Y + (distance * dy));
        }

        const double EdgeLength = 190, NumberSize = 9;
        var ticks = Ticks.Choose(range, EdgeLength, horizontal: axis < 2);
        HorizontalAlignment side = axis == 1 ? HorizontalAlignment.Left : HorizontalAlignment.Right;
        for (double k = Math.Ceiling(ticks.Range.Low / ticks.Step); k * ticks.Step <= ticks.Range.High; k++)
        {
            double s = ticks.Range.Fraction(k * ticks.Step);
            DataPoint number = Outside(s, axis == 2 ? 0.035 : 0.05);
            panel.Lines.Insert(0, Through(GridLine(s)) with { Colour = OxyColor.FromRgb(222, 222, 222), Width = 0.5 });
            panel.Lines.Add(Through([Outside(s, 0), Outside(s, 0.02)]) with { Width = 0.7 });
            panel.Captions.Add(new(number.X, number.Y, ticks.Text(k * ticks.Step)) { Size = NumberSize, Horizontal = side });
        }

        panel.Lines.Insert(0, Through(GridLine(1)) with { Colour = Palette.Grey, Width = 0.5 });
        panel.Lines.Insert(0, Through(GridLine(0)) with { Colour = Palette.Grey, Width = 0.5 });
        panel.Lines.Add(Through([Outside(0, 0), Outside(1, 0)]) with { Width = 0.7 });
        DataPoint place = axis == 2 ? Outside(1.11, 0.03) : Outside(0.45, axis == 0 ? 0.25 : 0.33);
        panel.Captions.Add(new(place.X, place.Y, ticks.Title(title)) { Size = Lettering.TitleSize });
    }

    private static Line Through(DataPoint[] points) => new([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);

    private static DataPoint Project(double x, double y, double z)
    {
        (x, y, z) = (x - 0.5, y - 0.5, z - 0.5);
        return new((x * Turn.Cos) + (y * Turn.Sin), (z * Tilt.Cos) + (((y * Turn.Cos) - (x * Turn.Sin)) * Tilt.Sin));
    }
}
