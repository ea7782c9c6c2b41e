namespace Continuation.Expressions;

/// <summary>
/// Removes the 0/0 from rates such as x / (exp(x) - 1) and sin(x) / x, however they are spelled. A factor that vanishes with its argument u
/// is written as u times a regular function, and u is cancelled against a factor proportional to it. Guarding the point
/// itself would not do: near it, the third derivative of the plain quotient has no correct digit.
/// </summary>
/// <param name="typical">The value of each leaf in the model as it was written.</param>
internal sealed class RemovableSingularities(Func<Node, double> typical)
{
    // Offsets and slopes are short formulas; larger ones are not searched.
    private const int LargestAffine = 200;

    private readonly Dictionary<Node, Zero?> zeros = [];

    public Node[] Remove(Node[] roots)
    {
        // Only products that hold a vanishing factor are taken apart.
        var suspects = new HashSet<Node>();
        bool MayVanish(Node operand) => suspects.Contains(operand) || ZeroOf(operand) is not null;
        return Walk.Rewrite(roots, (_, node) =>
        {
            if (node.Op is not (Op.Multiply or Op.Divide) || !Array.Exists(node.Operands, MayVanish))
                return node;
            foreach (Product.Factor factor in new Product(node).Factors)
            {
                if (ZeroOf(factor.Base) is { } zero && Cancel(node, factor, zero) is { } regular)
                {
                    node = regular;
                    break;
                }
            }

            // Among parameters, the factor that cancels the rest of u may come later in the product.
            if (node.IsParametric && Walk.InOrder(node).Exists(part => part.Op is Op.Bernoulli or Op.Sinc))
                node = new Product(node).Build();
            suspects.Add(node);
            return node;
        });
    }

    // Arbitrary but repeatable values, at which an identity is told from a coincidence.
    private static double Arbitrary(Node leaf) => 0.6 + (0.8 * leaf.Fingerprint / ulong.MaxValue);

    private static bool IsIdenticallyZero(Node gap) => Walk.Value(gap, Arbitrary) == 0 && Switching.Of([gap]).Length == 0;

    // The expression as slope × pivot + offset, or null if it is not of that form.
    private static Line? AsLine(List<Node> expression, Node pivot)
    {
        Graph graph = pivot.Graph;
        var lines = new Dictionary<Node, Line> { [pivot] = new(graph.One, graph.Zero) };
        foreach (Node node in expression)
        {
            if (!Array.Exists(node.Operands, lines.ContainsKey))
                continue;
            if (node.Op is not (Op.Add or Op.Subtract or Op.Multiply or Op.Divide))
                return null;
            Line a = lines.GetValueOrDefault(node.A) ?? new(graph.Zero, node.A);
            Line b = lines.GetValueOrDefault(node.B) ?? new(graph.Zero, node.B);
            Node? slope = node.Op is Op.Add or Op.Subtract ? a.Slope.Apply(node.Op, b.Slope)
                : b.Slope.IsZero ? a.Slope.Apply(node.Op, b.Offset)
                : a.Slope.IsZero && node.Op == Op.Multiply ? a.Offset * b.Slope
                : null;
            if (slope is null)
                return null;
            lines[node] = new(slope, a.Offset.Apply(node.Op, b.Offset));
        }

        return lines.GetValueOrDefault(expression[^1]);
    }

    private static Node Sinc(Node u) => u.Graph.Zero.Apply(Op.Sinc, u);

    // a - a cos(u) = 2 a sin²(u/2).
    private static Zero? ZeroOfVersine(Node sum)
    {
        if (Product.Terms(sum, 2) is not [var first, var second])
            return null;
        foreach ((Node a, Node wave) in new[] { (first, second), (second, first) })
        {
            var rest = new Product(wave);
            if (rest.Factors.Find(factor => factor is { Base.Op: Op.Cos, Power: 1 }) is not { Base: var cosine })
                continue;
            rest.Include(cosine, -1);
            if (IsIdenticallyZero(a.Apply(Op.RoundedDifference, -rest.Build())))
                return new(cosine.A * cosine.A, 0.5 * a * sum.Graph.Power(Sinc(0.5 * cosine.A), 2), null);
        }

        return null;
    }

