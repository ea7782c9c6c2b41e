using System.Collections.Immutable;
using System.Globalization;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting;

/// <summary>
/// Where a sweep keeps its work. Each finished row is a file of its own, synced to disk and put in place by a rename, so a kill loses
/// no finished row, and any number of processes can share the folder without locks.
/// </summary>
public sealed class SweepFolder
{
    private const string ManifestName = "settings.txt", TableName = "sweep.csv", FigureName = "sweep.png";

    // Shared file systems are slow with many more files than this in one folder.
    private const int RowsInSubfolder = 1000;

    private readonly DateTime opened = DateTime.UtcNow;

    private SweepFolder(string location, Manifest manifest) => (Location, Manifest) = (location, manifest);

    /// <summary>The folder's path.</summary>
    public string Location { get; }

    /// <summary>The parameters and variables whose values the rows set.</summary>
    public ImmutableArray<string> Columns => [.. Manifest.Columns];

    /// <summary>What is doubtful about the sweep as a whole, if anything.</summary>
    public ImmutableArray<string> Warnings => Manifest.Release == Manifest.ThisRelease
        ? []
        : [$"The sweep in '{Location}' was begun by release {Manifest.Release}. The rows that it finished are kept as they are."];

    internal Manifest Manifest { get; }

    private string RowsPath => Path.Combine(Location, "rows");

    /// <summary>Opens the folder of a sweep. Neither the model nor the table is needed.</summary>
    /// <exception cref="InputException">It holds no sweep, or the settings are damaged.</exception>
    public static SweepFolder Open(string path) => OpenAny(path) is { Manifest.IsOfScan: false } folder
        ? folder
        : throw new InputException($"'{path}' holds a scan, not a sweep.");

    /// <summary>Opens the folder of a sweep or of a scan, which keeps its work in the same way.</summary>
    internal static SweepFolder OpenAny(string path)
    {
        string settings = Path.Combine(path, ManifestName);
        if (!File.Exists(settings))
            throw new InputException($"'{path}' is not the folder of a sweep: it has no {ManifestName}.");
        return Manifest.IsEmptied(settings)
            ? throw new InputException($"'{settings}' is empty. Run the sweep's own command again, which restores it and keeps the finished rows.")
            : new(path, Manifest.Load(settings));
    }

