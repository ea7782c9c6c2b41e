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
            string Infix(string sign, int binding, bool isOrdered = false)
            {
                string text = Operand(node.A, binding) + sign + Operand(node.B, binding + (isOrdered ? 1 : 0));
                return binding < outer ? $"({text})" : text;
            }

            string Call(string name) => $"{name}({string.Join(", ", node.Operands.Select(operand => Operand(operand, 0)))})";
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
                Op.Floor => Call("flr"),
                _ => Call(node.Op.ToString().ToLowerInvariant()),
            };
        }

        return Write(formula, 0, 0);
    }
}