    private Zero? ZeroOf(Node factor)
    {
        if (factor.Op is not (Op.Add or Op.Subtract or Op.Sinh or Op.Tanh or Op.Sin or Op.Tan))
            return null;
        if (zeros.TryGetValue(factor, out Zero? known))
            return known;
        Node u = factor.A;
        return zeros[factor] = factor.Op switch
        {
            Op.Sinh => new(u, ((-u).Apply(Op.Exp) + 1) / (2 * u.Apply(Op.Bernoulli)), null),
            Op.Tanh => new(u, 1 / ((2 * u).Apply(Op.Bernoulli) + u), null),
            Op.Sin => new(u, Sinc(u), null),
            Op.Tan => new(u, Sinc(u) / u.Apply(Op.Cos), null),
            _ => ZeroOfVersine(factor) ?? ZeroOfDifference(factor),
        };
    }

    // a exp(v) + b exp(w) = -a exp(v) (exp(u) - 1) with u = w - v + log(-b/a), if a and b have opposite signs.
    private Zero? ZeroOfDifference(Node sum)
    {
        if (Product.Terms(sum, 2) is not [var first, var second])
            return null;
        ((Node a, Node v), (Node b, Node w)) = (Product.SplitExponential(first), Product.SplitExponential(second));
        if (w.IsZero)
            (first, a, v, b, w) = (second, b, w, a, v);
        if (w == v)
            return null;
        if (IsIdenticallyZero(a.Apply(Op.RoundedDifference, -b)))
            return new(w - v, -first / (w - v).Apply(Op.Bernoulli), null);
        Node ratio = -b / a;
        if (!ratio.IsParametric || !(Walk.Value(ratio, typical) > 0))
            return null;
        Node u = w - v + ratio.Apply(Op.Log);
        return new(u, -first / u.Apply(Op.Bernoulli), sum.Graph.Zero.Apply(Op.Less, ratio));
    }

    private Node? Cancel(Node whole, Product.Factor vanishing, Zero zero)
    {
        int power = vanishing.Power;
        var product = new Product(whole);
        product.Include(vanishing.Base, -power);
        bool cancelled = false;
        foreach ((Node part, int times) in new Product(zero.Argument).Factors)
        {
            bool canVanish = times > 0 && !part.IsConstant && part.IsParametric == zero.Argument.IsParametric;
            if (canVanish && product.PowerOf(part) * power >= 0)
                Expose(product, part, -Math.Sign(power));
            cancelled |= canVanish && product.PowerOf(part) * power < 0;
            product.Include(part, times * power);
        }

        if (!cancelled)
            return null;
        product.Include(zero.Regular, power);
        return zero.Condition?.Apply(Op.Select, product.Build(), whole) ?? product.Build();
    }

    // Rewrites a factor, on the given side of the fraction, as a multiple of the part if the two vanish together.
    private void Expose(Product product, Node part, int side)
    {
        foreach ((Node factor, int power) in product.Factors)
        {
            if (power * side > 0 && factor.IsParametric == part.IsParametric && Quotient(factor, part) is { } quotient)
            {
                product.Include(factor, -power);
                product.Include(quotient, power);
                product.Include(part, power);
                return;
            }
        }
    }

    // top / bottom, where both are lines in one subexpression and have the same root.
    private Node? Quotient(Node top, Node bottom)
    {
        List<Node> above = Walk.InOrder(top), below = Walk.InOrder(bottom);
        if (above.Count > LargestAffine || below.Count > LargestAffine)
            return null;
        for (int i = above.Count - 1; i >= 0; i--)
        {
            Node pivot = above[i];
            if (pivot.IsConstant || pivot.IsParametric != bottom.IsParametric || !below.Contains(pivot))
                continue;
            if (AsLine(above, pivot) is not { } n || AsLine(below, pivot) is not { Slope.IsZero: false } d)
                continue;
            Node ratio = n.Slope / d.Slope, remainder = n.Offset.Apply(Op.RoundedDifference, ratio * d.Offset);
            if (IsIdenticallyZero(remainder))
                return ratio;

            // Two parameters that happen to be equal: the pole must come back if they are set apart.
            if (remainder.IsParametric && Walk.Value(remainder, typical) == 0)
                return ratio + remainder.Apply(Op.StrongZeroProduct, 1 / bottom);
        }

        return null;
    }

    /// <summary>A factor equals Argument × Regular, wherever the condition, if there is one, holds.</summary>
    private sealed record Zero(Node Argument, Node Regular, Node? Condition);

    private sealed record Line(Node Slope, Node Offset);
}
