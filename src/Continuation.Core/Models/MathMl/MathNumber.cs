using Continuation.Models.Exchange;

namespace Continuation.Models.MathMl;

/// <summary>Reads a <c>cn</c> element.</summary>
internal static class MathNumber
{
    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    public static Term Read(Element number)
    {
        string type = number["type"] ?? "real";
        double radix = number.Number("base") ?? 10;
        double Part(string text) => radix == 10 ? number.NumberIn(text) : InRadix(text.Trim(), radix, number);
        return (type, number.Children) switch
        {
            ("real" or "integer" or "double", []) => Part(number.Head),
            ("rational", [{ Name: "sep" } separator]) => (Term)Part(number.Head) / Part(separator.Tail),
            ("e-notation", [{ Name: "sep" } separator]) => Scientific(Part(number.Head), Part(separator.Tail), radix, number),
            ("real" or "integer" or "double", _) => throw number.Error($"A number of the type '{type}' has only one part."),
            ("rational" or "e-notation", _) => throw number.Error($"A number of the type '{type}' has two parts, with <sep/> between them."),
            _ => throw number.Error($"Numbers of the type {Names.Quote(type)} are not supported."),
        };
    }

    // Read as one decimal number where possible, which rounds once.
    private static double Scientific(double mantissa, double exponent, double radix, Element number)
    {
        string digits = number.Head.Trim();
        bool isDecimal = radix == 10 && !digits.Any(char.IsLetter) && double.IsInteger(exponent) && Math.Abs(exponent) < int.MaxValue;
        return isDecimal ? number.NumberIn(FormattableString.Invariant($"{digits}e{(int)exponent}")) : mantissa * Math.Pow(radix, exponent);
    }

    private static double InRadix(string text, double radix, Element number)
    {
        string unsigned = text is ['+' or '-', ..] ? text[1..] : text;
        int point = unsigned.IndexOf('.');
        int[] values = [.. (point < 0 ? unsigned : unsigned.Remove(point, 1)).Select(c => Digits.IndexOf(char.ToUpperInvariant(c)))];
        bool isRadix = double.IsInteger(radix) && radix >= 2 && radix <= Digits.Length;
        if (!isRadix || values.Length == 0 || Array.Exists(values, value => value < 0 || value >= radix))
            throw number.Error($"{Names.Quote(text)} is not a number in the base {Names.Quote(number["base"]!)}.");
        double whole = values.Aggregate(0.0, (sum, value) => (sum * radix) + value);
        return (text[0] == '-' ? -whole : whole) / Math.Pow(radix, point < 0 ? 0 : values.Length - point);
    }
}
