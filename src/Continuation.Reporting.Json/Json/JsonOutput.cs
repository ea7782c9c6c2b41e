using System.Collections.Immutable;
using System.Globalization;
using Newtonsoft.Json;

namespace Continuation.Reporting.Json;

/// <summary>
/// Streams named values as strict JSON, leaving out those that are null. JSON has no words for what is
/// not finite: NaN is written as null, and an infinity as the largest double of its sign.
/// </summary>
/// <param name="writer">What keeps the structure and escapes text.</param>
/// <param name="output">What that writes to.</param>
internal sealed class JsonOutput(JsonTextWriter writer, TextWriter output)
{
    public void Add(string name, string? value)
    {
        if (value is not null)
            Member(name).WriteValue(value);
    }

    public void AddOrNull(string name, string? value) => Member(name).WriteValue(value);

    public void Add(string name, bool value) => Member(name).WriteValue(value);

    public void Add(string name, double? value)
    {
        if (value is not { } number)
            return;
        Member(name).WriteRawValue("");
        Write(number, format: null);
    }

    public void Add(string name, IEnumerable<string> values) => List(name, values, writer.WriteValue);

    /// <summary>An object of numbers by name.</summary>
    public void Add(string name, ImmutableArray<string> keys, ImmutableArray<double> values)
    {
        Member(name).WriteStartObject();
        for (int i = 0; i < keys.Length; i++)
            Add(keys[i], values[i]);
        writer.WriteEndObject();
    }

    /// <summary>An array of numbers, with every digit unless a format is given.</summary>
    public void Add(string name, ImmutableArray<double> values, string? format = null)
    {
        writer.WritePropertyName(name);
        Numbers(values.AsSpan(), format);
    }

    /// <summary>An object of arrays of numbers by name.</summary>
    public void AddSeries(string name, ImmutableArray<string> keys, ImmutableArray<ImmutableArray<double>> series) => Object(name, () =>
    {
        foreach (var (key, values) in keys.Zip(series))
            Add(key, values);
    });

    public void Numbers(ReadOnlySpan<double> values, string? format = null)
    {
        writer.WriteRawValue("[");
        for (int i = 0; i < values.Length; i++)
        {
            if (i > 0)
                output.Write(',');
            Write(values[i], format);
        }

        output.Write(']');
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
        writer.WritePropertyName(name);
        List(items, write);
    }

    public void List<T>(IEnumerable<T> items, Action<T> write)
    {
        writer.WriteStartArray();
        foreach (T item in items)
            write(item);
        writer.WriteEndArray();
    }

    private JsonTextWriter Member(string name)
    {
        writer.WritePropertyName(name);
        return writer;
    }

    // Numbers are most of a file, so they go straight to the output: the JSON writer would make a string of each.
    private void Write(double value, string? format)
    {
        Span<char> text = stackalloc char[32];
        Math.Clamp(value, double.MinValue, double.MaxValue)
            .TryFormat(text, out int length, double.IsFinite(value) ? format : null, CultureInfo.InvariantCulture);

        // Readers take -0 for a whole number, and lose its sign.
        output.Write(text[..length] switch { "NaN" => "null", "-0" => "-0.0", var digits => (ReadOnlySpan<char>)digits });
    }
}
