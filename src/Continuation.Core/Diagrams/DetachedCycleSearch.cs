using Continuation.Identity;
using Continuation.Models;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Simulates at slices across the range to find stable cycles that no known branch has: from the initial values, from beside
/// unstable equilibria and from seeded random states; then just past folds. It is a heuristic, and can miss a small basin or a short range.
/// A simulation that comes to rest at an unknown equilibrium adds that one's branch.
/// </summary>
/// <param name="problem">The diagram's problem.</param>
/// <param name="equilibria">The known equilibria.</param>
/// <param name="cycles">The known branches of cycles, which may grow while the search runs.</param>
internal sealed class DetachedCycleSearch(Problem problem, EquilibriumExplorer equilibria, Atlas cycles)
{
    private const int Slices = 7, RandomStarts = 2, MostGuessesPerStart = 3, MostGuessesPerSlice = 5, MostSources = 12;

    // The outermost slices lie this part of the range inside it.
    private const double Inset = 0.011;

    // Simulations start this part of the range past a fold.
    private const double PastFold = 0.005;

    // The range is looked at in so many cells for stretches with nothing stable. Those of two cells or more get patient simulations.
    private const int GapCells = 64, NarrowestGap = 2, MostGapSlices = 4;

    // A start beside an unstable equilibrium is this part of the way to a random state.
    private const double Beside = 0.03;

    // A rough repeat is taken for a known stable cycle if period and state fit to this part.
    private const double RoughFit = 0.05;

    private readonly VectorField field = problem.NewField();
    private readonly EquilibriumSearch search = new(problem.Model, problem.NewField(), problem.Scales, problem.Cancellation);

    /// <summary>Rough cycles, as collocation vectors.</summary>
    public IEnumerable<double[]> Guesses()
    {
        if (problem.Dimension < 2)
            return [];
        RecurrenceFinder quick = new(field, problem, patient: false), patient = new(field, problem, patient: true);
        return EquilibriumExplorer.SliceValues(problem, Slices, Inset).SelectMany(parameter => Guesses(quick, parameter, Starts(parameter, RandomStarts)))
            .Concat(PastFolds().SelectMany(past => Guesses(quick, past.Parameter, [past.State])))
            .Concat(GapMiddles().SelectMany(parameter => Guesses(patient, parameter, Starts(parameter, randomStarts: 0))));
    }

    private IEnumerable<double[]> Guesses(RecurrenceFinder finder, double parameter, IEnumerable<double[]> starts)
    {
        field.SetFree([parameter]);
        problem.OnPoint?.Invoke("searching for detached cycles");
        List<double[]> sinks = [.. equilibria.StatesAt(parameter).Where(rest => rest.Stable).Select(rest => rest.State)];
        int guesses = 0, knownSinks = sinks.Count;
        foreach (double[] start in starts.TakeWhile(_ => guesses < MostGuessesPerSlice))
        {
            List<(Cycle From, Cycle To)> known = [.. StableSides(parameter)];
            foreach (RecurrenceFinder.Repeat repeat in finder.Repeats(start, sinks, turn => IsKnown(turn, known), problem.Cancellation)
                .Take(MostGuessesPerStart))
            {
                if (!IsKnown(repeat, parameter) && equilibria.IsWithinReach(repeat.State, parameter) && finder.Discretize(repeat, parameter) is { } guess)
                {
                    guesses++;
                    yield return guess;
                }
                if (IsKnown(repeat, parameter))
                    break;
            }
        }
        foreach (double[] sink in sinks.Skip(knownSinks).Where(sink => equilibria.IsWithinReach(sink, parameter)))
            equilibria.AddNear([.. sink, parameter]);
    }

    /// <summary>A solution at rest must go somewhere when its equilibrium vanishes in a fold.</summary>
    private IEnumerable<(double[] State, double Parameter)> PastFolds()
    {
        foreach (TracedBranch branch in equilibria.Branches.ToArray())
        {
            for (int k = 1; k < branch.Stops.Count - 1; k++)
            {
                if (branch.Stops[k].Mark is not { Kind: SpecialKind.SN, Point.UnstableDimension: 0 } fold)
                    continue;
                double past = fold.U[^1] + (Math.Sign(fold.U[^1] - branch.Stops[k - 1].Point.Parameters[0]) * PastFold * problem.Ranges[0].Width);
                if (problem.Ranges[0].Contains(past))
                    yield return (fold.U[..^1], past);
            }
        }
    }

