namespace Continuation.Expressions;

/// <summary>
/// Keeps ∞/∞ and 0 × ∞ out of bounded functions and their derivatives: sigmoids, 1/cosh, softplus, and Hill functions
/// written as 1/(1 + (K/x)^n). Newton's method and the search for branches do visit such places.
/// </summary>
internal static class OverflowGuards
{
    // Longer denominators are not rearranged, since that multiplies their cost.
    private const int MostTerms = 4;

    public static Node[] Apply(Node[] roots, Func<Node, double> typical)
    {
        roots = Walk.Rewrite(roots, (_, node) => node.Op switch
        {
            Op.Divide => Quotient(node, typical),
            Op.Log => Softplus(node),
            _ => node,
        });
        HashSet<Node> denominators = PartsOfDenominators(roots);
        return Walk.Rewrite(roots, (original, node) =>
            node.Op is Op.Exp or Op.Cosh or Op.Sinh && denominators.Contains(original) ? node.A.Apply(Op.Saturate).Apply(node.Op)
            : node.Op == Op.Sinh && denominators.Contains(original.A.Apply(Op.Cosh)) ? node.A.Apply(Op.Saturate).Apply(Op.Sinh)
            : node);
    }

    // An exponential here is saturated wherever it is used, so that exp(u) / (1 + exp(u)) tends to one.
    private static HashSet<Node> PartsOfDenominators(Node[] roots)
    {
        var parts = new HashSet<Node>();
        List<Node> order = Walk.InOrder(roots);
        for (int i = order.Count - 1; i >= 0; i--)
        {
            Node node = order[i];
            if (node.Op == Op.Divide)
                parts.Add(node.B);
            if (node.Op == Op.Power && !(node.B.IsConstant && node.B.Value > 0) && node.A.Op is Op.Add or Op.Cosh)
                parts.Add(node.A);
            if (parts.Contains(node) && node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Sqrt)
                parts.UnionWith(node.Operands);
        }

        return parts;
    }

    private static bool Grows(Node factor) => factor.Op == Op.Cosh
        || (factor.Op is Op.Add or Op.Subtract && Product.Terms(factor, MostTerms)?.Exists(term => !Product.SplitExponential(term).Exponent.IsZero) == true);

    // Inverts each factor that can be huge on its own, before any power or product is taken.
    private static Node Quotient(Node quotient, Func<Node, double> typical)
    {
        Graph graph = quotient.Graph;
        Node top = quotient.A, inverted = graph.One;
        var bottom = new Product(quotient.B);
        bool isAlone = bottom.Factors is [{ Power: 1 }];
        foreach ((Node factor, int power) in bottom.Factors.FindAll(factor => factor.Power > 0))
        {
            Node? reciprocal = factor.Op == Op.Power && Grows(factor.A) ? (1 / factor.A).Apply(Op.Power, factor.B)
                : !Grows(factor) ? ClearVariables(factor, typical)
                : AbsorbExponential(ref top, factor, power) ?? (isAlone ? null : 1 / factor);
            if (reciprocal is null)
                continue;
            inverted *= graph.Power(reciprocal, power);
            bottom.Include(factor, -power);
        }

        return inverted == graph.One ? quotient : top / bottom.Build() * inverted;
    }

    // exp(w) / (a + b exp(u)) = 1 / (a exp(-w) + b exp(u - w)), in which only the denominator can grow.
    private static Node? AbsorbExponential(ref Node top, Node factor, int power)
    {
        (Node rest, Node w) = Product.SplitExponential(top);
        if (w.IsZero)
            return null;
        List<Node> terms = factor.Op == Op.Cosh ? [0.5 * factor.A.Apply(Op.Exp), 0.5 * (-factor.A).Apply(Op.Exp)] : Product.Terms(factor, MostTerms)!;
        Node sum = top.Graph.Zero;
        foreach (Node term in terms)
        {
            (Node coefficient, Node exponent) = Product.SplitExponential(term);
            sum += coefficient * (exponent - (1.0 / power * w)).Apply(Op.Exp);
        }

        top = rest;
        return 1 / sum;
    }

    // 1 / (1 + K/x) = x / (x + K), which has a value and derivatives at x = 0.
    private static Node? ClearVariables(Node sum, Func<Node, double> typical)
    {
        if (sum.Op is not (Op.Add or Op.Subtract) || Product.Terms(sum, MostTerms)?.ConvertAll(term => SplitPowers(term, typical)) is not { } terms)
            return null;
        var common = new Product(sum.Graph.One);
        foreach ((Node factor, int power) in terms.SelectMany(term => term.Factors))
        {
            if (power < 0 && (factor.Op == Op.Power ? factor.A : factor).Op == Op.Variable)
                common.Include(factor, Math.Max(0, -power - common.PowerOf(factor)));
        }

        if (common.Factors.Count == 0)
            return null;
        Node multiplier = common.Build(), cleared = sum.Graph.Zero;
        foreach (Product term in terms)
        {
            term.Include(multiplier, 1);
            cleared += term.Build();
        }

        return multiplier / cleared;
    }

    // (K/x)^n = K^n / x^n for a positive constant K.
    private static Product SplitPowers(Node term, Func<Node, double> typical)
    {
        var product = new Product(term);
        foreach ((Node factor, int power) in product.Factors.FindAll(factor => factor.Base is { Op: Op.Power, A: { Op: Op.Divide, A.IsSteady: true, B.Op: Op.Variable } }))
        {
            if (!(Walk.Value(factor.A.A, typical) > 0))
                continue;
            product.Include(factor, -power);
            product.Include(factor.A.A.Apply(Op.Power, factor.B) / factor.A.B.Apply(Op.Power, factor.B), power);
        }

        return product;
    }

    // log(a + b exp(u)) = u + log b to rounding, once u is large.
    private static Node Softplus(Node logarithm)
    {
        if (Product.Terms(logarithm.A, 2) is not [var first, var second])
            return logarithm;
        ((Node a, Node v), (Node b, Node u)) = (Product.SplitExponential(first), Product.SplitExponential(second));
        if (u.IsZero == v.IsZero)
            return logarithm;
        Graph graph = logarithm.Graph;
        (Node coefficient, Node exponent) = u.IsZero ? (a, v) : (b, u);
        Node isLarge = graph.Constant(ScalarMath.SaturationLimit).Apply(Op.Less, exponent);
        return isLarge.Apply(Op.Select, exponent + coefficient.Apply(Op.Log), logarithm);
    }
}
