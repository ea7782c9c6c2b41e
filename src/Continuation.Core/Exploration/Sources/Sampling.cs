using Continuation.Attractors;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Simulates across the range for whatever no known solution leads to: from the initial values, and then from many other
/// starts.
/// </summary>
internal sealed class Sampling(Survey survey, Policy policy)
{
    private const int Values = 9;
    private const int ValuesPerDecade = 2;
    private const double Inset = 0.011;
    private const int RandomStarts = 4;

    // Of the unstable equilibria and cycles at one value, and of the weakly damped foci.
    private const int MostSources = 12;
    private const int MostFoci = 3;

    private const int MostRounds = 24;

    // Forcing makes coexistence the rule, as if so many rhythms had shown it already.
    private const int ForcedDiscoveries = 4;

    // The cosine of an eigenvalue's angle to the negative real axis.
    private const double WeakDamping = 0.7;

    // In scaled variables from an unstable equilibrium, or as a part of an unstable cycle's size.
    private const double Beside = 0.05;

    // Every other random state is drawn from a box so many times as wide as the one that holds all stable solutions.
    private const double Wider = 2.5;

    private readonly RandomStates states = new(survey.Problem.Scales, seed: 2);
    private readonly HashSet<(double, double)> stretches = [];
    private (int Version, Extent? Extent) box;
    private int draws, round, idleRounds, discoveries, onContinuum;

    private Problem Problem => survey.Problem;

    private Coverage Coverage => survey.Coverage;

    private IEnumerable<double> Grid =>
        Slices.Of(Problem, Values, Inset, policy.IsSlice ? 0 : Problem.Ranges[0].IsLogarithmic ? ValuesPerDecade : 1);

    public void PlanInitialValues(Stage stage, Func<bool>? isUnwanted = null)
    {
        foreach (double value in Grid)
            survey.Plan(stage, value, survey.InitialValues, isUnwanted);
    }

    public void PlanOtherStarts()
    {
        foreach (double value in Grid.Concat(policy.IsSlice ? [] : LeastDamped()))
            survey.Plan(Stage.Coexistence, value, () => Starts(value, RandomStarts).ToArray());
    }

    /// <summary>A continuum that Newton's method has found may attract, though no simulation has ended on it yet.</summary>
    public void ProposeOnContinuum(List<BranchPoint> roots)
    {
        if (onContinuum == Math.Min(roots.Count, MostFoci)
            || survey.Samples.Any(seen => seen.Limit.Kind == AttractorKind.Continuum))
            return;
        BranchPoint root = roots[onContinuum++];
        survey.Plan(Stage.Coexistence, root.Parameters[0], states.Near(root.State.AsSpan(), Dynamics.LeastSwing));
    }

    /// <summary>So may a root that is too singular to have a branch.</summary>
    public void PlanBeside(IEnumerable<BranchPoint> roots)
    {
        foreach (BranchPoint root in roots.Take(MostSources))
            survey.Plan(Stage.Checks, root.Parameters[0], states.Near(root.State.AsSpan(), Dynamics.LeastSwing));
    }

    /// <summary>
    /// A value in each stretch between two ends of stable stretches that has had no simulation, the widest first.
    /// </summary>
    public void ProposeBetweenEnds()
    {
        ParameterRange view = Problem.View;
        IEnumerable<double> ends = Coverage.Stretches.SelectMany(stretch => new[] { stretch.Low, stretch.High })
            .Where(view.Contains);
        double[] places = [.. ends.Select(view.Coordinate).Append(0).Append(1).Order()], visited = [.. survey.Values.Select(view.Coordinate)];
        foreach (var (low, high) in places.Zip(places.Skip(1)).OrderBy(pair => pair.First - pair.Second))
        {
            double value = view.AtCoordinate(double.Lerp(low, high, 0.47)), width = high - low;
            if (width > policy.Resolution / 100 && !Coverage.IsInGap(value) && stretches.Add((low, high))
                && !visited.Any(place => Math.Abs(place - low - (width / 2)) < width / 4))
            {
                survey.Plan(Stage.Details, value, () => Starts(value, RandomStarts / 2).Prepend(survey.InitialValues).ToArray());
                return;
            }
        }
    }

    /// <summary>
    /// A round of new values and starts: for any model that is cheap to simulate, and while rounds find coexisting branches.
    /// The more of those a model has shown, the more rounds in a row must find none.
    /// </summary>
    public void ProposeRound()
    {
        const double GoldenSection = 0.618034;
        int found =
            survey.Samples.Count(seen => seen.Seed?.Outcome == Outcome.Followed && Coverage.StableAt(seen.Value).Skip(1).Any());
        (idleRounds, discoveries) = (found > discoveries ? 0 : idleRounds, found);
        int shown = found + (Problem.IsForced ? ForcedDiscoveries : 0);

        // Between uncoupled parts, coexistence is no sign of more to come.
        bool isFruitful = shown > 0 && idleRounds <= shown && !survey.Samples.Any(seen => seen.Limit.HasFreePhases);
        long spent = new[] { Stage.Checks, Stage.Coexistence, Stage.Sampling }.Sum(survey.Agenda.Spent);
        if (round == MostRounds || survey.Agenda.Left(Stage.Sampling) <= 0 || !(isFruitful || spent < policy.IdleSampling))
            return;

        (round, idleRounds) = (round + 1, idleRounds + 1);
        foreach (double value in Enumerable.Range(0, Values).Select(k => Problem.View.AtCoordinate((k + (round * GoldenSection % 1)) / Values)))
        {
            double[][] Drawn() =>
                [.. BetweenCycles(value), .. Enumerable.Range(0, RandomStarts).Select(Anywhere), .. BesideUnstableCycles(value)];
            survey.Plan(Stage.Sampling, value, Drawn, () => survey.Agenda.Left(Stage.Sampling) <= 0);
        }
    }

