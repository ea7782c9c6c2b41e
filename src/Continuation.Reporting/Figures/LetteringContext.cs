using OxyPlot;
using OxyPlot.SkiaSharp;
using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>OxyPlot's Skia back end with the text done by <see cref="Lettering"/>: the stock one needs system fonts.</summary>
internal sealed class LetteringContext(SKCanvas canvas) : RenderContextBase, IDisposable
{
    private const char HiddenBrace = '\ue000';

    private readonly SkiaRenderContext shapes = new() { SkCanvas = canvas, RenderTarget = RenderTarget.VectorGraphic };

    public override int ClipCount => shapes.ClipCount;

    /// <summary>Hides the markup from OxyPlot, which would otherwise set part of it by rules of its own.</summary>
    public static string? Verbatim(string? text) => text?.Replace('{', HiddenBrace);

    public override void PushClip(OxyRect clippingRectangle) => shapes.PushClip(clippingRectangle);

    public override void PopClip() => shapes.PopClip();

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        shapes.DrawLine(points, stroke, thickness, EdgeRenderingMode.PreferGeometricAccuracy, dashArray, lineJoin);

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        shapes.DrawPolygon(points, fill, stroke, thickness, EdgeRenderingMode.PreferGeometricAccuracy, dashArray, lineJoin);

    public override void DrawEllipse(OxyRect extents, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        shapes.DrawEllipse(extents, fill, stroke, thickness, EdgeRenderingMode.PreferGeometricAccuracy);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Lettering.Width(Revealed(text), fontSize), Lettering.Height(fontSize));

    public override void DrawText(ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation, HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
            return;

        // Text too long for its room is set smaller, never cut.
        double width = Lettering.Width(Revealed(text), fontSize);
        double shrink = maxSize is { Width: > 0 } room ? Math.Min(1, room.Width / width) : 1;
        double left = -shrink * width * ((int)horizontalAlignment + 1) / 2;
        double top = -shrink * Lettering.Height(fontSize) * ((int)verticalAlignment + 1) / 2;
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate((float)p.X, (float)p.Y);
        canvas.RotateDegrees((float)rotation);
        Lettering.Draw(canvas, Revealed(text), left, top, shrink * fontSize, fill.ToSKColor());
    }

    public void Dispose() => shapes.Dispose();

    private static string Revealed(string text) => text.Replace(HiddenBrace, '{');
}
