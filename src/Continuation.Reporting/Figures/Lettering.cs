using SkiaSharp;

namespace Continuation.Reporting.Figures;

/// <summary>Measures text with subscripts and superscripts in the embedded font, so that no font need be installed.</summary>
internal static class Lettering
{
    public const double SmallSize = 10;
    public const double TitleSize = 11.5;

    private const double ScriptScale = 0.72;

    // DejaVu Sans, as fractions of its size: digits stand 0.73 high, and are centred in a line of this height.
    private const double LineHeight = 1.2;
    private const double Baseline = 0.96;

    private static readonly Lazy<SKTypeface> Typeface = new(() =>
    {
        using Stream font = typeof(Lettering).Assembly.GetManifestResourceStream("DejaVuSans.ttf")!;
        return SKTypeface.FromData(SKData.Create(font));
    });

    // Not a background thread, so that the process does not end while Skia is setting itself up.
    public static void LoadAhead() => new Thread(() =>
    {
        try
        {
            _ = Typeface.Value;
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException)
        {
            // The same is thrown again where the font is needed, by when the diagram is saved.
        }
    }).Start();

    public static double Height(double size) => LineHeight * size;

    /// <summary>How far the baseline lies below the top of the line.</summary>
    public static double Ascent(double size) => Baseline * size;

    public static double Rise(int level, double size) => size * level switch { < 0 => -0.2, > 0 => 0.36, _ => 0 };

    public static double SizeAt(int level, double size) => level == 0 ? size : ScriptScale * size;

    public static double Width(string text, double size) => Runs(text).Sum(run =>
    {
        using SKFont font = Font(run.Level, size);
        return font.MeasureText(run.Text);
    });

    /// <summary>The text without its markup.</summary>
    public static string Plain(string marked) => string.Concat(Runs(marked).Select(run => run.Text));

    /// <summary>Splits text into stretches on the line (level 0), below it (-1) and above it (1).</summary>
    public static IEnumerable<(string Text, int Level)> Runs(string marked)
    {
        string text = string.Concat(marked.Select(c => char.IsControl(c) || char.IsSurrogate(c) || c >= '\ufffe' ? ' ' : c));
        int start = 0;
        for (int i = 1; i < text.Length - 1; i++)
        {
            int close = text[i] is '_' or '^' && text[i + 1] == '{' ? text.IndexOf('}', i) : -1;
            bool bare = text[i] == '_' && char.IsLetterOrDigit(text[i + 1]) && text[i - 1] != ' ';
            if (close < 0 && !bare)
                continue;

            int end = bare ? i + 1 + text.Skip(i + 1).TakeWhile(c => char.IsLetterOrDigit(c) || c == '_').Count() : close + 1;
            if (i > start)
                yield return (text[start..i], 0);
            yield return (bare ? text[(i + 1)..end] : text[(i + 2)..close], text[i] == '_' ? -1 : 1);
            (start, i) = (end, end - 1);
        }

        if (start < text.Length)
            yield return (text[start..], 0);
    }

    public static SKFont Font(int level, double size) => new(Typeface.Value, (float)SizeAt(level, size))
    {
        Hinting = SKFontHinting.None,
        Subpixel = true,
        LinearMetrics = true,
    };
}
