using Continuation.Attractors;
using Continuation.Regions;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>The search for what is stable at one place of a plane. It takes guesses from the curves nearby and from other probes.</summary>
internal sealed class RegionProbe
{
    // The centre of a face that covers this part of the plane gets many random starts. Other places get few, and try its solutions.
    private const double Large = 0.005;
    private const int ManyStarts = 8, FewStarts = 2;

    // In a face with less clearance than this, the cycles of nearby curves are followed for so many steps.
    private const double Thin = 0.003;
    private const int MostSteps = 8;

    // Unless they move so many times as far from the place as they began.
    private const double Straying = 2;

    private const int MostCurves = 3;

    // The solutions of a curve further away than this part of the plane are no better starts than any other.
    private const double Nearby = 0.15;

    // Starts lie this part of a critical cycle's size inside and outside it. The stable cycle that it turns into lies one way or the other.
    private const double BesideCycle = 0.1;

    private readonly TracedDiagram plane;
    private readonly Problem slice;
    private readonly Publisher publisher;
    private readonly Inventory inventory;
    private readonly HashSet<BranchPoint> tried = new(ReferenceEqualityComparer.Instance);
    private readonly double first, second;

    public RegionProbe(TracedDiagram plane, Publisher publisher, Face face, PlanePoint spot)
    {
        (this.plane, this.publisher, Face, Position, (first, second)) = (plane, publisher, face, spot, spot.Parameters(plane.Problem));
        slice = plane.Problem.Slice(0, second);
        inventory = new(slice, first, point => Publish(point).Physical);
    }

    public Face Face { get; }

    public PlanePoint Position { get; }

    /// <summary>In the variables that are followed.</summary>
    public BranchPoint[] Solutions => [.. inventory.Equilibria, .. inventory.Cycles];

    /// <summary>With the solutions that are not physical, which a curve on the edge of the physical domain may give birth to.</summary>
    public (int, int) AllStable => inventory.AllStable;

    public BranchPoint Place => BranchPoint.Place(first, second);

    private int CycleCount => inventory.Cycles.Count + (inventory.Motion == AttractorKind.Periodic ? 1 : 0);

    public RegionSample Sample => plane.Options.Cycles
        ? new([first, second], inventory.Equilibria.Count, CycleCount, inventory.Motion)
        : new([first, second], inventory.Equilibria.Count, null, null);

    /// <summary>The stable solutions as results, without their orbits.</summary>
    public IEnumerable<BranchPoint> Published => Solutions.Select(Publish)
        .Select(point => point.Cycle is null ? point : point with { Cycle = point.Cycle with { Orbit = null } })
        .OrderBy(point => (point.Cycle?.Period, point.State[0]));

    /// <summary>Whether the same is stable at both. Cycles that wind differently round a forcing or an angle cannot turn into each other.</summary>
    public bool AgreesWith(RegionProbe other) =>
        (Sample.StableEquilibria, Sample.StableCycles) == (other.Sample.StableEquilibria, other.Sample.StableCycles)
        && (inventory.Cycles.Count != other.inventory.Cycles.Count || Windings().SequenceEqual(other.Windings()));

    public void Search()
    {
        plane.Problem.OnPoint?.Invoke("regions");
        BranchPoint[] critical = [.. plane.Branches.Select(curve => Nearest(curve, _ => true)).OfType<BranchPoint>().OrderBy(Distance)];
        var hints = critical.Where(point => point.Cycle is null).Take(MostCurves).Select(point => point.State.ToArray());
        inventory.FindEquilibria([.. hints], Face.Area > Large);
        if (!plane.Options.Cycles)
            return;
        inventory.SimulateWidely(Position == Face.Centre && Face.Area > Large ? ManyStarts : FewStarts);
        IEnumerable<BranchPoint> cycles = critical.Where(point => point is { Cycle: not null, Eigenvalues.IsEmpty: true } && Distance(point) < Nearby);
        foreach (BranchPoint point in cycles.Take(MostCurves))
        {
            foreach (double factor in (double[])[1 + BesideCycle, 1 - BesideCycle])
                inventory.SimulateFrom([.. point.Cycle!.Mean.Zip(point.State, (mean, value) => mean + (factor * (value - mean)))]);
        }
        if (Face.Clearance < Thin)
            FollowCriticalCycles();
        inventory.ClassifyUnsettled();
    }

    /// <summary>Looks for the counterparts of solutions that are stable elsewhere.</summary>
    public void TryGuesses(IEnumerable<BranchPoint> solutions)
    {
        foreach (BranchPoint solution in solutions.Where(solution => !plane.Problem.Cancellation.IsCancellationRequested && tried.Add(solution)))
        {
            int known = inventory.Cycles.Count;
            if (solution.Cycle is null)
                inventory.AddEquilibriumNear([.. solution.State]);
            else
                inventory.SimulateFrom([.. solution.State]);
            if (solution.Cycle is not null && inventory.Cycles.Count == known)
                inventory.AddCycleNear(solution);
        }
    }

    /// <summary>So near its bifurcation a cycle attracts slowly and from nearby only. It is reached along its branch, from the curve's own orbit.</summary>
    private void FollowCriticalCycles()
    {
        IEnumerable<BranchPoint> stored = plane.Branches.Select(curve => Nearest(curve, point => point is { Cycle.Orbit: not null, Eigenvalues.IsEmpty: true }))
            .OfType<BranchPoint>().Where(point => Distance(point) < Nearby).OrderBy(Distance).Take(MostCurves);
        foreach (BranchPoint point in stored.TakeWhile(_ => !slice.Cancellation.IsCancellationRequested))
        {
            IEnumerable<BranchPoint> passages = slice.IsMap || point.Cycle!.Segments is not null
                ? [point]
                : CycleRecovery.Passages(slice, point with { Parameters = [point.Parameters[0]] }, first, MostSteps, Straying);
            foreach (BranchPoint cycle in passages.Where(cycle => cycle.Stable))
                inventory.AddCycleNear(cycle);
        }
    }

    private IEnumerable<(int, int)> Windings() =>
        inventory.Cycles.Select(Publish).Select(point => (point.Cycle!.ForcingPeriods, point.Cycle.Rotations)).Order();

    private double Distance(BranchPoint point) => Position.DistanceTo(PlanePoint.Of(plane.Problem, point));

    private BranchPoint? Nearest(TracedBranch curve, Func<BranchPoint, bool> suits) =>
        curve.Points.Where(point => suits(point) && CurveBorders.MayBoundStability(curve, point)).MinBy(Distance);

    private BranchPoint Publish(BranchPoint point)
    {
        lock (publisher)
            return publisher.Publish(point with { Parameters = [first, second] });
    }
}
