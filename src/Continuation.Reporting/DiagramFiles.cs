using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;

namespace Continuation.Reporting;

/// <summary>Saves, loads and draws diagrams. Every file is replaced atomically.</summary>
public static class DiagramFiles
{
    internal const string JsonName = "diagram.json";
    private const string PictureName = "bifurcation.png", FrequencyName = "frequency.png", PageName = "diagram.html";

    /// <summary>
    /// Writes diagram.json into a folder, and then bifurcation.png, frequency.png (if there are cycles) and diagram.html.
    /// Any of these that an earlier diagram left there is replaced or removed, so that the folder shows one result.
    /// </summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="folder">The folder, which is created if need be.</param>
    /// <param name="plots">False writes diagram.json alone.</param>
    /// <exception cref="InputException">The folder cannot be written to.</exception>
    public static void Save(Diagram diagram, string folder, bool plots = true)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        AtomicFile.WriteText(Path.Combine(folder, JsonName), output => DiagramJson.Write(diagram, output));
        Renew(PictureName, plots, path => Draw(diagram, path));
        Renew(FrequencyName, plots && DiagramFigure.HasCycles(diagram), path => Draw(diagram, path, new() { Show = Measure.Frequency }));
        Renew(PageName, plots, path => AtomicFile.WriteText(path, output => DiagramPage.Write(diagram, output)));

        void Renew(string name, bool wanted, Action<string> write)
        {
            if (wanted)
                write(Path.Combine(folder, name));
            else
                AtomicFile.Remove(Path.Combine(folder, name));
        }
    }

    /// <summary>Reads a saved diagram, with its model.</summary>
    /// <param name="path">A diagram.json, or the folder that holds it.</param>
    /// <exception cref="InputException">The file is missing or damaged, or comes from a newer release.</exception>
    public static Diagram Load(string path) => DiagramJson.Load(path);

    /// <summary>Draws a diagram.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="options">What to show; the whole bifurcation diagram unless set.</param>
    /// <exception cref="InputException">The options do not suit the diagram, or the file cannot be written.</exception>
    public static void Draw(Diagram diagram, string path, PlotOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        new Figures.Figure(DiagramFigure.Create(diagram, options ?? new())).Save(path);
    }

    /// <summary>The files that <see cref="Save"/> left in a folder.</summary>
    internal static IEnumerable<string> Within(string folder) =>
        new[] { JsonName, PictureName, FrequencyName, PageName }.Select(name => Path.Combine(folder, name)).Where(File.Exists);

    /// <summary>The folder of a path that <see cref="Load"/> takes.</summary>
    internal static string FolderOf(string path) => Directory.Exists(path) ? path : Path.GetDirectoryName(path) ?? "";
}
