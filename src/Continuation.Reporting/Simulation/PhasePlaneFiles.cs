using Continuation.Reporting.Simulation;

namespace Continuation.Reporting;

/// <summary>Draws phase planes. Every file is replaced atomically, and its extension chooses PNG, SVG or PDF.</summary>
public static class PhasePlaneFiles
{
    /// <summary>Draws the portrait over its direction field.</summary>
    /// <param name="plane">The phase plane.</param>
    /// <param name="path">The picture's file.</param>
    /// <param name="across">The variable on the horizontal axis; the first unless given.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">There is no such variable, or the file cannot be written.</exception>
    public static void Draw(PhasePlane plane, string path, string? across = null, string? title = null) => FigureOf(plane, across).Portrait(title).Save(path);

    /// <summary>Draws the trajectories against time, in the colours that they have in the portrait.</summary>
    /// <param name="plane">A phase plane that was computed with a duration.</param>
    /// <param name="path">The picture's file.</param>
    /// <param name="upper">The variable in the upper panel; the first unless given.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">The plane has no runs, there is no such variable, or the file cannot be written.</exception>
    public static void DrawTraces(PhasePlane plane, string path, string? upper = null, string? title = null)
    {
        PhaseFigure figure = FigureOf(plane, upper);
        if (plane.Runs.IsEmpty)
            throw new InputException("This phase plane has no trajectories in time. Compute it with a duration.");
        figure.Traces(title).Save(path);
    }

    private static PhaseFigure FigureOf(PhasePlane plane, string? first)
    {
        ArgumentNullException.ThrowIfNull(plane);
        return new(plane, first is null ? 0 : plane.Model.VariableIndex(first));
    }
}
