using Continuation.Models.Exchange;
using Continuation.Models.MathMl;
using Continuation.Models.Reading;

namespace Continuation.Models.Sbml;

/// <summary>
/// Reads a formula of SBML level 1. Its precedence is its own: a minus sign binds more tightly than a power, and powers
/// group from the left.
/// </summary>
internal sealed class InfixFormula(string text, Element owner, Func<string, Term> resolve)
{
    private int at;
    private int nesting;

    public Term Read()
    {
        Term formula = Sum();
        return Peek() == '\0' ? formula : throw Unexpected("an operator");
    }

    private char Peek()
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
            at++;
        return at < text.Length ? text[at] : '\0';
    }

    private bool Take(char symbol)
    {
        bool found = Peek() == symbol;
        at += found ? 1 : 0;
        return found;
    }

    private Term Sum()
    {
        List<Term> terms = [Product()];
        while (Peek() is '+' or '-')
            terms.Add(text[at++] == '+' ? Product() : -Product());
        return Shallow(Term.Sum(terms));
    }

    private Term Product()
    {
        Term product = Power();
        while (Peek() is '*' or '/')
            product = Shallow(text[at++] == '*' ? product * Power() : product / Power());
        return product;
    }

    private Term Power()
    {
        Term power = Operand();
        while (Take('^'))
            power = Shallow(Term.Apply("^", power, Operand()));
        return power;
    }

    private Term Operand()
    {
        if (++nesting > Limits.Nesting)
            throw owner.Error($"The formula is nested more deeply than the limit of {Limits.Nesting} levels.");
        Term operand = Take('-') ? -Operand() : Take('+') ? Operand() : Take('(') ? Closed(Sum()) : Word();
        nesting--;
        return operand;
    }

    private Term Word()
    {
        int start = at;
        if (NumberText.Length(text.AsSpan(at)) is > 0 and int digits)
            return owner.NumberIn(text[start..(at += digits)]);
        while (at < text.Length && (char.IsAsciiLetterOrDigit(text[at]) || text[at] == '_'))
            at++;
        string name = at > start ? text[start..at] : throw Unexpected("a number, a name or '('");
        if (!Take('('))
            return resolve(name);
        List<Term> arguments = Peek() == ')' ? [] : [Sum()];
        while (Take(','))
            arguments.Add(Sum());
        return Closed(Call(name.ToLowerInvariant(), [.. arguments])
            ?? throw owner.Error(
                $"There is no function {Names.Quote(name)} of {arguments.Count} arguments. Level 1's predefined rate laws must be written out."));
    }

    private static Term? Call(string name, Term[] arguments) => (name, arguments) switch
    {
        ("delay", [var value, var length]) => Term.Apply("delay", value, length),
        ("sqr", [var a]) => Term.Apply("^", a, 2),
        ("log", [var radix, var a]) => MathFunctions.Logarithm(a, radix),
        ("root", [var degree, var a]) => MathFunctions.Root(a, degree),
        _ => MathFunctions.Apply(
            name switch
            {
                "acos" or "asin" or "atan" => "arc" + name[1..],
                "ceil" => "ceiling",
                "log" => "ln",
                "log10" => "log",
                "pow" => "power",
                "sqrt" => "root",
                _ => name,
            },
            arguments),
    };

    private Term Closed(Term inside) => Take(')') ? inside : throw Unexpected("an operator or ')'");

    private Term Shallow(Term term) => term.Depth <= ExchangeLimits.FormulaDepth && term.Size <= ExchangeLimits.Terms && at <= Limits.FileSize ? term
        : throw owner.Error($"The formula is beyond the limit of {ExchangeLimits.FormulaDepth} levels or {ExchangeLimits.Terms} terms.");

    private InputException Unexpected(string expected) =>
        owner.Error($"In the formula {Names.Quote(text)}, expected {expected} but {(Peek() == '\0' ? "it ends" : $"found {Names.Quote(text[at..])}")}.");
}
