using System.Globalization;

namespace Continuation;

/// <summary>Makes text from a file safe to print.</summary>
internal static class PlainText
{
    /// <summary>Blanks out what a terminal would obey rather than show: control characters and changes of writing direction.</summary>
    public static string Of(string text) => string.Create(text.Length, text, (plain, original) =>
    {
        for (int i = 0; i < plain.Length; i++)
            plain[i] = char.GetUnicodeCategory(original[i]) is UnicodeCategory.Control or UnicodeCategory.Format ? ' ' : original[i];
    });
}
