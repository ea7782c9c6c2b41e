using Continuation.Reporting.Files;
using Continuation.Reporting.Studies;

namespace Continuation.Reporting;

/// <summary>
/// Saves and draws dissections, sensitivities and screens. Every file is replaced atomically, and a picture's extension chooses PNG, SVG
/// or PDF. A file that cannot be written gives an <see cref="InputException"/>.
/// </summary>
public static class StudyFiles
{
    /// <summary>Writes the solution: the time, and each variable.</summary>
    public static void SaveTable(Dissection dissection, string path)
    {
        ArgumentNullException.ThrowIfNull(dissection);
        Csv.Save(
            path,
            [dissection.Model.TimeName, .. dissection.Model.Variables],
            dissection.Solution.Times.Select((time, k) => (CsvCell[])[time, .. dissection.Solution.Values.Select(values => (CsvCell)values[k])]));
    }

    /// <summary>Writes the columns parameter, value and relative, and for each quantity its derivative as d_ and its name.</summary>
    public static void SaveTable(Sensitivity sensitivity, string path)
    {
        ArgumentNullException.ThrowIfNull(sensitivity);
        Csv.Save(
            path,
            ["parameter", "value", "relative", .. sensitivity.Quantities.Select(name => $"d_{name}")],
            sensitivity.Parameters.Select(effect =>
                (CsvCell[])[effect.Name, effect.Value, effect.Relative, .. effect.Derivatives.Select(slope => (CsvCell)slope)]));
    }

    /// <summary>Writes the columns parameter, value, low, high, kind, at, distance and doubt.</summary>
    public static void SaveTable(Screening screening, string path)
    {
        ArgumentNullException.ThrowIfNull(screening);
        Csv.Save(
            path,
            ["parameter", "value", "low", "high", "kind", "at", "distance", "doubt"],
            screening.Parameters.Select(one => (CsvCell[])
                [one.Range.Name, one.Value, one.Range.Low, one.Range.High, one.Nearest?.Kind.ToString(), one.Nearest?.Parameters[0], one.Distance, one.Doubt]));
    }

    /// <summary>Draws the solution over the fast subsystem's diagram with the nullclines, or over its plane with the folded singularities.</summary>
    public static void Draw(Dissection dissection, string path, string? title = null) => FigureOf(dissection).Overlay(title).Save(path);

    /// <summary>Draws the mean rate of the one slow variable along each branch of the fast subsystem.</summary>
    public static void DrawDrift(Dissection dissection, string path, string? title = null) => FigureOf(dissection).Drift(title).Save(path);

    /// <summary>Draws the time course of the solution that was dissected.</summary>
    public static void DrawTrace(Dissection dissection, string path, string? title = null) => FigureOf(dissection).Trace(title).Save(path);

    /// <summary>Draws the greatest relative effects.</summary>
    public static void Draw(Sensitivity sensitivity, string path, string? title = null) =>
        Rankings.Draw(sensitivity ?? throw new ArgumentNullException(nameof(sensitivity)), title).Save(path);

    /// <summary>Draws the nearest changes.</summary>
    public static void Draw(Screening screening, string path, string? title = null) =>
        Rankings.Draw(screening ?? throw new ArgumentNullException(nameof(screening)), title).Save(path);

    private static DissectionFigure FigureOf(Dissection dissection) => new(dissection ?? throw new ArgumentNullException(nameof(dissection)));
}
