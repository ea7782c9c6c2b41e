using System.Numerics;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>
/// All that is stable at one place, where there are no branches to go by: in a region of a plane, for a phase response, or
/// in a phase plane. Equilibria are searched for, and the census supplies the rest. It serves one thread at a time.
/// </summary>
internal sealed class Inventory
{
    private const int RootStarts = 8;
    private const int MostSources = 8;

    // So many solutions that a glance has not settled are examined.
    private const int MostExamined = 2;

    // In scaled variables, from an equilibrium or the initial values.
    private const double Beside = 0.03;

    // A cycle nearer than this to a state of rest could be taken for a solution on its way there.
    private const double SmallCycle = 0.12;

    // A focus whose growth is below this part of its frequency is near a Hopf point.
    private const double WeakGrowth = 0.05;

    // Two stable cycles have an unstable solution between them, so they cannot be as alike as this.
    private const double SameCycle = 0.02;

    private readonly Problem problem;
    private readonly double parameter;
    private readonly Func<BranchPoint, bool> counts;
    private readonly VectorField equations;
    private readonly EquilibriumSearch search;
    private readonly FlowSolver solver;
    private readonly Census census;
    private readonly RandomStates states;
    private readonly List<BranchPoint> equilibria = [], cycles = [];
    private readonly List<LimitSet> provisional = [];
    private readonly List<Extent> unsettled = [];
    private AttractorKind? motion;
    private Symmetry[]? symmetries;
    private bool hasEscaped;

    /// <param name="problem">A problem in one parameter.</param>
    /// <param name="parameter">Its value.</param>
    /// <param name="counts">Whether a stable solution is of interest.</param>
    public Inventory(Problem problem, double parameter, Func<BranchPoint, bool> counts)
    {
        (this.problem, this.parameter, this.counts, equations) = (problem, parameter, counts, problem.NewField());
        equations.SetFree([parameter]);
        (search, solver) = (new(problem.Model, equations, problem.Scales, problem.Cancellation), new(problem, equations));
        (census, states) = (new(new FlowDynamics(problem), problem.WorkPerBranch), new(problem.Scales));
    }

    public List<BranchPoint> Equilibria { get; } = [];

    /// <summary>Each has its orbit.</summary>
    public List<BranchPoint> Cycles { get; } = [];

    /// <summary>
    /// What else there is. A solution that runs off or does not settle is news only where nothing is stable.
    /// </summary>
    public AttractorKind? Motion => motion is not (null or AttractorKind.Undecided) ? motion
        : Equilibria.Count + Cycles.Count > 0 ? null
        : motion ?? (hasEscaped ? AttractorKind.Unbounded : AllStable != (0, 0) ? null : AttractorKind.Undecided);

