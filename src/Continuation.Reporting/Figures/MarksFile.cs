using System.Collections.Immutable;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Newtonsoft.Json;
using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>A figure as JSON, in the data's own coordinates, for another library to draw.</summary>
internal sealed class MarksFile(JsonOutput json)
{
    // An arrow's length is given in points, of which a frame has about so many.
    private const double PointsAcross = 400;

    public static void Save(Figure figure, string path) => AtomicFile.WriteText(path, output =>
    {
        using var writer = new JsonTextWriter(output) { CloseOutput = false };
        var json = new JsonOutput(writer, output);
        json.List(figure.Panels, panel => json.Object(() => new MarksFile(json).Write(panel)));
    });

    private void Write(Panel panel)
    {
        var (x, y) = PanelView.Window(panel);
        Text(panel.Title);
        json.Add("notice", panel.Notice);
        json.Add("framed", panel.Framed);
        json.Add("legend", panel.HasLegend);
        json.Object("x", () => Axis(panel.X, x));
        json.Object("y", () => Axis(panel.Y, y));
        Marks("shades", panel.Shades.Where(shade => shade.ShareOf(x, y) > 0), shade =>
        {
            Style(shade.Colour, shade.Legend);
            Marks("rings", shade.Within(x, y), ring => Place([.. ring.Select(spot => x.At(spot.X))], [.. ring.Select(spot => y.At(spot.Y))]));
        });
        Marks("lines", panel.Keys.Concat(panel.Lines.Where(line => Clipping.Shows(line, x, y))), line =>
        {
            Style(line.Colour, line.Legend);
            Place([.. line.X], [.. line.Y]);
            json.Add("width", line.Width);
            json.Add("layer", line.Layer);
            json.Add("dashes", ImmutableArray.Create(PanelPlot.Pattern(line.Dash)));
        });
        Marks("dots", panel.Dots.Where(dots => dots.Points.Count > 0), dots =>
        {
            Style(dots.Colour, dots.Legend);
            Place([.. dots.Points.Select(dot => dot.X)], [.. dots.Points.Select(dot => double.IsPositiveInfinity(dot.Y) ? y.High : dot.Y)]);
            json.Add("radius", dots.Radius);
        });
        Marks("markers", panel.Markers, marker =>
        {
            Style(marker.Colour, marker.Legend);
            Place([marker.X], [marker.Y]);
            json.Add("radius", marker.Radius);
            json.Add("shape", marker.Shape.ToString());
            json.Add("filled", marker.Filled);
        });
        Marks("arrows", panel.Arrows.Where(arrow => double.IsNormal(double.Hypot(arrow.Dx, arrow.Dy))), arrow =>
        {
            double half = Math.Max(arrow.Length, 1) / 2 / PointsAcross / double.Hypot(arrow.Dx / x.Width, arrow.Dy / y.Width);
            Style(arrow.Colour, null);
            Place([arrow.X - (half * arrow.Dx), arrow.X + (half * arrow.Dx)], [arrow.Y - (half * arrow.Dy), arrow.Y + (half * arrow.Dy)]);
        });
        Marks("labels", panel.Labels.Concat(panel.Captions.Select(caption => new Label(caption.X, caption.Y, caption.Text))), label =>
        {
            Style(label.Colour, label.Text);
            Place([label.X], [label.Y]);
        });
    }

    private void Marks<T>(string name, IEnumerable<T> marks, Action<T> write) => json.List(name, marks, mark => json.Object(() => write(mark)));

    private void Axis(Axis axis, Interval window)
    {
        Text(axis.Title);
        json.AddWindow(window);
    }

    private void Place(ImmutableArray<double> x, ImmutableArray<double> y)
    {
        json.Add("x", x);
        json.Add("y", y);
    }

    private void Style(OxyColor colour, string? text)
    {
        json.AddColour(colour);
        Text(text);
    }

    private void Text(string? marked) => json.AddRuns("text", Lettering.Runs(marked ?? "").Where(run => run.Text != ""));
}
