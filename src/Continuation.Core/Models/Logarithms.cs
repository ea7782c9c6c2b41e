using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>
/// The equations for u = log x of some positive variables: u' = f(eᵘ)/eᵘ. The division is carried into each term and done on the exponents,
/// so that a rate stays exact where x itself is far below the smallest double.
/// </summary>
internal static class Logarithms
{
    public static Node[] Of(Node[] rates, int[] logged)
    {
        Graph graph = rates[0].Graph;
        bool IsLogged(Node node) => node.Op == Op.Variable && logged.Contains(node.Index);
        Node Substitute(Node formula) => Walk.Rewrite([formula], (original, node) => IsLogged(original) ? original.Apply(Op.Exp) : node)[0];

        // The formula times the logged variables to the given powers.
        Node Times(Node formula, Dictionary<int, int> powers)
        {
            if (formula.Op is Op.Add or Op.Subtract)
                return Times(formula.A, powers).Apply(formula.Op, Times(formula.B, powers));
            var product = new Product(formula);
            powers = new(powers);
            foreach (var (variable, power) in product.Factors.Where(factor => IsLogged(factor.Base)))
                powers[variable.Index] = powers.GetValueOrDefault(variable.Index) + power;
            product.Factors.RemoveAll(factor => IsLogged(factor.Base));

            bool IsSum(Node node) => node.Op is Op.Add or Op.Subtract && node.DependsOn(Uses.State);
            if (powers.Values.Any(power => power < 0) && product.Factors.Find(factor => factor.Power == 1 && IsSum(factor.Base)) is { } sum)
            {
                product.Factors.Remove(sum);
                return Substitute(product.Build()) * Times(sum.Base, powers);
            }
            Node exponent = powers.Aggregate(graph.Zero, (total, pair) => total + (pair.Value * graph.Variable(pair.Key)));
            return Substitute(product.Build()) * exponent.Apply(Op.Exp);
        }

        lock (graph)
            return [.. rates.Select((rate, i) => logged.Contains(i) ? Times(rate, new() { [i] = -1 }) : Substitute(rate))];
    }
}
