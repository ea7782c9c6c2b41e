namespace Continuation.Models.Reading;

/// <summary>Cuts the source into statements: joins continued lines and removes comments.</summary>
internal static class Statements
{
    /// <summary>
    /// Lines that start with '%' are kept, since they open and close blocks. Each comment goes to
    /// <paramref name="comment"/>.
    /// </summary>
    public static IEnumerable<Snippet> Of(SourceText source, Action<Snippet> comment)
    {
        var parts = new List<Snippet>();
        bool first = true, continuesComment = false;
        foreach (Snippet whole in source.Lines())
        {
            Snippet line = whole.Trim();
            bool isComment = line[0] is '#' or '"' or '%';
            if (continuesComment && line.Length > 0 && !isComment)
                line.Warn("The comment above ends in a backslash, so, as in XPPAUT, this line is part of it and is not read.");
            if (continuesComment || (isComment && parts.Count == 0))
            {
                if (line[0] == '%')
                    yield return line;
                else if (isComment)
                    comment(line);
                continuesComment = !first && line.Text.EndsWith('\\');
                if (!first && !continuesComment && line.Text.Contains('\\'))
                    line.Warn("XPPAUT would join the next line to this comment, because of the backslash. Here the next line stands alone.", line.Find("\\"));
            }
            else if (!isComment && AddPart(parts.Count == 0 ? line : whole, parts))
            {
                if (Finish(parts) is { Length: > 0 } statement)
                    yield return statement;
            }

            first = false;
        }

        if (parts.Count > 0 && Finish(parts) is { Length: > 0 } last)
            yield return last;
    }

    // Returns whether the statement ends on this line.
    private static bool AddPart(Snippet line, List<Snippet> parts)
    {
        int end = line.Find("#%\\", TableReader.HasFormula(line) ? line.Find("%") + 1 : 0);
        if (line.Text.AsSpan(0, end).IndexOfAnyInRange('\0', '\u001F') is >= 0 and int control)
            throw line.Error($"Remove the control character U+{(int)line[control]:X4}.", control);
        Snippet rest = line[Math.Min(end + 1, line.Length)..].Trim();
        if (line[end] == '#' && line.Text.AsSpan(0, end).Contains("int{", StringComparison.OrdinalIgnoreCase))
            throw line.Unsupported("Volterra integrals (distributed delays) are");
        if (line[end] == '\\' && rest.Length > 0 && rest[0] is not ('#' or '\\'))
            rest.Warn($"As in XPPAUT, the text after the backslash, {rest.Quoted}, is not read.");
        if (line[end] == '%')
            line.Warn($"Read {line[end..].Quoted} as a comment. For a remainder, write mod(a,b).", end);
        if (line[end] == '#' && line.StartsWith("p") && rest.Text.Contains('=') && line[line.SkipSpaces(line.Find(" ='(/"))] is not ('=' or '\'' or '('))
            line.Warn($"Read {line[end..].Quoted} as a comment; XPPAUT would read it as more parameters.", end);
        if (line[end] == '#' && line.Text.AsSpan(0, end).Contains("(0)=", StringComparison.Ordinal))
            line.Warn("Read the initial value before the comment; XPPAUT would read 0.", end);
        parts.Add(line[..end]);
        return line[end] != '\\';
    }

    private static Snippet Finish(List<Snippet> parts)
    {
        Snippet statement = Snippet.Join(parts).Trim();
        parts.Clear();
        return statement;
    }
}
