using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>
/// A function of MathML that the .ode format lacks. Converted text defines it by a formula, for XPPAUT, and names it
/// in <c>#: exact</c>. Here it is then computed directly, since the formula loses digits or misses whole numbers.
/// </summary>
internal sealed record ExactFunction(string Name, string[] Arguments, string Formula, Op Op)
{
    public static ExactFunction[] All { get; } =
    [
        new("logbase", ["x", "b"], "ln(x)/ln(b)", Op.LogBase),
        new("nthroot", ["x", "n"], "x^(1/n)", Op.Root),
        new("factorial", ["n"], "exp(lgamma(n+1))", Op.Factorial),
        new("arcsinh", ["x"], "sign(x)*ln(abs(x)+sqrt(x^2+1))", Op.Asinh),
        new("arccosh", ["x"], "ln(x+sqrt(x^2-1))", Op.Acosh),
        new("arctanh", ["x"], "ln((1+x)/(1-x))/2", Op.Atanh),
    ];

    public string Statement => $"{Name}({string.Join(',', Arguments)})={Formula}";

    public static ExactFunction? Named(string name) => Array.Find(All, function => Names.Same(function.Name, name));

    /// <summary>Marks the functions that the annotation names. One whose formula has been edited keeps that.</summary>
    public static void Mark(IEnumerable<Snippet> lists, Definitions definitions)
    {
        foreach (Snippet name in lists.SelectMany(list => list.Split(", ")).Where(name => name.Length > 0))
        {
            if (Named(name.Text) is { } exact && definitions.Find(name.Text) is { } own && exact.IsStatedBy(own))
                own.Exact = exact;
            else
                name.Warn($"{name.Quoted} is not made exact: it is not defined as 'convert' defines it.");
        }
    }

    public Node Apply(Node[] arguments) => arguments[0].Apply(Op, arguments.ElementAtOrDefault(1));

    private bool IsStatedBy(Definition function) =>
        function.Arguments.SequenceEqual(Arguments) && function.Formula.Text.Replace(" ", "") == Formula;
}
