using System.Numerics;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Search;

/// <summary>
/// What is stable at one value of a problem's parameter. Equilibria are solved for. Cycles are found by simulation, then solved for
/// by collocation and judged by their multipliers. What settles into neither is named by a long run. It serves one thread at a time.
/// </summary>
internal sealed class StableCensus
{
    private const int RootStarts = 8, MostSources = 8, MostGuessesPerStart = 4, MostWanderers = 2, PatientSteps = 40_000;

    // Chaos offers ever longer near repeats. Guesses that come to nothing may have so many mesh intervals in all.
    private const int WastedIntervals = 1200;

    // No guess is tried whose intervals have more Jacobian entries than this, twice what a branch may have.
    private const double MostEntries = 8e6;

    // A start beside an equilibrium is this part of the way to a random state.
    private const double Beside = 0.03;

    // A cycle nearer than this to a state of rest, in scaled variables, could be taken for a solution on its way there.
    private const double SmallCycle = 0.12;

    // A focus whose growth is below this part of its frequency is near a Hopf point.
    private const double WeakGrowth = 0.05;

    // A rough repeat this near a known cycle, as a part of its swing, is on its way to it.
    private const double NearCycle = 0.02;

    private readonly Problem problem;
    private readonly double parameter;
    private readonly Func<BranchPoint, bool> counts;
    private readonly VectorField field;
    private readonly EquilibriumSearch search;
    private readonly RecurrenceFinder quick;
    private readonly CycleBranch corrector;
    private readonly List<BranchPoint> equilibria = [], cycles = [];
    private readonly List<double[]> wanderers = [];
    private AttractorKind? motion;
    private Symmetry[]? symmetries;
    private int wasted, longRuns;
    private bool hasEscaped;

    /// <param name="problem">A problem in one parameter.</param>
    /// <param name="parameter">Its value.</param>
    /// <param name="counts">Whether a stable solution is of interest.</param>
    public StableCensus(Problem problem, double parameter, Func<BranchPoint, bool> counts)
    {
        (this.problem, this.parameter, this.counts, field) = (problem, parameter, counts, problem.NewField());
        field.SetFree([parameter]);
        (search, quick, corrector) = (new(problem.Model, field, problem.Scales, problem.Cancellation), new(field, problem), new(problem, []));
    }

    public List<BranchPoint> Equilibria { get; } = [];

    /// <summary>Each has its orbit.</summary>
    public List<BranchPoint> Cycles { get; } = [];

    /// <summary>What else there is. A solution that runs off or does not settle is news only where nothing is stable.</summary>
    public AttractorKind? Motion => motion is AttractorKind.Periodic or AttractorKind.Chaotic or AttractorKind.Quasiperiodic ? motion
        : Equilibria.Count + Cycles.Count > 0 ? null
        : motion ?? (hasEscaped ? AttractorKind.Unbounded : cycles.Count + Sinks.Count > 0 ? null : AttractorKind.Undecided);

    /// <summary>The numbers of stable equilibria and cycles, with those that do not count.</summary>
    public (int, int) AllStable => (Sinks.Count, cycles.Count);

    private List<double[]> Sinks => [.. equilibria.Where(rest => rest.Stable).Select(rest => rest.State.ToArray())];

    public void FindEquilibria(IEnumerable<double[]> hints, bool thoroughly)
    {
        if (problem.IsForced)
            return;
        (search.Hints, search.IsThorough) = (hints, thoroughly);
        List<double[]> roots = [.. equilibria.Select(rest => rest.State.ToArray())];
        foreach (double[] root in search.Beyond(roots, RootStarts, () => Equilibria.Count == 0))
        {
            roots.Add(root);
            AddEquilibriumNear(root);
        }
    }

    public void AddEquilibriumNear(double[] guess)
    {
        double[] sizes = [.. problem.Scales, problem.Ranges[0].WidthAt(parameter)];
        if (problem.IsForced || search.Polish(guess) is not { } root
            || equilibria.Exists(known => Vectors.ScaledDistance(known.State.AsSpan(), root, problem.Scales) < RootFinder.SameRoot)
            || new EigenvalueBounds(field).At([.. root, parameter], sizes, () => null)?.ToPoint([.. root, parameter]) is not { } point)
        {
            return;
        }
        equilibria.Add(point);
        if (point.Stable && counts(point))
            Equilibria.Add(point);
    }

    /// <summary>Simulates from the initial values, from beside every unstable equilibrium, and from so many random states.</summary>
    public void SimulateWidely(int randomStarts)
    {
        double[] initial = [.. problem.Model.InitialValues];
        double[] Near(double[] state, int index) => Vectors.Along(state, Beside, Vectors.Difference(search.Scatter(state, index), state));
        Simulate(Near(initial, 0), Sinks);

        // A random start may run off from where the model was never meant to be.
        hasEscaped = !quick.RanOutOfSteps && problem.IsRemote(quick.State);
        foreach (BranchPoint source in equilibria.Where(rest => !rest.Stable && counts(rest)).Take(MostSources).ToArray())
        {
            double[] centre = [.. source.State], start = Near(centre, 1);
            AddCycleRound(source);
            Simulate(start, Sinks);

            // A saddle leads two ways.
            if (source.Eigenvalues[0].Imaginary == 0)
                Simulate(Vectors.Along(centre, -1, Vectors.Difference(start, centre)), Sinks);
        }
        for (int k = 0; k < randomStarts; k++)
            Simulate(k % 4 == 3 ? search.ScatterInLogarithms(initial) : search.Scatter(initial, k), Sinks);
    }

