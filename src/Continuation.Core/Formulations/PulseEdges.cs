using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>The times within one period at which a forcing jumps or has a kink, as formulas in the parameters.</summary>
internal static class PulseEdges
{
    private const int MostEdges = 24;

    // Edges closer than this part of the period are one.
    private const double Same = 1e-9;

    /// <summary>In rising order, and none if the forcing is smooth. Null if one cannot be solved for, or if their order changes within the ranges.</summary>
    public static Node[]? Of(Draft draft, Node period)
    {
        double[] middle = draft.Settings[0];
        double length = Draft.Value(period, middle);
        List<Node> edges = [];
        foreach (Node node in Walk.InOrder(draft.Rates)
            .Where(node => Switching.ValueOf(node) is { } margin && margin.DependsOn(Uses.Time) && !margin.DependsOn(Uses.State)))
        {
            if (Solve(node, draft) is not var (wave, arguments) || ForcingPeriod.InTime([wave]).LastOrDefault() is not ({ } solved, var slope)
                || solved != wave)
                return null;
            Node own = Waves.PeriodIn(wave, slope, middle), start = Draft.Replace(wave.A, draft.Graph.Time, draft.Graph.Zero);
            int repeats = (int)Math.Clamp(Math.Round(length / Draft.Value(own, middle)), 1, MostEdges + 1);
            edges.AddRange(arguments.SelectMany(argument => Enumerable.Range(0, repeats).Select(k => ((argument - start) / slope) + (k * own))));
        }

        double Place(Node edge) => Math.Floor((Draft.Value(edge, middle) / length) + Same);
        Node[] sorted = [.. edges.Select(edge => edge - (Place(edge) * period)).OrderBy(edge => Draft.Value(edge, middle))];
        Node[] distinct =
            [.. sorted.Where((edge, k) => k == 0 || draft.Settings.Any(setting => Math.Abs(Draft.Value((edge - sorted[k - 1]) / period, setting)) > Same))];
        bool staysInOrder = draft.Settings.All(setting => Gaps(distinct, period).All(gap => Draft.Value(gap / period, setting) > -Same));
        return distinct.Length <= MostEdges && staysInOrder ? distinct : null;
    }

    public static IEnumerable<Node> Gaps(Node[] edges, Node period) =>
        edges.Select((edge, k) => (k + 1 < edges.Length ? edges[k + 1] : edges[0] + period) - edge);

    /// <summary>The one periodic function that a switch depends on, and the values of its argument at which the switch is thrown.</summary>
    private static (Node Wave, Node[] Arguments)? Solve(Node node, Draft draft)
    {
        Graph graph = draft.Graph;
        if (node.Op is Op.Mod or Op.Floor)
            return (node, [graph.Zero]);

        // Outside the function the time cancels, or the forcing would not have passed as periodic.
        Node margin = Walk.Rewrite([Switching.ValueOf(node)!], (_, part) => part.Op == Op.Floor ? part.A - part.A.Apply(Op.Mod, graph.One) : part)[0];
        if (ForcingPeriod.InTime([margin]).ToArray() is not [var (wave, _)])
            return null;
        Node unknown = graph.Variable(0), line = Draft.Replace(Draft.Replace(margin, wave, unknown), graph.Time, graph.Zero);
        if (Draft.SteadySlope(line, unknown) is not { } slope)
            return null;
        Node level = -Draft.Replace(line, unknown, graph.Zero) / slope;
        bool[] isMet = [.. draft.Settings.Select(setting =>
            wave.Op == Op.Mod ? Draft.Value(level / wave.B, setting) is >= 0 and <= 1 : Math.Abs(Draft.Value(level, setting)) <= 1)];
        return isMet.Distinct().Count() > 1 ? null : !isMet[0] ? (wave, []) : wave.Op switch
        {
            Op.Mod => (wave, [level]),
            Op.Sin => (wave, [level.Apply(Op.Asin), Math.PI - level.Apply(Op.Asin)]),
            Op.Cos => (wave, [level.Apply(Op.Acos), -level.Apply(Op.Acos)]),
            _ => null,
        };
    }
}
