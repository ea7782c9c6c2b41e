using System.Globalization;

namespace Continuation.Expressions;

/// <summary>Writes a short formula for a message. What lies deeper than a reader needs is left as dots.</summary>
internal static class FormulaText
{
    private const int MostDepth = 5;

    public static string Of(Node formula, IReadOnlyList<string> variables, IReadOnlyList<string> parameters)
    {
        string Write(Node node, int depth, int outer)
        {
            string Operand(Node operand, int binding) => Write(operand, depth + 1, binding);
            string Infix(string sign, int binding, bool isOrdered = false) =>
                Operand(node.A, binding) + sign + Operand(node.B, binding + (isOrdered ? 1 : 0)) is var text && binding < outer ? $"({text})" : text;
            return node.Op switch
            {
                Op.Constant => node.Value == Math.Tau ? "2*pi" : node.Value.ToString("G7", CultureInfo.InvariantCulture),
                Op.Variable => variables[node.Index],
                Op.Parameter => parameters[node.Index],
                Op.Time => "t",
                _ when depth == MostDepth => "...",
                Op.Entry or Op.Segment => $"table({Operand(node.A, 0)})",
                Op.Less => Infix(" < ", 0),
                Op.LessOrEqual => Infix(" <= ", 0),
                Op.Add => Infix(" + ", 1),
                Op.Subtract => Infix(" - ", 1, isOrdered: true),
                _ when node.IsNegation => "-" + Operand(node.B, 2),
                Op.Multiply => Infix("*", 2),
                Op.Divide => Infix("/", 2, isOrdered: true),
                Op.LogBase when node.B.Is(10) => $"log10({Operand(node.A, 0)})",
                Op.Power => Infix("^", 4, isOrdered: true),
                _ => $"{(node.Op == Op.Floor ? "flr" : node.Op.ToString().ToLowerInvariant())}({string.Join(", ", node.Operands.Select(operand => Operand(operand, 0)))})",
            };
        }

        return Write(formula, 0, 0);
    }
}
