using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Simulation;

/// <summary>Quantities against time, in panels one above another.</summary>
internal static class TraceFigure
{
    /// <summary>One panel for each group of signals.</summary>
    public static Figure Create(Signal time, IReadOnlyList<IReadOnlyList<Signal>> groups, string? title = null) =>
        Stack([.. groups.Select(group => CreatePanel(time, group))], title);

    /// <summary>Puts panels over one time axis.</summary>
    public static Figure Stack(IReadOnlyList<Panel> panels, string? title) =>
        new([.. panels.Select((panel, k) => panel with { Title = k == 0 ? title : null })])
        {
            SharedX = true,
            PanelSize = (480, panels.Count switch { 1 => 210, 2 => 150, _ => 115 }),
        };

    /// <summary>A signal alone is black; several have colours and a legend.</summary>
    public static Panel CreatePanel(Signal time, IReadOnlyList<Signal> signals)
    {
        string? unit = signals.All(signal => signal.Unit == signals[0].Unit) ? signals[0].Unit : null;
        var height = new Axis(Axis.Titled(string.Join(", ", signals.Select(signal => signal.Symbol)), unit));
        IEnumerable<Line> lines = signals.Select((signal, i) => new Line(time.Values, signal.Values)
        {
            Colour = signals.Count == 1 ? Palette.Black : Palette.Series(i),
            Legend = signals.Count == 1 ? null : signal.Symbol,
            Width = 1.1,
        });
        Axis across = time.Values.Count > 1 ? new(time.Title, time.Values.Min(), time.Values.Max()) : new(time.Title);
        return new(across, height) { Lines = [.. lines] };
    }
}
