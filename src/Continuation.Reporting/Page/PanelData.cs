using System.Collections.Immutable;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Page;

/// <summary>Gives the page a panel of a picture to draw, so that the two agree.</summary>
internal static class PanelData
{
    // A vertex this close to the last, as a share of the window, is within a pixel of it.
    private const double Pixel = 1e-3;

    private const string Digits = "g9";

    public static void Write(Panel panel, JsonOutput json)
    {
        var (x, y) = PanelView.Window(panel);
        json.Object("x", () => WriteAxis(json, panel.X, x));
        json.Object("y", () => WriteAxis(json, panel.Y, y));
        json.List("lines", panel.Lines.OrderBy(line => line.Layer), line => json.Object(() =>
        {
            int[] kept = [.. Distinct(line, x, y)];
            WriteMark(json, [.. kept.Select(k => line.X[k])], [.. kept.Select(k => line.Y[k])], line.Colour, line.Legend);
            json.Add("dash", line.Dash.ToString());
            json.Add("width", line.Width);
        }));
        json.List("dots", panel.Dots, dots => json.Object(() =>
            WriteMark(json, [.. dots.Points.Select(dot => dot.X)], [.. dots.Points.Select(dot => dot.Y)], dots.Colour, dots.Legend)));
        json.List("markers", panel.Markers, marker => json.Object(() =>
        {
            WriteMark(json, [marker.X], [marker.Y], marker.Colour, marker.Legend);
            json.Add("shape", marker.Shape.ToString());
            json.Add("filled", marker.Filled);
            json.Add("radius", marker.Radius);
        }));
        json.List("arrows", panel.Arrows, arrow => json.Object(() =>
        {
            WriteMark(json, [arrow.X], [arrow.Y], arrow.Colour, legend: null);
            json.Add("direction", [arrow.Dx, arrow.Dy], Digits);
            json.Add("length", arrow.Length);
            json.Add("head", arrow.Head);
        }));
        json.List("labels", panel.Labels, label => json.Object(() => WriteMark(json, [label.X], [label.Y], Palette.Black, label.Text)));
    }

    private static void WriteAxis(JsonOutput json, Axis axis, Interval window)
    {
        json.AddTitle(axis.Title);
        json.AddWindow(window);
    }

    private static void WriteMark(JsonOutput json, ImmutableArray<double> x, ImmutableArray<double> y, OxyPlot.OxyColor colour, string? legend)
    {
        json.Add("x", x, Digits);
        json.Add("y", y, Digits);
        json.AddColour(colour);
        json.Add("text", legend is null ? null : Lettering.Plain(legend));
    }

    /// <summary>The vertices that a screen can tell apart. One that is not finite is kept, since it breaks the line.</summary>
    private static IEnumerable<int> Distinct(Line line, Interval x, Interval y)
    {
        static double Share(Interval window, double from, double to) => Math.Abs(window.Fraction(to) - window.Fraction(from));
        for (int k = 0, last = 0; k < line.X.Count; k++)
        {
            bool isHidden = Share(x, line.X[last], line.X[k]) < Pixel && Share(y, line.Y[last], line.Y[k]) < Pixel;
            if (k == 0 || k == line.X.Count - 1 || !isHidden)
                yield return last = k;
        }
    }
}
