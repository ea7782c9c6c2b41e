using System.CommandLine;
using System.Globalization;
using Continuation.Reporting;

namespace Continuation.Cli;

/// <summary>Reads the numbers and ranges that options take.</summary>
internal static class OptionValue
{
    /// <summary>Reads a number as typed on a command line, whatever the locale. <paramref name="context"/> opens the refusal.</summary>
    public static double Number(string text, string context) =>
        double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{context}: {Names.Quote(text)} is not a finite number."
                + (text.Contains(',') ? " Decimals are written with a point, and each option takes one value." : ""));

    /// <summary>The value of an option that takes a number, if it is given.</summary>
    public static double? Number(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is { } text ? Number(text, option.Name) : null;

    /// <summary>Null if the text is no whole number.</summary>
    public static int? Integer(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : null;

    /// <summary>Reads NAME=LOW:HIGH.</summary>
    public static ParameterRange Range(string text, string option) => text.Split('=', 2) is [var name, var ends] && ends.Split(':') is [var low, var high]
        ? new(name.Trim(), Number(low, $"{option} {Names.Printable(name)}"), Number(high, $"{option} {Names.Printable(name)}"))
        : throw new InputException($"{option} takes NAME=LOW:HIGH, not {Names.Quote(text)}.");

    /// <summary>The value of an option that takes I/N, if it is given.</summary>
    public static Shard? Shard(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        string text when text.Split('/') is [var first, var second] && Integer(first) is { } index && Integer(second) is { } count => new(index, count),
        string text => throw new InputException($"{option.Name} takes I/N with I from 1 to N, as in 2/8, not {Names.Quote(text)}."),
    };

    /// <summary>The value of an option that takes LOW:HIGH, if it is given.</summary>
    public static (double Low, double High)? Ends(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        string text when text.Split(':') is [var low, var high] => (Number(low, option.Name), Number(high, option.Name)),
        string text => throw new InputException($"{option.Name} takes LOW:HIGH, not {Names.Quote(text)}."),
    };

    /// <summary>The value of an option that takes WxH in millimetres, if it is given.</summary>
    public static (double Width, double Height)? Size(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        string text when text.Replace("mm", "", StringComparison.OrdinalIgnoreCase).Split('x', 'X', '×') is [var width, var height] =>
            (Number(width, $"{option.Name}, in millimetres"), Number(height, $"{option.Name}, in millimetres")),
        string text => throw new InputException($"{option.Name} takes a width and a height in millimetres, such as 85x65, not {Names.Quote(text)}."),
    };

    /// <summary>The values of a repeatable NAME=FORMULA, by name.</summary>
    public static Dictionary<string, string> Formulas(ParseResult parsed, Option<string[]> option, Model model, string example)
    {
        var formulas = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2) is not [var name, var formula] || string.IsNullOrWhiteSpace(formula))
                throw new InputException($"{option.Name} takes NAME=FORMULA, such as '{example}', not {Names.Quote(text)}.");
            if (!formulas.TryAdd(model.FullName(name.Trim()), formula))
                throw new InputException($"{option.Name} is given twice for {Names.Quote(name)}. Add the two formulas in one.");
        }
        return formulas;
    }
}
