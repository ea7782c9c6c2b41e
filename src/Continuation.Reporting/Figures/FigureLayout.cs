using OxyPlot;
using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>Shares the page among a figure's panels, so that their frames line up, and draws them.</summary>
internal sealed class FigureLayout
{
    // Room for the numbers and title under an axis, and for a vertical axis's title and ticks, in points.
    private const double BelowAxis = 38;
    private const double BesideNumbers = 29;
    private const double Edge = 6;

    private readonly Figure figure;
    private readonly OxySize cell;

    public FigureLayout(Figure figure)
    {
        this.figure = figure;
        var (width, height) = figure.PanelSize ?? (480, figure.Rows == 1 ? 350 : 190);
        cell = new(width, height);
        Size = new((float)(figure.Columns * width), (float)((figure.Rows * height) + (figure.SharedX ? BelowAxis : 0)));
    }

    public SKSize Size { get; }

    public void Draw(SKCanvas canvas)
    {
        using var paper = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(SKRect.Create(Size), paper);
        using var context = new LetteringContext(canvas);
        PanelView[] views = [.. figure.Panels.Select(panel => new PanelView(panel, cell))];
        for (int i = 0; i < views.Length; i++)
        {
            int column = i % figure.Columns;
            PanelView[] aligned = [.. views.Where((view, k) => k % figure.Columns == column && view.Panel.Framed)];
            bool numbered = !figure.SharedX || i + figure.Columns >= views.Length;
            double extra = figure.SharedX && numbered ? BelowAxis - Edge : 0;
            OxyThickness margins = views[i].Panel.Framed
                ? new(BesideNumbers + aligned.Max(view => view.YTicks.Widest()), Edge, Math.Max(Edge, aligned.Max(view => view.XTicks.Widest()) / 2), numbered ? BelowAxis : Edge)
                : new(Edge);

            PlotModel plot = PanelPlot.Create(views[i], margins, numbered);
            ((IPlotModel)plot).Update(updateData: true);
            ((IPlotModel)plot).Render(context, new(column * cell.Width, i / figure.Columns * cell.Height, cell.Width, cell.Height + extra));

            // OxyPlot would print its exception into the picture and carry on.
            if (plot.GetLastPlotException() is { } error)
                throw new InvalidOperationException("The figure could not be drawn.", error);
            TextLayer.Draw(context, views[i], plot.PlotArea);
        }
    }
}