    /// <summary>The numbers of stable equilibria and cycles, with those that do not count.</summary>
    public (int, int) AllStable => (equilibria.Count(rest => rest.Stable), cycles.Count);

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
        if (problem.IsForced || solver.Equilibrium(guess, parameter) is not { } point
            || equilibria.Exists(known => RootFinder.AreOne(known.State.AsSpan(), point.State.AsSpan(), problem.Scales)))
        {
            return;
        }
        equilibria.Add(point);
        if (point.Stable && counts(point))
            Equilibria.Add(point);
    }

    /// <summary>
    /// Simulates from the initial values, from beside every unstable equilibrium, and from so many random states.
    /// </summary>
    public void SimulateWidely(int randomStarts)
    {
        double[] initial = [.. problem.Model.InitialValues];

        // A random start may run off from where the model was never meant to be.
        hasEscaped = Simulate(states.Near(initial, Beside), Known()).Kind == AttractorKind.Unbounded;
        foreach (BranchPoint source in equilibria.Where(rest => !rest.Stable && counts(rest)).Take(MostSources).ToArray())
        {
            double[] centre = [.. source.State], start = Vectors.Along(centre, Beside, Vectors.Difference(states.Scatter(centre, 1), centre));
            AddCycleRound(source);
            Simulate(start, Known());

            // A saddle leads two ways.
            if (source.Eigenvalues[0].Imaginary == 0)
                Simulate(Vectors.Along(centre, -1, Vectors.Difference(start, centre)), Known());
        }
        for (int k = 0; k < randomStarts; k++)
            Simulate(k % 4 == 3 ? states.ScatterInLogarithms(initial) : states.Scatter(initial, k), Known());
    }

    /// <summary>
    /// Follows a solution from where a cycle may be. Coming near a weak focus, or nearer to a state of rest beside the
    /// start, does not end it.
    /// </summary>
    public void SimulateFrom(double[] start) => Add(Glance(start, Known(apartFrom: start)));

    /// <summary>Tries a cycle of other parameter values as a guess.</summary>
    public void AddCycleNear(Orbit orbit) => AddCycle(OrbitSamples.Guess(orbit, [parameter]));

    /// <summary>Examines solutions that have not settled, until one is named.</summary>
    public void ExamineRest()
    {
        // In the plane a solution that is slow to settle can only be nearing an equilibrium or a cycle.
        bool MayLearnMore() =>
            motion is null or AttractorKind.Undecided && (problem.Dimension > 2 || Equilibria.Count + Cycles.Count == 0);
        foreach (LimitSet rough in provisional.Take(MostExamined).TakeWhile(_ => MayLearnMore()))
        {
            LimitSet found = census.Examine(parameter, rough, Known());
            if (found.Kind == AttractorKind.Unbounded)
                hasEscaped |= ReferenceEquals(rough, provisional[0]);
            else if (!Add(found) && counts(found.Place(parameter)))
                motion = found.Kind;
        }
    }

    private KnownSolutions Known(double[]? apartFrom = null)
    {
        var known = new KnownSolutions(problem);

        // Near a Hopf point the basin of a focus may be tiny, and a large cycle may pass close by.
        static bool IsWeak(Complex leading) => -leading.Real < WeakGrowth * Math.Abs(leading.Imaginary);
        bool IsApart(BranchPoint rest) => apartFrom is null
            || (!IsWeak(rest.Eigenvalues[0]) && Vectors.ScaledDistance(rest.State.AsSpan(), apartFrom, problem.Scales) > SmallCycle);
        foreach (BranchPoint point in equilibria.Where(rest => rest.Stable && IsApart(rest)).Concat(cycles))
            known.Add(point);
        return known;
    }

    private LimitSet Glance(double[] start, KnownSolutions known)
    {
        unsettled.ForEach(known.AddUnsettled);
        LimitSet found = census.Glance(parameter, start, known);
        if (found.IsUnsettled)
            unsettled.Add(found.Extent);
        return found;
    }

    private LimitSet Simulate(double[] start, KnownSolutions known)
    {
        LimitSet found = Glance(start, known);
        if (!Add(found) && found is { Kind: not AttractorKind.Unbounded, HasFailed: false })
            provisional.Add(found);
        return found;
    }

    /// <summary>Returns whether it is among the equilibria and cycles.</summary>
    private bool Add(LimitSet found)
    {
        if (found.Point is { Cycle: null })
            AddEquilibriumNear(found.State);
        if (found.Point is { Cycle.Orbit: { } orbit } point && !cycles.Exists(known => IsSame(known, point)))
        {
            cycles.Add(point);
            if (counts(point))
                Cycles.Add(point);

            // A simulation finds one of several mirror images by chance.
            foreach (Symmetry symmetry in symmetries ??= Symmetry.Find(equations, problem.Scales))
            {
                if (problem.Model.Outputs.IsEmpty && symmetry.HoldsOn(point, problem))
                    Add(found with { Point = symmetry.Image(point) });
                else
                    AddCycleNear(symmetry.Image(orbit));
            }
        }
        return found.IsKnown || found.Point is not null;
    }

    /// <summary>With no simulation to vouch for it, the multipliers must show that it is stable.</summary>
    private void AddCycle(double[] guess)
    {
        if (solver.Cycle(guess) is { Point.Stable: true } cycle)
            Add(cycle);
    }

    /// <summary>
    /// Just past a supercritical Hopf point a cycle attracts too slowly to be simulated, but the normal form gives it: |z|²
    /// = -μ / ωl₁.
    /// </summary>
    private void AddCycleRound(BranchPoint focus)
    {
        Complex leading = focus.Eigenvalues[0];
        double frequency = Math.Abs(leading.Imaginary);
        if (focus.UnstableDimension != 2 || !(leading.Real < WeakGrowth * frequency)
            || HopfNormalForm.At(equations, focus.State.AsSpan(), problem.Scales, frequency) is not { FirstLyapunov: < 0 } form)
        {
            return;
        }
        double size = 2 * Math.Sqrt(-leading.Real / (frequency * form.FirstLyapunov));
        double[] mesh =
            PiecewiseOrbit.EvenPositions(MeshMonitor.FewestIntervals, Math.Tau / frequency / MeshMonitor.FewestIntervals);
        AddCycle(BranchSwitch.Ellipse(new(new(SpecialKind.HB, focus, 0), [.. focus.State, parameter], [], form), size, mesh));
    }

    /// <summary>
    /// Waves that travel opposite ways have one signature, so the one must also pass through the other's state.
    /// </summary>
    private bool IsSame(BranchPoint a, BranchPoint b)
    {
        Orbit orbit = a.Cycle!.Orbit!;
        double[] swings =
            [.. problem.Scales.Select((scale, i) => a.Cycle.Maximum[i] - a.Cycle.Minimum[i] + (Dynamics.LeastSwing * scale))];
        double[] Scaled(Func<int, double> value) => [.. swings.Select((swing, i) => value(i) / swing)];
        return Signature.BetweenCycles(a, b, problem) < SameCycle
            && Polygon.Holds([.. orbit.Times.Select((_, k) => Scaled(i => orbit.Values[i][k]))], Scaled(i => b.State[i]), SameCycle);
    }
}
