using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;

namespace Continuation.Simulation;

/// <summary>A model's formulas in a graph of their own, where variants can be built without locking or growing the model's.</summary>
internal sealed class ModelCopy
{
    private readonly Definitions definitions;
    private readonly Dictionary<Node, Node> copies = [];
    private readonly Model model;

    public ModelCopy(Model model)
    {
        (this.model, definitions) = (model, new() { Graph = new(model.Graph.Columns) });
        Rates = Array.ConvertAll(model.Rates, Of);
    }

    public Graph Graph => definitions.Graph;

    public Node[] Rates { get; }

    /// <summary>An autonomous model with time running backward. It has no events, which cannot be undone.</summary>
    public static Model Reversed(Model model)
    {
        var copy = new ModelCopy(model);
        return copy.With(Array.ConvertAll(copy.Rates, rate => -rate), 0);
    }

    /// <summary>
    /// The differential equations x' = f(x) - x of a map f, less a shift. Their equilibria are its fixed points, and they
    /// have its sizes and poles.
    /// </summary>
    public static Model Displacement(Model map, double[]? less = null)
    {
        var copy = new ModelCopy(map);
        return copy.With([.. copy.Rates.Select((next, i) => next - copy.Graph.Variable(i) + -(less?[i] ?? 0))], 0);
    }

    /// <summary>A node's operation on the images of its operands.</summary>
    public static Node Rebuild(Node node, Dictionary<Node, Node> images) =>
        images[node.A].Apply(node.Op, node.Operands.Length > 1 ? images[node.B] : null, node.Operands.Length > 2 ? images[node.C] : null);

    /// <summary>The copy of one of the model's formulas.</summary>
    public Node Of(Node formula)
    {
        foreach (Node node in Walk.InOrder(formula).Where(node => !copies.ContainsKey(node)))
        {
            copies[node] = node.Op switch
            {
                Op.Constant => Graph.Constant(node.Value),
                Op.Variable => Graph.Variable(node.Index),
                Op.Parameter => Graph.Parameter(node.Index),
                Op.Time => Graph.Time,
                _ => Rebuild(node, copies),
            };
        }
        return copies[formula];
    }

    /// <summary>The model with other rates and nothing else. They may use further parameters, which start at 1.</summary>
    public Model With(Node[] rates, int addedParameters)
    {
        ImmutableArray<double> values = [.. model.ParameterValues, .. Enumerable.Repeat(1.0, addedParameters)];
        var equations = new Equations(definitions)
        {
            Variables = model.Variables,
            Parameters = [.. model.Parameters, .. Enumerable.Repeat("", addedParameters)],
            TypicalValues = values,
            Rates = rates,
            OutputNames = [],
            Outputs = [],
            Events = [],
        };
        return new(new(model.Name, model.Text), equations, values, model.InitialValues);
    }
}
