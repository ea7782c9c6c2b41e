namespace Continuation.Expressions;

/// <summary>An expression seen as whole powers of factors, however its products and quotients were bracketed.</summary>
internal sealed class Product
{
    // No rate law has more; past this, a part is left whole.
    private const int MostSplits = 100;

    private readonly Graph graph;
    private int splits;

    public Product(Node node)
    {
        graph = node.Graph;
        Include(node, 1);
    }

    /// <summary>Distinct factors, none with the power zero.</summary>
    public List<Factor> Factors { get; } = [];

    /// <summary>The terms of a short sum, signs included, or null if there are more than <paramref name="most"/>.</summary>
    public static List<Node>? Terms(Node sum, int most)
    {
        List<(Node Term, bool Negated)> terms = [(sum, false)];
        for (int i = 0; i < terms.Count && terms.Count <= most;)
        {
            (Node term, bool negated) = terms[i];
            if (term.Op is not (Op.Add or Op.Subtract))
            {
                i++;
                continue;
            }

            terms[i] = (term.A, negated);
            terms.Insert(i + 1, (term.B, negated != (term.Op == Op.Subtract)));
        }

        return terms.Count > most ? null : terms.ConvertAll(term => term.Negated ? -term.Term : term.Term);
    }

    /// <summary>Writes a term as coefficient × exp(exponent). The exponent is zero if there is no exponential.</summary>
    public static (Node Coefficient, Node Exponent) SplitExponential(Node term)
    {
        var product = new Product(term);
        Node exponent = term.Graph.Zero;
        foreach ((Node factor, int power) in product.Factors)
            exponent += factor.Op == Op.Exp ? power * factor.A : term.Graph.Zero;
        return product.Factors.RemoveAll(factor => factor.Base.Op == Op.Exp) == 0 ? (term, exponent) : (product.Build(), exponent);
    }

    public int PowerOf(Node node) => Factors.Find(factor => factor.Base == node)?.Power ?? 0;

    /// <summary>Multiplies by a power of an expression, cancelling equal factors.</summary>
    public void Include(Node node, int power)
    {
        if (node.Op is Op.Multiply or Op.Divide && splits++ < MostSplits)
        {
            Include(node.A, power);
            Include(node.B, node.Op == Op.Multiply ? power : -power);
            return;
        }

        power += PowerOf(node);
        Factors.RemoveAll(factor => factor.Base == node);
        if (power != 0 && !node.Is(1))
            Factors.Add(new(node, power));
    }

    public Node Build()
    {
        Node steady = graph.One, above = graph.One, below = graph.One;
        foreach ((Node factor, int power) in Factors)
        {
            if (factor.IsParametric)
                steady *= graph.Power(factor, power);
            else if (power > 0)
                above *= graph.Power(factor, power);
            else
                below *= graph.Power(factor, -power);
        }

        return steady * (above / below);
    }

    internal sealed record Factor(Node Base, int Power);
}