    /// <summary>Follows a solution from where a cycle may be. If that is near a state of rest, coming nearer does not end it.</summary>
    public void SimulateFrom(double[] start) =>
        Simulate(start, Sinks.FindAll(sink => Vectors.ScaledDistance(sink, start, problem.Scales) > SmallCycle), isAwaited: false);

    /// <summary>Tries a cycle of other parameter values as a guess.</summary>
    public void AddCycleNear(Orbit orbit) => Solve(OrbitSamples.Guess(orbit, [parameter]));

    /// <summary>Gives long runs to solutions that have not settled.</summary>
    public void AwaitWanderers()
    {
        // In the plane a solution that is slow to settle can only be nearing an equilibrium or a cycle.
        bool MayLearnMore() => motion is null or AttractorKind.Undecided && (problem.Dimension > 2 || Equilibria.Count + Cycles.Count == 0);
        while (longRuns < Math.Min(MostWanderers, wanderers.Count) && MayLearnMore())
        {
            var (attractor, last) = new LongRun(field, problem).From(wanderers[longRuns++], parameter);
            wasted = Math.Min(wasted, WastedIntervals / 2);
            if (attractor is null)
                AddEquilibriumNear(last);
            else if (attractor.Kind == AttractorKind.Unbounded)
                hasEscaped |= longRuns == 1;
            else if (attractor.Kind == AttractorKind.Chaotic || !EndsOnCycle(new(field, problem, patient: true), last, Sinks, StepsFor(attractor.Kind)))
                motion = attractor.Kind;
        }

        static int StepsFor(AttractorKind kind) => kind == AttractorKind.Quasiperiodic ? RecurrenceFinder.QuickSteps : PatientSteps;
    }

    private static bool Passes(Cycle cycle, double[] state, double[] scales)
    {
        double[] swings = [.. scales.Select((scale, i) => cycle.Maximum[i] - cycle.Minimum[i] + (RecurrenceFinder.LeastSwing * scale))];
        double[] Scaled(Func<int, double> value) => [.. swings.Select((swing, i) => value(i) / swing)];
        return Polygon.Holds([.. cycle.Orbit!.Times.Select((_, k) => Scaled(i => cycle.Orbit.Values[i][k]))], Scaled(i => state[i]), NearCycle);
    }

    /// <summary>Just past a supercritical Hopf point a cycle attracts too slowly to be simulated, but the normal form gives it: |z|² = -μ / ωl₁.</summary>
    private void AddCycleRound(BranchPoint focus)
    {
        Complex leading = focus.Eigenvalues[0];
        double frequency = Math.Abs(leading.Imaginary);
        if (focus.UnstableDimension != 2 || !(leading.Real < WeakGrowth * frequency)
            || HopfNormalForm.At(field, focus.State.AsSpan(), problem.Scales, frequency) is not { FirstLyapunov: < 0 } form)
        {
            return;
        }
        double size = 2 * Math.Sqrt(-leading.Real / (frequency * form.FirstLyapunov));
        double[] mesh = PiecewiseOrbit.EvenPositions(MeshMonitor.FewestIntervals, Math.Tau / frequency / MeshMonitor.FewestIntervals);
        Solve(BranchSwitch.Ellipse(new(new(SpecialKind.HB, focus, 0), [.. focus.State, parameter], [], form), size, mesh));
    }

    private void Simulate(double[] start, List<double[]> sinks, bool isAwaited = true)
    {
        int known = sinks.Count;
        if (problem.Cancellation.IsCancellationRequested || EndsOnCycle(quick, start, sinks, RecurrenceFinder.QuickSteps))
            return;
        if (sinks.Count > known)
            AddEquilibriumNear(sinks[^1]);
        else if (quick.RanOutOfSteps && isAwaited)
            wanderers.Add(quick.State);
    }

    private bool EndsOnCycle(RecurrenceFinder finder, double[] start, List<double[]> sinks, int steps)
    {
        int guesses = 0;
        foreach (RecurrenceFinder.Repeat repeat in finder.Repeats(start, sinks, _ => false, steps))
        {
            if (cycles.Exists(known => Passes(known.Cycle!, repeat.State, problem.Scales)))
                return true;
            if (guesses++ < MostGuessesPerStart && wasted < WastedIntervals
                && finder.Discretize(repeat, parameter) is { } guess && Solve(guess, attracts: true))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether a guess leads to a stable cycle. Where the multipliers cannot tell, it is enough that it has attracted a simulation.</summary>
    private bool Solve(double[] guess, bool attracts = false)
    {
        const int SamplesPerInterval = 2;
        int intervals = OrbitLayout.Of(guess.Length, problem.Dimension, 1).Intervals;
        BranchPoint? point = intervals * Math.Pow(problem.Dimension, 2) < MostEntries && corrector.Correct(guess) is { } solution
            ? CycleSystem.ToPoint(OrbitFrame.Of(solution), FloquetSpectrum.Of(solution), SamplesPerInterval)
            : null;
        if (point is null || !(point.Stable || (attracts && point.Stability == Stability.Undecided)))
        {
            wasted += attracts ? intervals : 0;
            return false;
        }
        if (cycles.Exists(known => IsSame(known, point)))
            return true;
        cycles.Add(point);
        if (counts(point))
            Cycles.Add(point);

        // A simulation finds one of several mirror images by chance.
        foreach (Symmetry symmetry in symmetries ??= Symmetry.Find(field, problem.Scales))
            AddCycleNear(symmetry.Image(point.Cycle!.Orbit!));
        return true;
    }

    /// <summary>Two stable cycles have an unstable solution between them, so they cannot be as alike as two rough computations of one.</summary>
    private bool IsSame(BranchPoint a, BranchPoint b) =>
        Signature.BetweenCycles(a, b, problem) < NearCycle && Passes(a.Cycle!, [.. b.State], problem.Scales);
}
