using System.Collections.Immutable;
using System.Globalization;

namespace Continuation.Models.Reading;

/// <summary>
/// XPPAUT's table file: the number of points, the lower end, the upper end and then the values, each on a line of its own. A model's text
/// keeps the same numbers in one annotation, so that a saved result needs no other file.
/// </summary>
internal sealed record TableFile(Table Table, ImmutableArray<double> Values)
{
    private const string Layout = "A table file has the number of points, the lower end, the upper end and then the values, one number on each line.";
    private const int HeaderLines = 3;

    /// <summary>The annotation that holds the numbers, if they came from a file.</summary>
    public string? Annotation { get; private init; }

    /// <summary>Reads the numbers of a table from its annotation or, if it has none, from the file beside the model.</summary>
    public static TableFile Load(Snippet name, Snippet file)
    {
        string written = file.Text.Trim('"'), start = $"#: table {name.Text} ";
        string? path = file.Source.Beside(written);
        if (file.Source.LineStarting(start) is { } kept)
        {
            if (File.Exists(path))
                file.Warn("The table's numbers are those of its '#: table' line. "
                    + $"Remove that line to read {Names.Quote(written)} instead.");
            return Parse(kept[start.Length..].Split(' '), file, _ => $"In the line '{start.Trim()}'");
        }

        if (path is null)
            throw file.Error("A table can be read from a file only in a model that is loaded from a file.");
        if (!File.Exists(path))
            throw file.Error($"The table file {Names.Quote(written)} is not in the model's folder.");
        string[] lines = TextFile.Read(path, "a table").TrimEnd('\0', '\u001A').Replace("\r\r\n", "\n").ReplaceLineEndings("\n").Split('\n');
        TableFile read = Parse(lines, file, line => $"In {Names.Quote(written)}, line {line}");
        return read with { Annotation = start + read.Spell() };
    }

    private static TableFile Parse(string[] lines, Snippet use, Func<int, string> place)
    {
        (int Number, string Text)[] rows = [.. lines.Select((line, i) => (Number: i + 1, Text: Cell(line))).Where(row => row.Text.Length > 0)];
        InputException Fault(int row, string message) => use.Error($"{place(rows.ElementAtOrDefault(row).Number is > 0 and int line ? line : 1)}: {message}");
        double Number(int row, int skipped = 0) => row >= rows.Length ? throw Fault(rows.Length - 1, $"The table ends too soon. {Layout}")
            : NumberIn(rows[row].Text[skipped..]) ?? throw Fault(row, $"Expected one number but found {Names.Quote(rows[row].Text)}. {Advice(rows[row].Text)}");

        Interpolation interpolation = rows is not [{ Text: [var letter, >= '0' and <= '9' or ' ', ..] }, ..] ? Interpolation.Linear
            : letter switch { 'i' or 'I' => Interpolation.Steps, 's' or 'S' => Interpolation.Cubic, _ => Interpolation.Linear };
        double count = Number(0, interpolation == Interpolation.Linear ? 0 : 1);
        if (Table.FaultOfCount(count) is { } badCount)
            throw Fault(0, $"{badCount} {Layout}");
        var table = new Table((int)count, Number(1), Number(2), interpolation);
        if (Table.FaultOfEnds(table.Low, table.High) is { } badEnds)
            throw Fault(2, badEnds);
        int given = rows.Length - HeaderLines;
        ImmutableArray<double> values = [.. Enumerable.Range(HeaderLines, Math.Min(given, table.Count)).Select(row => Number(row))];
        if (given < table.Count)
            throw Fault(rows.Length - 1, $"The table ends after {given} of its {table.Count} values.");
        if (given > table.Count)
            use.Warn($"{place(rows[HeaderLines + table.Count].Number)}: "
                + $"as in XPPAUT, what follows the table's {table.Count} values is not read.");
        return new(table, values);
    }

    // Without a comment, and without the quotes and empty cells that a spreadsheet adds.
    private static string Cell(string line) =>
        line.Split('#', '%')[0].Replace('\u2212', '-').Replace('\uFEFF', ' ').Trim().TrimEnd(',', ';').Trim().Trim('"');

    // XPPAUT passes over whatever follows the number. Words may; a second number or a decimal comma would be misread.
    private static double? NumberIn(string text)
    {
        string[] words = text.Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries);
        bool isAlone = words.Length == 1 || (words.Length > 1 && char.IsLetter(words[1][0]));
        if (!isAlone || !NumberText.IsPlain(words[0]))
            return null;
        double value = NumberText.Prefix(words[0]);
        return double.IsFinite(value) ? value : null;
    }

    private static string Advice(string text) =>
        NumberText.IsPlain(text.Replace(',', '.')) && text.Contains(',') ? "Decimals are written with a point." : Layout;

    private string Spell()
    {
        string letter = Table.Interpolation switch { Interpolation.Steps => "i", Interpolation.Cubic => "s", _ => "" };
        double[] numbers = [Table.Count, Table.Low, Table.High, .. Values];
        return letter + string.Join(' ', numbers.Select(number => number.ToString("R", CultureInfo.InvariantCulture)));
    }
}
