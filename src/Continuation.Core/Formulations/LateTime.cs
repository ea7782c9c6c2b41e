using Continuation.Expressions;
using Continuation.Simulation;

namespace Continuation.Formulations;

/// <summary>
/// What formulas become as the time grows: a step has been taken, a pulse is over, an exponential has died away. A term is
/// replaced only if it tends to the same for all the given values of the parameters. The caller locks the graph.
/// </summary>
/// <param name="settings">Values of all parameters.</param>
/// <param name="kept">Terms that are to stay as they are, and with them all that they are part of.</param>
internal sealed class LateTime(double[][] settings, IReadOnlySet<Node> kept)
{
    // Times at which everything that ever ends is over, and whose powers do not overflow at once.
    private const double Far = 1e30;
    private const double Farther = 1e60;

    // A term that has come this near to its limit has arrived.
    private const double Arrived = 1e-10;

    private readonly HashSet<Node> ending = [], waving = [], lasting = [.. kept];

    /// <summary>Whether some formula has been changed.</summary>
    public bool HasChanged { get; private set; }

    public Node[] Of(Node[] formulas) => Walk.Rewrite(formulas, (original, node) =>
    {
        if (!original.DependsOn(Uses.Time) || kept.Contains(original))
            return node;
        Node limit = Limit(original, node);
        HasChanged |= limit != node;
        return limit;
    });

    /// <summary>The time from which on all the terms that were replaced have their limits, at the first setting.</summary>
    public double End(double from)
    {
        const int Halvings = 30;
        bool IsOver(double time) => ending.All(term => Over(term, settings[0], time, Farther).Width < Arrived);
        if (IsOver(from))
            return from;
        double wait = Math.Max(1e-9, 1e-9 * Math.Abs(from));
        while (wait < Far && !IsOver(from + wait))
            wait *= 2;
        double step = wait / 2;
        for (int k = 0; k < Halvings; k++)
            wait -= IsOver(from + wait - (step /= 2)) ? step : 0;
        return from + wait;
    }

    private static Bounds Over(Node term, double[] parameters, double from, double to) => new Enclosure(term, new(0), parameters).Over(from, to);

    private Node Limit(Node original, Node node)
    {
        Graph graph = node.Graph;
        if (node.Op == Op.And && Array.Exists(node.Operands, operand => operand.IsZero))
            return graph.Zero;
        if (node.Op == Op.Or && Array.Exists(node.Operands, operand => operand is { IsConstant: true, IsZero: false }))
            return graph.One;
        if (!node.DependsOn(Uses.Time))
            return node;
        if ((node.Op == Op.Multiply && Array.Exists(node.Operands, Vanishes)) || (node.Op == Op.Divide && Vanishes(node.A)))
            return graph.Zero;
        if (node.Op == Op.Select && Vanishes(node.B - node.C))
            return node.C;
        if (Waves.PeriodOf(node) is not null || Array.Exists(node.Operands, waving.Contains))
            waving.Add(node);
        if (Array.Exists(node.Operands, lasting.Contains))
            lasting.Add(node);
        if (node.DependsOn(Uses.State) || node.Operands.Length == 0 || lasting.Contains(node))
            return node;

        Node decider = node.Op is Op.Min or Op.Max ? node.A.Apply(Op.Less, node.B) : node.Op == Op.Abs ? node.A.Apply(Op.Less, graph.Zero) : node;
        if (Tendency(decider, waving.Contains(node)) is not { } value)
            return node;
        ending.Add(decider != node ? decider : original.DependsOn(Uses.State) ? node : original);
        return node.Op switch
        {
            Op.Min or Op.Max => value == 1 == (node.Op == Op.Min) ? node.A : node.B,
            Op.Abs => value == 1 ? -node.A : node.A,
            _ => graph.Constant(value),
        };
    }

    private bool Vanishes(Node factor) => factor.IsSteady && Array.TrueForAll(settings, setting => Draft.Value(factor, setting) == 0);

    /// <summary>The limit of a term, if that is 0, 1 or -1. Any other may depend on a parameter, and is left to the terms round it.</summary>
    private double? Tendency(Node term, bool waves)
    {
        Bounds[] late = [.. settings.SelectMany<double[], Bounds>(setting =>
            waves ? [Over(term, setting, Far, Farther)] : [Over(term, setting, Far, Far), Over(term, setting, Farther, Farther)])];
        double limit = Math.Round(late[0].Low);
        return Math.Abs(limit) <= 1 && Array.TrueForAll(late, bounds => Math.Abs(bounds.Low - limit) + bounds.Width < Arrived * Arrived) ? limit : null;
    }
}
