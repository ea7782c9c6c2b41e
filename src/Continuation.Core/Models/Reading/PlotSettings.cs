using System.Globalization;

namespace Continuation.Models.Reading;

/// <summary>What a file would have on an axis, and between which limits if it gives both.</summary>
internal sealed record PlotAxis(string? Name, double? Low, double? High);

/// <summary>XPPAUT's options for its windows. They are only hints, so one that cannot be read is passed over.</summary>
internal sealed record PlotSettings(PlotAxis Diagram, PlotAxis Horizontal, PlotAxis Vertical)
{
    public static PlotSettings None { get; } = Read([], name => name);

    /// <summary>As in XPPAUT, the last value counts, and so does a longer spelling. yp2 belongs to a second curve.</summary>
    public static PlotSettings Read(List<ValueText.Item> options, Func<string, string> title)
    {
        string? Text(string name) => options
            .Where(item => item.Name.StartsWith(name) && !char.IsAsciiDigit(item.Name.Text[^1]))
            .Select(item => item.Value.Text)
            .LastOrDefault();
        double? Number(string name) =>
            double.TryParse(Text(name), CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
        PlotAxis Axis(string name, string low, string high) =>
            new(Text(name) is { } text ? title(text) : null, Number(low), Number(high));
        return new(Axis("autovar", "autoymin", "autoymax"), Axis("xp", "xlo", "xhi"), Axis("yp", "ylo", "yhi"));
    }

    /// <summary>The limits that the file gives a quantity. A vertical axis without a name has the first variable.</summary>
    public IEnumerable<(double Low, double High)> LimitsOf(string name, string first) =>
        from axis in new[] { Diagram with { Name = Diagram.Name ?? first }, Vertical with { Name = Vertical.Name ?? first }, Horizontal }
        where axis.Name is not null && Names.Same(axis.Name, name) && axis.Low < axis.High
        select (axis.Low!.Value, axis.High!.Value);
}
