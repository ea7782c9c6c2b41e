using Continuation.Expressions;
using Continuation.Models.Exchange;

namespace Continuation.Models.MathMl;

/// <summary>MathML's operators and constants, in terms of those of the .ode format.</summary>
internal static class MathFunctions
{
    public static Term? Constant(string name) => name switch
    {
        "pi" => Math.PI,
        "exponentiale" => Math.E,
        "true" => 1,
        "false" => 0,
        "infinity" => double.PositiveInfinity,
        "notanumber" => double.NaN,
        _ => (Term?)null,
    };

    /// <summary>Null if no operator has that name and takes that many operands.</summary>
    public static Term? Apply(string name, Term[] operands) => OfAny(name, operands) ?? operands switch
    {
        [var a] => OfOne(name, a),
        [var a, var b] => OfTwo(name, a, b),
        _ => null,
    };

    public static bool IsKnown(string name) => (Apply(name, [1]) ?? Apply(name, [1, 1])) is not null;

    public static Term Root(Term a, Term degree) => degree.Value == 2 ? Call("sqrt", a) : Call("nthroot", a, degree);

    public static Term Logarithm(Term a, Term radix) =>
        radix.Value == 10 ? Call("log10", a) : Call("logbase", a, radix);

    /// <summary>1 where a term is not zero.</summary>
    public static Term Truth(Term a) => a.Head is "<" or "<=" or ">" or ">=" or "==" or "!=" or "&" or "|" or "not" ? a : Call("!=", a, 0);

    private static Term Call(string head, params Term[] operands) => Term.Apply(head, operands);

    private static Term? OfAny(string name, Term[] operands) => name switch
    {
        "plus" => Term.Sum(operands),
        "times" => Term.Product(operands),
        "and" => Term.Chain("&", 1, operands.Select(Truth)),
        "or" => Term.Chain("|", 0, operands.Select(Truth)),
        "xor" => operands.Length == 0 ? 0 : Paired("!=", [.. operands.Select(Truth)]),
        "min" or "max" when operands.Length > 0 => Paired(name, operands),
        _ => Relation(name) is { } sign && operands.Length > 0 ? Term.Chain("&", 1, operands.Zip(operands.Skip(1), (a, b) => Call(sign, a, b))) : null,
    };

    private static Term Paired(string head, Term[] operands) =>
        operands is [var only] ? only : Call(head, Paired(head, operands[..(operands.Length / 2)]), Paired(head, operands[(operands.Length / 2)..]));

    private static string? Relation(string name) =>
        name switch { "eq" => "==", "lt" => "<", "leq" => "<=", "gt" => ">", "geq" => ">=", _ => null };

    private static Term? OfTwo(string name, Term a, Term b) => name switch
    {
        "minus" => a - b,
        "divide" => a / b,
        "power" => a.Value == Math.E ? Call("exp", b) : Call("^", a, b),
        "neq" => Call("!=", a, b),
        "implies" => Call("|", Call("not", a), Truth(b)),
        "quotient" => Truncated(a / b),
        "rem" => a - (b * Truncated(a / b)),
        _ => null,
    };

    private static Term? OfOne(string name, Term a) => name switch
    {
        "minus" => -a,
        "abs" or "exp" or "ln" or "sin" or "cos" or "tan" or "sinh" or "cosh" or "tanh" or "not" => Call(name, a),
        "root" => Root(a, 2),
        "log" => Logarithm(a, 10),
        "floor" => Call("flr", a),
        "ceiling" => -Call("flr", -a),
        "factorial" => Factorial(a),
        "sec" => 1 / Call("cos", a),
        "csc" => 1 / Call("sin", a),
        "cot" => 1 / Call("tan", a),
        "sech" => 1 / Call("cosh", a),
        "csch" => 1 / Call("sinh", a),
        "coth" => 1 / Call("tanh", a),
        "arcsin" => Call("asin", a),
        "arccos" => Call("acos", a),
        "arctan" => Call("atan", a),
        "arcsec" => Call("acos", 1 / a),
        "arccsc" => Call("asin", 1 / a),
        "arccot" => Call("atan", 1 / a),
        "arcsinh" or "arccosh" or "arctanh" => Call(name, a),
        "arcsech" => Call("arccosh", 1 / a),
        "arccsch" => Call("arcsinh", 1 / a),
        "arccoth" => Call("arctanh", 1 / a),
        _ => null,
    };

    private static Term Truncated(Term a) => Call("sign", a) * Call("flr", Call("abs", a));

    private static Term Factorial(Term a) =>
        a.Value is { } n && WholeResults.HasExactFactorial(n) ? WholeResults.Factorial(n) : Call("factorial", a);
}
