using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>Draws a panel's captions and labels, over everything else.</summary>
internal static class TextLayer
{
    // Keeps labels off the frame, and leaders off their marker, in points.
    private const double Inset = 3;

    public static void Draw(IRenderContext context, PanelView view, OxyRect area)
    {
        foreach (Caption caption in view.Panel.Captions)
        {
            context.DrawText(
                view.OnPaper(area, caption.X, caption.Y), caption.Text, Palette.Black, fontSize: caption.Size,
                horizontalAlignment: caption.Horizontal, verticalAlignment: VerticalAlignment.Middle);
        }

        List<(Label Label, Placement Place)> labels = Arrange(view, area);
        if (view.Panel.Shades.Count > 0)
            ShadeLabels.Draw(context, view, area, Ink(view, area, labels.Select(label => label.Place)));
        foreach (var (label, place) in labels)
        {
            if (place.HasLeader)
            {
                ScreenVector way = place.Foot - place.Anchor;
                way.Normalize();
                context.DrawLine([place.Anchor + (way * Inset), place.Foot - way], OxyColor.FromRgb(90, 90, 90), 0.5, EdgeRenderingMode.Automatic);
            }

            context.DrawText(place.Box.TopLeft, label.Text, label.Colour, fontSize: Lettering.SmallSize);
        }
    }

    public static List<(Label Label, Placement Place)> Arrange(PanelView view, OxyRect area)
    {
        Label[] labels = [.. view.Panel.Labels.Where(label => view.Shows(label.X, label.Y))];
        if (labels.Length == 0)
            return [];

        static OxySize SizeOf(Label label) => new(Lettering.Width(label.Text, Lettering.SmallSize), Lettering.Height(Lettering.SmallSize));
        Placement?[] places = LabelPlacer.Place(
            [.. labels.Select(label => (view.OnPaper(area, label.X, label.Y), SizeOf(label)))], area.Inflate(-Inset, -Inset), Ink(view, area, []));
        return [.. labels.Zip(places).Where(pair => pair.Second is not null).Select(pair => (pair.First, pair.Second!))];
    }

    private static InkMap Ink(PanelView view, OxyRect area, IEnumerable<Placement> labels)
    {
        var ink = new InkMap(area);
        foreach (Placement label in labels)
        {
            ink.AddBox(label.Box);
            ink.AddSegment(label.Anchor, label.Foot);
        }

        foreach (Line line in view.Panel.Lines)
        {
            DataPoint previous = DataPoint.Undefined;
            foreach (DataPoint point in Clipping.Inside(line, view.X, view.Y))
            {
                if (previous.IsDefined() && point.IsDefined())
                    ink.AddSegment(view.OnPaper(area, previous.X, previous.Y), view.OnPaper(area, point.X, point.Y));
                previous = point;
            }
        }

        foreach (ScreenPoint dot in view.Panel.Dots.SelectMany(view.Shown).Select(dot => view.OnPaper(area, dot.X, dot.Y)))
            ink.AddSegment(dot, dot);

        foreach (Marker marker in view.Panel.Markers.Where(marker => view.Shows(marker.X, marker.Y)))
        {
            ScreenPoint centre = view.OnPaper(area, marker.X, marker.Y);
            ink.AddBox(new OxyRect(centre.X, centre.Y, 0, 0).Inflate(0.8 * marker.Radius, 0.8 * marker.Radius));
        }

        return ink;
    }
}