    /// <summary>Where nothing known is stable, solutions must go somewhere else. Each value halves the widest such stretch that is left.</summary>
    private IEnumerable<double> GapMiddles()
    {
        double Value(int cell) => problem.Ranges[0].At((cell + 0.47) / GapCells);
        HashSet<int> tried = [];
        while (tried.Count < MostGapSlices)
        {
            (int Last, int Length) widest = default;
            for (int cell = 0, length = 0; cell < GapCells; cell++)
            {
                length = tried.Contains(cell) || equilibria.IsStableAt(Value(cell)) || StableSides(Value(cell)).Any() ? 0 : length + 1;
                widest = length > widest.Length ? (cell, length) : widest;
            }
            if (widest.Length < NarrowestGap)
                yield break;
            tried.Add(widest.Last - (widest.Length / 2));
            yield return Value(widest.Last - (widest.Length / 2));
        }
    }

    private IEnumerable<double[]> Starts(double parameter, int randomStarts)
    {
        double[] initial = [.. problem.Model.InitialValues];
        yield return initial;
        for (int k = 0; k < randomStarts; k++)
            yield return search.Scatter(initial, k);

        // Beside every unstable equilibrium that no known stable cycle surrounds. Mirror images each need their own start.
        double[][] sources = [.. equilibria.StatesAt(parameter).Where(rest => !rest.Stable).Select(rest => rest.State)];
        foreach (double[] source in sources.Take(randomStarts > 0 ? MostSources : 1)
            .Where(source => !StableSides(parameter).Any(side => Surrounds(side, source))))
            yield return [.. search.Scatter(source, 1).Select((value, i) => source[i] + (Beside * (value - source[i])))];
    }

    private IEnumerable<(Cycle From, Cycle To)> StableSides(double parameter) => cycles.Sides
        .Where(side => side.From.Parameters[0] < parameter != side.To.Parameters[0] < parameter && side.From.Stable && side.To.Stable)
        .Select(side => (side.From.Cycle!, side.To.Cycle!));

    private static bool Fits(double value, double a, double b, double slack) => value > Math.Min(a, b) - slack && value < Math.Max(a, b) + slack;

    /// <summary>A turn that has a known stable cycle's period and extent is well on its way to it.</summary>
    private static bool IsKnown(RecurrenceFinder.Turn turn, List<(Cycle From, Cycle To)> known) => known.Exists(side =>
        Fits(turn.Duration, side.From.Period, side.To.Period, RoughFit * turn.Duration) && Enumerable.Range(0, turn.Minimum.Length).All(i =>
        {
            double slack = 2 * RoughFit * (side.From.Maximum[i] - side.From.Minimum[i]);
            return Fits(turn.Minimum[i], side.From.Minimum[i], side.To.Minimum[i], slack)
                && Fits(turn.Maximum[i], side.From.Maximum[i], side.To.Maximum[i], slack);
        }));

    private bool Surrounds((Cycle From, Cycle To) side, double[] state) => Enumerable.Range(0, state.Length).All(i =>
        Fits(state[i], Math.Min(side.From.Minimum[i], side.To.Minimum[i]), Math.Max(side.From.Maximum[i], side.To.Maximum[i]), RoughFit * problem.Scales[i]));

    private bool IsKnown(RecurrenceFinder.Repeat repeat, double parameter) => StableSides(parameter).Any(side =>
    {
        // A repeat may span several turns of the cycle.
        double period = repeat.Period / Math.Max(1, Math.Round(2 * repeat.Period / (side.From.Period + side.To.Period)));
        return Fits(period, side.From.Period, side.To.Period, RoughFit * period) && Surrounds(side, repeat.State);
    });
}
