using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>
/// A stimulus is usually written as t ≥ start, and t ≤ end, and a periodic condition. Cycles are what such a train leads to in the
/// long run, so its start and end are dropped.
/// </summary>
internal static class PulseTrains
{
    public static void Prolong(Draft draft, Model model)
    {
        HashSet<Node> dropped = [];
        Node Rule(Node original, Node node)
        {
            Node[] conditions = node.Op == Op.And ? Conjuncts(node) : [], bounds = Array.FindAll(conditions, IsBound);
            if (bounds.Length == 0 || !ForcingPeriod.InTime(conditions).Any())
                return node;
            dropped.UnionWith(bounds);
            return conditions.Except(bounds).Aggregate((a, b) => a.Apply(Op.And, b));
        }

        // A bound that only an output has is no part of the forcing.
        Walk.Rewrite([.. draft.Rates], Rule);
        if (dropped.Count == 0)
            return;
        string conditions = string.Join(" and ", dropped.Select(bound => FormulaText.Of(bound, draft.Names, model.Parameters)).Order(StringComparer.Ordinal));
        draft.Remarks.Add($"The train of pulses is taken to go on for ever, as if {conditions} always held.");
        draft.Rewrite(Rule);
    }

    /// <summary>The comparisons that start and end trains of pulses.</summary>
    public static HashSet<Node> Bounds(Node[] rates) =>
    [
        .. Walk.InOrder(rates).Where(node => node.Op == Op.And).Select(Conjuncts)
            .Where(conditions => ForcingPeriod.InTime(conditions).Any()).SelectMany(conditions => conditions.Where(IsBound)),
    ];

    private static Node[] Conjuncts(Node conjunction)
    {
        List<Node> conditions = [];
        HashSet<Node> seen = [];
        var waiting = new Stack<Node>([conjunction]);
        while (waiting.TryPop(out Node? next))
        {
            if (next.Op == Op.And)
                Array.ForEach(Array.FindAll(next.Operands, seen.Add), waiting.Push);
            else
                conditions.Add(next);
        }

        return [.. conditions];
    }

    // A comparison of something that grows evenly with time.
    private static bool IsBound(Node condition) =>
        condition.Op is Op.Less or Op.LessOrEqual && condition.DependsOn(Uses.Time) && !condition.DependsOn(Uses.State)
        && Walk.InOrder(condition.Operands).TrueForAll(IsArithmeticInTime)
        && Draft.SteadySlope(condition.B - condition.A, condition.Graph.Time) is not null;

    private static bool IsArithmeticInTime(Node node) =>
        node.IsParametric || node.Op is Op.Time or Op.Add or Op.Subtract or Op.Multiply or Op.Divide;
}
