namespace Continuation.Reporting.Figures;

/// <summary>
/// A picture, described in the data's own coordinates: panels in a grid, filled row by row.
/// Sizes are in points. In all text, g_K and x_{12} give subscripts and 10^{3} a superscript.
/// </summary>
internal sealed record Figure(params IReadOnlyList<Panel> Panels)
{
    public int Columns { get; init; } = 1;

    public int Rows => (Panels.Count + Columns - 1) / Columns;

    /// <summary>The size of one panel with its axes. By default it suits a single column.</summary>
    public (double Width, double Height)? PanelSize { get; init; }

    /// <summary>The size of the whole on paper. If given, the panels share it, and the type is set for print.</summary>
    public (double Width, double Height)? Millimetres { get; init; }

    /// <summary>Whether the panels of a column share their horizontal axis, so that only the lowest has numbers and a title.</summary>
    public bool SharedX { get; init; }

    /// <summary>Replaces the file atomically; its extension chooses PNG, SVG or PDF.</summary>
    /// <exception cref="InputException">The extension is another, the size does not do, or the place cannot be written to.</exception>
    public void Save(string path) => FigureFile.Save(this, path);
}

/// <summary>An axis. An end that is not given fits the data, with a margin.</summary>
internal sealed record Axis(string Title, double? Low = null, double? High = null)
{
    /// <summary>A logarithmic axis shows only the values on its side of zero.</summary>
    public Scale Scale { get; init; }

    /// <summary>The usual title, such as "V (mV)".</summary>
    public static string Titled(string symbol, string? unit) => string.IsNullOrEmpty(unit) ? symbol : $"{symbol} ({unit})";
}

/// <summary>One pair of axes and what is drawn in them: shades lowest, then arrows, dots, lines, markers and text.</summary>
internal sealed record Panel(Axis X, Axis Y)
{
    public string? Title { get; init; }

    /// <summary>A warning under the title. It goes with the legend.</summary>
    public string? Notice { get; init; }

    /// <summary>False leaves out the frame, ticks and axis titles, for a drawing that brings its own, such as a view in three dimensions.</summary>
    public bool Framed { get; init; } = true;

    public bool HasLegend { get; init; } = true;

    /// <summary>Lines without points that stand first in the legend, for what no single line shows.</summary>
    public List<Line> Keys { get; init; } = [];

    public List<Shade> Shades { get; init; } = [];

    public List<Line> Lines { get; init; } = [];

    public List<Dots> Dots { get; init; } = [];

    public List<Marker> Markers { get; init; } = [];

    public List<Arrow> Arrows { get; init; } = [];

    public List<Label> Labels { get; init; } = [];

    public List<Caption> Captions { get; init; } = [];
}
