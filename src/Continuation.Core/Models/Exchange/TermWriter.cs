using System.Globalization;
using System.Text;
using Continuation.Models.Reading;

namespace Continuation.Models.Exchange;

/// <summary>Writes terms with brackets wherever XPPAUT's precedence and the usual one could differ.</summary>
/// <param name="names">The names in the text.</param>
/// <param name="define">Declares a fixed quantity with a formula, and returns its name.</param>
internal sealed class TermWriter(TextNames names, Func<string, string> define)
{
    // A part that lies deeper becomes a quantity of its own, since the reader limits the nesting of brackets.
    private const int MostLevels = Limits.Nesting / 2 - 10;

    private enum Binding
    {
        Logic,
        Sum,
        Product,
        Power,
        Atom,
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => double.IsNaN(value) ? "(0/0)" : double.IsInfinity(value) ? $"({Math.Sign(value)}/0)"
        : value == Math.PI ? "pi" : Plain(value);

    public static string Plain(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    public string Write(Term term)
    {
        var text = new StringBuilder();
        Write(text, term, Binding.Logic, 0);
        return text.ToString();
    }

    private static Binding BindingOf(Term term) => term.Head switch
    {
        "+" or Term.Minus => Binding.Sum,
        "*" or "/" => Binding.Product,
        "^" => Binding.Power,
        "if" or "not" or "&" or "|" or "<" or "<=" or ">" or ">=" or "==" or "!=" => Binding.Logic,
        _ => term.Value < 0 ? Binding.Sum : Binding.Atom,
    };

    private static bool IsNegative(Term term) => term.Head == Term.Minus || term.Value < 0;

    private void Write(StringBuilder text, Term term, Binding least, int level)
    {
        if (level > MostLevels && term.Operands.Length > 0)
        {
            text.Append(define(Write(term)));
            return;
        }

        bool bracketed = BindingOf(term) < least;
        text.Append(bracketed ? "(" : "");
        WriteBare(text, term, level + 1);
        text.Append(bracketed ? ")" : "");
    }

    private void WriteBare(StringBuilder text, Term term, int level)
    {
        void Part(string before, Term part, Binding least) => Write(text.Append(before), part, least, level);
        Term[] operands = term.Operands;
        if (operands.Length == 0)
            text.Append(term.Quantity is { } quantity ? names[quantity] : term.Value is { } value ? Number(value) : "t");
        foreach (var (i, operand) in operands.Index())
        {
            switch (term.Head)
            {
                case Term.Minus:
                    Part("-", operand, Binding.Product);
                    break;
                case "+" when i > 0:
                    Part(IsNegative(operand) ? "-" : "+", IsNegative(operand) ? -operand : operand, Binding.Product);
                    break;
                case "+" or "*" or "/":
                    Part(i == 0 ? "" : term.Head, operand, i == 0 ? BindingOf(term) : Binding.Power);
                    break;
                case "if":
                    Part(i switch { 0 => "if(", 1 => ")then(", _ => ")else(" }, operand, Binding.Logic);
                    break;
                case [var first, ..] when char.IsLetter(first):
                    Part(i == 0 ? term.Head + "(" : ",", operand, Binding.Logic);
                    break;
                default:
                    Part(i == 0 ? "" : term.Head, operand, Binding.Atom);
                    break;
            }
        }

        if (operands.Length > 0 && term.Head != Term.Minus && char.IsLetter(term.Head[0]))
            text.Append(')');
    }
}
