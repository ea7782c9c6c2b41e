using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Holds a diagram against simulations: at slices across the range, between its special points, from wherever stability is lost,
/// and at length wherever nothing known is stable. A cycle or a state of rest that no branch has starts one. Anything else is kept as an attractor.
/// </summary>
internal sealed class SimulationCheck
{
    public static readonly Cause NotFollowed = new(
        DiagnosticCode.StartFailed, Stakes.Always, "Simulation finds a stable cycle at {place}, but no branch could be followed from it ({count} such values).");

    public static readonly Cause Unsettled = new(
        DiagnosticCode.StabilityUndecided,
        Stakes.Always,
        "No branch is stable at {place}, and a simulation there does not show what it settles into ({count} such values).");

    public static readonly Cause Unfinished = new(
        DiagnosticCode.BudgetSpent,
        Stakes.Always,
        "The check by simulation spent its budget before it had searched all stretches in which nothing is stable. Narrow the range to one of them.");

    private const int Slices = 9, RandomStarts = 4, MostGuessesPerStart = 3, MostGuessesPerValue = 5, MostSources = 12, MostEvents = 16;

    // The outermost slices lie this part of the range inside it.
    private const double Inset = 0.011;

    // Simulations start this part of the range past a loss of stability.
    private const double PastLoss = 0.005;

    // A stretch with nothing stable is simulated until every value is within this part of the range of one that was.
    private const double GapReach = 0.012;

    // A narrower stretch is left alone.
    private const double NarrowestGap = 0.002;

    // A start beside an unstable solution is this part of the way to a random state.
    private const double Beside = 0.03;

    // Steps of the integrator, times the number of variables, for all gaps together: a few seconds' worth.
    private const long GapBudget = 8_000_000;

    // So many solutions that wander beside known stable ones get a long run.
    private const int MostWanderers = 3;

    private readonly Problem problem;
    private readonly EquilibriumExplorer equilibria;
    private readonly StableSolutions stable;
    private readonly int doublings;
    private readonly VectorField field;
    private readonly EquilibriumSearch search;
    private readonly RecurrenceFinder quick, patient;
    private readonly LongRun longRun;
    private readonly List<Attractor> attractors = [];
    private readonly HashSet<Attractor> doubled = [];
    private readonly List<double> triedInGaps = [];
    private int wanderers;

    /// <param name="problem">The diagram's problem.</param>
    /// <param name="equilibria">The known equilibria.</param>
    /// <param name="cycles">The known branches of cycles, which grow as the caller follows the guesses.</param>
    /// <param name="doublings">Cycles that are doubled more often than this are not offered as guesses.</param>
    public SimulationCheck(Problem problem, EquilibriumExplorer equilibria, Atlas cycles, int doublings)
    {
        (this.problem, this.equilibria, this.doublings, field) = (problem, equilibria, doublings, problem.NewField());
        (stable, search) = (new(problem, equilibria, cycles), new(problem.Model, problem.NewField(), problem.Scales, problem.Cancellation));
        (quick, patient, longRun) = (new(field, problem), new(field, problem, patient: true), new(field, problem));
    }

    public SortedSet<double> CheckedAt { get; } = [];

    /// <summary>Those that no branch found since has made known.</summary>
    public IEnumerable<Attractor> Attractors => attractors
        .Where(attractor => attractor.Kind is AttractorKind.Chaotic or AttractorKind.Quasiperiodic || IsInGap(attractor.Parameters[0]))
        .OrderBy(attractor => attractor.Parameters[0]);

    public IEnumerable<Note> Notes => Attractors.Where(attractor => attractor.Kind is AttractorKind.Periodic or AttractorKind.Undecided && !doubled.Contains(attractor))
        .Select(attractor => (attractor.Kind == AttractorKind.Periodic ? NotFollowed : Unsettled).At(new(attractor.Parameters, attractor.Maximum, 0)))
        .Concat(IsOverBudget && NextInGap() is not null ? [Unfinished.At(null)] : []);

    private ParameterRange View => problem.Waypoints is [var low, .., var high] ? new(problem.Ranges[0].Name, low, high) : problem.Ranges[0];

    private bool IsOverBudget => (patient.Work + (3 * longRun.Work)) * Math.Max(3, problem.Dimension) > GapBudget;

