using OxyPlot;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>OxyPlot's renderer for PNG and PDF, with the embedded font in place of the system's.</summary>
internal sealed class LetteredCanvas : SkiaRenderContext, IRenderContext
{
    // The canvas is scaled, so lines must not be snapped to whole units as they are on a screen.
    public LetteredCanvas(SKCanvas canvas) => (SkCanvas, RenderTarget) = (canvas, RenderTarget.VectorGraphic);

    OxySize IRenderContext.MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        TextLine.Measure(text, fontSize);

    void IRenderContext.DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (TextLine.Set(p, text, fontSize, rotation, verticalAlignment, maxSize) is not { } line)
            return;
        using var paint = new SKPaint { IsAntialias = true, Color = fill.ToSKColor() };
        using var restore = new SKAutoCanvasRestore(SkCanvas);
        SkCanvas.Translate((float)line.Anchor.X, (float)line.Anchor.Y);
        SkCanvas.RotateDegrees((float)rotation);
        double left = -Lettering.Width(line.Text, line.Size) * ((int)horizontalAlignment + 1) / 2;
        foreach (var (part, level) in Lettering.Runs(line.Text))
        {
            using SKFont font = Lettering.Font(level, line.Size);
            SkCanvas.DrawText(part, (float)left, (float)-Lettering.Rise(level, line.Size), font, paint);
            left += font.MeasureText(part);
        }
    }
}
