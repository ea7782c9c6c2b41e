using System.Numerics;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Hybrid;
using Continuation.Identity;
using Continuation.Maps;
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

    // So many solutions that a rough run has not settled are examined.
    private const int MostExamined = 2;

    // In scaled variables, from an equilibrium or the initial values.
    private const double Beside = 0.03;

    // A cycle nearer than this to a state of rest could be taken for a solution on its way there.
    private const double SmallCycle = 0.12;

    // A focus whose growth is below this part of its frequency is near a Hopf point.
    private const double WeakGrowth = 0.05;

    // Two stable cycles have an unstable solution between them, so they cannot be as alike as this.
    private const double SameCycle = 0.02;

    // Periodic points have no mesh, so two computations agree far better than this.
    private const double SamePoints = 1e-5;

    private readonly Problem problem;
    private readonly double parameter;
    private readonly Func<BranchPoint, bool> counts;
    private readonly VectorField equations;
    private readonly EquilibriumSearch search;
    private readonly FlowSolver solver;
    private readonly MapProblem? map;
    private readonly PeriodicFamilies? families;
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
        map = problem.IsMap ? MapProblem.Of(problem) : problem.IsHybrid ? new ReturnMap(problem) : null;
        families = map is null ? null : new(map);
        Dynamics dynamics = problem.IsMap ? new MapDynamics(map!, families!) : new FlowDynamics(problem);
        (census, states) = (new(dynamics, problem.WorkPerBranch), new(problem.Scales));
    }

    public List<BranchPoint> Equilibria { get; } = [];

    /// <summary>Each has its orbit.</summary>
    public List<BranchPoint> Cycles { get; } = [];

    /// <summary>What else there is. A solution that runs off or does not settle is reported only where nothing is stable.</summary>
    public AttractorKind? Motion
    {
        get
        {
            if (motion is not (null or AttractorKind.Undecided))
                return motion;
            if (Equilibria.Count + Cycles.Count > 0)
                return null;
            return motion ?? (hasEscaped ? AttractorKind.Unbounded : AllStable == (0, 0) ? AttractorKind.Undecided : null);
        }
    }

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
        if (problem.IsForced)
            return;
        BranchPoint? point = problem.IsMap ? FixedPointNear(guess) : solver.Equilibrium(guess, parameter);
        if (point is null || equilibria.Exists(known => IsSame(known, point)))
            return;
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
    public void SimulateFrom(double[] start) => Add(RunRoughly(start, Known(apartFrom: start)));

    /// <summary>Tries a cycle of other parameter values as a guess.</summary>
    public void AddCycleNear(BranchPoint cycle)
    {
        if (!IsPeriodicPoint(cycle))
        {
            AddCycle(OrbitSamples.Guess(cycle.Cycle!.Orbit!, [parameter]));
        }
        else if (families!.Stable(MapProblem.Solution(cycle, parameter), double.PositiveInfinity) is { } solution)
        {
            Add(LimitSet.OfCycle(families.Describe(solution), solution));
        }
    }

    /// <summary>Examines solutions that have not settled, until one is classified.</summary>
    public void ClassifyUnsettled()
    {
        // In the plane a solution that is slow to settle can only be nearing an equilibrium or a cycle.
        bool MayLearnMore() =>
            motion is null or AttractorKind.Undecided && (!problem.IsPlanar || Equilibria.Count + Cycles.Count == 0);
        foreach (LimitSet rough in provisional.Take(MostExamined).TakeWhile(_ => MayLearnMore()))
        {
            LimitSet found = census.RunAccurately(parameter, rough, Known());
            if (found.Kind == AttractorKind.Unbounded)
                hasEscaped |= ReferenceEquals(rough, provisional[0]);
            else if (!Add(found) && counts(found.Place(parameter)))
                motion = found.Kind;
        }
    }

    private BranchPoint? FixedPointNear(double[] guess) =>
        families![1].AtSameParameter([.. guess, parameter]) is { } fixedPoint ? families.Describe(fixedPoint) : null;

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

    private LimitSet RunRoughly(double[] start, KnownSolutions known)
    {
        unsettled.ForEach(known.AddUnsettled);
        LimitSet found = census.RunRoughly(parameter, start, known);
        if (found.IsUnsettled)
            unsettled.Add(found.Extent);
        return found;
    }

    private LimitSet Simulate(double[] start, KnownSolutions known)
    {
        LimitSet found = RunRoughly(start, known);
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
            foreach (Symmetry symmetry in symmetries ??= map is null ? Symmetry.Find(equations, problem.Scales) : [])
            {
                if (problem.Model.Outputs.IsEmpty && symmetry.HoldsOn(point, problem))
                    Add(found with { Point = symmetry.Image(point) });
                else
                    AddCycle(OrbitSamples.Guess(symmetry.Image(orbit), [parameter]));
            }
        }
        return found.IsKnown || found.Point is not null;
    }

    /// <summary>No simulation has reached this guess, so its multipliers must show that it is stable.</summary>
    private void AddCycle(double[] guess)
    {
        if (solver.Cycle(guess) is { Point.Stable: true } cycle)
            Add(cycle);
    }

    /// <summary>
    /// Just past a supercritical Hopf point a cycle attracts too slowly to be simulated, but the normal form gives it:
    /// |z|² = -μ / ωl₁.
    /// </summary>
    private void AddCycleRound(BranchPoint focus)
    {
        Complex leading = focus.Eigenvalues[0];
        double frequency = Math.Abs(leading.Imaginary);
        if (problem.IsMap || focus.UnstableDimension != 2 || !(leading.Real < WeakGrowth * frequency)
            || HopfNormalForm.At(equations, focus.State.AsSpan(), problem.Scales, frequency) is not { FirstLyapunov: < 0 } form)
        {
            return;
        }
        double size = 2 * Math.Sqrt(-leading.Real / (frequency * form.FirstLyapunov));
        double[] mesh =
            PiecewiseOrbit.EvenPositions(MeshMonitor.FewestIntervals, Math.Tau / frequency / MeshMonitor.FewestIntervals);
        AddCycle(BranchSwitch.Ellipse(new(new(SpecialKind.HB, focus, 0), [.. focus.State, parameter], [], form), size, mesh));
    }

    private bool IsPeriodicPoint(BranchPoint point) => problem.IsMap || point.Cycle?.Segments is not null;

    /// <summary>
    /// Waves that travel opposite ways have one signature, so the one must also pass through the other's state.
    /// </summary>
    private bool IsSame(BranchPoint a, BranchPoint b)
    {
        if (IsPeriodicPoint(a) && IsPeriodicPoint(b))
        {
            double[] u = MapProblem.Solution(a, parameter), other = MapProblem.Solution(b, parameter);
            PeriodicFamily family = families!.Of(u);
            if (u.Length != other.Length)
                return false;
            Frame frame = family.System.FrameAt(u);
            return frame.Distance(family.InPhaseWith(other, u, frame), u) < SamePoints;
        }

        if (a.Cycle is null)
            return RootFinder.AreSame(a.State.AsSpan(), b.State.AsSpan(), problem.Scales);
        double[] swings =
            [.. problem.Scales.Select((scale, i) => a.Cycle.Maximum[i] - a.Cycle.Minimum[i] + (Dynamics.LeastSwing * scale))];
        return Signature.BetweenCycles(a, b, problem) < SameCycle && Polygon.Holds(a.Cycle.Orbit!, b.State, swings, SameCycle);
    }
}
