using OxyPlot;
using OxyPlot.Annotations;

namespace Continuation.Reporting.Figures;

/// <summary>Draws a panel's arrows under its lines, at a size fixed on paper.</summary>
internal sealed class ArrowLayer : Annotation
{
    private readonly PanelView view;

    public ArrowLayer(PanelView view) => (this.view, Layer) = (view, AnnotationLayer.BelowSeries);

    public override OxyRect GetClippingRect() => PlotModel.PlotArea;

    public override void Render(IRenderContext rc)
    {
        OxyRect area = PlotModel.PlotArea;
        foreach (Arrow arrow in view.Panel.Arrows.Where(arrow => view.Shows(arrow.X, arrow.Y)))
        {
            double dx = arrow.Dx / view.X.Width * area.Width, dy = -arrow.Dy / view.Y.Width * area.Height, length = double.Hypot(dx, dy);
            if (!double.IsNormal(length))
                continue;

            var along = new ScreenVector(dx / length, dy / length);
            ScreenVector across = new ScreenVector(-along.Y, along.X) * (0.38 * arrow.Head);
            ScreenPoint tip = view.OnPaper(area, arrow.X, arrow.Y) + (along * (Math.Max(arrow.Length, arrow.Head) / 2));
            ScreenPoint neck = tip - (along * arrow.Head);
            if (arrow.Length > arrow.Head)
                rc.DrawLine([tip - (along * arrow.Length), neck], arrow.Colour, 0.18 * arrow.Head, EdgeRenderingMode);
            rc.DrawPolygon([tip, neck + across, neck - across], arrow.Colour, OxyColors.Undefined, 0, EdgeRenderingMode);
        }
    }
}
