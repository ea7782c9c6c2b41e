using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>
/// Finds the variables with a rapid buffer: c' = flux / (1 + Σ B K / (c + K)²), as calcium has in most cardiac cells.
/// There the flux is the rate of c plus its bound part, Σ B c / (c + K), and it is this sum that can be part of a conserved total.
/// </summary>
internal static class Buffers
{
    private const int MostTerms = 12;

    /// <summary>For each variable the flux and the bound part; without a buffer, its rate and null.</summary>
    public static (Node Flux, Node? Bound)[] Of(Model model)
    {
        Graph graph = model.Graph;
        lock (graph)
            return [.. model.Rates.Select((rate, i) => Split(rate, graph.Variable(i)))];
    }

    private static (Node Flux, Node? Bound) Split(Node rate, Node variable)
    {
        var product = new Product(rate);
        foreach (Product.Factor factor in product.Factors.Where(factor => factor is { Power: -1, Base.IsParametric: false }))
        {
            if (Product.Terms(factor.Base, MostTerms) is not { Count: > 1 } terms || !terms.Remove(rate.Graph.One))
                continue;
            List<Node?> parts = terms.ConvertAll(term => Integral(term, variable));
            if (parts.Contains(null))
                continue;
            product.Factors.Remove(factor);
            return (product.Build(), parts.Aggregate((a, b) => a! + b!));
        }

        return (rate, null);
    }

    // The integral of a / (c + K)² from 0 to c. Null for any other term, such as the constant of a linear buffer.
    private static Node? Integral(Node term, Node variable)
    {
        var product = new Product(term);
        if (product.Factors.FindAll(factor => !factor.Base.IsParametric) is not [{ Power: -2, Base: { Op: Op.Add } sum }]
            || !(sum.A.IsParametric && sum.B == variable))
            return null;
        product.Include(sum, 2);
        return product.Build() / sum.A * (variable / sum);
    }
}
