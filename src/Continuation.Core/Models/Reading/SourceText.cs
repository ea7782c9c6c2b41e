using System.Collections.Immutable;
using System.Text;

namespace Continuation.Models.Reading;

/// <summary>A model's text with its includes written out. It knows where each character came from, and collects the warnings.</summary>
internal sealed class SourceText
{
    private const string IncludeWord = "#include";

    private readonly string? title, file;
    private readonly StringBuilder builder = new();
    private readonly List<int> lineStarts = [];
    private readonly List<Origin> origins = [];
    private readonly Dictionary<int, string> warnings = [];
    private int includes;

    // For converted text, where each line was in the original.
    private string[]? originalPlaces;

    private SourceText(string? title, string text, string? path, bool isFormula = false)
    {
        (this.title, file, IsFormula) = (title, path, isFormula);
        Append(text, path, depth: 0);
        Text = builder.ToString();
    }

    public string Text { get; }

    /// <summary>Whether this is one formula from a command line, not a model.</summary>
    public bool IsFormula { get; }

    public bool IsAtWarningLimit => warnings.Count > Limits.Warnings;

    public ImmutableArray<string> Warnings
    {
        get
        {
            if (warnings.Count == 0)
                return [];
            int[] offsets = [.. warnings.Keys];
            Array.Sort(offsets);
            IEnumerable<string> shown = offsets.Take(Limits.Warnings).Select(offset => $"{Place(offset)}: {warnings[offset]}");
            return offsets.Length > Limits.Warnings ? [.. shown, $"{offsets.Length - Limits.Warnings} more warnings are not shown."] : [.. shown];
        }
    }

    public static SourceText FromText(string text, string? name) => new(name, text, null);

    public static SourceText FromFormula(string text) =>
        new($"In {Names.Quote(text)}", text.ReplaceLineEndings(" "), null, isFormula: true);

    public static SourceText FromFile(string title, string text, string path) => new(title, text, path);

    /// <summary>Text that was written from a file of another format. Messages give the places in that file.</summary>
    public static SourceText FromConversion(string? title, List<(string Text, string Place)> lines) =>
        new(title, string.Join('\n', lines.Select(line => line.Text)), null) { originalPlaces = [.. lines.Select(line => line.Place)] };

    /// <summary>The same text with the same places, to be read anew. The numbers of table files may have been written into it.</summary>
    public SourceText Again(string text) =>
        new(title, text, null) { originalPlaces = originalPlaces ?? (text == Text ? [.. origins.Select(origin => origin.ToString())] : null) };

    /// <summary>Each line, with typographic characters replaced by the plain ones that they stand for.</summary>
    public IEnumerable<Snippet> Lines()
    {
        for (int line = 0; line < lineStarts.Count; line++)
        {
            int start = lineStarts[line], end = Text.IndexOf('\n', start);
            char[] plain = new char[end - start];
            int[] offsets = new int[plain.Length + 1];
            for (int i = 0; i < plain.Length; i++)
                (plain[i], offsets[i]) = (Plain(Text[start + i]), start + i);
            offsets[^1] = end;
            yield return new Snippet(this, new string(plain), offsets, 0);
        }
    }

    /// <summary>The first line that starts with some text, even after 'done'.</summary>
    public string? LineStarting(string start) => Text.IndexOf('\n' + start, StringComparison.OrdinalIgnoreCase) is >= 0 and int at
        ? Text[(at + 1)..Text.IndexOf('\n', at + 1)]
        : Text.StartsWith(start, StringComparison.OrdinalIgnoreCase) ? Text[..Text.IndexOf('\n')] : null;

    /// <summary>The path of a file beside the model; null if the model is no file.</summary>
    public string? Beside(string name) => Beside(file, name);

    public ReadOnlySpan<char> LineUpTo(int offset) => Text.AsSpan(lineStarts[LineOf(offset)]..offset);

    /// <summary>"line 7", or "line 7 of rates.inc".</summary>
    public string Place(int offset) => originalPlaces?[LineOf(offset)] ?? origins[LineOf(offset)].ToString();

