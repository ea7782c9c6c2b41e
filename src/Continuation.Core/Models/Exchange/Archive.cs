using System.IO.Compression;
using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>A zip file in memory. Its entries are unpacked as they are needed, and never written to disk.</summary>
internal sealed class Archive : IDisposable
{
    private readonly ZipArchive zip;
    private readonly Dictionary<string, ZipArchiveEntry> entries = [];
    private int allowance = ExchangeLimits.FileSize;

    public Archive(byte[] bytes, string title)
    {
        Title = title;
        zip = UnlessDamaged(() => new ZipArchive(new MemoryStream(bytes)));

        // macOS adds a folder of metadata under the files' own names.
        foreach (ZipArchiveEntry entry in UnlessDamaged(() => zip.Entries).Where(entry => entry.Length > 0))
        {
            if (!entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal))
                entries.TryAdd(Resolve("", entry.FullName), entry);
        }
    }

    public string Title { get; }

    /// <summary>The paths of the files that hold anything.</summary>
    public IReadOnlyCollection<string> Paths => entries.Keys;

    /// <summary>The path that a name has when it is read from beside another entry.</summary>
    public static string Resolve(string from, string name)
    {
        List<string> steps = [.. from.Split('/')[..^1]];
        foreach (string step in name.Split('/', '\\').Where(step => step is not ("" or ".")))
        {
            if (step == ".." && steps is [.., not ".."])
                steps.RemoveAt(steps.Count - 1);
            else
                steps.Add(step);
        }

        return string.Join('/', steps);
    }

    public bool Has(string path) => entries.ContainsKey(path);

    /// <summary>Enough of the start of a file to tell its format.</summary>
    public string Start(string path, int length) => TextFile.Decode(Unpack(path, length));

    public string Text(string path)
    {
        byte[] bytes = Unpack(path, allowance);
        if ((allowance -= bytes.Length) < 0)
            throw Error($"Unpacked, the model is larger than the limit of {ExchangeLimits.FileSize} bytes.");
        return Unpacking.Checksum(bytes) == entries[path].Crc32
            ? TextFile.Decode(bytes)
            : throw Error($"The archive is damaged: {Names.Quote(path)} does not match its checksum.");
    }

    public string TitleOf(string path) => $"{Names.Printable(path)} in {Title}";

    public InputException Error(string message) => new($"{Title}: {message}");

    public void Dispose() => zip.Dispose();

    private byte[] Unpack(string path, int limit) => entries[path].IsEncrypted
        ? throw Error($"{Names.Quote(path)} is encrypted. Unpack the archive with its password first.")
        : UnlessDamaged(() =>
        {
            using Stream stream = entries[path].Open();
            return Unpacking.ReadPast(stream, limit);
        });

    private T UnlessDamaged<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception problem) when (problem is InvalidDataException or IOException or NotSupportedException)
        {
            throw Error(
                $"The archive is damaged, cut short or packed in an unknown way. {Names.Printable(problem.Message)}");
        }
    }
}