    /// <summary>
    /// Where a stable focus is least damped, a small change of the model would bring two Hopf points. The cycles that those
    /// would lead to often exist already, as an isola.
    /// </summary>
    private IEnumerable<double> LeastDamped()
    {
        static double Damping(BranchPoint point) =>
            point.Stable ? point.Eigenvalues.Min(value => -value.Real / value.Magnitude) : double.NaN;
        return Coverage.Branches.Where(branch => branch.Kind == BranchKind.Equilibrium)
            .SelectMany(branch => branch.Sides.Zip(branch.Vertices.Skip(2), (side, next) => (Before: side.From, Here: side.To, After: next.Point)))
            .Where(near => Damping(near.Here) < WeakDamping && Damping(near.Here) < Damping(near.Before) && Damping(near.Here) <= Damping(near.After))
            .Select(near => near.Here).OrderBy(Damping).Take(MostFoci).Select(point => point.Parameters[0]);
    }

    private IEnumerable<double[]> Starts(double value, int randomStarts)
    {
        draws++;
        for (int k = 0; k < randomStarts; k++)
        {
            yield return ((k + draws) % 4) switch
            {
                0 => states.Scatter(survey.InitialValues, draws / 4),
                2 => states.ScatterInLogarithms(survey.InitialValues),
                var odd => Anywhere(odd / 2),
            };
        }

        // Beside every unstable equilibrium that no known stable cycle surrounds.
        Extent[] cycles = [.. StableCycles(value)];
        bool Surrounds(Extent cycle, double[] state) =>
            Enumerable.Range(0, state.Length)
                .All(i => Extent.IsBetween(state[i], cycle.Minimum[i], cycle.Maximum[i], Beside * Problem.Scales[i]));
        double[][] sources =
            [.. Coverage.SidesAt(value).Where(side => side.To is { Cycle: null, Stable: false }).Select(side => Coverage.StateAt(side, value))];
        foreach (double[] source in sources.Take(MostSources).Where(source => !cycles.Any(cycle => Surrounds(cycle, source))))
            yield return Vectors.Along(source, Beside, Vectors.Difference(states.Scatter(source, 1), source));
    }

    /// <summary>
    /// A random state in the box that holds the initial values and all that is stable; with an odd index, in a wider one.
    /// </summary>
    private double[] Anywhere(int index)
    {
        if (box.Extent is null || box.Version != Coverage.Version)
        {
            IEnumerable<Extent> stable = Coverage.Stretches.SelectMany(stretch => stretch.Sides)
                .Select(side => Extent.Of(side.To));
            box = (Coverage.Version, Extent.Around(stable.Prepend(Extent.Of(survey.InitialValues))));
        }

        // The wider box reaches across zero only for a variable that starts there.
        bool StaysPositive(int i) =>
            box.Extent.Minimum[i] >= 0 && (survey.InitialValues[i] > 0 || Problem.Populations.Contains(i));
        double[] state = states.Within(box.Extent.Minimum, box.Extent.Maximum, index % 2 == 0 ? 1 : Wider);
        return [.. state.Select((value, i) => StaysPositive(i) ? Math.Abs(value) : value)];
    }

    /// <summary>
    /// States a little inside and a little outside each unstable cycle at a value. It may separate two basins.
    /// </summary>
    private IEnumerable<double[]> BesideUnstableCycles(double value) =>
        from side in Coverage.SidesAt(value).Where(side => side.To is { Cycle: not null, UnstableDimension: 1 }).Take(MostSources / 2)
        from factor in (double[])[1 - Beside, 1 + Beside]
        select side.To.Cycle!.Mean.Zip(side.To.State, (mean, state) => double.Lerp(mean, state, factor)).ToArray();

    private IEnumerable<Extent> StableCycles(double value) =>
        Coverage.StableAt(value).Where(side => side.To.Cycle is not null).Select(side => Extent.Of(side.To));

    /// <summary>
    /// States on the box half way between each two stable cycles that are next in size, and on the next box out. Another may be
    /// nested there.
    /// </summary>
    private IEnumerable<double[]> BetweenCycles(double value)
    {
        Extent[] bySize = [.. StableCycles(value).OrderBy(cycle => cycle.Width(Problem.Scales))];

        // From a corner, a relaxation oscillator may jump past several cycles. The middle of a face is nearer to its slow flow.
        double[][] OnBox(Extent inner, Extent outer, double part)
        {
            double[] Between(double[] from, double[] to) => [.. from.Zip(to, (a, b) => double.Lerp(a, b, part))];
            var box = new Extent(Between(inner.Minimum, outer.Minimum), Between(inner.Maximum, outer.Maximum));
            double[] Face(int variable) => [.. box.Centre.Select((middle, i) => i == variable ? box.Maximum[i] : middle)];
            var widening = Enumerable.Range(0, Problem.Dimension).OrderByDescending(i => (outer.Swing(i) - inner.Swing(i)) / Problem.Scales[i]);
            return [box.Minimum, .. widening.Take(2).Select(Face)];
        }

        return bySize.Zip(bySize.Skip(1)).SelectMany(pair => OnBox(pair.First, pair.Second, 0.5))
            .Concat(bySize is [.., var next, var largest] ? OnBox(next, largest, 2) : []);
    }
}
