using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>
/// Pieces for t &lt; 1 and t &gt; 1 leave a value undefined at t = 1. That does not change the solution, but a run
/// stops exactly on each switch. So where no piece applies, the first one that has its edge there gives the value.
/// </summary>
internal static class PiecewiseGaps
{
    public static Node[] Close(Node[] formulas)
    {
        List<Node> parts = Walk.InOrder(formulas);
        if (!parts.Exists(IsUndefined))
            return formulas;
        HashSet<Node> continuous = [], laterPieces = [.. parts.Where(IsChoice).Select(choice => choice.C)];
        return Walk.Rewrite(formulas, (original, node) =>
        {
            if (node.Op is Op.Time or Op.Variable || (!IsStep(node) && MovingParts(node).Any(continuous.Contains)))
                continuous.Add(node);
            Node closed = IsChoice(node) && !laterPieces.Contains(original) ? WithEdges(node, continuous) : node;
            if (continuous.Contains(node))
                continuous.Add(closed);
            return closed;
        });
    }

    private static bool IsUndefined(Node node) => node.IsConstant && double.IsNaN(node.Value);

    private static bool IsChoice(Node node) => node.Op == Op.Select;

    private static bool IsStep(Node node) => node.Op is Op.Floor or Op.Sign || Switching.IsLogical(node);

    private static IEnumerable<Node> MovingParts(Node node) => node.Operands.Skip(IsChoice(node) ? 1 : 0);

    private static Node WithEdges(Node choice, HashSet<Node> continuous)
    {
        List<(Node Condition, Node Value)> pieces = [];
        Node rest = choice;
        for (; IsChoice(rest); rest = rest.C)
            pieces.Add((rest.A, rest.B));
        if (!IsUndefined(rest))
            return choice;

        HashSet<Node> stated = [.. pieces.Select(piece => piece.Condition)];
        bool HasComplement(Node test) => test.Op == Op.Less && stated.Contains(test.B.Apply(Op.LessOrEqual, test.A));
        (Node Condition, Node Value)[] edges =
        [
            .. pieces.Where(piece => !HasComplement(piece.Condition))
                .Select(piece => (Condition: Widened(piece.Condition, continuous), piece.Value))
                .Where(edge => !stated.Contains(edge.Condition)),
        ];
        return pieces.Concat(edges).Reverse()
            .Aggregate(rest, (later, piece) => piece.Condition.Apply(Op.Select, piece.Value, later));
    }

    // A value that steps, or that is constant, can rest on the edge. There the gap is real, and stays.
    private static Node Widened(Node condition, HashSet<Node> continuous)
    {
        var images = new Dictionary<Node, (Node Wide, Node Narrow)>();
        foreach (Node node in Walk.InOrder(condition))
        {
            bool isContinuous = Array.Exists(node.Operands, continuous.Contains);
            images[node] = node.Op switch
            {
                Op.Less or Op.LessOrEqual when isContinuous =>
                    (node.A.Apply(Op.LessOrEqual, node.B), node.A.Apply(Op.Less, node.B)),
                Op.Equal when isContinuous => (node, node.Graph.Zero),
                Op.Not => (images[node.A].Narrow.Apply(Op.Not), images[node.A].Wide.Apply(Op.Not)),
                Op.And or Op.Or => (
                    images[node.A].Wide.Apply(node.Op, images[node.B].Wide),
                    images[node.A].Narrow.Apply(node.Op, images[node.B].Narrow)),
                _ => (node, node),
            };
        }

        return images[condition].Wide;
    }
}
