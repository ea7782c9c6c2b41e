using System.Globalization;

namespace Continuation.Models.Reading;

/// <summary>Numbers as model files spell them, whatever the locale.</summary>
internal static class NumberText
{
    /// <summary>The length of the unsigned number that the text starts with; zero if there is none.</summary>
    public static int Length(ReadOnlySpan<char> text)
    {
        int end = SkipDigits(text, 0);
        if (end < text.Length && text[end] == '.' && (end > 0 || SkipDigits(text, 1) > 1))
            end = SkipDigits(text, end + 1);
        if (end == 0 || end + 1 >= text.Length || text[end] is not ('e' or 'E'))
            return end;
        int digits = text[end + 1] is '+' or '-' ? end + 2 : end + 1;
        return SkipDigits(text, digits) > digits ? SkipDigits(text, digits) : end;
    }

    /// <summary>The length of the number, perhaps signed, that the text starts with.</summary>
    public static int SignedLength(ReadOnlySpan<char> text) =>
        text is ['+' or '-', ..] && Length(text[1..]) > 0 ? 1 + Length(text[1..]) : Length(text);

    public static bool IsPlain(string text) => text.Length > 0 && SignedLength(text) == text.Length;

    /// <summary>The number that the text starts with, or zero: what XPPAUT makes of any value.</summary>
    public static double Prefix(ReadOnlySpan<char> text) =>
        SignedLength(text) is > 0 and int length ? double.Parse(text[..length], NumberStyles.Float, CultureInfo.InvariantCulture) : 0;

    public static string Show(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    private static int SkipDigits(ReadOnlySpan<char> text, int index)
    {
        while (index < text.Length && char.IsAsciiDigit(text[index]))
            index++;
        return index;
    }
}
