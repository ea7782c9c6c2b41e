using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>Variables that can be shifted together by a full turn without changing any rate.</summary>
/// <param name="Members">Their places among the model's own variables; the first leads.</param>
/// <param name="Turn">The place of the turn's length among the observed quantities.</param>
/// <param name="Attraction">The rate of the mode that their circle adds.</param>
internal sealed record Angle(int[] Members, int Turn, double Attraction)
{
    /// <summary>An eigenvalue within this relative distance of <see cref="Attraction"/> is that of the added mode.</summary>
    public const double SameRate = 1e-3;
}

/// <summary>
/// Finds the angles of a model and puts each on a circle. A rotation is then a closed orbit like any other, an equilibrium has no copies,
/// and the connection of a saddle with its next copy is a homoclinic loop.
/// </summary>
internal static class Angles
{
    // A turn is at most this many periods of the slowest periodic function of the angle.
    private const int MostMultiples = 4;

    // The circle attracts this many times faster than the model's fastest rate, so that its mode is never the leading one.
    private const double Faster = 3;

    // The random states at which that rate is estimated, for each setting of the parameters.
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

        // The others may be coupled by their differences, as by springs, so that they can only turn together.
        int[] left = [.. periods.Keys.Except(groups.Select(group => group.Members[0])).Order()];
        if (left.Length > 1 && TurnOf(draft, left, periods[left[0]]) is { } common)
            groups.Add((left, common));

        double attraction = groups.Count == 0 ? 0 : Faster * groups.Max(group => FastestRate(draft, group.Members[0], group.Turn));
        int PlaceOf(int variable) => draft.Observed.IndexOf(draft.Graph.Variable(variable));
        int[][] places = [.. groups.Select(group => Array.ConvertAll(group.Members, PlaceOf))];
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
            if (TurnOf(draft, [variable], period) is not { } turn || draft.FixedValue(turn) is not { } length)
                continue;
            turns[variable] = length;
            draft.Remarks.Add(Remark(draft.Names[variable], PeriodicFunctions.Show(length)));
        }
        return turns;
    }

    private static string Remark(string name, string length) =>
        $"{name} is an angle: values that differ by {length} are the same state.";

    /// <summary>For each variable that a periodic function reads linearly, the longest period that one has in it.</summary>
    private static Dictionary<int, Node> Periods(Draft draft)
    {
        Dictionary<int, Node> periods = [];
        foreach (Node wave in Walk.InOrder(draft.Rates).Where(node => PeriodicFunctions.PeriodOf(node) is not null && node.A.DependsOn(Uses.State)))
        {
            Derivatives.Partial[] gradient = Derivatives.Gradients([wave.A])[0];
            foreach (var (variable, slope) in gradient.Where(entry => entry.Value.IsParametric))
            {
                Node period = PeriodicFunctions.PeriodIn(wave, slope, draft.Middle);
                double length = Draft.Value(period, draft.Middle);
                bool hasLonger = periods.TryGetValue(variable, out Node? known) && Draft.Value(known, draft.Middle) >= length;
                if (double.IsFinite(length) && !hasLonger)
                    periods[variable] = period;
            }
        }
        return periods;
    }

    /// <summary>The least multiple of a period by which some variables can be shifted together.</summary>
    private static Node? TurnOf(Draft draft, int[] members, Node period) =>
        Enumerable.Range(1, MostMultiples).Select(multiple => multiple * period)
            .FirstOrDefault(turn => draft.IsInvariantUnderShift(members, setting => Draft.Value(turn, setting)));

    /// <summary>The greater of the angle's frequency and max_i √(Σ_k |J_ik J_ki|), which does not depend on units.</summary>
    private static double FastestRate(Draft draft, int lead, Node turn)
    {
        Derivatives.Partial[][] rows = Derivatives.Gradients([.. draft.Rates]);
        Node Entry(int i, int k) => rows[i].FirstOrDefault(partial => partial.Column == k)?.Value ?? draft.Graph.Zero;
        Node SumOfLoops(int i) => rows[i].Aggregate(
            draft.Graph.Zero, (sum, partial) => sum + (partial.Value * Entry(partial.Column, i)).Apply(Op.Abs));
        Node[] squares = [.. Enumerable.Range(0, rows.Length).Select(SumOfLoops), draft.Graph.Power(draft.Rates[lead] / turn, 2)];
        IEnumerable<double> samples =
            from setting in draft.Settings
            from probe in Enumerable.Range(0, Probes)
            from square in Draft.Values(squares, setting, draft.RandomState(), 0)
            select square;
        return Math.Sqrt(samples.Where(double.IsFinite).Append(0).Max());
    }

    /// <summary>
    /// The leading angle becomes a cosine and a sine, and the others their distances from it. Returns the place of the
    /// turn.
    /// </summary>
    private static int Embed(Draft draft, int[] members, Node turn, double attraction)
    {
        Graph graph = draft.Graph;
        int lead = members[0];
        string names = string.Join(" and ", members.Select(member => draft.Names[member]));
        string length = PeriodicFunctions.Show(Draft.Value(turn, draft.Middle));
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
