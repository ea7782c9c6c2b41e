using Continuation.Expressions;
using Continuation.Simulation;

namespace Continuation.Formulations;

/// <summary>
/// Events that the time alone sets off, again and again. However their triggers are written, they are found by watching one period,
/// and become resets at phases of the forcing.
/// </summary>
internal static class Doses
{
    // The numbers of the two periods that are examined. Both are late, in case the doses begin after a wait.
    private const int FirstPeriod = 1024, SecondPeriod = 1031;

    // A period is searched for a trigger's changes in this many subintervals.
    private const int Parts = 64;

    private const int MostDoses = 48;

    // Two times are the same if they agree to this fraction of the period.
    private const double Same = 1e-9;

    public static bool IsTimed(Reset reset) => reset.Condition.DependsOn(Uses.Time) && !reset.Condition.DependsOn(Uses.State);

    /// <exception cref="InputException">The doses do not repeat, or their times are no simple formula in the varied parameters.</exception>
    public static void Apply(Draft draft, Node period, int[] varied) =>
        draft.Resets = [.. draft.Resets.SelectMany(reset => IsTimed(reset) ? AtPhases(reset, draft, period, varied) : [reset])];

    private static IEnumerable<Reset> AtPhases(Reset reset, Draft draft, Node period, int[] varied)
    {
        InputException Refusal(string fault) => new(
            $"The event on {reset.Place} {fault}, so it is no periodic dose. Use simulate, or --freeze t to have the model at one time.");
        double[] lengths = [.. draft.Settings.Select(setting => Draft.Value(period, setting))];
        double[][] phases = [.. draft.Settings.Select((setting, k) => Phases(reset.Condition, setting, lengths[k], FirstPeriod))];
        double[] again = Phases(reset.Condition, draft.Middle, lengths[0], SecondPeriod);
        bool hasMoved = again.Zip(phases[0]).Any(pair => Math.Abs(pair.First - pair.Second) > Same);
        if (again.Length != phases[0].Length || again.Length > MostDoses || hasMoved)
            throw Refusal("does not happen at the same times in every period");
        if (Array.Exists(phases, found => found.Length != again.Length))
            throw Refusal("happens more often in one part of the range than in another");

        // Either the phase of a dose or its time must be linear in the varied parameters.
        Node Phase(int dose)
        {
            if (Linear([.. phases.Select(found => found[dose])], Same, draft, varied) is { } phase)
                return phase;
            Node? time = Linear([.. phases.Select((found, k) => found[dose] * lengths[k])], Same * lengths.Max(), draft, varied);
            return (time ?? throw Refusal("has times that do not move evenly across the range")) / period;
        }

        Node Condition(int dose) => (Math.Tau * ((draft.Graph.Time / period) - Phase(dose))).Apply(Op.Sin);
        return [.. again.Select((_, dose) => reset with { Condition = Condition(dose) })];
    }

    /// <summary>The phases, from 0 to 1, at which a condition rises through zero in the period of a given number.</summary>
    private static double[] Phases(Node condition, double[] parameters, double period, int count)
    {
        // A dose at a whole number of periods belongs to the beginning.
        const double Early = 1e-6;
        const int Digits = 11;
        var guard = new Guard(new(condition.Graph.Zero.Apply(Op.LessOrEqual, condition), new(0), parameters));
        List<double> phases = [];
        double time = (count - Early) * period;
        guard.Refresh(time);
        for (int part = 1; part <= Parts && phases.Count <= MostDoses; part++)
        {
            double end = (count - Early + ((double)part / Parts)) * period;
            while (phases.Count <= MostDoses && guard.FirstChange(time, end) is { } change)
            {
                time = change;
                if (guard.Refresh(time) && guard.Value == 1)
                    phases.Add(Math.Round((time / period) - count, Digits));
            }

            time = end;
        }

        return [.. phases];
    }

    /// <summary>The linear formula in the varied parameters that has a value at each setting, if there is one.</summary>
    private static Node? Linear(double[] values, double tolerance, Draft draft, int[] varied)
    {
        Node formula = draft.Graph.Constant(values[0]);
        foreach (var (k, parameter) in varied.Index())
        {
            // Setting 1 is the lowest corner of the ranges, and bit k of a corner's number raises parameter k.
            int high = 1 + (1 << k);
            double rise = values[high] - values[1], run = draft.Settings[high][parameter] - draft.Settings[1][parameter];
            if (Math.Abs(rise) > tolerance)
                formula += rise / run * (draft.Graph.Parameter(parameter) + -draft.Middle[parameter]);
        }

        return draft.Settings.Zip(values).All(pair => Math.Abs(Draft.Value(formula, pair.First) - pair.Second) <= tolerance) ? formula : null;
    }
}
