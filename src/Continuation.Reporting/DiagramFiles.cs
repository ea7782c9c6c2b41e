using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Export;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;

namespace Continuation.Reporting;

/// <summary>Saves, loads, draws and exports diagrams. Every file is replaced atomically.</summary>
public static class DiagramFiles
{
    private const string PictureName = "bifurcation.png", FrequencyName = "frequency.png", PageName = "diagram.html";

    /// <summary>
    /// Writes diagram.json into a folder, and then bifurcation.png, frequency.png (if differential equations have cycles) and diagram.html.
    /// Any of these that an earlier diagram left there is replaced or removed, so that the folder shows one result.
    /// The pictures and the page are made side by side, on as many threads as the diagram's options allow.
    /// </summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="folder">The folder, which is created if need be.</param>
    /// <param name="plots">False writes diagram.json alone.</param>
    /// <exception cref="InputException">The folder cannot be written to.</exception>
    public static void Save(Diagram diagram, string folder, bool plots = true)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        DiagramJson.Save(diagram, folder);
        Action[] parts =
        [
            () => Renew(PageName, plots, path => SavePage(diagram, path)),
            () => Renew(PictureName, plots, path => Draw(diagram, path)),
            () => RenewRates(plots && !diagram.Model.IsMap ? new DomainSplit(diagram).Inside : null),
        ];
        ParallelJobs.Run(parts, plots ? diagram.Options.ThreadCount : 1);

        void RenewRates(Diagram? physical) =>
            Renew(FrequencyName, physical is not null && DiagramFigure.HasCycles(physical), path => DiagramFigure.Rates(physical!).Save(path));

