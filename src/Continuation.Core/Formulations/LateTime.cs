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
    // Limits are read at these times. Every transient is over by then, and low powers of them do not overflow.
    private const double Far = 1e30;
    private const double Farther = 1e60;

    // A term has reached its limit once it stays within an interval of this width.
    private const double Tolerance = 1e-10;

    // The times up to the farther one are split into pieces that span about a sixth of their start.
    private const int Splits = 10;

    // The terms that were replaced by their limits, those that hold a periodic function, and those that hold a kept term.
    private readonly HashSet<Node> transient = [], oscillating = [], persistent = [.. kept];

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
        bool IsOver(double time) => transient.All(term => IsConstant(term, time, Farther, Splits));
        if (IsOver(from))
            return from;
        double wait = Math.Max(1e-9, 1e-9 * Math.Abs(from));
        while (wait < Far && !IsOver(from + wait))
            wait *= 2;
        double step = wait / 2;
        for (int k = 0; k < Halvings; k++)
        {
            step /= 2;
            if (IsOver(from + wait - step))
                wait -= step;
        }

        return from + wait;
    }

    /// <summary>
    /// Interval arithmetic overestimates a term that reads the time twice, such as t - t/2, the more the longer the interval. So that is
    /// split, unless its ends already differ.
    /// </summary>
    private bool IsConstant(Node term, double from, double to, int splits)
    {
        double At(double time) => Over(term, settings[0], time, time).Low;
        if (Over(term, settings[0], from, to).Width < Tolerance)
            return true;
        double middle = Math.Sqrt(from * to);
        return splits > 0 && from > 0 && Math.Abs(At(from) - At(to)) < Tolerance
            && IsConstant(term, from, middle, splits - 1) && IsConstant(term, middle, to, splits - 1);
    }

    private static Bounds Over(Node term, double[] parameters, double from, double to) =>
        new Enclosure(term, new(0), parameters).Over(from, to);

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
        if (PeriodicFunctions.PeriodOf(node) is not null || Array.Exists(node.Operands, oscillating.Contains))
            oscillating.Add(node);
        if (Array.Exists(node.Operands, persistent.Contains))
            persistent.Add(node);
        if (node.DependsOn(Uses.State) || node.Operands.Length == 0 || persistent.Contains(node))
            return node;

        // For min, max and abs, it is the comparison that must have a limit.
        Node decider = node.Op switch
        {
            Op.Min or Op.Max => node.A.Apply(Op.Less, node.B),
            Op.Abs => node.A.Apply(Op.Less, graph.Zero),
            _ => node,
        };
        if (UnitLimit(decider, oscillating.Contains(node)) is not { } value)
            return node;
        transient.Add(decider != node ? decider : original.DependsOn(Uses.State) ? node : original);
        return node.Op switch
        {
            Op.Min => value == 1 ? node.A : node.B,
            Op.Max => value == 1 ? node.B : node.A,
            Op.Abs => value == 1 ? -node.A : node.A,
            _ => graph.Constant(value),
        };
    }

    private bool Vanishes(Node factor) => factor.IsParametric && Array.TrueForAll(settings, setting => Draft.Value(factor, setting) == 0);

    /// <summary>
    /// The limit of a term, if that is 0, 1 or -1. Any other may depend on a parameter, and is left to the terms round
    /// it.
    /// </summary>
    private double? UnitLimit(Node term, bool oscillates)
    {
        Bounds[] Late(double[] setting) => oscillates
            ? [Over(term, setting, Far, Farther)]
            : [Over(term, setting, Far, Far), Over(term, setting, Farther, Farther)];
        Bounds[] late = [.. settings.SelectMany(Late)];
        double limit = Math.Round(late[0].Low);
        bool IsAtLimit(Bounds bounds) => Math.Abs(bounds.Low - limit) + bounds.Width < Tolerance * Tolerance;
        return Math.Abs(limit) <= 1 && Array.TrueForAll(late, IsAtLimit) ? limit : null;
    }
}
