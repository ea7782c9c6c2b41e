using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>A conserved sum of the variables, and the name of the parameter that holds its value.</summary>
internal sealed record Total(string Name, double[] Weights)
{
    private const double Rounding = 1e-9;

    /// <summary>For each variable with a rapid buffer, the part that is bound. It countsBound with the variable's weight.</summary>
    public Dictionary<int, Node> Bound { get; init; } = [];

    /// <summary>Its value at a model's initial values.</summary>
    public double ValueIn(Model model) => ValueAt(model.InitialValues, model.ParameterValues);

    public double ValueAt(IReadOnlyList<double> state, IReadOnlyList<double> parameters)
    {
        double Leaf(Node leaf) => (leaf.Op == Op.Variable ? state : parameters)[leaf.Index];
        return WeightedSum(state) + Bound.Sum(part => Weights[part.Key] * Walk.Value(part.Value, Leaf));
    }

    /// <summary>Without the bound parts.</summary>
    public double WeightedSum(IEnumerable<double> state) => Weights.Zip(state, (weight, value) => weight * value).Sum();

    public bool Equals(Total? other) => other is not null
        && Weights.Zip(other.Weights).All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * Math.Abs(pair.First));

    public override int GetHashCode() => Weights.Length;

    /// <summary>Such as "a + b + 2*c".</summary>
    public string Describe(ImmutableArray<string> variables)
    {
        var text = new StringBuilder();
        foreach (var (i, weight) in Weights.Index().Where(entry => entry.Item != 0))
        {
            string size = Math.Abs(weight).ToString("G6", CultureInfo.InvariantCulture);
            string sign = text.Length == 0 ? (weight > 0 ? "" : "-") : (weight > 0 ? " + " : " - ");
            string name = Bound.ContainsKey(i) ? $"({variables[i]}, free and bound)" : variables[i];
            text.Append(sign).Append(size == "1" ? "" : size + "*").Append(name);
        }
        return text.ToString();
    }
}
