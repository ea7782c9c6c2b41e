using Continuation.Regions;
using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>Writes each shade's name where it has most room. One that has none is left to the legend.</summary>
internal static class ShadeLabels
{
    // Places are tried on a grid with so many lines each way.
    private const int Lines = 48;

    // Of places with nearly the same room, to this part, the one nearest the middle of the frame wins.
    private const double Centring = 0.3;

    // White space that a name needs, in points.
    private const double Clearance = 1.5;

    private static readonly OxyColor Colour = OxyColor.FromRgb(70, 70, 70);

    public static void Draw(IRenderContext context, PanelView view, OxyRect area, InkMap ink)
    {
        foreach (var (text, box) in Arrange(view, area, ink))
            context.DrawText(box.TopLeft, text, Colour, fontSize: Lettering.SmallSize);
    }

    public static IEnumerable<(string Text, OxyRect Box)> Arrange(PanelView view, OxyRect area, InkMap ink)
    {
        foreach (Shade shade in view.Panel.Shades.Where(shade => shade.Label is not null && shade.IsSeenIn(view)))
        {
            PlanePoint[][] rings = shade.Within(view.X, view.Y);
            double width = Lettering.Width(shade.Label!, Lettering.SmallSize), height = Lettering.Height(Lettering.SmallSize);
            PlanePoint half = new(((width / 2) + Clearance) / area.Width, ((height / 2) + Clearance) / area.Height);

            // The distance to the outline in half widths and half heights of the name, so that it fits where this exceeds √2 and may where it exceeds 1.
            PlanePoint Scaled(PlanePoint spot) => new(spot.X / half.X, spot.Y / half.Y);
            (PlanePoint From, PlanePoint To)[] sides = [.. rings.SelectMany(ring => ring.Select((corner, k) => (Scaled(corner), Scaled(ring[(k + 1) % ring.Length]))))];
            double Room(PlanePoint spot) => sides.Min(side => spot.DistanceTo(spot.FootOn(side.From, side.To)));
            OxyRect Box(PlanePoint spot) => new(ShadeLayer.OnPaper(area, spot) - new ScreenVector(width / 2, height / 2), new OxySize(width, height));

            var free = Enumerable.Range(0, Lines * Lines).Select(k => new PlanePoint(((k % Lines) + 0.5) / Lines, ((k / Lines) + 0.5) / Lines))
                .Where(spot => spot.IsInside(rings))
                .Select(spot => (Box: Box(spot), Room: Room(Scaled(spot)), Off: spot.DistanceTo(new(0.5, 0.5))))
                .Where(place => place.Room > 1).OrderByDescending(place => place.Room * (1 - (Centring * place.Off)))
                .Where(place => ink.Under(place.Box.Inflate(Clearance, Clearance)) == 0);
            foreach (var (box, _, _) in free.Take(1))
                yield return (shade.Label!, box);
        }
    }
}
