using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>Traversals of the graph. None recurses, since a long sum is a deep expression.</summary>
internal static class Walk
{
    /// <summary>Every subexpression once, operands before their users.</summary>
    public static List<Node> InOrder(params IEnumerable<Node> roots)
    {
        var order = new List<Node>();
        var seen = new HashSet<int>();
        var path = new List<Node>();
        var nextOperand = new List<int>();
        foreach (Node root in roots)
        {
            Enter(root);
            while (path.Count > 0)
            {
                int top = path.Count - 1;
                if (nextOperand[top] < path[top].Operands.Length)
                {
                    Enter(path[top].Operands[nextOperand[top]++]);
                    continue;
                }

                order.Add(path[top]);
                path.RemoveAt(top);
                nextOperand.RemoveAt(top);
            }
        }

        return order;

        void Enter(Node node)
        {
            if (!seen.Add(node.Serial))
                return;
            if (seen.Count % Graph.NodesBetweenChecks == 0)
                CancellationScope.ThrowIfCancelled();
            path.Add(node);
            nextOperand.Add(0);
        }
    }

    /// <summary>Rebuilds expressions from the leaves up. The rule is given each node as it was, and with its operands rebuilt.</summary>
    public static Node[] Rewrite(Node[] roots, Func<Node, Node, Node> rule)
    {
        var images = new Dictionary<Node, Node>();
        foreach (Node node in InOrder(roots))
        {
            Node? a = Image(node, 0), b = Image(node, 1), c = Image(node, 2);
            bool unchanged = a is null || (a == node.A && (b is null || b == node.B) && (c is null || c == node.C));
            images[node] = rule(node, unchanged ? node : a!.Apply(node.Op, b, c));
        }

        return Array.ConvertAll(roots, root => images[root]);

        Node? Image(Node node, int operand) => operand < node.Operands.Length ? images[node.Operands[operand]] : null;
    }

    /// <summary>The value of every subexpression. For one-off use: a tape is far quicker.</summary>
    public static Dictionary<Node, double> Values(IEnumerable<Node> roots, Func<Node, double> leaf)
    {
        var values = new Dictionary<Node, double>();
        foreach (Node node in InOrder(roots))
        {
            values[node] = node.IsConstant ? node.Value
                : node.Operands.Length == 0 ? leaf(node)
                : node.Op == Op.Entry ? node.Graph.Columns.Entry(Operand(node, 0), Operand(node, 1))
                : ScalarMath.Apply(node.Op, Operand(node, 0), Operand(node, 1), Operand(node, 2));
        }

        return values;

        double Operand(Node node, int index) => index < node.Operands.Length ? values[node.Operands[index]] : 0;
    }

    public static double Value(Node root, Func<Node, double> leaf) => Values([root], leaf)[root];
}
