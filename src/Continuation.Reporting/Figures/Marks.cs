using OxyPlot;

namespace Continuation.Reporting.Figures;

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
    LongDash,
    DashDotDot,
    SparseDots,
}

internal enum MarkerShape
{
    Circle,
    Square,
    Diamond,
    Triangle,
    Cross,
}

/// <summary>A polyline, broken wherever a coordinate is not finite.</summary>
internal sealed record Line(IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    public OxyColor Colour { get; init; } = Palette.Black;

    public Dash Dash { get; init; }

    public double Width { get; init; } = 1.3;

    /// <summary>Lines of a higher layer are drawn later. The legend keeps the order of the panel's list.</summary>
    public int Layer { get; init; }

    /// <summary>Whether the gaps between dashes are white, so that dashed lines that coincide cannot add up to a solid one.</summary>
    public bool Opaque { get; init; }

    /// <summary>The entry in the legend, if any. Equal entries are shown once.</summary>
    public string? Legend { get; init; }

    /// <summary>A thin line at height 0.</summary>
    public static Line Zero(double from, double to) => new([from, to], [0, 0]) { Colour = Palette.Grey, Width = 0.6 };
}

internal sealed record Marker(double X, double Y)
{
    public OxyColor Colour { get; init; } = Palette.Black;

    public MarkerShape Shape { get; init; }

    public bool Filled { get; init; } = true;

    public double Radius { get; init; } = 2.6;

    /// <summary>The entry in the legend, if any. Equal entries are shown once.</summary>
    public string? Legend { get; init; }
}

/// <summary>A cloud of small dots, with one entry in the legend. A dot of infinite height lies along the top of the frame.</summary>
internal sealed record Dots(IReadOnlyList<DataPoint> Points, OxyColor Colour, string? Legend)
{
    /// <summary>Radii for a few dots, for scattered ones, and for a cloud whose density is to show.</summary>
    public const double Bold = 1.3, Usual = 0.8, Fine = 0.35;

    public double Radius { get; init; } = Usual;

    public static Dots Of(IEnumerable<double> x, IEnumerable<double> y, OxyColor colour, string? legend = null) =>
        new([.. x.Zip(y, (across, up) => new DataPoint(across, up))], colour, legend);
}

/// <summary>An arrow centred on a point. Only the direction of (Dx, Dy) counts: the length is fixed on paper, and 0 leaves the head alone.</summary>
internal sealed record Arrow(double X, double Y, double Dx, double Dy)
{
    public OxyColor Colour { get; init; } = Palette.Grey;

    public double Length { get; init; } = 10;

    public double Head { get; init; } = 3.5;
}

/// <summary>Text that names a point. It is put where it covers nothing, with a leader line if that is not next to the point.</summary>
internal sealed record Label(double X, double Y, string Text)
{
    public OxyColor Colour { get; init; } = Palette.Black;
}

/// <summary>Text at a fixed place, centred on it unless set otherwise. It may reach outside the frame.</summary>
internal sealed record Caption(double X, double Y, string Text)
{
    public double Size { get; init; } = 10;

    public HorizontalAlignment Horizontal { get; init; } = HorizontalAlignment.Center;
}
