using Continuation.Expressions;

namespace Continuation.Reporting.Explore;

/// <summary>
/// Chooses what the first diagram varies if nothing says. An SBML model lists its compartments first, and a volume,
/// like a capacitance, mostly just sets the time scale.
/// </summary>
internal static class FirstParameter
{
    // Ratios of rates that agree to this part are equal.
    private const double SameRatio = 1e-9;

    /// <summary>The first parameter that can move an equilibrium, and is no volume.</summary>
    public static string Of(Model model)
    {
        // A map has no time scale, so a factor on its formula moves its fixed points too.
        if (model.IsMap)
            return model.Parameters[0];
        HashSet<int> divisors = [.. model.Rates.SelectMany(Divisors)];
        double[][] states = SomeStates(model);
        bool Matters(int k) => !divisors.Contains(k) && !IsVolume(model, k) && Reshapes(model, k, states);

        // A range around 0 has no scale, and is half negative. Only an author who puts such a parameter first means it to be varied.
        IEnumerable<int> candidates = Enumerable.Range(0, model.Parameters.Length).Where(k => k == 0 || model.ParameterValues[k] != 0);
        return model.Parameters[candidates.FirstOrDefault(Matters)];
    }

    private static bool IsVolume(Model model, int parameter) =>
        model.UnitOf(model.Parameters[parameter]) is "l" or "ml" or "µl" or "nl" or "pl" or "fl";

    /// <summary>The parameters by which the whole of a rate is divided.</summary>
    private static IEnumerable<int> Divisors(Node rate) => rate switch
    {
        { Op: Op.Multiply } => rate.Operands.SelectMany(Divisors),
        { Op: Op.Divide, B.Op: Op.Parameter } => [rate.B.Index],
        _ => [],
    };

    /// <summary>Two states near the initial values, with no variable at zero and no two in the same proportion.</summary>
    private static double[][] SomeStates(Model model)
    {
        double[] scales = model.Field().NaturalScales();
        double[] Shifted(double share) => [.. model.InitialValues.Select((value, i) => value + (scales[i] * share / (1 + (share * i))))];
        return [Shifted(0.1), Shifted(0.3)];
    }

    /// <summary>Whether a change of a parameter does more to some rate than to multiply it by a number.</summary>
    private static bool Reshapes(Model model, int parameter, double[][] states)
    {
        double value = model.ParameterValues[parameter];
        ModelEvaluator before = new(model), after;
        try
        {
            after = new(model.WithParameter(model.Parameters[parameter], value == 0 ? 0.5 : value / 2));
        }
        catch (InputException)
        {
            // It sets the bounds of a sum, and cannot be varied.
            return false;
        }
        IEnumerable<double> Ratios(double[] state) => after.Rates(state).Zip(before.Rates(state), (changed, rate) => changed / rate);
        return Ratios(states[0]).Zip(Ratios(states[1])).Any(pair => Math.Abs(pair.First - pair.Second) > SameRatio * Math.Abs(pair.First));
    }
}
