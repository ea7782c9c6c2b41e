using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>Variables that can be shifted together by a full turn without changing any rate.</summary>
/// <param name="Members">Their places among the model's own variables; the first leads.</param>
/// <param name="Turn">The place of the turn's length among the observed quantities.</param>
/// <param name="Attraction">The rate of the mode that their circle adds.</param>
internal sealed record Angle(int[] Members, int Turn, double Attraction)
{
    /// <summary>A computed rate within this part of <see cref="Attraction"/> is that of the added mode.</summary>
    public const double SameRate = 1e-3;
}

/// <summary>
/// Finds the angles of a model and puts each on a circle. A rotation is then a closed orbit like any other, an equilibrium has no copies,
/// and the connection of a saddle with its next copy is a homoclinic loop.
/// </summary>
internal static class Angles
{
    // A turn is at most so many periods of the slowest sine of the angle.
    private const int MostMultiples = 4;

    // The circle attracts so much faster than anything else happens, so that its mode never leads.
    private const double Faster = 3;

    private const int Probes = 3;

    public static List<Angle> Apply(Draft draft)
    {
        CommonPhase.Eliminate(draft, [.. Periods(draft).Keys.Order()]);
        Dictionary<int, Node> periods = Periods(draft);
        List<(int[] Members, Node Turn)> groups = [];
        foreach (int variable in periods.Keys.Order())
        {
            if (TurnOf(draft, [variable], periods[variable]) is { } turn)
                groups.Add(([variable], turn));
        }

        // What is left may be joined by springs, so that only all of them together can turn.
        int[] left = [.. periods.Keys.Except(groups.Select(group => group.Members[0])).Order()];
        if (left.Length > 1 && TurnOf(draft, left, periods[left[0]]) is { } common)
            groups.Add((left, common));

        double attraction = groups.Count == 0 ? 0 : Faster * groups.Max(group => FastestRate(draft, group.Members[0], group.Turn));
        int[][] places = [.. groups.Select(group => group.Members.Select(member => draft.Observed.IndexOf(draft.Graph.Variable(member))).ToArray())];
        return [.. groups.Select((group, k) => new Angle(places[k], Embed(draft, group.Members, group.Turn, attraction), attraction))];
    }

    /// <summary>
    /// A map needs no circle. For each variable, the turn by which it and its image can be shifted together; 0 if there is
    /// none.
    /// </summary>
    /// <param name="draft">The map's displacement, f(x) - x.</param>
    public static double[] OfMap(Draft draft)
    {
        var turns = new double[draft.Names.Count];
        foreach (var (variable, period) in Periods(draft).OrderBy(entry => entry.Key))
        {
            double[] lengths = TurnOf(draft, [variable], period) is { } turn
                ? [.. draft.Settings.Select(setting => Draft.Value(turn, setting))]
                : [];
            if (lengths.Distinct().Count() == 1)
                draft.Remarks.Add(Remark(draft.Names[variable], Waves.Show(turns[variable] = lengths[0])));
        }
        return turns;
    }

    private static string Remark(string name, string length) =>
        $"{name} is an angle: values that differ by {length} are the same state.";

    /// <summary>For each variable that a periodic function reads linearly, the longest period that one has in it.</summary>
    private static Dictionary<int, Node> Periods(Draft draft)
    {
        Dictionary<int, Node> periods = [];
        foreach (Node wave in Walk.InOrder(draft.Rates).Where(node => Waves.PeriodOf(node) is not null && node.A.DependsOn(Uses.State)))
        {
            foreach (var (variable, slope) in Derivatives.Gradients([wave.A], leaf =>
                leaf.Op == Op.Variable ? leaf.Index : -1)[0].Where(entry => entry.Value.IsSteady))
            {
                Node period = Waves.PeriodIn(wave, slope, draft.Settings[0]);
                double length = Draft.Value(period, draft.Settings[0]);
                if (double.IsFinite(length) && !(periods.TryGetValue(variable, out Node? known) && Draft.Value(known, draft.Settings[0]) >= length))
                    periods[variable] = period;
            }
        }
        return periods;
    }

    private static Node? TurnOf(Draft draft, int[] members, Node period) =>
        Enumerable.Range(1, MostMultiples).Select(multiple => multiple * period)
            .FirstOrDefault(turn => draft.Settings.All(setting => Enumerable.Range(0, Probes).All(_ =>
        {
            double length = Draft.Value(turn, setting), time = draft.Random();
            double[] state = draft.AnyState(), shifted = [.. state.Select((value, i) => members.Contains(i) ? value + length : value)];
            double[] rates = Draft.Values(draft.Rates, setting, state, time);
            return Array.Exists(rates, double.IsFinite) && Draft.Agree(rates, Draft.Values(draft.Rates, setting, shifted, time));
        })));

    /// <summary>The greater of the angle's speed and a bound on the eigenvalues that does not depend on units.</summary>
    private static double FastestRate(Draft draft, int lead, Node turn)
    {
        Derivatives.Partial[][] rows = Derivatives.Gradients([.. draft.Rates], leaf => leaf.Op == Op.Variable ? leaf.Index : -1);
        Node Entry(int i, int k) => rows[i].FirstOrDefault(partial => partial.Column == k)?.Value ?? draft.Graph.Zero;
        Node[] squares =
        [
            .. rows.Select((row, i) => row.Aggregate(draft.Graph.Zero, (sum, partial) => sum + (partial.Value * Entry(partial.Column, i)).Apply(Op.Abs))),
            draft.Graph.Power(draft.Rates[lead] / turn, 2),
        ];
        return Math.Sqrt(draft.Settings.SelectMany(setting => Enumerable.Range(0, Probes).SelectMany(_ => Draft.Values(squares, setting, draft.AnyState(), 0)))
            .Where(double.IsFinite).Append(0).Max());
    }

    /// <summary>The leading angle becomes a cosine and a sine, and the others their distances from it. Returns the place of the turn.</summary>
    private static int Embed(Draft draft, int[] members, Node turn, double attraction)
    {
        Graph graph = draft.Graph;
        int lead = members[0];
        string names = string.Join(" and ", members.Select(member => draft.Names[member])), length = Waves.Show(Draft.Value(turn, draft.Settings[0]));
        draft.Remarks.Add(members.Length == 1
            ? Remark(names, length)
            : $"{names} are angles: adding {length} to all of them gives the same state.");

        Node c = graph.Variable(lead), s = graph.Variable(draft.Names.Count), angle = 1 / Math.Tau * turn * s.Apply(Op.Atan2, c);
        draft.Substitute(leaf => leaf == c ? angle : leaf.Op == Op.Variable && members.Contains(leaf.Index) ? leaf + angle : leaf);
        foreach (int member in members.Skip(1))
            draft.Rates[member] -= draft.Rates[lead];
        (draft.Rates[lead], Node sine) = Draft.OnCircle(c, s, Math.Tau * draft.Rates[lead] / turn, graph.Constant(attraction));
        draft.Rates.Add(sine);
        draft.Names.Add($"sin({draft.Names[lead]})");
        draft.Names[lead] = $"cos({draft.Names[lead]})";
        draft.Project((state, _, parameters) =>
        {
            var (sin, cos) = Math.SinCos(Math.Tau * state[lead] / Draft.Value(turn, parameters));
            return [.. state.Select((value, i) => i == lead ? cos : members.Contains(i) ? value - state[lead] : value), sin];
        });
        return draft.Observe(turn);
    }
}
