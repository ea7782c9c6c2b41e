using System.Globalization;
using System.Text;
using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>
/// Finds a linear conservation law, c · f(x) = 0 for all x, which makes every equilibrium singular. Such a c annihilates f
/// and its gradient wherever they are sampled, so elimination on the samples proposes it, and a fresh sample must confirm it.
/// Each exp, heav and the like is sampled as an unknown of its own: a term that is merely zero at the samples proves nothing.
/// </summary>
internal sealed class Conservation
{
    private const int Samples = 3;

    // A sum smaller than this, relative to its terms, is rounding.
    private const double Cancelled = 1e-11;

    private readonly Random random = new(1);
    private readonly Node[] rates;
    private readonly Derivatives.Partial[][] gradients;
    private readonly List<double> sizes;
    private readonly Model model;

    private Conservation(Model model, Node[] original)
    {
        (this.model, sizes) = (model, [.. model.Field().NaturalScales()]);
        Graph graph = original[0].Graph;
        lock (graph)
        {
            var unknowns = new Dictionary<Node, Node>();
            rates = Walk.Rewrite(original, (_, node) =>
            {
                if (node.IsSteady || node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Power or Op.Variable)
                    return node;
                if (unknowns.TryAdd(node, graph.Variable(sizes.Count)))
                    sizes.Add(1);
                return unknowns[node];
            });
            gradients = Derivatives.Gradients(rates, leaf => leaf.Op == Op.Variable ? leaf.Index : -1);
        }
    }

    public static string? Find(Model model, Node[] rates)
    {
        var search = new Conservation(model, rates);
        return search.Propose() is { } law && search.Confirm(law) ? search.Describe(law) : null;
    }

    // Entries that cancel are dropped, so a dependent row ends up empty.
    private static void Subtract(Dictionary<int, double> row, double factor, Dictionary<int, double> other)
    {
        foreach ((int column, double value) in other)
        {
            double difference = row.GetValueOrDefault(column) - (factor * value);
            if (Math.Abs(difference) <= Cancelled * Math.Abs(factor * value))
                row.Remove(column);
            else
                row[column] = difference;
        }
    }

    // A sparse row for each variable: its rate and scaled gradient at each of some random points.
    private Dictionary<int, double>[] Sample(int count)
    {
        Dictionary<int, double>[] rows = Array.ConvertAll(rates, _ => new Dictionary<int, double>());
        for (int sample = 0; sample < count; sample++)
        {
            List<double> x = sizes.ConvertAll(size => size * (0.5 + random.NextDouble()));
            Dictionary<Node, double> values = Walk.Values(
                rates.Concat(gradients.SelectMany(gradient => gradient, (_, partial) => partial.Value)),
                leaf => leaf.Op == Op.Variable ? x[leaf.Index] : model.ParameterValues[leaf.Index]);
            int first = sample * (sizes.Count + 1);
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i][first + sizes.Count] = values[rates[i]];
                foreach ((int column, Node partial) in gradients[i])
                    rows[i][first + column] = values[partial] * sizes[column];
            }
        }

        return rows;
    }

    // The first combination of rows that comes to nothing, by variable; null if they are independent.
    private Dictionary<int, double>? Propose()
    {
        var basis = new List<Pivot>();
        foreach (Dictionary<int, double> row in Sample(Samples))
        {
            var combination = new Dictionary<int, double> { [basis.Count] = 1 };
            foreach (Pivot pivot in basis)
            {
                if (!row.TryGetValue(pivot.Column, out double entry))
                    continue;
                Subtract(row, entry / pivot.Row[pivot.Column], pivot.Row);
                Subtract(combination, entry / pivot.Row[pivot.Column], pivot.Combination);
            }

            if (!row.Values.All(double.IsFinite))
                return null;
            if (row.Values.All(entry => entry == 0))
                return combination;
            basis.Add(new(row.MaxBy(entry => Math.Abs(entry.Value)).Key, row, combination));
        }

        return null;
    }

    private bool Confirm(Dictionary<int, double> law)
    {
        Dictionary<int, double>[] rows = Sample(1);
        var sum = new Dictionary<int, double>();
        foreach ((int variable, double coefficient) in law)
            Subtract(sum, coefficient, rows[variable]);
        return sum.Count == 0;
    }

    private string Describe(Dictionary<int, double> law)
    {
        double unit = Math.CopySign(law.Values.Min(Math.Abs), law[law.Keys.Min()]);
        var text = new StringBuilder();
        foreach (int i in law.Keys.Order())
        {
            string size = Math.Abs(law[i] / unit).ToString("G6", CultureInfo.InvariantCulture);
            text.Append(text.Length == 0 ? "" : law[i] / unit > 0 ? " + " : " - ").Append(size == "1" ? "" : size + "*").Append(model.Variables[i]);
        }

        return text.ToString();
    }

    private sealed record Pivot(int Column, Dictionary<int, double> Row, Dictionary<int, double> Combination);
}