        void Renew(string name, bool wanted, Action<string> write)
        {
            if (wanted)
                write(Path.Combine(folder, name));
            else
                AtomicFile.Remove(Path.Combine(folder, name));
        }
    }

    /// <summary>Writes the interactive page alone.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SavePage(Diagram diagram, string path)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        AtomicFile.WriteText(path, output => DiagramPage.Write(diagram, output));
    }

    /// <summary>
    /// Starts to load the drawing library on another thread, and returns at once. On Linux that library first looks through all installed fonts,
    /// so calling this before a diagram is computed makes its pictures come sooner. It is never required.
    /// </summary>
    public static void PrepareToDraw() => Lettering.LoadAhead();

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
        DrawOverlay([diagram], path, options);
    }

    /// <summary>Draws diagrams over each other, each in a colour of its own. A single one without a name is drawn as by <see cref="Draw"/>.</summary>
    /// <param name="diagrams">Up to seven, all in one parameter or all in two.</param>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="options">What to show; the whole of every diagram unless set. Regions are not shaded.</param>
    /// <param name="names">The diagrams' entries in the legend. Unless given, the parameters or the models in which they differ.</param>
    /// <exception cref="InputException">The diagrams do not go together, the options do not suit them, or the file cannot be written.</exception>
    public static void DrawOverlay(IReadOnlyList<Diagram> diagrams, string path, PlotOptions? options = null, IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(diagrams);
        if (diagrams.Count == 0)
            throw new InputException("There is no diagram to draw.");
        options ??= new();
        if (options.TimeUnit is { } unit)
            diagrams = [.. diagrams.Select(diagram => diagram with { Model = diagram.Model.WithTimeUnit(Summaries.Units.OfTime(unit)) })];
        Line? trajectory = options.TrajectoryTable is { } table ? TrajectoryOverlay.Load(table, diagrams[0], options) : null;
        Panel panel = diagrams is [var only] && names is null
            ? DiagramFigure.Create(only, options, trajectory)
            : OverlayFigure.Create(diagrams, names, options, trajectory);
        if (options.Warn is { } warn)
        {
            DiagramFigure.Unseen(panel, trajectory).ToList().ForEach(warn);
            if (options is { LogY: true, YRange: null } && DiagramFigure.CrossesZero(panel))
                warn("The negative values are left out, since a logarithmic axis shows only one side of 0.");
        }

        new Figure(panel) { Millimetres = options.Size }.Save(path);
    }

    /// <summary>Draws orbits of a diagram, each in a panel.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="cycles">Points that have an orbit, such as those of special points or of <see cref="Diagram.CyclesAt"/>.</param>
    /// <param name="axes">One variable or output for its time course, or two or three for a projection. Unless given, time courses are drawn.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">A point has no orbit, there are none or too many, a name is unknown, or the file cannot be written.</exception>
    public static void DrawOrbits(Diagram diagram, string path, IEnumerable<BranchPoint> cycles, IReadOnlyList<string>? axes = null, string? title = null) =>
        DrawOrbits(diagram, path, cycles, axes, title, size: null);

    /// <summary>The same at a size on paper, in millimetres, as in <see cref="PlotOptions.Size"/>.</summary>
    /// <exception cref="InputException">The orbits cannot be drawn, or not at this size.</exception>
    public static void DrawOrbits(
        Diagram diagram, string path, IEnumerable<BranchPoint> cycles, IReadOnlyList<string>? axes, string? title, (double Width, double Height)? size)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        ChosenOrbit[] orbits = [.. cycles.Select(point => OrbitFigure.Titled(diagram, point))];
        if (orbits.Length == 0)
            throw new InputException("There is no orbit to draw.");
        if (title is not null)
            orbits = [.. orbits.Select(orbit => orbit with { Title = orbits.Length == 1 ? title : $"{title}: {orbit.Title}" })];
        (OrbitFigure.Create(diagram.Model, orbits, axes ?? []) with { Millimetres = size }).Save(path);
    }

    /// <summary>Writes branches.csv, special-points.csv, orbits.csv and XPPAUT's diagram.dat, and returns their paths.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="folder">The folder, which is created if need be.</param>
    /// <param name="variable">The variable in diagram.dat; the first unless given.</param>
    /// <exception cref="InputException">There is no such variable, or the folder cannot be written to.</exception>
    public static IReadOnlyList<string> Export(Diagram diagram, string folder, string? variable = null) => Export(diagram, folder, variable, columns: 6);

    /// <summary>The same with a choice of the columns of diagram.dat: 6 as in XPPAUT 8, or 5 as in XPPAUT 6.11.</summary>
    /// <exception cref="InputException">There is no such variable or number of columns, or the folder cannot be written to.</exception>
    public static IReadOnlyList<string> Export(Diagram diagram, string folder, string? variable, int columns)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        if (columns is not (5 or 6))
            throw new InputException($"diagram.dat has 6 columns for XPPAUT 8, or 5 for XPPAUT 6.11, and not {columns}.");
        int index = variable is null ? 0 : diagram.Model.VariableIndex(variable);
        var tables = new DiagramTables(diagram);
        return
        [
            Write("branches.csv", tables.SaveBranches),
            Write("special-points.csv", tables.SaveSpecialPoints),
            Write("orbits.csv", tables.SaveOrbits),
            Write("diagram.dat", path => AtomicFile.WriteText(path, output => XppautPoints.Write(diagram, index, namesCurves: columns == 6, output))),
        ];

        string Write(string name, Action<string> save)
        {
            string path = Path.Combine(folder, name);
            save(path);
            return path;
        }
    }

    /// <summary>The paths of the files that <see cref="Save"/> left in a folder.</summary>
    public static IReadOnlyList<string> SavedIn(string folder) =>
        [.. new[] { DiagramJson.FileName, PictureName, FrequencyName, PageName }.Select(name => Path.Combine(folder, name)).Where(File.Exists)];

    /// <summary>The diagram with a record of the command that made it, which its file and page will show.</summary>
    public static Diagram WithCommand(this Diagram diagram, string command)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        return diagram with { Command = command };
    }
}
