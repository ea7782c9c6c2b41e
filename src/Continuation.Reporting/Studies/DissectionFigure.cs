using System.Collections.Immutable;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Simulation;

namespace Continuation.Reporting.Studies;

/// <summary>The pictures of a dissection: the solution over the fast subsystem's diagram, the slow variable's mean rate, and the time course.</summary>
internal sealed class DissectionFigure(Dissection dissection)
{
    private const int Arrows = 9;

    private readonly Model model = dissection.Model;
    private readonly Diagram fast = dissection.Fast;

    private string Shown => dissection.Shown;

    public Figure Overlay(string? title)
    {
        bool isPlane = dissection.Slow.Length == 2;
        string upright = isPlane ? dissection.Slow[1] : Shown;
        var path = new Line(Course(dissection.Slow[0]), Course(upright)) { Colour = Palette.Slate, Width = 0.7, Legend = "solution" };
        Panel panel = DiagramFigure.Create(fast, new() { Variable = isPlane ? null : Shown }, path) with { Title = title ?? dissection.Class };
        var (across, up) = PanelView.Window(panel);

        // The nullclines may run far off, and must not widen the window.
        panel = panel with { X = panel.X with { Low = across.Low, High = across.High }, Y = panel.Y with { Low = up.Low, High = up.High } };
        panel.Arrows.AddRange(Directions(path, across, up));
        if (path.X.Count == 1)
            panel.Markers.Add(new(path.X[0], path.Y[0]) { Colour = Palette.Slate, Legend = "solution" });
        foreach (FoldedSingularity point in dissection.FoldedSingularities)
        {
            panel.Markers.Add(new(point.State[model.VariableIndex(dissection.Slow[0])], point.State[model.VariableIndex(dissection.Slow[1])])
            {
                Colour = Palette.Purple,
                Radius = 3.4,
                Shape = point.Kind switch { FoldedKind.Node => MarkerShape.Circle, FoldedKind.Saddle => MarkerShape.Cross, _ => MarkerShape.Diamond },
                Legend = DissectionSummary.NameOf(point),
            });
        }

        if (!dissection.Nullcline.IsEmpty)
            panel.Lines.Add(NullclineThrough([.. dissection.Nullcline.Select(point => point.Slow)], [.. dissection.Nullcline.Select(point => point.Shown)]));
        panel.Lines.AddRange(dissection.Drift.SelectMany(Nullcline));
        return new(panel);
    }

    public Figure Drift(string? title)
    {
        ParameterRange range = fast.Ranges[0];
        var panel = new Panel(new(Quantity.TitleOf(model, range.Name), range.Low, range.High), new($"Mean rate of {model.SymbolOf(range.Name) ?? range.Name}"))
        {
            Title = title,
            Lines = [Line.Zero(range.Low, range.High), .. dissection.Drift.SelectMany(Rates)],
        };
        return new(panel) { PanelSize = (480, 240) };
    }

    public Figure Trace(string? title) => TraceFigure.Create(
        new(model.TimeName, model.TimeUnit, dissection.Solution.Times),
        [.. dissection.Slow.Prepend(Shown).Select(name => (Signal[])[Signal.Of(model, name, Course(name))])],
        title);

    /// <summary>At even steps of the way that the slow variable goes, so that the spikes do not take them all.</summary>
    private static IEnumerable<Arrow> Directions(Line path, Interval across, Interval up)
    {
        double whole = path.X.Zip(path.X.Skip(1), (from, to) => Math.Abs(to - from)).Sum();
        double step = Math.Max(whole / Arrows, across.Width / 30), way = step / 2;
        for (int k = 1; k < path.X.Count && whole > 0; k++)
        {
            double dx = path.X[k] - path.X[k - 1], dy = path.Y[k] - path.Y[k - 1];
            if ((way += Math.Abs(dx)) < step || Math.Abs(dy) > up.Width / 4)
                continue;
            way = 0;
            yield return new(path.X[k], path.Y[k], dx, dy) { Colour = Palette.Indigo, Length = 0, Head = 6 };
        }
    }

    private static IEnumerable<Line> Rates(SlowDrift drift) => ((bool[])[true, false]).Select(stable => new Line(
        [.. drift.Points.Select(point => point.Parameters[0])],
        [.. drift.Rates.Select((rate, k) => drift.Points[k].Stable == stable || drift.Points[k].Label is not null ? rate : double.NaN)])
    {
        Colour = IsOfCycles(drift) ? Palette.Orange : Palette.Black,
        Dash = stable ? Dash.Solid : Dash.Dashed,
        Legend = $"{(stable ? "stable" : "unstable")} {(IsOfCycles(drift) ? "cycles" : "equilibria")}",
    });

    private static bool IsOfCycles(SlowDrift drift) => drift.Points.Any(point => point.Cycle is not null);

    private ImmutableArray<double> Course(string name) => dissection.Solution.Values[model.VariableIndex(name)];

    private Line NullclineThrough(IReadOnlyList<double> slow, double[] heights) =>
        new(slow, heights) { Colour = Palette.Green, Width = 1, Legend = $"{dissection.Slow[0]}-nullcline" };

    /// <summary>The averaged nullcline crosses the cycles' mean where the whole model can fire tonically.</summary>
    private IEnumerable<Line> Nullcline(SlowDrift drift)
    {
        int shown = fast.Model.VariableIndex(Shown);
        double[] heights = [.. drift.Points.Select(point => (point.Cycle?.Mean ?? point.State)[shown])];
        if (!IsOfCycles(drift))
            return dissection.Nullcline.IsEmpty ? [NullclineThrough(drift.Nullcline, heights)] : [];
        double[] slow = [.. drift.Points.Select(point => point.Parameters[0])];
        return
        [
            new(slow, heights) { Colour = Palette.Brown, Width = 1, Dash = Dash.DashDot, Legend = "mean on cycles" },
            new(drift.Nullcline, heights) { Colour = Palette.Purple, Width = 1.2, Dash = Dash.Dotted, Legend = "averaged nullcline", Layer = 1 },
        ];
    }
}
