using Continuation.Reporting.Figures;
using Continuation.Reporting.Files;
using Continuation.Reporting.Simulation;

namespace Continuation.Reporting;

/// <summary>Saves and draws trajectories. Every file is replaced atomically, and a picture's extension chooses PNG, SVG or PDF.</summary>
public static class TrajectoryFiles
{
    // More panels than this would not fit on a page.
    private const int MostDefaultPanels = 6;

    /// <summary>Writes a CSV table whose columns are t, the variables and the <c>aux</c> outputs.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(Trajectory trajectory, string path)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        Csv.Save(path, [trajectory.Model.TimeName, .. trajectory.Names],
            trajectory.Times.Select((time, row) => (CsvCell[])[time, .. trajectory.Values.Select(column => (CsvCell)column[row])]));
    }

    /// <summary>Draws variables, outputs or inputs against time.</summary>
    /// <param name="trajectory">The trajectory.</param>
    /// <param name="path">The picture's file.</param>
    /// <param name="panels">The names in each panel. Unless given, the first six variables and the inputs have one each.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">A name is unknown, or the file cannot be written.</exception>
    public static void DrawTrace(Trajectory trajectory, string path, IReadOnlyList<IReadOnlyList<string>>? panels = null, string? title = null)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        IEnumerable<string> usual = trajectory.Model.Variables.Take(MostDefaultPanels).Concat(trajectory.Inputs.Select(input => input.Name));
        if (panels is null or [])
            panels = [.. usual.Select(name => new[] { name })];
        if (panels.Any(names => names.Count == 0))
            throw new InputException("A panel of a trace needs at least one name.");
        var time = Signal.Of(trajectory.Model, trajectory.Model.TimeName, trajectory.Times);
        Figure figure = TraceFigure.Create(time, [.. panels.Select(names => Signals(trajectory, names))], title);
        Iterates.AsPoints(trajectory.Model, figure).Save(path);
    }

    /// <summary>Draws the trajectory in the plane of two variables, or the space of three.</summary>
    /// <param name="trajectory">The trajectory.</param>
    /// <param name="path">The picture's file.</param>
    /// <param name="names">Two or three variables, outputs or inputs. The last is upright.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">There are not two or three known names, or the file cannot be written.</exception>
    public static void DrawProjection(Trajectory trajectory, string path, IReadOnlyList<string> names, string? title = null)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        ArgumentNullException.ThrowIfNull(names);
        if (names.Count is not (2 or 3))
            throw new InputException($"A projection takes two or three names, not {names.Count}.");
        Signal[] intact = [.. Signals(trajectory, names).Select(signal => signal with { Values = [.. signal.Values.Skip(trajectory.FirstIntact)] })];
        Iterates.AsPoints(trajectory.Model, ProjectionFigure.Create(intact, title), lastLineOnly: true).Save(path);
    }

    /// <summary>Writes the crossings of the Poincaré section as a table: the time and each variable.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SaveSection(Trajectory trajectory, string path)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        Csv.Save(path, [trajectory.Model.TimeName, .. trajectory.Model.Variables],
            trajectory.SectionTimes.Select((time, row) => (CsvCell[])[time, .. trajectory.SectionValues.Select(column => (CsvCell)column[row])]));
    }

    /// <summary>Draws the crossings in the first two variables that vary on the section. With only one, each is drawn against the last.</summary>
    /// <exception cref="InputException">The run has no crossings, or the file cannot be written.</exception>
    public static void DrawSection(Trajectory trajectory, string path, string? title = null)
    {
        const double Constant = 1e-7;
        const int Many = 500;
        ArgumentNullException.ThrowIfNull(trajectory);
        if (trajectory.SectionTimes.IsEmpty)
            throw new InputException("The run never crosses a section, so there is nothing to draw.");
        var (model, crossings) = (trajectory.Model, trajectory.SectionValues);
        bool Varies(int i) => crossings[i].Max() - crossings[i].Min() > Constant * trajectory.Whole.Range(i).Width;
        Signal[] varying =
            [.. Enumerable.Range(0, model.Variables.Length).Where(Varies).DefaultIfEmpty(0).Select(i => Signal.Of(model, model.Variables[i], crossings[i]))];
        Signal across = varying[0], up = varying is [_, var second, ..] ? second : across with { Values = [.. across.Values.Skip(1)] };
        var dots = Dots.Of(across.Values, up.Values, Palette.Indigo);
        var panel = new Panel(new(across.Title), new(varying.Length > 1 ? up.Title : $"Next {up.Title}")) { Title = title };
        panel.Dots.Add(dots with { Radius = dots.Points.Count > Many ? Dots.Usual : Dots.Bold });
        new Figure(panel).Save(path);
    }

    private static Signal[] Signals(Trajectory trajectory, IEnumerable<string> names) =>
        [.. names.Select(trajectory.Column).Select(column => Signal.Of(trajectory.Model, column.Name, column.Values))];
}
