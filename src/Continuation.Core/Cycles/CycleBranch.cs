using Continuation.Cycles.Collocation;
using Continuation.Cycles.Detectors;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.Homoclinic;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>The definition of a branch of cycles, and the ways to start one.</summary>
internal sealed class CycleBranch
{
    public static readonly Cause NoIsolatedCycle = new(
        DiagnosticCode.Degenerate,
        Stakes.Here,
        "No isolated cycle is born at the degenerate Hopf point at {place}. Change another parameter a little to unfold it.");

    public static readonly Cause SwitchFailed = new(
        DiagnosticCode.StartFailed, Stakes.Nearby, "No cycle converged beside the {detail} point at {place}. Try a narrow range around it.");

    // A cycle that repeats within itself to this part of its amplitude is a shorter one run through several times.
    private const double Repeats = 1e-3;

    // Simulation finds at most so many turns of one.
    private const int MostTurns = 32;

    // So many Hopf points' branches each get a whole budget of work; more of them share.
    private const int HopfPointsPerBudget = 3;

    private readonly CycleSystem system;
    private readonly CycleRefiner refiner;
    private readonly MeshKeeper mesh;

    /// <param name="problem">The problem.</param>
    /// <param name="equilibriumMarks">The special points of equilibria that the branch may end at.</param>
    /// <param name="doublings">How many doublings lead to the branch.</param>
    /// <param name="atlas">If given, the branch ends where it runs into one of these.</param>
    public CycleBranch(Problem problem, IReadOnlyList<Bifurcation> equilibriumMarks, int doublings = 0, Atlas? atlas = null)
    {
        (system, refiner, Branch) = (new(problem), new(problem), new(BranchKind.Cycle) { Doublings = doublings });
        var corrector = new Corrector(system);
        var finder = new PassageFinder(corrector, CycleSystem.Describe, new(problem, BranchKind.Cycle));
        mesh = new(corrector, MeshDemand.UsualLoad(problem, doublings));
        int sharing = Math.Max(1, equilibriumMarks.OfType<HopfPoint>().Count() / HopfPointsPerBudget);
        long allowance = (OrbitBudgets.WorkPerBranch(problem) << Math.Max(0, doublings - 2)) / sharing;
        Definition = new()
        {
            Problem = problem,
            Activity = doublings == 0 ? "cycles" : $"cycles of period {1 << doublings}",
            Corrector = corrector,
            Describe = CycleSystem.Describe,
            OrbitEvery = 4,
            Detectors =
            [
                new CycleBranchPointDetector(problem, refiner),
                new CycleFoldDetector(problem, refiner),
                new PeriodDoublingDetector(problem, refiner),
                new TorusDetector(problem, refiner),
            ],
            NewAdaptation = () => new CycleAdaptation(system, mesh),
            NewEndRules = (start, branch) =>
            [
                new PeriodDivides(start),
                new Revisit(finder, branch, atlas),
                new ShrinksToPoint(start, new HopfArrival(problem, equilibriumMarks)),
                new UnboundedPeriod(start, new SnicLimit(equilibriumMarks), new LoopLimit(problem)),
                OrbitBudgets.OfSize(problem),
                new Obstacle(problem, system),
                OrbitBudgets.OfWork(() => Work, allowance),
                doublings > 1 ? new CascadeBudget() : Budget.OfSteps(),
            ],
        };
    }

    public BranchDefinition Definition { get; }

    public TracedBranch Branch { get; }

    /// <summary>The effort spent so far; see <see cref="OrbitBudgets"/>.</summary>
    public long Work => system.Work + refiner.Work;

    public static double FirstStep(ContinuationPoint start) => CycleAdaptation.FirstStep * OrbitFrame.Of(start).Amplitude;

    /// <summary>Follows the branch that is born at a Hopf point, a period doubling or, to the given side, a branch point, and yields its points.</summary>
    public IEnumerable<Stop> BornAt(Bifurcation mark, int side)
    {
        Branch.Start = new(mark is HopfPoint ? EndReason.Hopf : EndReason.Joined, Mark: mark);
        Branch.Stops.Add(new(mark.AsCycle(), mark));
        var branchSwitch = new BranchSwitch(system, Definition.Corrector);
        if ((mark is HopfPoint hopf ? branchSwitch.FromHopf(hopf) : branchSwitch.FromCycle(mark, side, mesh)) is var (first, offset))
        {
            first = mesh.Sharpen(first);
            Branch.Add(CycleSystem.Describe(first, withOrbit: true));
            return Branch.Stops.ToArray().Concat(new Runner(Definition, Branch, first, offset).Run());
        }
        Branch.Finish(
            system.Problem.Cancellation.IsCancellationRequested ? Ending.Interruption.End()
            : branchSwitch.LeavesRange ? Ending.Range
            : mark is HopfPoint { Form.FirstLyapunov: 0 or double.NaN } ? NoIsolatedCycle.End()
            : SwitchFailed.End(mark.Kind));
        return Branch.Stops;
    }

    /// <summary>Corrects a rough cycle, and cuts it to its least period.</summary>
    public ContinuationPoint? Correct(double[] guess, bool fixesParameter = true)
    {
        if (mesh.Correct(guess, fixesParameter) is not { } point)
            return null;
        var frame = OrbitFrame.Of(point);
        int turns = Enumerable.Range(2, MostTurns - 1).LastOrDefault(parts => frame.AsymmetryIn(parts) < Repeats);
        return turns == 0 ? point : mesh.Correct(frame.FirstPart(turns), fixesParameter);
    }

    /// <summary>Follows the branch through a corrected cycle, both ways.</summary>
    public void FollowThrough(ContinuationPoint start)
    {
        start = mesh.Sharpen(Definition.StepOffBifurcation(start, FirstStep(start)));
        Definition.FollowBothWays(Branch, start, FirstStep(start));
    }
}
