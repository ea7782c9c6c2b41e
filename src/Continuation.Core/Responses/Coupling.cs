using System.Text.RegularExpressions;
using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Responses;

/// <summary>Formulas that are added to the rates of one cell, over its own state and then another's.</summary>
internal sealed partial class Coupling
{
    private const string Suffix = "_pre";

    /// <exception cref="InputException">A name is unknown, or a formula is wrong or does not read the other cell.</exception>
    public Coupling(Model model, IReadOnlyDictionary<string, string> terms)
    {
        string first = model.Variables[0], example = $"{first}={first}{Suffix}-{first}";
        if (terms.Count == 0)
            throw new InputException($"A coupling needs a formula for at least one variable, such as {example}.");
        Targets = [.. terms.Keys.Select(name => model.VariableIndex(name.Trim()))];
        int n = model.Variables.Length;
        Graph graph = model.Graph;
        lock (graph)
        {
            Node[] formulas = [.. terms.Values.Select(text => Read(model, text))];
            if (Array.Exists(formulas, formula => formula.DependsOn(Uses.Time)))
                throw new InputException("A coupling cannot depend on the time t.");
            if (!Walk.InOrder(formulas).Exists(node => node.Op == Op.Variable && node.Index >= n))
                throw new InputException($"The coupling does not read the other cell. Write {first}' or {first}{Suffix} for its {first}, as in {example}.");
            Node[] zeroRates = [.. Enumerable.Repeat(graph.Zero, 2 * n)];
            string[] names = [.. model.Variables, .. model.Variables.Select(name => name + Suffix)];
            Field = model.Restated([.. names], zeroRates, formulas, [.. model.InitialValues, .. model.InitialValues], new([], null, null)).OutputField();
        }
    }

    /// <summary>The variable that each formula drives.</summary>
    public int[] Targets { get; }

    public VectorField Field { get; }

    /// <summary>Each name of the other cell is read as a placeholder, and then replaced by its own formula over the second set of variables.</summary>
    private static Node Read(Model model, string text)
    {
        Graph graph = model.Graph;
        List<string> names = [];
        text = OtherCell().Replace(text, match =>
        {
            if (model.HasOwnName(match.Value))
                return match.Value;
            names.Add(match.Groups[1].Value);
            return names[^1] + Suffix;
        });
        Node Moved(Node node, Node rebuilt) => node.Op == Op.Variable ? graph.Variable(model.Variables.Length + node.Index) : rebuilt;
        Node[] others = Walk.Rewrite([.. names.Select(model.Formula)], Moved);
        Node formula = model.FormulaWith(text, [.. names.Select((name, k) => (name + Suffix, graph.Direction(k)))]);
        return Walk.Rewrite([formula], (node, rebuilt) => node.Op == Op.Direction ? others[node.Index] : rebuilt)[0];
    }

    [GeneratedRegex(@"(?<![\w.])([^\W\d][\w.]*?)(?:'|_pre\b)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OtherCell();
}
