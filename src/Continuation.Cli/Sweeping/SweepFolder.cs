using System.Globalization;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;

namespace Continuation.Cli.Sweeping;

/// <summary>
/// Where a sweep keeps its work. Each finished row is a file of its own, put in place by a rename, so a kill loses
/// no finished row, and any number of processes can share the folder without locks.
/// </summary>
internal sealed class SweepFolder
{
    private const string ManifestName = "settings.txt";

    // Shared file systems are slow with many more files than this in one folder.
    private const int RowsInSubfolder = 1000;

    private readonly DateTime opened = DateTime.UtcNow;

    private SweepFolder(string location, Manifest manifest) => (Location, Manifest) = (location, manifest);

    public string Location { get; }

    public Manifest Manifest { get; }

    public static SweepFolder Open(string path) => File.Exists(Path.Combine(path, ManifestName))
        ? new(path, Manifest.Load(Path.Combine(path, ManifestName)))
        : throw new InputException($"'{path}' is not the folder of a sweep: it has no {ManifestName}.");

    /// <summary>Starts a sweep in a folder, or resumes it there.</summary>
    /// <exception cref="InputException">The folder holds another sweep.</exception>
    public static SweepFolder Claim(string path, Manifest manifest)
    {
        if (!File.Exists(Path.Combine(path, ManifestName)))
            AtomicFile.WriteText(Path.Combine(path, ManifestName), output => output.Write(manifest.Text));
        SweepFolder folder = Open(path);
        folder.Require(manifest, "this one");
        return folder;
    }

    public void Require(Manifest wanted, string wantedName)
    {
        if (Manifest.Difference(wanted, wantedName) is { } difference)
            throw new InputException(PlainText.Of($"'{Location}' holds a different sweep: {difference}. Results are never mixed; use a folder for each sweep."));
    }

    /// <summary>A row's lines of the results table; null if they are absent or damaged, so that the row is still to be done.</summary>
    /// <exception cref="InputException">They belong to another sweep or another row.</exception>
    public string? Read(int row)
    {
        string path = PathOf(row, "txt");
        if (!File.Exists(path) || Sealed.Unwrap(File.ReadAllText(path)) is not { } body)
            return null;
        return body.StartsWith(Stamp(row), StringComparison.Ordinal)
            ? body[Stamp(row).Length..]
            : throw new InputException($"'{path}' is not row {row} of the sweep in '{Location}', but comes from another. Results are never mixed; remove it, or use a new folder.");
    }

    /// <summary>Records a row as finished. Its diagram goes first, so that a finished row never lacks it.</summary>
    public void Write(int row, string lines, Diagram? diagram = null)
    {
        if (diagram is not null && Manifest.KeepsDiagrams)
            AtomicFile.WriteText(PathOf(row, "json"), output => DiagramJson.Write(diagram, output));
        AtomicFile.WriteText(PathOf(row, "txt"), output => output.Write(Sealed.Wrap(Stamp(row) + lines)));
    }

    /// <summary>Copies the finished rows that this folder lacks from another of the same sweep.</summary>
    public void Adopt(SweepFolder source, CancellationToken cancellation)
    {
        for (int row = 1; row <= Manifest.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (source.Read(row) is not { } lines || Read(row) is not null)
                continue;
            if (File.Exists(source.PathOf(row, "json")))
            {
                using FileStream diagram = File.OpenRead(source.PathOf(row, "json"));
                AtomicFile.Write(PathOf(row, "json"), diagram.CopyTo);
            }

            Write(row, lines);
        }
    }

    /// <summary>Removes the files that a killed process left half-written. No row may be pending, or another process might be writing them.</summary>
    public void RemoveLeftovers()
    {
        const string Pattern = ".*.partial";
        var leftovers = Directory.EnumerateFiles(Location, Pattern).Concat(Directory.EnumerateFiles(Path.Combine(Location, "rows"), Pattern, SearchOption.AllDirectories));
        foreach (string path in leftovers.Where(path => File.GetLastWriteTimeUtc(path) < opened))
            AtomicFile.Remove(path);
    }

    private string Stamp(int row) => $"row {row} of sweep {Manifest.Fingerprint}\n";

    private string PathOf(int row, string extension) =>
        Path.Combine(Location, "rows", (row / RowsInSubfolder).ToString(CultureInfo.InvariantCulture), $"{row}.{extension}");
}
