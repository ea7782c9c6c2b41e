using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Simulation;

/// <summary>A map has nothing between its iterates, so they are drawn as points where a solution in time is a line.</summary>
internal static class Iterates
{
    // The radius is this over the root of the number of points, so that they take about the same ink however many they are.
    private const double Ink = 40, LargestRadius = 2.4;

    /// <summary>The figure as it suits the model. In a projection only the last line of a panel is the solution.</summary>
    public static Figure AsPoints(Model model, Figure figure, bool lastLineOnly = false) => !model.IsMap ? figure : figure with
    {
        Panels = [.. figure.Panels.Select(panel => AsPoints(panel, lastLineOnly ? panel.Lines.Count - 1 : 0))],
    };

    private static Panel AsPoints(Panel panel, int first) => panel with
    {
        // Points at the first and last time need a margin that a line does not.
        X = panel.Framed ? panel.X with { Low = null, High = null } : panel.X,
        Lines = panel.Lines[..first],
        Dots = [.. panel.Lines[first..].Select(ToDots)],
    };

    private static Dots ToDots(Line line) => Dots.Of(line.X, line.Y, line.Colour, line.Legend) with
    {
        Radius = Math.Clamp(Ink / Math.Sqrt(line.X.Count), Dots.Fine, LargestRadius),
    };
}