    /// <summary>Copies the finished rows of some folders of one sweep into a folder, which may be new or one of them.</summary>
    /// <exception cref="InputException">The folders hold different sweeps, or the destination cannot be written to.</exception>
    /// <exception cref="OperationCanceledException">The copying was cancelled.</exception>
    public static SweepFolder Merge(IReadOnlyList<SweepFolder> sources, string destination, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sources);
        if (sources.Count == 0)
            throw new InputException("There is no folder to merge.");
        foreach (SweepFolder source in sources)
            source.Require(sources[0].Manifest, $"'{sources[0].Location}'");
        SweepFolder whole = Claim(destination, sources[0].Manifest);
        foreach (SweepFolder source in sources)
            whole.Adopt(source, cancellation);
        return whole;
    }

    /// <summary>The rows in order, of one shard or of all. Each is read from its file as it is reached.</summary>
    /// <exception cref="InputException">A row's file comes from another sweep.</exception>
    public IEnumerable<SweepRow> Rows(Shard? shard = null) =>
        (shard ?? Shard.Whole).Rows(Manifest.Rows).Select(row => new SweepRow(ResultTable.LinesOf(this, row)));

    /// <summary>Writes sweep.csv and sweep.png from the saved rows alone, so that they do not depend on how those came about, and returns the paths.</summary>
    /// <param name="plots">False writes the table alone, and removes an earlier picture.</param>
    /// <exception cref="InputException">A row's file comes from another sweep, or the folder cannot be written to.</exception>
    public IReadOnlyList<string> SaveResults(bool plots = true)
    {
        string table = Path.Combine(Location, TableName), figure = Path.Combine(Location, FigureName);
        bool pending = false;
        AtomicFile.WriteText(table, WriteTable, durable: true);
        if (plots)
            new SweepFigure(this).Create().Save(figure);
        else
            AtomicFile.Remove(figure);
        if (!pending)
            RemoveLeftovers();
        return plots ? [table, figure] : [table];

        void WriteTable(TextWriter output)
        {
            output.Write(ResultTable.Header(Manifest));
            foreach (List<ResultLine> lines in Shard.Whole.Rows(Manifest.Rows).Select(row => ResultTable.LinesOf(this, row)))
            {
                pending |= lines[0].Status == RowStatus.Pending;
                output.Write(ResultTable.Format(lines));
            }
        }
    }

    /// <summary>Starts a sweep in a folder, or resumes it there.</summary>
    /// <exception cref="InputException">The folder holds another sweep.</exception>
    internal static SweepFolder Claim(string path, Manifest manifest)
    {
        string settings = Path.Combine(path, ManifestName);
        bool IsVacant() => !File.Exists(settings) || Manifest.IsEmptied(settings) || manifest.IsCutShortIn(settings);

        // The second look tells lost settings from those of a sweep that has begun since the first.
        if (IsVacant() && new SweepFolder(path, manifest).HasOtherRows() && IsVacant())
        {
            throw new InputException(
                $"'{path}' has lost its {ManifestName}, and its rows come from other settings or another release. "
                + "Results are never mixed; run the command that began that sweep, or use a new folder.");
        }

        FolderClaim.Settle(settings, manifest.Text, IsVacant);
        SweepFolder folder = OpenAny(path);
        folder.Require(manifest, "this one");
        return folder;
    }

    /// <summary>A row's lines of the results table; null if they are absent or damaged, so that the row is still to be done.</summary>
    /// <exception cref="InputException">They belong to another sweep or another row.</exception>
    internal string? Read(int row)
    {
        string path = PathOf(row, "txt");
        if (!File.Exists(path) || Checksummed.Read(path) is not { } body)
            return null;
        return body.StartsWith(Stamp(row), StringComparison.Ordinal)
            ? body[Stamp(row).Length..]
            : throw new InputException($"'{path}' is not row {row} of the sweep in '{Location}', but comes from another. "
                + "Results are never mixed; remove it, or use a new folder.");
    }

    /// <summary>Records a row as finished. Its diagram goes first, so that a finished row never lacks it.</summary>
    internal void Write(int row, string lines, Diagram? diagram = null)
    {
        if (diagram is not null && Manifest.KeepsDiagrams)
            AtomicFile.WriteText(PathOf(row, "json"), output => DiagramJson.Write(diagram, output), durable: true);
        AtomicFile.WriteText(PathOf(row, "txt"), output => output.Write(Checksummed.Wrap(Stamp(row) + lines)), durable: true);
    }

    /// <summary>Removes the files that a killed process left half-written. No row may be pending, or another process might be writing them.</summary>
    internal void RemoveLeftovers()
    {
        const string Pattern = ".*.partial";
        var leftovers = Directory.EnumerateFiles(Location, Pattern)
            .Concat(Directory.EnumerateFiles(RowsPath, Pattern, SearchOption.AllDirectories));
        foreach (string path in leftovers.Where(path => File.GetLastWriteTimeUtc(path) < opened))
            AtomicFile.Remove(path);
    }

    private void Require(Manifest wanted, string wantedName)
    {
        const string Advice = "Results are never mixed; use a folder for each sweep.";
        if (Manifest.Difference(wanted, wantedName) is { } difference)
            throw new InputException(PlainText.Of($"'{Location}' holds a different sweep: {difference}. {Advice}"));
    }

    /// <summary>Where the settings are lost, the stamps on the finished rows still tell whether they are those of this sweep.</summary>
    private bool HasOtherRows() => Directory.Exists(RowsPath) && Directory.EnumerateFiles(RowsPath, "*.txt", SearchOption.AllDirectories)
        .Select(Checksummed.Read).OfType<string>()
        .Any(body => !body.Split('\n')[0].EndsWith(Manifest.Fingerprint, StringComparison.Ordinal));

    /// <summary>Copies the finished rows that this folder lacks from another of the same sweep.</summary>
    private void Adopt(SweepFolder source, CancellationToken cancellation)
    {
        for (int row = 1; row <= Manifest.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (source.Read(row) is not { } lines || Read(row) is not null)
                continue;
            if (File.Exists(source.PathOf(row, "json")))
            {
                using FileStream diagram = File.OpenRead(source.PathOf(row, "json"));
                AtomicFile.Write(PathOf(row, "json"), diagram.CopyTo, durable: true);
            }

            Write(row, lines);
        }
    }

    private string Stamp(int row) => $"row {row} of sweep {Manifest.Fingerprint}\n";

    private string PathOf(int row, string extension) =>
        Path.Combine(RowsPath, (row / RowsInSubfolder).ToString(CultureInfo.InvariantCulture), $"{row}.{extension}");
}
