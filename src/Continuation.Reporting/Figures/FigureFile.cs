using System.Buffers.Binary;
using System.IO.Hashing;
using Continuation.Reporting.Files;
using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>Encodes a figure as PNG, SVG or PDF.</summary>
internal static class FigureFile
{
    // Over 400 dots an inch when a figure of the usual size is printed one column wide.
    private const double UsualPixelsPerPoint = 3;

    // A figure of a given size gets the 600 dots an inch that journals ask of line art, unless it is as large as a poster.
    private const double PrintPixelsPerPoint = 600.0 / 72, MostPixels = 4e7;

    private const int CompressionLevel = 3;

    // The bytes of the signature and of the first chunk.
    private const int PngHeader = 33;

    public static void Save(Figure figure, string path)
    {
        if (path.EndsWith(".marks", StringComparison.OrdinalIgnoreCase))
        {
            MarksFile.Save(figure, path);
            return;
        }

        Action<FigureLayout, Stream> encode = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => WritePng,
            ".SVG" => SvgContext.Write,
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
        double scale = layout.HasGivenSize
            ? Math.Min(PrintPixelsPerPoint * layout.Magnification, Math.Sqrt(MostPixels / (layout.Size.Width * layout.Size.Height)))
            : UsualPixelsPerPoint;

        var (width, height) = ((int)Math.Round(layout.Size.Width * scale), (int)Math.Round(layout.Size.Height * scale));
        using var bitmap = new SKBitmap(width, height, isOpaque: true);
        using var canvas = new SKCanvas(bitmap);
        Draw(layout, canvas, scale);

        // Line art on white gains nothing from filters.
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, CompressionLevel))
            ?? throw new InvalidOperationException("The picture could not be encoded.");
        output.Write(png.AsSpan()[..PngHeader]);
        output.Write(Resolution(scale / layout.Magnification * FigureLayout.PointsPerMillimetre));
        output.Write(png.AsSpan()[PngHeader..]);
    }

    /// <summary>The chunk that gives a PNG its size on paper. Skia writes none.</summary>
    private static byte[] Resolution(double pixelsPerMillimetre)
    {
        const byte PerMetre = 1;
        static byte[] Bytes(uint number)
        {
            byte[] bytes = new byte[sizeof(uint)];
            BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
            return bytes;
        }

        byte[] density = Bytes((uint)Math.Round(1000 * pixelsPerMillimetre));
        byte[] content = [.. density, .. density, PerMetre], named = [.. "pHYs"u8, .. content];
        return [.. Bytes((uint)content.Length), .. named, .. Bytes(Crc32.HashToUInt32(named))];
    }

    private static void WritePdf(FigureLayout layout, Stream output)
    {
        using SKDocument document = SKDocument.CreatePdf(output);
        double scale = layout.Magnification;
        Draw(layout, document.BeginPage((float)(layout.Size.Width * scale), (float)(layout.Size.Height * scale)), scale);
        document.EndPage();
        document.Close();
    }

    private static void Draw(FigureLayout layout, SKCanvas canvas, double scale)
    {
        canvas.Clear(SKColors.White);
        canvas.Scale((float)scale);
        using var context = new LetteredCanvas(canvas);
        layout.Draw(context);
    }
}
