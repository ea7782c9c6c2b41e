using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>
/// The factors of the form c - Σ aᵢ xᵢ in a model's equations, with c and the aᵢ of one sign, that the initial values do not use up.
/// That is how a total less the other forms, or one less a fraction, stands for a variable that has been eliminated.
/// </summary>
internal sealed class Remainders
{
    // A larger model is not searched.
    private const int MostVariables = 200;

    private const double Rounding = 1e-9;

    private readonly Model model;
    private readonly VectorField? field;

    /// <param name="model">The model.</param>
    /// <param name="varied">The parameters whose values each call gives.</param>
    public Remainders(Model model, int[] varied)
    {
        this.model = model;
        Node[] found;
        lock (model.Graph)
            found = model.Variables.Length > MostVariables ? [] : Find();
        (Count, field) = (found.Length, found.Length == 0 ? null : model.Compile(found, varied));
    }

    public int Count { get; }

    /// <summary>Each as a share of its total.</summary>
    public double[] SharesAt(ReadOnlySpan<double> state, ReadOnlySpan<double> parameters)
    {
        double[] shares = new double[Count], totals = new double[Count];
        field?.SetFree(parameters);
        field?.Evaluate(state, shares);
        field?.Evaluate(new double[state.Length], totals);
        return [.. shares.Zip(totals, (share, total) => share / total)];
    }

    /// <summary>For each, the aᵢ / c.</summary>
    public double[][] WeightsAt(double[] parameters)
    {
        int n = model.Variables.Length;
        double[][] columns = [.. Enumerable.Range(0, Count == 0 ? 0 : n).Select(i => SharesAt(Vectors.Unit(n, i), parameters))];
        return [.. Enumerable.Range(0, Count).Select(k => columns.Select(column => 1 - column[k]).ToArray())];
    }

    public string Describe(int index, ReadOnlySpan<double> parameters)
    {
        double[] weights = WeightsAt(parameters.ToArray())[index];
        return $"the total less {string.Join(", ", model.Variables.Where((_, i) => weights[i] != 0))}";
    }

    private Node[] Find()
    {
        List<Node> order = Walk.InOrder(model.Rates);
        HashSet<Node> linear = [];
        foreach (Node node in order.Where(node => node.Op == Op.Variable || node.IsParametric || IsLinearIn(node, linear)))
            linear.Add(node);
        Node[] sums = [.. order.Where(node => node.Op is Op.Multiply or Op.Divide or Op.Power).SelectMany(node => node.Operands)
            .Where(node => node.Op is Op.Add or Op.Subtract && !node.IsParametric && linear.Contains(node)).Distinct()];

        Dictionary<Node, double> At(Func<int, double> state) =>
            Walk.Values(sums, leaf => leaf.Op == Op.Variable ? state(leaf.Index) : model.ParameterValues[leaf.Index]);
        Dictionary<Node, double> totals = At(_ => 0), initial = At(i => model.InitialValues[i]);
        Derivatives.Partial[][] gradients = Derivatives.Gradients(sums);
        IEnumerable<Node> partials = gradients.SelectMany(gradient => gradient, (_, partial) => partial.Value);
        Dictionary<Node, double> slopes = Walk.Values(partials, leaf => model.ParameterValues[leaf.Index]);
        return [.. sums.Where((sum, k) => initial[sum] / totals[sum] > -Rounding
            && gradients[k].All(partial => slopes[partial.Value] * totals[sum] < 0 && model.InitialValues[partial.Column] >= 0))];
    }

    private static bool IsLinearIn(Node node, HashSet<Node> linear) => node.Op switch
    {
        Op.Add or Op.Subtract => linear.Contains(node.A) && linear.Contains(node.B),
        Op.Multiply => (node.A.IsParametric && linear.Contains(node.B)) || (node.B.IsParametric && linear.Contains(node.A)),
        Op.Divide => node.B.IsParametric && linear.Contains(node.A),
        _ => false,
    };
}
