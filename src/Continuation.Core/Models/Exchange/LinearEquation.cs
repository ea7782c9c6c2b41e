namespace Continuation.Models.Exchange;

/// <summary>
/// Solves an equation for a name in which it is linear, at once or when multiplied by its denominators.
/// </summary>
internal sealed class LinearEquation
{
    private readonly Term unknown;

    private LinearEquation(Term unknown) => this.unknown = unknown;

    /// <summary>Null if the equation is not of that kind.</summary>
    public static Term? Solve(Term left, Term right, Term unknown)
    {
        var equation = new LinearEquation(unknown);
        if (equation.HasUnknown(right) && !equation.HasUnknown(left))
            (left, right) = (right, left);
        (left, right) = equation.Cleared(left, right);
        (right, left) = equation.Cleared(right, left);
        if (equation.Split(left) is not { } near || equation.Split(right) is not { } far)
            return null;
        Term slope = near.Slope - far.Slope;
        bool cancels = slope.Head == "+" && slope.Operands.Sum(part => part.Value ?? double.NaN) == 0;
        return slope.Value == 0 || cancels ? null : (far.Offset - near.Offset) / slope;
    }

    private static Term Times(Term a, Term b) => a.Value == 0 ? 0 : a * b;

    private static (Term Slope, Term Offset) Times((Term Slope, Term Offset) line, Term factor) =>
        (Times(line.Slope, factor), Times(line.Offset, factor));

    private static Term Over(Term a, Term b) => a.Value == 0 ? 0 : a / b;

    private bool HasUnknown(Term term) => term.Parts().Contains(unknown);

    // V/I = R becomes V = R I.
    private (Term Side, Term Other) Cleared(Term side, Term other) =>
        side is { Head: "/", Operands: [var top, var bottom] } && HasUnknown(bottom) ? (top, other * bottom) : (side, other);

    // The term as slope × unknown + offset.
    private (Term Slope, Term Offset)? Split(Term term)
    {
        if (term == unknown)
            return (1, 0);
        var parts = new (Term Slope, Term Offset)[term.Operands.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            if (Split(term.Operands[i]) is not { } part)
                return null;
            parts[i] = part;
        }

        int[] dependent = [.. Enumerable.Range(0, parts.Length).Where(i => parts[i].Slope.Value != 0)];
        return (term.Head, dependent) switch
        {
            (_, []) => (0, term),
            ("+", _) => (Term.Sum(parts.Select(part => part.Slope)), Term.Sum(parts.Select(part => part.Offset))),
            (Term.Minus, _) => (-parts[0].Slope, -parts[0].Offset),
            ("*", [var only]) => Times(parts[only], Term.Product(term.Operands.Where((_, i) => i != only))),
            ("/", [0]) => (Over(parts[0].Slope, term.Operands[1]), Over(parts[0].Offset, term.Operands[1])),
            ("^", [0]) when term.Operands[1].Value == 1 => parts[0],
            ("if", [> 0, ..]) => (
                Term.Apply("if", term.Operands[0], parts[1].Slope, parts[2].Slope),
                Term.Apply("if", term.Operands[0], parts[1].Offset, parts[2].Offset)),
            _ => null,
        };
    }
}
