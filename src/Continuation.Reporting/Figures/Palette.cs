using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>Colours after Okabe and Ito, which stay distinct for colour-blind readers.</summary>
internal static class Palette
{
    public const int SeriesCount = 7;

    public static OxyColor Black => OxyColors.Black;

    public static OxyColor Grey => OxyColor.FromRgb(150, 150, 150);

    public static OxyColor Pale => OxyColor.FromRgb(175, 175, 175);

    public static OxyColor Orange => OxyColor.FromRgb(235, 130, 0);

    public static OxyColor Blue => OxyColor.FromRgb(0, 114, 178);

    public static OxyColor Green => OxyColor.FromRgb(0, 158, 115);

    public static OxyColor Red => OxyColor.FromRgb(204, 51, 17);

    public static OxyColor Purple => OxyColor.FromRgb(170, 68, 153);

    public static OxyColor Sky => OxyColor.FromRgb(86, 180, 233);

    // These three are for dots, which must differ from the branches that run into them.
    public static OxyColor Indigo => OxyColor.FromRgb(51, 34, 136);

    public static OxyColor Teal => OxyColor.FromRgb(68, 170, 153);

    public static OxyColor Brown => OxyColor.FromRgb(140, 81, 10);

    /// <summary>For a solution that is laid over a diagram.</summary>
    public static OxyColor Slate => OxyColor.FromRgb(100, 140, 175);

    public static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    /// <summary>The colour of the series with this index, from 0.</summary>
    public static OxyColor Series(int index) => (index % SeriesCount) switch
    {
        0 => Blue,
        1 => Orange,
        2 => Green,
        3 => Purple,
        4 => Red,
        5 => Sky,
        _ => Black,
    };
}