    /// <summary>Rough cycles, as collocation vectors. The caller follows each before it asks for the next.</summary>
    public IEnumerable<double[]> Guesses() => EquilibriumExplorer.SliceValues(problem, Slices, Inset, perDecade: 1)
        .SelectMany(value => Simulate(quick, value, Starts(value, RandomStarts)))
        .Concat(Losses().SelectMany(loss => Simulate(quick, loss.Parameter, [loss.State])))
        .Concat(BetweenEvents().SelectMany(value => Simulate(quick, value, Starts(value, RandomStarts / 2))))
        .Concat(InGaps().SelectMany(value => Simulate(patient, value, GapStarts(value))));

    private bool IsInGap(double value) => !equilibria.IsStableAt(value) && !stable.CyclesAt(value).Any();

    private IEnumerable<double[]> Simulate(RecurrenceFinder finder, double parameter, IEnumerable<double[]> starts)
    {
        field.SetFree([parameter]);
        problem.OnPoint?.Invoke("checking by simulation");
        CheckedAt.Add(parameter);
        List<double[]> sinks = [.. equilibria.StatesAt(parameter).Where(rest => rest.Stable).Select(rest => rest.State)];
        int guesses = 0, knownSinks = sinks.Count;
        double[]? wandering = null;
        bool isDoubled = false;
        foreach (double[] start in starts.TakeWhile(_ => guesses < MostGuessesPerValue))
        {
            List<(Cycle From, Cycle To)> known = [.. stable.CyclesAt(parameter)];
            int repeats = 0;
            foreach (RecurrenceFinder.Repeat repeat in finder.Repeats(start, sinks, turn => StableSolutions.Matches(turn, known), problem.Cancellation))
            {
                bool isTooDeep = !stable.Has(repeat, parameter) && stable.Doublings(repeat, parameter) > doublings;
                isDoubled |= isTooDeep;
                if (!isTooDeep && !stable.Has(repeat, parameter) && equilibria.IsWithinReach(repeat.State, parameter) && finder.Discretize(repeat, parameter) is { } guess)
                {
                    guesses++;
                    yield return guess;
                }
                if (stable.Has(repeat, parameter) || isTooDeep || ++repeats == MostGuessesPerStart)
                    break;
            }
            wandering ??= finder.RanOutOfSteps && repeats == 0 ? finder.State : null;
        }

        // In a gap the solution must be somewhere. Elsewhere, one that has not settled may be on an attractor beside the known ones.
        if (finder == patient ? IsInGap(parameter) && sinks.Count == knownSinks : wandering is not null && !IsInGap(parameter) && wanderers++ < MostWanderers)
            Settle(wandering ?? finder.State, parameter, sinks, isDoubled);
        foreach (double[] sink in sinks.Skip(knownSinks).Where(sink => equilibria.IsWithinReach(sink, parameter)))
            equilibria.AddNear([.. sink, parameter]);
    }

    private void Settle(double[] start, double parameter, List<double[]> sinks, bool isDoubled)
    {
        var (attractor, last) = longRun.From(start, parameter);
        if (attractor is null && Vectors.AllFinite(last))
            sinks.Add(last);
        if (attractor is null || problem.Cancellation.IsCancellationRequested)
            return;
        attractors.Add(attractor);
        if (isDoubled || stable.Branches.Any(branch => branch.Doublings == doublings && HasDoubledBy(branch, parameter)))
            doubled.Add(attractor);
    }

    /// <summary>The windows of a cascade's chaos hold cycles without number. They count with the doublings that were not asked for.</summary>
    private static bool HasDoubledBy(TracedBranch branch, double parameter) => branch.Sides.Any(side =>
        side.From.Parameters[0] < parameter != side.To.Parameters[0] < parameter && side.To.Cycle?.Multipliers is [{ Argument: Math.PI, LogModulus: > 0 }, ..]);

    /// <summary>A solution must go somewhere when what it was on loses its stability or vanishes.</summary>
    private IEnumerable<(double[] State, double Parameter)> Losses()
    {
        ParameterRange range = problem.Ranges[0];
        HashSet<Bifurcation> tried = [];
        while (tried.Count < MostEvents && Edges().FirstOrDefault(edge => !tried.Contains(edge.Mark)) is ({ } mark, var inside))
        {
            tried.Add(mark);
            double value = mark.Point.Parameters[0], past = value + (Math.Sign(value - inside.Parameters[0]) * PastLoss * range.WidthAt(value));
            if (range.Contains(past))
                yield return (Near([.. mark.Point.State]), past);
        }
    }

