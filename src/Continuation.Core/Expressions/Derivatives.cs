using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>
/// Exact derivatives, as further expressions in the same graph. Forward mode suits both uses: Jacobians are square and
/// sparse, and Taylor coefficients are derivatives along one direction.
/// </summary>
internal static class Derivatives
{
    // Partial sums share their entries, which then take far less room than nodes do.
    private const int PartialsPerNode = 20;

    // Only gradients with more entries than this add up to a noticeable time.
    private const int WideGradient = 100;

    /// <summary>One entry of a gradient that is not identically zero.</summary>
    internal sealed record Partial(int Column, Node Value);

    /// <summary>Differentiates along a direction. <paramref name="seed"/> gives the rate of each node that is independent, else null.</summary>
    public static Node[] Along(Node[] roots, Func<Node, Node?> seed)
    {
        var rates = new Node[roots is [var first, ..] ? first.Graph.Count : 0];
        foreach (Node node in Walk.InOrder(roots))
            rates[node.Serial] = seed(node) ?? Chain(node, Rate(node, 0), Rate(node, 1), Rate(node, 2));
        return Array.ConvertAll(roots, root => rates[root.Serial]);

        Node Rate(Node node, int operand) => operand < node.Operands.Length ? rates[node.Operands[operand].Serial] : node.Graph.Zero;
    }

    /// <summary>The gradient of each root by the variables, sorted by their index.</summary>
    public static Partial[][] Gradients(Node[] roots) => Gradients(roots, leaf => leaf.Op == Op.Variable ? leaf.Index : -1);

    /// <summary>The gradient of each root, sorted by column. <paramref name="columnOf"/> is negative for leaves held fixed.</summary>
    public static Partial[][] Gradients(Node[] roots, Func<Node, int> columnOf)
    {
        var gradients = new Dictionary<Node, Partial[]>();
        var merged = new List<Partial>();
        long entries = 0;
        foreach (Node node in Walk.InOrder(roots))
        {
            if (node.Operands.Length == 0)
            {
                gradients[node] = columnOf(node) is >= 0 and int own ? [new(own, node.Graph.One)] : [];
                continue;
            }

            Partial[] a = Gradient(node, 0), b = Gradient(node, 1), c = Gradient(node, 2);
            merged.Clear();
            for (int i = 0, j = 0, k = 0; i < a.Length || j < b.Length || k < c.Length;)
            {
                int column = Math.Min(ColumnAt(a, i), Math.Min(ColumnAt(b, j), ColumnAt(c, k)));
                Partial? fromA = ColumnAt(a, i) == column ? a[i++] : null;
                Partial? fromB = ColumnAt(b, j) == column ? b[j++] : null;
                Partial? fromC = ColumnAt(c, k) == column ? c[k++] : null;
                Node zero = node.Graph.Zero;
                Node value = Chain(node, fromA?.Value ?? zero, fromB?.Value ?? zero, fromC?.Value ?? zero);
                if (!value.IsZero)
                    merged.Add(value == fromA?.Value ? fromA : value == fromB?.Value ? fromB : new(column, value));
            }

            gradients[node] = [.. merged];
            entries += merged.Count;
            if (entries > (long)PartialsPerNode * node.Graph.Limit)
                throw new InputException("The model is too large: so many rates depend on so many variables that its Jacobian would not fit in memory.");
            if (merged.Count > WideGradient)
                CancellationScope.ThrowIfCancelled();
        }

        return Array.ConvertAll(roots, root => gradients[root]);

        Partial[] Gradient(Node node, int operand) => operand < node.Operands.Length ? gradients[node.Operands[operand]] : [];

        static int ColumnAt(Partial[] gradient, int at) => at < gradient.Length ? gradient[at].Column : int.MaxValue;
    }

    /// <summary>The rate of y, given the rates of its operands.</summary>
    private static Node Chain(Node y, Node da, Node db, Node dc)
    {
        Graph graph = y.Graph;
        if (da.IsZero && db.IsZero && dc.IsZero)
            return graph.Zero;
        Node a = y.A, b = y.Operands.Length > 1 ? y.B : a;
        return y.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => a == b ? 2 * da * a : (da * b) + (a * db),
            Op.Divide => (da - (y * db)) * (1 / b),
            Op.Exp => y * da,
            Op.Tanh => (1 - (y * y)) * da,
            Op.Cosh => a.Apply(Op.Sinh) * da,
            Op.Sinh => a.Apply(Op.Cosh) * da,
            Op.Log => da * (1 / a),
            Op.LogBase => ((da * (1 / a)) - (y * db / b)) / b.Apply(Op.Log),

            // Weighing keeps 0 × ∞ out of derivatives that exist at a = 0, such as the second of a^1 or any of a^4.
            Op.Sqrt => Weigh(da, 0.5 / y),
            Op.Power => Weigh(da, Weigh(b, a.Apply(Op.Power, b + -1))) + Weigh(db, Weigh(y, a.Apply(Op.Log))),
            Op.Root => Weigh(da, RootSlope()) - Weigh(db, Weigh(y, a.Apply(Op.Log)) / (b * b)),
            Op.StrongZeroProduct => Weigh(da, b) + Weigh(a, db),

            Op.Sin => a.Apply(Op.Cos) * da,
            Op.Cos => a.Apply(Op.Sin) * -da,
            Op.Tan => ((y * y) + 1) * da,
            Op.Asin => da / (1 - (a * a)).Apply(Op.Sqrt),
            Op.Acos => -da / (1 - (a * a)).Apply(Op.Sqrt),
            Op.Atan => da / ((a * a) + 1),
            Op.Asinh => da / y.Apply(Op.Cosh),
            Op.Acosh => da / y.Apply(Op.Sinh),
            Op.Atanh => da / ((1 - a) * (a + 1)),
            Op.Atan2 => ((b * da) - (a * db)) / ((a * a) + (b * b)),
            Op.Erf or Op.Erfc => (y.Op == Op.Erf ? 2 : -2) / Math.Sqrt(Math.PI) * da * (-(a * a)).Apply(Op.Exp),
            Op.LogGamma => graph.Zero.Apply(Op.Polygamma, a) * da,
            Op.Factorial => y * graph.Zero.Apply(Op.Polygamma, a + 1) * da,
            Op.Polygamma or Op.BernoulliDerivative or Op.Sinc => OfOrder(1) * db,
            Op.BesselJ or Op.BesselY => 0.5 * db * (OfOrder(-1) - OfOrder(1)),
            Op.BesselI => 0.5 * db * (OfOrder(-1) + OfOrder(1)),
            Op.Bernoulli => a.Apply(Op.BernoulliSlope, y) * da,
            Op.BernoulliSlope => graph.Constant(2).Apply(Op.BernoulliDerivative, a) * da,
            Op.Saturate or Op.Delay => da,
            Op.RoundedDifference => da.Apply(Op.RoundedDifference, db),
            Op.Abs => a.Apply(Op.Sign) * da,
            Op.Mod => da - (((a - y) / b) * db),
            Op.Min => a.Apply(Op.LessOrEqual, b).Apply(Op.Select, da, db),
            Op.Max => b.Apply(Op.LessOrEqual, a).Apply(Op.Select, da, db),
            Op.Select => a.Apply(Op.Select, db, dc),
            _ => graph.Zero, // Piecewise constant.
        };

        Node RootSlope() => y.Apply(Op.Power, 1 - b) / b;

        Node OfOrder(int shift) => (a + shift).Apply(y.Op, b);

        static Node Weigh(Node weight, Node value) => weight.Apply(Op.StrongZeroProduct, value);
    }
}
