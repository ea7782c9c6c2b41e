using System.Globalization;
using Continuation.Expressions;
using static System.FormattableString;

namespace Continuation.Models.Reading;

/// <summary>Repeats statements that hold <c>[m..n]</c>, and blocks between <c>%[m..n]</c> and <c>%</c>, for each index j.</summary>
internal sealed class ArrayExpander
{
    private int expandedSize;

    public IEnumerable<Snippet> Expand(IEnumerable<Snippet> statements)
    {
        Snippet? opening = null;
        var block = new List<Snippet>();
        foreach (Snippet statement in statements)
        {
            if (statement[0] != '%')
            {
                block.Add(statement);
                if (opening is not null)
                    continue;
            }
            else if (opening is null)
            {
                if (statement[statement.SkipSpaces(1)] == '[' && statement.Text.Contains(".."))
                    opening = statement;
                else if (statement.Length > 1 && statement[1] != ' ' && statement[statement.Find(" ='/")] is '\'' or '/' && statement.Text.Contains('='))
                    statement.Warn($"Read this line as a comment; XPPAUT would declare a variable {statement[..statement.Find("'/")].Quoted}.");
                continue;
            }

            foreach (Snippet copy in Repeat(block, RangeIn(opening ?? statement)))
                yield return copy;
            block.Clear();
            opening = opening is not null && statement[1] == '[' ? statement : null;
        }

        if (opening is not null)
            throw opening.Error("This block is never closed. End it with a line that holds only %.");
    }

    private static IndexRange? RangeIn(Snippet statement)
    {
        int dots = statement.Text.IndexOf("..", StringComparison.Ordinal), open = dots < 0 ? -1 : statement.Text.LastIndexOf('[', dots);
        return open < 0 ? null : ReadBounds(statement[(open + 1)..statement.Find("]", open)]);
    }

    private static IndexRange ReadBounds(Snippet inside)
    {
        if (inside.Text.Replace("...", "..").Split("..") is not [var first, var last] || !IsInteger(first, out int from) || !IsInteger(last, out int to))
            throw inside.Error($"The bounds of an array must be whole numbers, as in [1..10], not {inside.Quoted}.");
        if (Math.Abs((long)to - from) >= Limits.ArrayLength)
            throw inside.Error($"The array is longer than the limit of {Limits.ArrayLength} elements.");
        return new(from, to);
    }

    private static bool IsInteger(string text, out int value) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    private static Snippet Substitute(Snippet statement, IndexRange? range, int j)
    {
        var parts = new List<Snippet>();
        int done = 0;
        for (int open = statement.Find("["); open < statement.Length; open = statement.Find("[", done))
        {
            if (statement.Text.AsSpan(0, open).EndsWith("int", StringComparison.OrdinalIgnoreCase) && statement.Text.Contains("]{"))
                throw statement.Unsupported("Volterra integrals are", open);
            int close = statement.Find("]", open);
            if (close == statement.Length)
                throw statement.Error("This '[' is never closed.", open);
            if (IsSliderRange(statement, open, close))
            {
                statement.Warn($"Read {statement[open..(close + 1)].Quoted} as a note beside the value, and ignored it. "
                    + "XPPAUT would take it for an array index.", open);
                parts.Add(statement[done..open]);
                done = close + 1;
                continue;
            }

            long index = Index(statement[(open + 1)..close], range, j);
            if (index < 0 && char.IsLetterOrDigit(statement[open - 1]))
                throw statement.Error(Invariant($"This index is {index} when j is {j}. Arrays do not wrap around."), open);
            string digits = index.ToString(CultureInfo.InvariantCulture);
            parts.Add(statement[done..open]);
            bool isBase = statement.Text.AsSpan(close + 1).TrimStart() is ['^', ..] or ['*', '*', ..];
            parts.Add(statement[open..close].Replaced(index < 0 && isBase ? $"({digits})" : digits));
            done = close + 1;
        }

        parts.Add(statement[done..]);
        return Snippet.Join(parts);
    }

    // Some tools write the plausible range of a parameter after its value: par k=8[6,15].
    private static bool IsSliderRange(Snippet statement, int open, int close) =>
        statement.Text[(open + 1)..close].Split(',', StringSplitOptions.TrimEntries) is [var low, var high]
        && NumberText.IsPlain(low) && NumberText.IsPlain(high);

    private static long Index(Snippet inside, IndexRange? range, int j)
    {
        if (IsInteger(inside.Text, out int literal))
            return literal;
        if (range is null)
            throw inside.Error($"The index {inside.Quoted} is outside any array. Give the line a range, as in x[1..10].");
        if (inside.Text.Contains(".."))
            return ReadBounds(inside) == range ? j : throw inside.Error("All the ranges of one statement or block must be the same.");
        if (inside.Text == "j")
            return j;
        if (inside[0] == 'j' && inside[1] is '+' or '-' or '*' && IsInteger(inside.Text[2..], out int k))
            return inside[1] == '+' ? (long)j + k : inside[1] == '-' ? (long)j - k : (long)j * k;

        double value = Arithmetic(FormulaParser.Parse(inside, []), j);
        if (!double.IsInteger(value) || Math.Abs(value) > int.MaxValue)
            throw inside.Error(Invariant($"The index {inside.Quoted} is not a whole number when j is {j}."));
        inside.Warn(Invariant($"Read the index {inside.Quoted} as a formula in j, which gives {value} when j is {j}. ")
            + Invariant($"XPPAUT knows only j, j+k, j-k and j*k, and would read {Math.Truncate(NumberText.Prefix(inside.Text))}."));
        return (long)value;
    }

    private static double Arithmetic(Syntax syntax, int j) => syntax switch
    {
        NumberSyntax number => number.Value,
        NameSyntax { Name: "j" or "J", Arguments: null } => j,
        PrefixSyntax { Operator: "-" } negation => -Arithmetic(negation.Operand, j),
        ChainSyntax chain when chain.Links.TrueForAll(link => link.Operator is "+" or "-" or "*" or "/") => chain.Links.Aggregate(
            Arithmetic(chain.First, j), (left, link) => ScalarMath.Apply(Operators.Arithmetic(link.Operator), left, Arithmetic(link.Operand, j), 0)),
        _ => throw syntax.Where.Error("An index may hold only j, whole numbers and + - * /."),
    };

    private IEnumerable<Snippet> Repeat(List<Snippet> block, IndexRange? range)
    {
        (int from, int to) = range ?? new(0, 0);
        for (int i = 0; i <= Math.Abs(to - from) && block.Count > 0; i++)
        {
            foreach (Snippet statement in block)
            {
                if ((expandedSize += statement.Length) > Limits.ExpandedSize)
                    throw statement.Error(
                        $"With its arrays written out, the model is longer than the limit of {Limits.ExpandedSize} characters.");
                yield return statement.Text.Contains('[') ? Substitute(statement, range, from + (i * Math.Sign(to - from))) : statement;
            }
        }
    }

    private sealed record IndexRange(int From, int To);
}
