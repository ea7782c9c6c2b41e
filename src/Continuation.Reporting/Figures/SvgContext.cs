using System.Globalization;
using System.Text;
using System.Xml;
using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>
/// Draws as SVG that a vector editor can work on: each text is one element with one position, and its subscripts are spans in it.
/// Skia's own SVG gives every letter a position, so that a retyped word falls apart.
/// </summary>
internal sealed class SvgContext(XmlWriter xml) : ClippingRenderContext
{
    private const string Namespace = "http://www.w3.org/2000/svg";

    private readonly List<OxyRect> defined = [];
    private OxyRect? wanted, open;

    public static void Write(FigureLayout layout, Stream output)
    {
        // Indentation inside a text would show as spaces, so the lines are broken by hand.
        using var xml = XmlWriter.Create(output, new() { Encoding = new UTF8Encoding(false), NewLineChars = "\n" });
        var context = new SvgContext(xml);
        double millimetres = layout.Magnification / FigureLayout.PointsPerMillimetre;
        xml.WriteStartElement("svg", Namespace);
        xml.WriteAttributeString("width", Number(layout.Size.Width * millimetres) + "mm");
        xml.WriteAttributeString("height", Number(layout.Size.Height * millimetres) + "mm");
        xml.WriteAttributeString("viewBox", $"0 0 {Number(layout.Size.Width)} {Number(layout.Size.Height)}");
        xml.WriteAttributeString("font-family", "'DejaVu Sans', Verdana, sans-serif");
        context.DrawRectangle(new(default, layout.Size), OxyColors.White, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic);
        layout.Draw(context);
        xml.WriteEndDocument();
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
            Shape("polyline", [("points", Corners(points))], OxyColors.Undefined, stroke, thickness, dashArray, lineJoin);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        if (fill.IsVisible() || (stroke.IsVisible() && thickness > 0))
            Shape("polygon", [("points", Corners(points))], fill, stroke, thickness, dashArray, lineJoin);
    }

    public override void DrawEllipse(OxyRect extents, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) => Shape(
        "ellipse",
        [("cx", Number(extents.Center.X)), ("cy", Number(extents.Center.Y)), ("rx", Number(extents.Width / 2)), ("ry", Number(extents.Height / 2))],
        fill, stroke, thickness, null, LineJoin.Miter);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        TextLine.Measure(text, fontSize);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (TextLine.Set(p, text, fontSize, rotation, verticalAlignment, maxSize) is { } line)
            Write(line.Text, line.Anchor, horizontalAlignment, line.Size, rotation, fill);
    }

    private void Write(string text, ScreenPoint anchor, HorizontalAlignment alignment, double size, double rotation, OxyColor colour)
    {
        string x = Number(anchor.X), y = Number(anchor.Y);
        Begin("text", [("x", x), ("y", y), ("font-size", Number(size)), ("fill", Palette.Hex(colour))]);
        if (alignment != HorizontalAlignment.Left)
            xml.WriteAttributeString("text-anchor", alignment == HorizontalAlignment.Center ? "middle" : "end");
        if (rotation != 0)
            xml.WriteAttributeString("transform", $"rotate({Number(rotation)} {x} {y})");
        xml.WriteAttributeString("xml", "space", null, "preserve");

        // Not every viewer knows baseline-shift, so each span steps up or down from the one before.
        int before = 0;
        foreach (var (part, level) in Lettering.Runs(text).Where(run => run.Text.Length > 0))
        {
            bool plain = level == 0 && before == 0;
            if (!plain)
            {
                xml.WriteStartElement("tspan");
                xml.WriteAttributeString("dy", Number(Lettering.Rise(before, size) - Lettering.Rise(level, size)));
                xml.WriteAttributeString("font-size", Number(Lettering.SizeAt(level, size)));
            }

            xml.WriteString(part);
            if (!plain)
                xml.WriteEndElement();
            before = level;
        }

        xml.WriteEndElement();
    }

    protected override void SetClip(OxyRect clippingRectangle) => wanted = clippingRectangle;

    protected override void ResetClip() => wanted = null;

    private static string Number(double value) => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture);

    private static string Corners(IList<ScreenPoint> points) => string.Join(' ', points.Select(point => $"{Number(point.X)},{Number(point.Y)}"));

    private void Shape(string name, (string, string)[] geometry, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes, LineJoin join)
    {
        Begin(name, [.. geometry, ("fill", fill.IsVisible() ? Palette.Hex(fill) : "none")]);
        if (stroke.IsVisible() && thickness > 0)
        {
            xml.WriteAttributeString("stroke", Palette.Hex(stroke));
            xml.WriteAttributeString("stroke-width", Number(thickness));
            if (join == LineJoin.Round)
                xml.WriteAttributeString("stroke-linejoin", "round");
            if (dashes is not null)
                xml.WriteAttributeString("stroke-dasharray", string.Join(' ', dashes.Select(length => Number(length * thickness))));
        }

        xml.WriteEndElement();
    }

    // OxyPlot clips anew for each series. Those that follow each other under one clip share a group.
    private void Begin(string name, (string, string)[] attributes)
    {
        if (!Nullable.Equals(wanted, open))
        {
            if (open is not null)
                xml.WriteEndElement();
            if (wanted is { } box)
                Start("g", [("clip-path", $"url(#{Define(box)})")]);
            open = wanted;
        }

        Start(name, attributes);
    }

    /// <summary>The id of a clip path, which is written where it is first used.</summary>
    private string Define(OxyRect clip)
    {
        bool isNew = !defined.Contains(clip);
        if (isNew)
            defined.Add(clip);
        string id = $"frame{defined.IndexOf(clip) + 1}";
        if (isNew)
        {
            Start("clipPath", [("id", id)]);
            Start("rect", [("x", Number(clip.Left)), ("y", Number(clip.Top)), ("width", Number(clip.Width)), ("height", Number(clip.Height))]);
            xml.WriteEndElement();
            xml.WriteEndElement();
        }

        return id;
    }

    private void Start(string name, (string Name, string Value)[] attributes)
    {
        xml.WriteWhitespace("\n");
        xml.WriteStartElement(name);
        foreach (var (attribute, value) in attributes)
            xml.WriteAttributeString(attribute, value);
    }
}
