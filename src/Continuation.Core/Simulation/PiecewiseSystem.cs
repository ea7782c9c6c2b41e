using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Simulation;

/// <summary>
/// A model restated for stepping. The outcome of each comparison, floor or sign becomes an extra parameter, a mode, which is held
/// during a step. The integrator then sees smooth equations and keeps its order, and a mode changes only at a located instant.
/// </summary>
internal sealed class PiecewiseSystem
{
    private readonly Dictionary<Node, Node> modeParameters = [];
    private readonly Model model;

    /// <param name="model">The model.</param>
    /// <param name="varied">Further parameters that are to be free.</param>
    /// <param name="watched">Comparisons that are to be modes, though no rate may have them.</param>
    public PiecewiseSystem(Model model, int[] varied, Node[] watched)
    {
        (this.model, Copy) = (model, new(model));
        Node[] held = WithModes(Copy.Rates);
        Array.ForEach(watched, comparison => Mode(Copy.Of(comparison), jumps: false));
        EventParameters = model.EventParameters;
        Free = [.. EventParameters, .. Enumerable.Range(model.Parameters.Length, Modes.Count), .. varied];
        Field = (Modes.Count == 0 ? model : Copy.With(held, Modes.Count)).Field(Free);
    }

    /// <summary>The model's own formulas, in the graph that the modes belong to.</summary>
    public ModelCopy Copy { get; }

    /// <summary>The formula of each mode, and whether the right-hand side jumps when it changes rather than only bends.</summary>
    public List<(Node Formula, bool Jumps)> Modes { get; } = [];

    /// <summary>The right-hand side with the modes held. They follow the model's own parameters.</summary>
    public VectorField Field { get; }

    /// <summary>The parameters that events set.</summary>
    public int[] EventParameters { get; }

    /// <summary>The free parameters of <see cref="Field"/>.</summary>
    public int[] Free { get; }

    private Graph Graph => Copy.Graph;

    private static bool CanBeUndefined(Node node) => !node.IsParametric
        && node.Op is Op.Sqrt or Op.Root or Op.Power or Op.Log or Op.LogBase
            or Op.Asin or Op.Acos or Op.Acosh or Op.Atanh;

    // The whole number k with mod(a, b) = a - k b. For a negative b, mod takes the remainder toward zero and adds b if that is negative.
    private Node Quotient(Node a, Node b)
    {
        Node size = b.Apply(Op.Abs), below = (a / size).Apply(Op.Floor);
        return Graph.Zero.Apply(Op.Less, b).Apply(Op.Select, below, -below - (2 * a.Apply(Op.Less, Graph.Zero)));
    }

    private Node[] WithModes(Node[] rates)
    {
        var held = new Dictionary<Node, Node>();
        foreach (Node node in Walk.InOrder(rates))
        {
            held[node] = node.IsParametric || node.Operands.Length == 0 ? node : node.Op switch
            {
                Op.Less or Op.LessOrEqual or Op.Equal or Op.Sign or Op.Floor or Op.Segment => Mode(node, jumps: true),
                Op.Abs => Choose(node.A, Graph.Zero, -held[node.A], held[node.A]),
                Op.Min => Choose(node.A, node.B, held[node.A], held[node.B]),
                Op.Max => Choose(node.A, node.B, held[node.B], held[node.A]),
                Op.Mod => held[node.A] - (held[node.B] * Mode(Quotient(node.A, node.B), jumps: true)),
                _ => ModelCopy.Rebuild(node, held),
            };
        }

        // With its mode held past the switch, a formula such as sqrt(max(x, 0)) is NaN. There the original one is used.
        return Array.ConvertAll(rates, rate => Walk.InOrder(rate).Exists(CanBeUndefined)
            ? held[rate].Apply(Op.Equal, held[rate]).Apply(Op.Select, held[rate], rate)
            : held[rate]);

        Node Choose(Node a, Node b, Node ifLess, Node otherwise) =>
            Mode(a.Apply(Op.Less, b), jumps: false).Apply(Op.Select, ifLess, otherwise);
    }

    private Node Mode(Node formula, bool jumps)
    {
        if (modeParameters.TryAdd(formula, Graph.Parameter(model.Parameters.Length + Modes.Count)))
            Modes.Add((formula, jumps));
        else if (jumps)
            Modes[modeParameters[formula].Index - model.Parameters.Length] = (formula, true);
        return modeParameters[formula];
    }
}
