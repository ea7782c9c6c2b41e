using Continuation.Regions;
using OxyPlot;
using OxyPlot.Annotations;

namespace Continuation.Reporting.Figures;

/// <summary>Fills a panel's shades under its axes and lines.</summary>
internal sealed class ShadeLayer : Annotation
{
    // Tiles have an outline so wide, in points.
    private const double Overlap = 0.4;

    private readonly PanelView view;

    public ShadeLayer(PanelView view) => (this.view, Layer) = (view, AnnotationLayer.BelowAxes);

    public static ScreenPoint OnPaper(OxyRect area, PlanePoint spot) => new(area.Left + (spot.X * area.Width), area.Bottom - (spot.Y * area.Height));

    public override OxyRect GetClippingRect() => PlotModel.PlotArea;

    public override void Render(IRenderContext rc)
    {
        ScreenPoint[] Corners(IEnumerable<PlanePoint> ring) => [.. ring.Select(spot => OnPaper(PlotModel.PlotArea, spot))];
        foreach (Shade shade in view.Panel.Shades)
        {
            PlanePoint[][] rings = shade.Within(view.X, view.Y);
            if (shade.IsTiled)
            {
                foreach (PlanePoint[] ring in rings)
                    rc.DrawPolygon(Corners(ring), shade.Colour, shade.Colour, Overlap, EdgeRenderingMode.PreferGeometricAccuracy);
            }
            else if (rings.Length > 0)
            {
                // One polygon goes out to each ring and back the same way, which encloses nothing.
                ScreenPoint[] corners = Corners(rings.SelectMany(ring => ring.Append(ring[0]).Append(rings[0][0])));
                rc.DrawPolygon(corners, shade.Colour, OxyColors.Undefined, 0, EdgeRenderingMode.PreferGeometricAccuracy);
            }
        }
    }
}
