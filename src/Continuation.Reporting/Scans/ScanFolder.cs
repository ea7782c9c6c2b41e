using System.Collections.Immutable;
using Continuation.Reporting.Scans;

namespace Continuation.Reporting;

/// <summary>Where a scan keeps its work, in the same way as a <see cref="SweepFolder"/>.</summary>
public sealed class ScanFolder
{
    private readonly SweepFolder store;

    // A finished batch never changes, so its file is read once. Pending ones are null here, and are looked for again.
    private readonly ScanPoint[]?[] finished;

    internal ScanFolder(SweepFolder store)
    {
        (this.store, Grid) = (store, new(key => store.Manifest[key]));
        finished = new ScanPoint[Grid.Batches][];
    }

    /// <summary>The folder's path.</summary>
    public string Location => store.Location;

    /// <summary>The one or two parameters or variables that the scan varies.</summary>
    public ImmutableArray<string> Varied => [.. Grid.Axes.Select(axis => axis.Name)];

    /// <summary>The variables whose extremes are kept: the one that pictures show, and the first others, twelve in all at most.</summary>
    public ImmutableArray<string> Variables => Grid.Variables;

    internal ScanGrid Grid { get; }

    /// <summary>Opens the folder of a scan. The model is not needed. Null if the folder holds a sweep.</summary>
    /// <exception cref="InputException">It holds neither, or the settings are damaged.</exception>
    public static ScanFolder? Open(string path) => SweepFolder.OpenAny(path) is { Manifest.IsOfScan: true } store ? new(store) : null;

    /// <summary>Copies the finished points of some folders of one scan into a folder, which may be new or one of them.</summary>
    /// <exception cref="InputException">The folders hold different scans, or the destination cannot be written to.</exception>
    /// <exception cref="OperationCanceledException">The copying was cancelled.</exception>
    public static ScanFolder Merge(IReadOnlyList<ScanFolder> sources, string destination, CancellationToken cancellation = default) =>
        new(SweepFolder.Merge([.. sources.Select(source => source.store)], destination, cancellation));

    /// <summary>The points of one shard or of all, with the last name changing fastest.</summary>
    /// <exception cref="InputException">A batch's file comes from another scan.</exception>
    public IReadOnlyList<ScanPoint> Points(Shard? shard = null)
    {
        ScanPoint[] points = [.. (shard ?? Shard.Whole).Rows(Grid.Batches).SelectMany(batch => Finished(batch) ?? Pending(batch))];
        return Grid.HasBasins ? Basins.Number(points, Grid) : points;
    }

    /// <summary>
    /// Writes a row for each point: the varied names, kind, period, spikes, duty_cycle, lyapunov and more. If no point is pending,
    /// it also removes the files that a killed run left half-written in the folder.
    /// </summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void SaveTable(string path)
    {
        ScanTable.Save(path, Grid, Points());
        if (Array.TrueForAll(finished, batch => batch is not null))
            store.RemoveLeftovers();
    }

    /// <summary>Draws the scan: against its one name, or as a map of its two.</summary>
    /// <param name="path">The picture's file, whose extension chooses PNG, SVG or PDF.</param>
    /// <param name="show">Unless given: the basins over initial values; else the spikes if there are bursts, and else the period. Against one
    /// parameter, all four.</param>
    /// <param name="plane">A plane of the same two parameters, whose curves are drawn on top.</param>
    /// <param name="title">A heading for the picture.</param>
    /// <exception cref="InputException">The measure or the plane does not suit the scan, or the file cannot be written.</exception>
    public void Draw(string path, ScanMeasure? show = null, Diagram? plane = null, string? title = null) =>
        new ScanFigure(Grid, Points()).Create(show, plane, title).Save(path);

    private ScanPoint[] Pending(int batch) => [.. Grid.Batch(batch).Select(index => new ScanPoint(Grid.ValuesAt(index)))];

    private ScanPoint[]? Finished(int batch) =>
        finished[batch - 1] ??= store.Read(batch) is { } text ? [.. Pending(batch).Zip(text.Split('\n'), ScanTable.Restore)] : null;
}
