using Continuation.Reporting.Figures;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>Keeps a branch that runs off, or that spans many decades, from flattening the rest of a picture.</summary>
internal sealed class VerticalFocus
{
    // So much of the window's width, at either end of a stable curve's heights, does not count toward the core.
    private const double Tail = 0.2;

    // An axis that is cut shows the core, and this part of its height on either side.
    private const double Beyond = 0.5;

    private const double LeastDecades = 2.5;

    private readonly Interval whole, core;
    private readonly double[] marked;
    private readonly (double Height, double Width)[] steps;

    /// <param name="panel">The panel, with a linear axis that fits all its curves.</param>
    /// <param name="marked">The heights of the points that matter.</param>
    public VerticalFocus(Panel panel, IEnumerable<double> marked)
    {
        (Interval window, whole) = PanelView.Window(panel);
        this.marked = [.. marked.Where(whole.Contains)];
        (double Height, double Width)[] Steps(Line line)
        {
            DataPoint[] points = [.. Clipping.Along(line, window)];
            return
            [
                .. points.Zip(points.Skip(1)).Where(step => step.First.IsDefined() && step.Second.IsDefined())
                    .Select(step => (step.Second.Y, Math.Abs(window.Fraction(step.Second.X) - window.Fraction(step.First.X)))),
            ];
        }

        var curves = panel.Lines.Where(line => line.Dash == Dash.Solid && line.Colour != Palette.Pale).Select(Steps).ToArray();
        steps = [.. curves.SelectMany(curve => curve)];
        double[] dots = [.. panel.Dots.SelectMany(cloud => cloud.Points).Where(dot => window.Contains(dot.X)).Select(dot => dot.Y)];
        double[] heights = [.. this.marked.Concat(curves.SelectMany(Middle)).Concat(dots.Where(double.IsFinite))];
        core = heights.Length == 0 ? whole : new(heights.Min(), heights.Max());
    }

    /// <summary>Whether the stable solutions are positive, and would lie along the bottom of a linear axis.</summary>
    public bool NeedsLogarithms => steps.Length > 0 && steps.Min(step => step.Height) is > 0 and var least
        && Math.Log10(steps.Max(step => step.Height) / least) > LeastDecades && IsDwarfed;

    private bool IsDwarfed => core.Width > 0 && whole.Width > DiagramFigure.Dwarfing * core.Width;

    /// <summary>
    /// Whether limits that a file gives suit this diagram. They may have been meant for another, so they may cut off stable
    /// solutions only where those would dwarf the rest.
    /// </summary>
    public bool Suits(Interval limits)
    {
        double hidden = steps.Where(step => !limits.Contains(step.Height)).Sum(step => step.Width);
        double allowed = IsDwarfed ? 2 * Tail * steps.Sum(step => step.Width) : 0;
        return marked.All(limits.Contains) && limits.Width < 2 * whole.Width && hidden <= allowed
            && (IsDwarfed || (limits.Contains(core.Low) && limits.Contains(core.High)));
    }

    /// <summary>The core with some room round it, if the rest would dwarf it and has run off or would hide special points.</summary>
    public Interval? Cut(bool runsOff) => IsDwarfed && (runsOff || marked.Distinct().Count() > 1)
        ? new(Math.Max(whole.Low, Math.Min(core.Low, Floor)), Math.Min(whole.High, core.High + (Beyond * core.Width)))
        : null;

    // What is never negative gets only a margin below zero.
    private double Floor => Math.Max(core.Low - (Beyond * core.Width), core.Low >= 0 ? -Beyond * core.Width / 5 : double.NegativeInfinity);

    /// <summary>The heights between the tails of a curve. A short curve is all tail, and gives its median.</summary>
    private static double[] Middle((double Height, double Width)[] curve)
    {
        var sorted = curve.OrderBy(step => step.Height).ToArray();
        double width = sorted.Sum(step => step.Width), tail = Math.Min(Tail, width / 2);
        double Quantile(double part)
        {
            double passed = 0;
            return sorted.FirstOrDefault(step => (passed += step.Width) >= part, sorted[^1]).Height;
        }
        return sorted.Length == 0 ? [] : [Quantile(tail), Quantile(width - tail)];
    }
}
