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
            Op.Log or Op.Sqrt or Op.Power => ThroughLogarithms(node, typical),
            Op.LogBase or Op.Root => ThroughUsualFormula(node, typical),
            _ => node,
        });
        HashSet<Node> denominators = PartsOfDenominators(roots);
        return Walk.Rewrite(roots, (original, node) =>
        {
            bool saturates = (node.Op is Op.Exp or Op.Cosh or Op.Sinh && denominators.Contains(original))
                || (node.Op == Op.Sinh && denominators.Contains(original.A.Apply(Op.Cosh)));
            return saturates ? node.A.Apply(Op.Saturate).Apply(node.Op) : node;
        });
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
            if (parts.Contains(node) && node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide)
                parts.UnionWith(node.Operands);
        }

        return parts;
    }

    private static bool Grows(Node factor) =>
        factor.Op is Op.Add or Op.Subtract or Op.Cosh
        && ExponentialTerms(factor, MostTerms)?.Exists(term => !Product.SplitExponential(term).Exponent.IsZero) == true;

    // Inverts each factor that can be huge on its own, before any power or product is taken.
    private static Node Quotient(Node quotient, Func<Node, double> typical)
    {
        Graph graph = quotient.Graph;
        Node top = quotient.A, inverted = graph.One;
        var bottom = new Product(quotient.B);
        bool isAlone = bottom.Factors is [{ Power: 1 }];
        foreach ((Node factor, int power) in bottom.Factors.FindAll(factor => factor.Power > 0))
        {
            Node? reciprocal = Grows(factor)
                ? AbsorbExponential(ref top, factor, power) ?? (isAlone ? null : 1 / factor)
                : ClearVariables(factor, typical);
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
        Node sum = top.Graph.Zero;
        foreach (Node term in ExponentialTerms(factor, MostTerms)!)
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
        static bool IsPowerOfQuotient(Product.Factor factor) =>
            factor.Base is { Op: Op.Power, A: { Op: Op.Divide, A.IsParametric: true, B.Op: Op.Variable } };
        foreach ((Node factor, int power) in product.Factors.FindAll(IsPowerOfQuotient))
        {
            if (!(Walk.Value(factor.A.A, typical) > 0))
                continue;
            product.Include(factor, -power);
            product.Include(factor.A.A.Apply(Op.Power, factor.B) / factor.A.B.Apply(Op.Power, factor.B), power);
        }

        return product;
    }

    // Where the argument can overflow, guarding against that matters more than an exact result at whole numbers.
    private static Node ThroughUsualFormula(Node node, Func<Node, double> typical)
    {
        Node usual = node.Op == Op.Root ? node.A.Apply(Op.Power, 1 / node.B) : node.A.Apply(Op.Log);
        if (usual.Op is not (Op.Log or Op.Sqrt or Op.Power) || node.A.IsParametric)
            return node;
        Node guarded = ThroughLogarithms(usual, typical);
        return guarded == usual ? node : node.Op == Op.Root ? guarded : guarded / node.B.Apply(Op.Log);
    }

    // A small power of a steep sigmoid is of order one where the sigmoid itself underflows, so it is taken in logarithms.
    private static Node ThroughLogarithms(Node node, Func<Node, double> typical)
    {
        var rest = new Product(node.A);
        Node logarithm = node.Graph.Zero;
        foreach ((Node factor, int power) in rest.Factors.ToArray())
        {
            if (Logarithm(factor, typical) is not { } part)
                continue;
            logarithm += power * part;
            rest.Include(factor, -power);
        }

        if (logarithm.IsZero)
            return node;
        Node exponent = node.Op == Op.Power ? node.B : node.Graph.Constant(0.5);
        return node.Op == Op.Log
            ? rest.Build().Apply(Op.Log) + logarithm
            : rest.Build().Apply(Op.Power, exponent) * (exponent * logarithm).Apply(Op.Exp);
    }

    // The logarithm of a positive factor that can overflow, or null for any other factor.
    private static Node? Logarithm(Node factor, Func<Node, double> typical)
    {
        if (factor.Op == Op.Exp)
            return factor.A;
        if (ExponentialTerms(factor, 2) is not [var first, var second])
            return null;
        ((Node a, Node v), (Node b, Node w)) = (Product.SplitExponential(first), Product.SplitExponential(second));
        if (w.IsZero)
            (a, v, b, w) = (b, w, a, v);
        if (w == v || !a.IsParametric || !b.IsParametric || !(Walk.Value(a, typical) > 0 && Walk.Value(b, typical) >= 0))
            return null;

        // log(a + b exp(u)) = u + log b to rounding, once that is large.
        Node u = w - v, asymptote = u + b.Apply(Op.Log);
        Node isLarge = factor.Graph.Constant(ScalarMath.SaturationLimit / 2).Apply(Op.Less, asymptote);
        return v + isLarge.Apply(Op.Select, asymptote, (a + (b * u.Apply(Op.Saturate).Apply(Op.Exp))).Apply(Op.Log));
    }

    private static List<Node>? ExponentialTerms(Node factor, int most) =>
        factor.Op == Op.Cosh ? [0.5 * factor.A.Apply(Op.Exp), 0.5 * (-factor.A).Apply(Op.Exp)] : Product.Terms(factor, most);
}
