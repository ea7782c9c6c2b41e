using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>The picture of a diagram: a quantity against the parameter, or the plane of two parameters.</summary>
internal static class DiagramFigure
{
    // Idle branches, on which nothing is stable and nothing bifurcates, are left outside the picture if they would make it so many times taller.
    public const double Dwarfing = 4;

    public static bool HasCycles(Diagram diagram) => diagram.Ranges.Length == 1 && diagram.Branches.Any(branch => branch.Kind == BranchKind.Cycle);

    /// <summary>Whether some cycle has several spikes, so that its firing rate is not its frequency.</summary>
    public static bool HasPatterns(Diagram diagram) => diagram.Branches.Any(branch => branch.Points.Any(point => point.Cycle?.Spikes > 1));

    /// <summary>The frequency of the cycles; where their firing rate differs, that in a panel above it.</summary>
    public static Figure Rates(Diagram diagram)
    {
        Panel frequency = Create(diagram, new() { Show = Measure.Frequency });
        if (!HasPatterns(diagram) || !diagram.Model.Principal.IsPotential)
            return new(frequency);
        Panel below = frequency with
        {
            Title = null,
            Notice = null,
            Lines = [.. frequency.Lines.Select(line => line with { Legend = null })],
            Markers = [.. frequency.Markers.Select(marker => marker with { Legend = null })],
        };
        return new(Create(diagram, new() { Show = Measure.FiringRate }), below) { SharedX = true, PanelSize = (480, 250) };
    }

    /// <summary>What the panel was meant to show and leaves wholly outside its window.</summary>
    public static IEnumerable<string> Unseen(Panel panel, Line? trajectory)
    {
        var (x, y) = PanelView.Window(panel);
        if (trajectory is not null && !Clipping.Shows(trajectory, x, y))
            yield return "No part of the trajectory lies in the window.";
        Line[] branches = [.. panel.Lines.Skip(trajectory is null ? 0 : 1)];
        bool dotted = panel.Dots.SelectMany(dots => dots.Points).Any(dot => x.Contains(dot.X) && y.Contains(dot.Y));
        if (branches.Length > 0 && !dotted && !branches.Any(line => Clipping.Shows(line, x, y)))
            yield return "No branch lies in the window.";
    }

    /// <summary>Whether some curve is on the side of zero that a logarithmic vertical axis cannot show.</summary>
    public static bool CrossesZero(Panel panel)
    {
        var (x, y) = PanelView.Window(panel);
        return panel.Lines.SelectMany(line => Clipping.Along(line, x)).Any(point => y.Scale.Side * point.Y < 0);
    }

    /// <summary>The panel, with a simulated trajectory as its first line if one is given.</summary>
    /// <exception cref="InputException">The options do not suit the diagram.</exception>
    public static Panel Create(Diagram diagram, PlotOptions options, Line? trajectory = null)
    {
        var drawing = new DiagramDrawing(diagram, options, AxisWindow.On([diagram.Ranges[0]], options.XRange, "horizontal", options.LogX), trajectory);
        if (drawing.NeedsLogarithms)
            return Create(diagram, options with { LogY = true }, trajectory);
        if (drawing.MissingMeasure is { } lack)
            throw new InputException($"This diagram {lack}.");
        if (options.Regions)
            RegionShades.Add(drawing.Panel, diagram, options.Labels);
        if (options.Labels)
        {
            drawing.AddLabels(drawing.Panel, Palette.Black);
            var isoperiods = diagram.Branches.Where(branch => branch.Kind == BranchKind.Isoperiod && options.Branches?.Contains(branch.Id) != false);
            drawing.Panel.Labels.AddRange(isoperiods.Select(PeriodLabel));
        }

        return drawing.Panel;
    }

    /// <summary>Whether a branch is one of physical equilibria that are never stable, and on which nothing happens.</summary>
    public static bool IsIdle(Branch branch) =>
        branch.Kind == BranchKind.Equilibrium && branch.Points.All(point => point is { Stability: Stability.Unstable, Label: null, Physical: true });

    private static Label PeriodLabel(Branch isoperiod)
    {
        BranchPoint middle = isoperiod.Points[isoperiod.Points.Length / 2];
        return new(middle.Parameters[0], middle.Parameters[1], $"T = {Digits.Show(middle.Cycle!.Period, 6)}") { Colour = Palette.Brown };
    }
}
