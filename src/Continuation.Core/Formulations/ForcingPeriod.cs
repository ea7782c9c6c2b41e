using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>Reads the period of a model's forcing from its formulas, as a formula in the parameters, and checks it.</summary>
internal static class ForcingPeriod
{
    // The common period of several terms is at most this many times the longest.
    private const int MostMultiples = 12;

    private const int Probes = 64;

    // Two periods are in a whole ratio to this accuracy.
    private const double Whole = 1e-9;

    /// <exception cref="InputException">The forcing is not periodic, or not with the period given.</exception>
    public static Node Of(Draft draft, Model model)
    {
        if (model.Period is { } text)
        {
            Node given = model.Formula(text);
            if (!given.IsParametric || !draft.Settings.All(setting => Draft.Value(given, setting) is > 0 and < double.PositiveInfinity))
                throw new InputException(
                    $"The period {Names.Quote(text)} must be a positive number, or a formula in the parameters that gives one.");
            return AperiodicRate(draft, given) is { } rate
                ? throw new InputException($"The equation of {draft.Names[rate]} does not repeat with the period {Names.Quote(text)}.")
                : given;
        }

        (Node Wave, Node Period)[] waves = [.. InTime(draft.Formulas)
            .Select(term => (term.Wave, Period: PeriodicFunctions.PeriodIn(term.Wave, term.Slope, draft.Middle)))
            .Where(term => double.IsFinite(Draft.Value(term.Period, draft.Middle)))];
        if (!Array.Exists(waves, wave => wave.Wave.Op == Op.Floor))
            RefuseBareTime(draft, model, [.. waves.Select(wave => wave.Wave)]);
        var longest = waves.MaxBy(wave => Draft.Value(wave.Period, draft.Middle));
        static bool IsWhole(double ratio) => Math.Abs(ratio - Math.Round(ratio)) < Whole;
        bool Fits(Node period, Node part) => draft.Settings.All(setting => IsWhole(Draft.Value(period / part, setting)));
        Node[] multiples = [.. Enumerable.Range(1, MostMultiples).Select(multiple => multiple * longest.Period)];
        if (Array.Find(multiples, period => waves.All(wave => Fits(period, wave.Period))) is not { } common)
        {
            Node other = waves.Where(wave => wave != longest).MinBy(wave => multiples.Count(period => Fits(period, wave.Period))).Wave;
            throw new InputException(
                $"The terms {Show(longest.Wave, draft, model)} and {Show(other, draft, model)} have no common period throughout the range. {Advice(model)}");
        }
        return AperiodicRate(draft, common) is { } equation
            ? throw new InputException(
                $"The equation of {draft.Names[equation]} does not repeat with {Show(longest.Wave, draft, model)}, so it is not periodic in t. {Advice(model)}")
            : common;
    }

    /// <summary>The periodic functions whose arguments grow evenly with time, and how fast.</summary>
    public static IEnumerable<(Node Wave, Node Slope)> InTime(IEnumerable<Node> formulas) =>
        from node in Walk.InOrder(formulas)
        where PeriodicFunctions.PeriodOf(node) is not null && node.A.DependsOn(Uses.Time)
        let slope = Draft.SteadySlope(node.A, node.Graph.Time)
        where slope is { IsZero: false } && !Walk.InOrder(node.A).Exists(inner => Switching.ValueOf(inner)?.DependsOn(Uses.Time) == true)
        select (node, slope);

    private static string Advice(Model model) => $"Use simulate, or {model.FreezeAdvice}.";

    private static string Show(Node term, Draft draft, Model model) => FormulaText.Of(term, draft.Names, model.Parameters);

    /// <summary>Names the first function that reads the time other than through a periodic one.</summary>
    private static void RefuseBareTime(Draft draft, Model model, HashSet<Node> waves)
    {
        // The times of doses are checked by watching them.
        IEnumerable<(Node, string)> ofEvents = draft.Resets.SelectMany(reset =>
            reset.Image.Concat(Doses.IsTimed(reset) && waves.Count > 0 ? [] : [reset.Condition]).Select(formula => (formula, $"event on {reset.Place}")));
        foreach (var (rate, name) in draft.Rates.Zip(draft.Names.Select(name => $"equation of {name}")).Concat(ofEvents))
        {
            HashSet<Node> bare = [draft.Graph.Time];
            List<Node> order = Walk.InOrder(rate);
            foreach (Node node in order)
            {
                if (!waves.Contains(node) && node.Operands.Any(bare.Contains))
                    bare.Add(node);
            }

            if (!bare.Contains(rate))
                continue;

            // A term that is read only inside periodic functions is not to blame.
            HashSet<Node> exposed = [rate];
            foreach (Node node in Enumerable.Reverse(order).Where(exposed.Contains))
                exposed.UnionWith(node.Operands.Where(bare.Contains));
            Node term = order.Find(node => exposed.Contains(node) && node.Op is not (Op.Time or Op.Add or Op.Subtract or Op.Multiply or Op.Divide))
                ?? order.Find(node => exposed.Contains(node) && node.Op == Op.Multiply) ?? draft.Graph.Time;
            throw new InputException(
                $"The {name} depends on the time t through {Show(term, draft, model)}, in which no period can be seen, "
                    + $"so there are no equilibria or cycles. If it has one, give that with --period. {Advice(model)}");
        }
    }

    /// <summary>An equation that is not the same one period, or many periods, later.</summary>
    private static int? AperiodicRate(Draft draft, Node period)
    {
        const int ManyPeriods = 1009;
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] setting = draft.Settings[probe % draft.Settings.Length], state = draft.RandomState();
            double length = Draft.Value(period, setting), time = length * draft.Random();
            double later = time + (length * (probe % 2 == 0 ? 1 : ManyPeriods));
            double[] rates = Draft.Values(draft.Rates, setting, state, time), again = Draft.Values(draft.Rates, setting, state, later);
            for (int i = 0; i < rates.Length; i++)
            {
                if (!Draft.Agree([rates[i]], [again[i]]))
                    return i;
            }
        }
        return null;
    }
}
