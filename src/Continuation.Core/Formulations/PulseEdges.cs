using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>The times within one period at which a forcing jumps or has a kink, as formulas in the parameters.</summary>
internal static class PulseEdges
{
    private const int MostEdges = 24;

    // Edges closer than this fraction of the period coincide.
    private const double Same = 1e-9;

    /// <summary>
    /// In rising order, and none if the forcing is smooth. Null if one cannot be solved for, or if their order changes
    /// within the ranges.
    /// </summary>
    public static Node[]? Of(Draft draft, Node period)
    {
        double[] middle = draft.Middle;
        double length = Draft.Value(period, middle);
        List<Node> edges = [];
        static bool IsTimedSwitch(Node node) =>
            Switching.ValueOf(node) is { } margin && margin.DependsOn(Uses.Time) && !margin.DependsOn(Uses.State);
        foreach (Node node in Walk.InOrder(draft.Rates).Where(IsTimedSwitch))
        {
            if (Solve(node, draft) is not var (wave, arguments))
                return null;
            var (outermost, slope) = ForcingPeriod.InTime([wave]).LastOrDefault();
            if (outermost != wave)
                return null;
            Node own = PeriodicFunctions.PeriodIn(wave, slope, middle), start = Draft.Replace(wave.A, draft.Graph.Time, draft.Graph.Zero);
            int repeats = (int)Math.Clamp(Math.Round(length / Draft.Value(own, middle)), 1, MostEdges + 1);
            foreach (Node argument in arguments)
                edges.AddRange(Enumerable.Range(0, repeats).Select(k => ((argument - start) / slope) + (k * own)));
        }

        double WholePeriods(Node edge) => Math.Floor((Draft.Value(edge, middle) / length) + Same);
        bool AreApart(Node edge, Node before) =>
            draft.Settings.Any(setting => Math.Abs(Draft.Value((edge - before) / period, setting)) > Same);
        Node[] sorted = [.. edges.Select(edge => edge - (WholePeriods(edge) * period)).OrderBy(edge => Draft.Value(edge, middle))];
        Node[] distinct = [.. sorted.Where((edge, k) => k == 0 || AreApart(edge, sorted[k - 1]))];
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
        bool IsReached(double[] setting) => wave.Op == Op.Mod
            ? Draft.Value(level / wave.B, setting) is >= 0 and <= 1
            : Math.Abs(Draft.Value(level, setting)) <= 1;
        int reached = draft.Settings.Count(IsReached);
        if (reached == 0)
            return (wave, []);
        if (reached < draft.Settings.Length)
            return null;
        return wave.Op switch
        {
            Op.Mod => (wave, [level]),
            Op.Sin => (wave, [level.Apply(Op.Asin), Math.PI - level.Apply(Op.Asin)]),
            Op.Cos => (wave, [level.Apply(Op.Acos), -level.Apply(Op.Acos)]),
            _ => null,
        };
    }
}
