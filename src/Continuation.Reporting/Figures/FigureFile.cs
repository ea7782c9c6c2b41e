using System.Text;
using Continuation.Reporting.Files;
using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>Encodes a figure as PNG, SVG or PDF.</summary>
internal static class FigureFile
{
    // Over 400 dots an inch when a figure is printed one column wide.
    private const float PixelsPerPoint = 3;

    public static void Save(Figure figure, string path)
    {
        Action<FigureLayout, Stream> encode = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => WritePng,
            ".SVG" => WriteSvg,
            ".PDF" => WritePdf,
            _ => throw new InputException($"Cannot tell the format of '{path}': the name must end in .png, .svg or .pdf."),
        };

        // Skia calls its stream from native code, which an exception from a full disk must not cross.
        using var encoded = new MemoryStream();
        encode(new FigureLayout(figure), encoded);
        AtomicFile.Write(path, encoded.WriteTo);
    }

    private static void WritePng(FigureLayout layout, Stream output)
    {
        using var bitmap = new SKBitmap((int)(layout.Size.Width * PixelsPerPoint), (int)(layout.Size.Height * PixelsPerPoint), isOpaque: true);
        using var canvas = new SKCanvas(bitmap);
        canvas.Scale(PixelsPerPoint);
        layout.Draw(canvas);

        // Line art on white compresses best, and fastest, unfiltered.
        using SKPixmap pixels = bitmap.PeekPixels();
        pixels.Encode(output, new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 6));
    }

    private static void WriteSvg(FigureLayout layout, Stream output)
    {
        using var drawn = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(layout.Size), drawn))
            layout.Draw(canvas);

        // Skia gives no view box, without which the picture does not scale, and no font to fall back on;
        // and it ends lists of glyph positions with a comma, which strict readers refuse.
        string svg = Encoding.UTF8.GetString(drawn.ToArray())
            .Replace("<svg ", FormattableString.Invariant($"<svg viewBox=\"0 0 {layout.Size.Width} {layout.Size.Height}\" "), StringComparison.Ordinal)
            .Replace(", \"", "\"", StringComparison.Ordinal)
            .Replace("font-family=\"DejaVu Sans\"", "font-family=\"DejaVu Sans, Verdana, sans-serif\"", StringComparison.Ordinal);
        output.Write(Encoding.UTF8.GetBytes(svg));
    }

    private static void WritePdf(FigureLayout layout, Stream output)
    {
        using SKDocument document = SKDocument.CreatePdf(output);
        layout.Draw(document.BeginPage(layout.Size.Width, layout.Size.Height));
        document.EndPage();
        document.Close();
    }
}
