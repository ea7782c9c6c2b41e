using System.Collections.Immutable;
using System.Globalization;
using Newtonsoft.Json;

namespace Continuation.Reporting.Json;

/// <summary>
/// Streams named values as strict JSON, leaving out those that are null. JSON has no words for what is
/// not finite: NaN is written as null, and an infinity as the largest double of its sign.
/// </summary>
internal sealed class JsonOutput(JsonTextWriter writer)
{
    private const int LongestNumber = 32;

    private char[] digits = new char[LongestNumber];

    public void Add(string name, string? value)
    {
        if (value is not null)
            Name(name).WriteValue(value);
    }

    public void Add(string name, bool value) => Name(name).WriteValue(value);

    public void Add(string name, double? value)
    {
        if (value is { } number)
            Name(name).WriteRawValue(new string(digits, 0, Format(number, digits)));
    }

    public void Add(string name, ImmutableArray<string> values) => List(name, values, writer.WriteValue);

    /// <summary>An object of numbers by name.</summary>
    public void Add(string name, ImmutableArray<string> keys, ImmutableArray<double> values)
    {
        Name(name).WriteStartObject();
        for (int i = 0; i < keys.Length; i++)
            Add(keys[i], values[i]);
        writer.WriteEndObject();
    }

    /// <summary>An array of numbers. Orbits are most of a file, so they are formatted in one piece.</summary>
    public void Add(string name, ImmutableArray<double> values)
    {
        if (digits.Length < LongestNumber * values.Length)
            digits = new char[LongestNumber * values.Length];
        int length = 0;
        foreach (double value in values)
        {
            length += Format(value, digits.AsSpan(length));
            digits[length++] = ',';
        }

        Name(name).WriteRawValue(string.Concat("[", digits.AsSpan(0, Math.Max(0, length - 1)), "]"));
    }

    public void Object(string name, Action members)
    {
        writer.WritePropertyName(name);
        Object(members);
    }

    public void Object(Action members)
    {
        writer.WriteStartObject();
        members();
        writer.WriteEndObject();
    }

    /// <summary>An object on one line, however the rest is indented.</summary>
    public void Row(Action members)
    {
        Formatting around = writer.Formatting;
        writer.WriteStartObject();
        writer.Formatting = Formatting.None;
        members();
        writer.WriteEndObject();
        writer.Formatting = around;
    }

    public void List<T>(string name, IEnumerable<T> items, Action<T> write)
    {
        Name(name).WriteStartArray();
        foreach (T item in items)
            write(item);
        writer.WriteEndArray();
    }

    private static int Format(double value, Span<char> text)
    {
        // Readers take -0 for a whole number, and lose its sign.
        string? word = double.IsNaN(value) ? "null" : value == 0 && double.IsNegative(value) ? "-0.0" : null;
        if (word is not null)
        {
            word.CopyTo(text);
            return word.Length;
        }

        Math.Clamp(value, double.MinValue, double.MaxValue).TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return length;
    }

    private JsonTextWriter Name(string name)
    {
        writer.WritePropertyName(name);
        return writer;
    }
}
