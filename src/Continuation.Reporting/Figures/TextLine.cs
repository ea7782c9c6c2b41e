using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>A line of marked-up text that OxyPlot asks for, set in the embedded font. OxyPlot's own text needs system fonts.</summary>
/// <param name="Text">The text, with its markup.</param>
/// <param name="Anchor">Where the baseline has its start, middle or end, and what the text is turned about.</param>
/// <param name="Size">The size of the type.</param>
internal sealed record TextLine(string Text, ScreenPoint Anchor, double Size)
{
    private const char HiddenBrace = '\ue000';

    /// <summary>Hides the markup from OxyPlot, which would otherwise set part of it by rules of its own.</summary>
    public static string? Verbatim(string? text) => text?.Replace('{', HiddenBrace);

    public static OxySize Measure(string text, double size) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Lettering.Width(Revealed(text), size), Lettering.Height(size));

    /// <summary>Text too long for its room is set smaller, never cut. Null if there is none.</summary>
    public static TextLine? Set(ScreenPoint place, string text, double size, double rotation, VerticalAlignment alignment, OxySize? room)
    {
        if (string.IsNullOrEmpty(text))
            return null;
        text = Revealed(text);
        if (room is { Width: > 0 and var width })
            size *= Math.Min(1, width / Lettering.Width(text, size));
        double drop = Lettering.Ascent(size) - (Lettering.Height(size) * ((int)alignment + 1) / 2);
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(rotation));
        return new(text, place + new ScreenVector(-sin * drop, cos * drop), size);
    }

    private static string Revealed(string text) => text.Replace(HiddenBrace, '{');
}
