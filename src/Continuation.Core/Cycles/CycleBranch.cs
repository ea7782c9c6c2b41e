using Continuation.Cycles.Collocation;
using Continuation.Cycles.Detectors;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.Homoclinic;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>The definition of a branch of cycles, and the ways to start one.</summary>
/// <param name="problem">The problem.</param>
/// <param name="equilibriumBifurcations">The special points of equilibria that the branch may end at.</param>
/// <param name="doublings">How many doublings lead to the branch.</param>
/// <param name="atlas">If given, the branch ends where it runs into one of these.</param>
internal sealed class CycleBranch(Problem problem, IReadOnlyList<Bifurcation> equilibriumBifurcations, int doublings = 0, Atlas? atlas = null)
{
    public static readonly Cause NoIsolatedCycle = new(
        DiagnosticCode.Degenerate,
        Impact.IfNotUnstable,
        "No isolated cycle is born at the degenerate Hopf point at {place}. Change another parameter a little to unfold it.");

    public static readonly Cause SwitchFailed = new(
        DiagnosticCode.StartFailed, Impact.IfOneCrossingAway, "No cycle converged beside the {detail} point at {place}. Try a narrow range around it.");

    public static readonly Cause FoldPassed = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "The first cycle beside the Hopf point at {place} has the other stability than its Lyapunov coefficient gives. "
        + "A fold of cycles lies between the two, too near to be located.");

    // A cycle that repeats within itself to this part of its amplitude is a shorter one run through several times.
    private const double Repeats = 1e-3;

    // On a poor mesh it may repeat only to this part.
    private const double RoughlyRepeats = 0.05;

    // Simulation finds at most so many turns of one.
    private const int MostTurns = 32;

    // A value that a mesh leaves at or below zero is raised to this part of the variable's peak, for Newton's method to put right in logarithms.
    private const double LeastValue = 1e-12;

    private (BranchDefinition Definition, MeshController Mesh)? plain;

    public BranchDefinition Definition => Plain.Definition;

    public TracedBranch Branch { get; init; } = new(BranchKind.Cycle) { Doublings = doublings };

    /// <summary>Whether the branch is followed without detecting bifurcations.</summary>
    public bool SkipsDetection { get; init; }

    /// <summary>The work after which an unstable stretch is set aside.</summary>
    public long UnstableWork { get; init; } = long.MaxValue;

    /// <summary>The work after which it is set aside even if it seems about to end or to turn stable.</summary>
    public long MostUnstableWork { get; init; } = long.MaxValue;

    /// <summary>End rules to be asked before the usual ones.</summary>
    public EndRule[] FirstRules { get; init; } = [];

    /// <summary>The slow passage of the orbit last corrected or followed, if it has one.</summary>
    public SlowPassage? Passage => Plain.Mesh.Passage;

    private (BranchDefinition Definition, MeshController Mesh) Plain => plain ??= Define(problem);

    public static double FirstStep(ContinuationPoint start) => CycleAdaptation.FirstStep * OrbitFrame.Of(start).Amplitude;

    /// <summary>
    /// Follows the branch that is born at a Hopf point, a period doubling or a branch point, and yields its points. The side
    /// is 1 or -1 at a branch point, and counts the waves of a Hopf point from 1.
    /// </summary>
    public IEnumerable<Vertex> BornAt(Bifurcation bifurcation, int side)
    {
        Branch.Start = new(bifurcation is HopfPoint ? EndReason.Hopf : EndReason.Joined, Bifurcation: bifurcation);
        Branch.Vertices.Add(new(bifurcation.AsCycle(), bifurcation));
        var branchSwitch = new BranchSwitch((CycleSystem)Definition.Corrector.System, Definition.Corrector);
        var start = bifurcation is HopfPoint hopf
            ? branchSwitch.FromHopf(hopf.Waves is [] ? hopf : hopf.OfWave(side - 1))
            : branchSwitch.FromCycle(bifurcation, side, Plain.Mesh);
        if (start is var (first, offset))
        {
            first = Plain.Mesh.RefineUntilClear(first);
            Branch.Add(CycleSystem.Describe(first, withOrbit: true));
            if (bifurcation is HopfPoint birth && BranchSwitch.IsPastFold(birth, first))
                Branch.Notes.Add(FoldPassed.At(bifurcation.Point));
            return Branch.Vertices.ToArray().Concat(new Runner(Definition, Branch, first, offset).Run());
        }
        Branch.Finish(
            problem.Cancellation.IsCancellationRequested ? Ending.Interruption.End()
            : branchSwitch.LeavesRange ? Ending.Range
            : bifurcation is HopfPoint { Form.FirstLyapunov: 0 or double.NaN } ? NoIsolatedCycle.End()
            : Passage is { IsDeep: true } ? SlowPassageLimit.Ending
            : SwitchFailed.End(bifurcation.Kind));
        return Branch.Vertices;
    }

    /// <summary>
    /// Corrects a rough cycle, and cuts it to its least period. If a population is scarce on it, that is done in logarithms.
    /// </summary>
    public ContinuationPoint? Correct(double[] guess, bool fixesParameter = true, Predicate<OrbitFrame>? isUnwanted = null)
    {
        int[] logged = ScarcePopulation.ToBeLogged(problem, guess);
        ContinuationPoint? cycle = null;
        if (logged.Length > 0)
            cycle = Correct(WithLogged(logged).Mesh, new OrbitFrame(problem, guess).Mapped(logged, Math.Log), fixesParameter);
        cycle ??= Correct(Plain.Mesh, guess, fixesParameter, isUnwanted);
        return cycle is null || SmoothCycles.MeetsEvent(cycle) ? null : cycle;
    }

    private static ContinuationPoint? Correct(MeshController mesh, double[] guess, bool fixesParameter, Predicate<OrbitFrame>? isUnwanted = null)
    {
        if (mesh.Correct(guess, fixesParameter, isUnwanted) is not { } point)
            return null;
        var frame = OrbitFrame.Of(point);
        for (int turns = MostTurns; turns >= 2; turns--)
        {
            double asymmetry = frame.AsymmetryIn(turns);
            if (!(asymmetry < RoughlyRepeats))
                continue;

            // The parent of a true multiple is unstable. A stable one shows that only the mesh's errors told the turns apart.
            ContinuationPoint? shorter = mesh.Correct(frame.FirstPart(turns), fixesParameter);
            if (asymmetry < Repeats || shorter?.Spectrum.Unstable == 0)
                return shorter is null ? null : Correct(mesh, shorter.U, fixesParameter);
        }
        return point;
    }

    /// <summary>
    /// Follows the branch through a corrected cycle, both ways. The way back is traced on its own, so that another thread can
    /// do it. If it comes near the first way, it is traced again after that one.
    /// </summary>
    public void FollowThrough(ContinuationPoint start, WorkerPool workers)
    {
        var (definition, mesh) = WithLogged(OrbitFrame.Of(start).Problem.Logged);
        start = mesh.RefineUntilClear(definition.StepOffBifurcation(start, FirstStep(start)));
        using var ahead = new Speculation<double, TracedBranch>(workers, (load, stop) => WayBack(start, load, stop)) { IsUrgent = true };
        double load = mesh.Load;
        ahead.Offer(load, problem.Cancellation);
        definition.FollowBothWays(Branch, start, FirstStep(start), () => Append(ahead.Take(load, problem.Cancellation)));
    }

    /// <summary>Goes on from the branch's end, if it was set aside there.</summary>
    public void Resume()
    {
        if (Branch.End.Resumption is var (point, step))
            new Runner(WithLogged(OrbitFrame.Of(point).Problem.Logged).Definition, Branch, point, step).RunToEnd();
    }

    private TracedBranch WayBack(ContinuationPoint start, double load, CancellationToken cancellation)
    {
        var back = new CycleBranch(problem with { Cancellation = cancellation }, equilibriumBifurcations, doublings, atlas)
        {
            UnstableWork = UnstableWork,
            FirstRules = FirstRules,
        };
        Problem charted = OrbitFrame.Of(start).Problem;
        var (definition, mesh) = back.WithLogged(charted.Logged);
        (mesh.Load, start) = (load, start with { Frame = new OrbitFrame(charted, start.U) });
        back.Branch.Add(back.Branch.Origin = definition.Describe(start, false));
        new Runner(definition, back.Branch, start.Reversed(), FirstStep(start)).RunToEnd();
        return back.Branch;
    }

    private bool Append(TracedBranch back)
    {
        double[][] Corners(TracedBranch way) => [.. way.Vertices.Select(vertex => Signature.OfCycle(vertex.Point, problem))];
        var (first, second) = (Corners(Branch), Corners(back));

        // Both ways leave the origin, and are apart from their second steps on.
        bool meets = second.Skip(2).SkipWhile(corner => Polygon.Distance(corner, second[0]) < 2 * Signature.SameCycle)
            .Any(corner => Polygon.Holds(first[..^1], corner, Signature.SameCycle));
        if (meets || back.End.Reason == EndReason.Closed || back.End.Retraces)
            return false;
        Branch.Vertices.AddRange(back.Vertices.Skip(1));
        Branch.Notes.AddRange(back.Notes);
        (Branch.End, Branch.Work) = (back.End, Branch.Work + back.Work);
        return true;
    }

    private (BranchDefinition Definition, MeshController Mesh) WithLogged(int[] logged) =>
        logged.Length == 0 ? Plain : Define(problem.InLogarithms(logged));

    /// <summary>The definition in the model's own variables, or with some in logarithms. Those can end at a loop, but not at a fold.</summary>
    private (BranchDefinition, MeshController) Define(Problem charted)
    {
        var (system, refiner) = (new CycleSystem(charted), new CycleRefiner(charted));
        var corrector = new Corrector(system);
        var finder = new PassageFinder(corrector, CycleSystem.Describe, new(problem, BranchKind.Cycle));
        var mesh = new MeshController(corrector, MeshDemand.UsualLoad(problem, doublings));

        // Each doubling doubles the cost of a step.
        long allowance = problem.WorkPerBranch << Math.Max(0, doublings - 2);
        EndRule[] AtEquilibria(ContinuationPoint start) => charted.Plain is not null ? [new UnboundedPeriod(start, new HomoclinicLimit(problem))] :
        [
            new ShrinksToPoint(start, new HopfArrival(problem, equilibriumBifurcations)),
            new UnboundedPeriod(start, new SnicLimit(equilibriumBifurcations), new HomoclinicLimit(problem)),
            OrbitBudgets.OfSize(problem),
        ];

        EndRule[] EndRules(ContinuationPoint start, TracedBranch branch) =>
        [
            .. FirstRules,
            new MultipleCover(start),
            new Revisit(finder, branch, atlas),
            .. AtEquilibria(start),
            new SlowPassageLimit(mesh),
            new Obstacle(charted, system),
            OrbitBudgets.OfWork(branch, allowance),
            doublings > 1 ? new CascadeBudget() : Budget.OfSteps(),
            new UnstableWorkLimit(branch, UnstableWork, MostUnstableWork, charted),
            new ScarcePopulation(ChangeVariables),
        ];

        var definition = new BranchDefinition
        {
            Problem = charted,
            Activity = doublings == 0 ? "cycles" : $"cycles of period {1 << doublings}",
            Corrector = corrector,
            Describe = CycleSystem.Describe,
            OrbitEvery = 4,
            Detectors = SkipsDetection ? [] :
            [
                new CycleBranchPointDetector(charted, refiner),
                new CycleFoldDetector(charted, refiner),
                new PeriodDoublingDetector(charted, refiner),
                new TorusDetector(charted, refiner),
            ],
            NewAdaptation = () => new CycleAdaptation(system, mesh),
            NewEndRules = EndRules,
        };
        return (SmoothCycles.UntilGrazing(definition), mesh);
    }

    /// <summary>The same cycle and direction of travel with some variables in logarithms, or with none.</summary>
    private (BranchDefinition, ContinuationPoint)? ChangeVariables(ContinuationPoint point, int[] logged)
    {
        const double Increment = 1e-6;
        var frame = OrbitFrame.Of(point);
        var (definition, mesh) = WithLogged(logged);
        double least = logged.Select(i => LeastValue * frame.Extent.Maximum[i]).DefaultIfEmpty().Min();
        double[] Convert(OrbitFrame orbit) =>
            logged.Length == 0 ? orbit.InModelVariables().U : orbit.Mapped(logged, value => Math.Log(Math.Max(value, least)));
        double[] guess = Convert(frame);
        double[] heading = Vectors.Difference(Convert(new(frame.Problem, Vectors.Along(point.U, Increment, point.Tangent))), guess);
        Corrector corrector = definition.Corrector;
        ContinuationPoint? moved = corrector.Correct(guess, corrector.System.FrameAt(guess)!, heading, Corrector.StepTolerance, lenient: true);
        return moved is not null && problem.Contains(moved.U) ? (definition, mesh.Remeshed(moved) ?? moved) : null;
    }
}
