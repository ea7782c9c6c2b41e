using System.Text;

namespace Continuation.Models.Reading;

/// <summary>A piece of a statement. Through joined lines and expanded arrays, each character remembers its place in the source.</summary>
internal sealed class Snippet(SourceText source, string text, int[] offsets, int start)
{
    public SourceText Source => source;

    public string Text => text;

    public int Length => text.Length;

    public string Quoted => Names.Quote(text);

    public string Place => source.Place(OffsetOf(0));

    /// <summary>A character, or '\0' past the end.</summary>
    public char this[int index] => (uint)index < (uint)text.Length ? text[index] : '\0';

    public static Snippet Join(IReadOnlyList<Snippet> parts)
    {
        if (parts.Count == 1)
            return parts[0];
        var joined = new StringBuilder();
        var places = new List<int>();
        foreach (Snippet part in parts)
        {
            joined.Append(part.Text);
            for (int i = 0; i < part.Length; i++)
                places.Add(part.OffsetOf(i));
        }

        places.Add(parts[^1].OffsetOf(parts[^1].Length));
        return new(parts[0].Source, joined.ToString(), [.. places], 0);
    }

    public int OffsetOf(int index) => offsets[start + Math.Min(index, Length)];

    public Snippet Slice(int from, int length) => new(source, text.Substring(from, length), offsets, start + from);

    public Snippet Trim() => Slice(SkipSpaces(0), text.AsSpan().Trim(' ').Length);

    /// <summary>Other text in the same place.</summary>
    public Snippet Replaced(string replacement)
    {
        int[] places = new int[replacement.Length + 1];
        Array.Fill(places, OffsetOf(0));
        return new(source, replacement, places, 0);
    }

    public int SkipSpaces(int index)
    {
        while (this[index] == ' ')
            index++;
        return index;
    }

    /// <summary>The first of some characters from an index on, or the length.</summary>
    public int Find(string characters, int from = 0) => text.AsSpan(from).IndexOfAny(characters) is >= 0 and int found ? from + found : Length;

    public List<Snippet> Split(string separators)
    {
        var parts = new List<Snippet>();
        for (int from = 0; from <= Length; from = Find(separators, from) + 1)
            parts.Add(this[from..Find(separators, from)]);
        return parts;
    }

    public bool StartsWith(string prefix) => text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);

    public InputException Error(string message, int index = 0) => source.Error(OffsetOf(index), message);

    /// <summary>The refusal of a feature of XPPAUT.</summary>
    public InputException Unsupported(string feature, int index = 0) => Error($"{feature} not supported.", index);

    public void Warn(string message, int index = 0) => source.Warn(OffsetOf(index), message);
}