    public InputException Error(int offset, string message)
    {
        string column = $"column {offset - lineStarts[LineOf(offset)] + 1}";
        return Error(IsFormula ? column : originalPlaces is not null ? Place(offset) : $"{Place(offset)}, {column}", message);
    }

    public InputException Error(string? place, string message) =>
        new(title is null && place is null ? message : $"{title}{(title is null || place is null ? "" : ", ")}{place}: {message}");

    /// <summary>Keeps one warning for each position, so that an array does not repeat it.</summary>
    public void Warn(int offset, string message) => warnings.TryAdd(offset, message);

    private static char Plain(char c) => c switch
    {
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
        '\u2018' or '\u2019' or '\u2032' or '\u00B4' => '\'',
        '\u201C' or '\u201D' => '"',
        '\u00D7' or '\u00B7' or '\u2217' or '\u22C5' => '*',
        '\u200B' or '\uFEFF' or '\u001A' => ' ',
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    };

    private int LineOf(int offset)
    {
        int found = lineStarts.BinarySearch(offset);
        return found >= 0 ? found : ~found - 1;
    }

    private void Append(string text, string? path, int depth)
    {
        if (builder.Length + text.Length > Limits.FileSize)
            throw Error(null, $"The model is longer than the limit of {Limits.FileSize} characters.");
        text = text.TrimStart('\uFEFF').TrimEnd('\0').Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.Contains('\0'))
            throw Error(null, "This is not a text file. A model is plain text in XPPAUT's .ode format.");
        string[] lines = (text.EndsWith('\n') ? text[..^1] : text).Split('\n');
        bool isDone = IsFormula;
        for (int i = 0; i < lines.Length; i++)
        {
            var origin = new Origin(i + 1, depth == 0 ? null : Names.Printable(Path.GetFileName(path!)));
            string line = lines[i].Trim();
            isDone |= Names.Same(line, "done") || Names.Same(line, "d") || (depth > 0 && Names.Same(line, "#done"));
            if (isDone && depth > 0)
                return;

            // What follows 'done' is often C, with includes of its own.
            if (!isDone && IncludedName(lines[i].TrimEnd(), path) is { } name)
            {
                Include(name, path, origin, depth);
                continue;
            }

            lineStarts.Add(builder.Length);
            origins.Add(origin);
            builder.Append(lines[i]).Append('\n');
        }
    }

    // "#include the leak current" and "#Include noise" are comments, unless a file has that name.
    private static string? IncludedName(string line, string? path)
    {
        if (!line.StartsWith(IncludeWord, StringComparison.OrdinalIgnoreCase)
            || line.Length == IncludeWord.Length || !char.IsWhiteSpace(line[IncludeWord.Length]))
            return null;
        string written = line[IncludeWord.Length..].Split('#')[0].Trim(), name = written.Trim('"', '<', '>');
        bool readsAsProse = !line.StartsWith(IncludeWord, StringComparison.Ordinal) || (written == name && name.Contains(' '));
        return name.Length == 0 || (readsAsProse && !File.Exists(Beside(path, name))) ? null : name;
    }

    private static string? Beside(string? path, string name) =>
        path is null ? null : Path.Combine(Path.GetDirectoryName(path) ?? "", name.Replace('\\', '/'));

    private void Include(string name, string? from, Origin origin, int depth)
    {
        if (Beside(from, name) is not { } path)
            throw Error(origin.ToString(), "#include works only in a model that is loaded from a file.");
        if (depth >= Limits.IncludeDepth || ++includes > Limits.Includes)
            throw Error(origin.ToString(), $"The limit is {Limits.Includes} includes, nested {Limits.IncludeDepth} deep. "
                + $"Does {Names.Quote(name)} include itself?");
        if (!File.Exists(path))
            throw Error(origin.ToString(), $"The included file {Names.Quote(name)} is not in the model's folder.");
        Append(TextFile.Read(path), path, depth + 1);
    }

    private sealed record Origin(int Line, string? File)
    {
        public override string ToString() => File is null ? $"line {Line}" : $"line {Line} of {File}";
    }
}
