namespace Continuation.Expressions;

/// <summary>
/// A graph divides the state by a constant through its reciprocal, which is quicker, but 49 × (1/49) is less than 1.
/// This remembers such products, so that a floor or a comparison can have the true quotient back.
/// </summary>
internal sealed class TrueQuotients(Func<Node, Node, Node> divide)
{
    // A quotient is looked for under so many sums and magnitudes, as in flr(abs(x/n) + 1).
    private const int MostLevels = 4;

    private readonly Dictionary<Node, (Node Top, Node Bottom)> known = [];

    public Node Note(Node product, Node top, Node bottom)
    {
        if (product.Op == Op.Multiply)
            known.TryAdd(product, (top, bottom));
        return product;
    }

    /// <summary>A negated quotient is one too, as within a ceiling.</summary>
    public Node NoteNegation(Node negated, Node original) => known.TryGetValue(original, out var quotient)
        ? Note(negated, quotient.Top, -quotient.Bottom)
        : negated;

    public Node Restore(Node node, int level = 0)
    {
        if (known.TryGetValue(node, out var quotient))
            return divide(quotient.Top, quotient.Bottom);
        if (level == MostLevels || node.IsParametric || !(node.IsNegation || node.Op is Op.Add or Op.Subtract or Op.Abs))
            return node;
        Node[] operands = Array.ConvertAll(node.Operands, operand => Restore(operand, level + 1));
        return operands.SequenceEqual(node.Operands)
            ? node
            : operands[0].Apply(node.Op, operands.ElementAtOrDefault(1));
    }
}
