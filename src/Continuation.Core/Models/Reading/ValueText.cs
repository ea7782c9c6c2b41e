namespace Continuation.Models.Reading;

/// <summary>The <c>name=value</c> lists of <c>par</c>, <c>init</c>, <c>set</c> and <c>@</c>, and the numbers in them.</summary>
internal static class ValueText
{
    // Stands in for infinity: beyond any physical value, yet its square is finite.
    private const double Huge = 1e150;

    private const string Separators = " ,;";
    private const string Joining = "+-*/^";

    /// <summary>A name with its value, which is empty if there is no '='.</summary>
    internal sealed record Item(Snippet Name, Snippet Value, bool HasSpaces);

    public static IEnumerable<Item> Items(Snippet list)
    {
        for (int at = 0; at < list.Length; at++)
        {
            if (Separators.Contains(list[at]))
                continue;
            int nameEnd = list.Find(Separators + "=", at), equals = list.SkipSpaces(nameEnd);
            Snippet name = list[at..nameEnd];
            if (list[equals] != '=')
            {
                yield return new(name, list[nameEnd..nameEnd], false);
                at = nameEnd;
                continue;
            }

            int start = list.SkipSpaces(equals + 1);
            at = EndOfValue(list, start);
            yield return new(name, at > start ? list[start..at] : list[equals..start].Replaced("="), start > nameEnd + 1);
        }
    }

    /// <summary>A value. XPPAUT takes only the number that it starts with; anything more is read as meant, with a warning.</summary>
    public static double Read(Snippet written, Binder binder)
    {
        string text = written.Text;
        if (text == "=")
            throw written.Error("A value is missing after this '='.");
        if (HasDecimalComma(text))
        {
            throw written.Error(
                $"{written.Quoted} has a decimal comma. Write decimals with a point, as in {text.Replace(',', '.')}.");
        }

        double xppautValue = NumberText.Prefix(text);
        if (text.TrimStart('+', '-').ToLowerInvariant() is "inf" or "infinity")
        {
            written.Warn($"Read {written.Quoted} as {NumberText.Show(text[0] == '-' ? -Huge : Huge)}; XPPAUT would read infinity.");
            return text[0] == '-' ? -Huge : Huge;
        }

        double value = text.Length == 0 || NumberText.IsPlain(text) ? xppautValue : Misspelt(written) ?? binder.Evaluate(binder.Bind(written));
        if (!double.IsFinite(value))
            throw written.Error($"The value {written.Quoted} is not a finite number.");
        if (text.Length > 0 && !char.IsAscii(written.Source.Text[written.OffsetOf(0)])) // A typographic minus.
            xppautValue = 0;
        if (value != xppautValue && !IsArrayElement(written))
            written.Warn($"Read {written.Quoted} as {NumberText.Show(value)}; XPPAUT would read {NumberText.Show(xppautValue)}.");
        return value;
    }

    // XPPAUT does evaluate x[1..n](0)=formula.
    public static bool IsArrayElement(Snippet value) => value.Source.LineUpTo(value.OffsetOf(0)).Contains("](0)", StringComparison.Ordinal);

    // A number with a fractional or Fortran exponent (1e-0.6, 1d3), or with a unit or a stray point after it (10mV, 0.5.).
    private static double? Misspelt(Snippet written)
    {
        string text = written.Text;
        int length = NumberText.SignedLength(text), mark = text.AsSpan().IndexOfAny("eEdD");
        if (mark > 0 && NumberText.IsPlain(text[..mark]) && NumberText.IsPlain(text[(mark + 1)..]))
            return NumberText.Prefix(text.AsSpan(0, mark)) * Math.Pow(10, NumberText.Prefix(text.AsSpan(mark + 1)));
        if (length == 0 || !(char.IsLetter(text[length]) || text[length] == '.'))
            return null;
        written.Warn($"As in XPPAUT, {written.Quoted} is read as {text[..length]}, without the rest.");
        return NumberText.Prefix(text);
    }

    // A space ends a value, unless it is inside brackets or beside an operator.
    public static int EndOfValue(Snippet list, int at)
    {
        int start = at;
        for (int depth = 0; at < list.Length; at++)
        {
            depth += list[at] == '(' ? 1 : list[at] == ')' ? -1 : 0;
            if (depth > 0 || !Separators.Contains(list[at]))
                continue;
            int next = list.SkipSpaces(at);
            if (list[at] != ' ' || !(Joining.Contains(list[at - 1]) || Joining.Contains(list[next])))
                break;
            at = next - 1;
        }

        // No name is a number, so what follows the comma of 0,25 belongs to the value.
        int end = list[at] == ',' ? list.Find(Separators + "=", at + 1) : at;
        return end > at && HasDecimalComma(list.Text[start..end]) ? end : at;
    }

    public static bool HasDecimalComma(string value) =>
        value.Split(',') is [[_, ..], [>= '0' and <= '9', ..]] && NumberText.IsPlain(value.Replace(',', '.'));
}