    /// <summary>The special points that bound a stable stretch, each with a point of that stretch at another value.</summary>
    private IEnumerable<(Bifurcation Mark, BranchPoint Inside)> Edges() => stable.Branches.SelectMany(branch => branch.Stops.Index()
        .Where(stop => stop.Item.Mark is { Point.Stable: true })
        .SelectMany(stop => new[] { stop.Index - 1, stop.Index + 1 }.Select(k => (stop.Item.Mark!, Inside: branch.Stops.ElementAtOrDefault(k))))
        .Where(edge => edge.Inside is { Mark: null, Point.Stable: true }).Select(edge => (edge.Item1, edge.Inside.Point)));

    /// <summary>A value in each of the widest stretches between two edges of stability that has had no simulation.</summary>
    private IEnumerable<double> BetweenEvents()
    {
        ParameterRange range = problem.Ranges[0];
        double[] edges = [.. Edges().Select(edge => range.Coordinate(edge.Mark.Point.Parameters[0])).Append(0).Append(1).Order()];
        var stretches = edges.Zip(edges.Skip(1), (low, high) => (Low: low, High: high)).Where(stretch => stretch.High - stretch.Low > NarrowestGap / 10);
        foreach (var (low, high) in stretches.OrderBy(stretch => stretch.Low - stretch.High).Take(MostEvents))
        {
            if (!CheckedAt.Any(value => range.Coordinate(value) is var place && place > low + ((high - low) / 4) && place < high - ((high - low) / 4)))
                yield return range.AtCoordinate(low + (0.47 * (high - low)));
        }
    }

    private IEnumerable<double> InGaps()
    {
        while (!IsOverBudget && NextInGap() is { } place)
        {
            triedInGaps.Add(place);
            yield return View.AtCoordinate(place);
        }
    }

    /// <summary>The middle of the widest piece of a gap that lies between values tried.</summary>
    private double? NextInGap()
    {
        (double Place, double Width) widest = default;
        foreach (var (low, high) in stable.Gaps(View).Where(gap => gap.High - gap.Low > NarrowestGap))
        {
            double[] cuts = [low, .. triedInGaps.Where(place => place > low && place < high).Order(), high];
            for (int k = 1; k < cuts.Length; k++)
            {
                double width = cuts[k] - cuts[k - 1];
                if (width > widest.Width && (cuts.Length == 2 || width > 2 * GapReach))
                    widest = (cuts[k - 1] + (0.49 * width), width);
            }
        }
        return widest.Width > 0 ? widest.Place : null;
    }

    private double[] Near(double[] state) => Vectors.Along(state, Beside, Vectors.Difference(search.Scatter(state, 0), state));

    /// <summary>Near the initial values, which may themselves be an equilibrium. If that runs away, an unstable equilibrium may lead somewhere.</summary>
    private IEnumerable<double[]> GapStarts(double parameter)
    {
        yield return Near([.. problem.Model.InitialValues]);
        if (problem.IsRemote(patient.State) && equilibria.StatesAt(parameter).Select(rest => rest.State).LastOrDefault() is { } source)
            yield return Near(source);
    }

    private IEnumerable<double[]> Starts(double parameter, int randomStarts)
    {
        double[] initial = [.. problem.Model.InitialValues];
        yield return initial;
        for (int k = 0; k < randomStarts; k++)
            yield return k % 2 == 0 ? search.Scatter(initial, CheckedAt.Count + (k / 2)) : search.ScatterInLogarithms(initial);

        // Beside every unstable equilibrium that no known stable cycle surrounds.
        double[][] sources = [.. equilibria.StatesAt(parameter).Where(rest => !rest.Stable).Select(rest => rest.State)];
        foreach (double[] source in sources.Take(MostSources).Where(source => !stable.CyclesAt(parameter).Any(side => stable.Surrounds(side, source))))
            yield return Vectors.Along(source, Beside, Vectors.Difference(search.Scatter(source, 1), source));
    }
}
