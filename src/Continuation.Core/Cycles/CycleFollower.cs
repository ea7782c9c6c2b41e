using System.Diagnostics.CodeAnalysis;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Follows one branch of cycles.</summary>
internal sealed class CycleFollower : BranchFollower
{
    // Brackets on the branch's own mesh, as parts of the step. They only separate and name; finer meshes locate.
    private const double SimpleBracket = 2e-3, BranchPointBracket = 0.05, TangledBracket = 1e-5;

    // Long enough for the mesh to be tightened as far as it goes.
    private const int MostVoidSteps = 6;

    // Rounding moves the logarithm of a true multiplier by about 1e-12, and that of noise by about 1.
    private const double MostBlur = 0.02;

    // The most of the range that one step may cover, for a faithful curve through the points.
    private const double WidestStride = 0.05;

    // Every so many points keeps its time course.
    private const int OrbitEvery = 4;

    // A special point met again after so many points is a second lap, and not a close neighbour.
    private const int ShortestLap = 8;

    // Two fine locations of one point agree to this.
    private const double SamePoint = 1e-6;

    private const double FirstStep = 0.02;

    private readonly CycleSystem system;
    private readonly IReadOnlyList<Landmark> equilibriumMarks;
    private readonly CycleBifurcations bifurcations;
    private readonly MeshKeeper mesh;
    private CycleBudget budget;
    private HopfReturn hopfReturn;
    private LoopApproach loopApproach;
    private HalvesWatch halves;
    private BranchPoint? origin;
    private int steps, voidSteps, unstable, folds;
    private double blur;

    public CycleFollower(Problem problem, IReadOnlyList<Landmark> equilibriumMarks, int doublings = 0)
        : this(new CycleSystem(problem), equilibriumMarks, doublings)
    {
    }

    private CycleFollower(CycleSystem system, IReadOnlyList<Landmark> equilibriumMarks, int doublings)
        : base(system.Problem, system, BranchKind.Cycle)
    {
        (this.system, this.equilibriumMarks) = (system, equilibriumMarks);
        (bifurcations, mesh) = (new(Problem, system), new(system, Corrector, MeshDemand.UsualLoad(Problem, doublings)));
        Trace.Doublings = doublings;
        Forget();
    }

    /// <summary>Told of each bifurcation as soon as it is found.</summary>
    public Action<Landmark>? OnLandmark { get; init; }

    /// <summary>Whether the branch goes on until its two halves are all but equal.</summary>
    public bool Persistent { get; init; }

    /// <summary>If the branch ended as a shorter cycle run through twice: a guess for that cycle.</summary>
    public double[]? Halved { get; private set; }

    /// <summary>The effort spent so far; see <see cref="CycleBudget"/>.</summary>
    public long Work => system.Work + bifurcations.Work;

    protected override string Activity => Trace.Doublings == 0 ? "cycles" : $"cycles of period {1 << Trace.Doublings}";

    /// <summary>Whether rounding decides the multipliers of the latest station.</summary>
    private bool Blurred => blur > MostBlur;

    /// <summary>Follows the branch that is born at a Hopf point, a period doubling or, to the given side, a branch point.</summary>
    public void FollowFrom(Landmark mark, int side)
    {
        Trace.Start = new(mark is HopfLandmark ? EndReason.Hopf : EndReason.Joined, Mark: mark);
        Trace.AddEnd(mark);
        var branchSwitch = new BranchSwitch(system, Corrector);
        if ((mark is HopfLandmark hopf ? branchSwitch.FromHopf(hopf) : branchSwitch.FromCycle(mark, side, mesh)) is var (first, offset))
        {
            system.Fit(first.U);
            Trace.Add(Describe(first, withOrbit: true));
            Trace.End = Follow(first, offset);
        }
        else
        {
            Trace.End = Problem.Cancellation.IsCancellationRequested ? Ending.Interrupted
                : branchSwitch.LeavesRange ? Ending.Range
                : mark is HopfLandmark { Special.Note: not null }
                ? new(EndReason.Limit, $"No isolated cycle is born at the degenerate Hopf point at {Problem.Where(mark.U)}. Change another parameter a little to unfold it.")
                : new(EndReason.Failed, $"No cycle converged beside the {mark.Kind} point at {Problem.Where(mark.U)}. Try a narrow range around it.");
        }
    }

    /// <summary>Corrects a rough cycle at its own parameter value.</summary>
    public (Station Station, BranchPoint Point)? Settle(double[] guess) =>
        system.Settle(guess, mesh) is { } station ? (station, Describe(station, withOrbit: true)) : null;

    /// <summary>Follows the branch through a settled cycle, both ways.</summary>
    public void FollowThrough(Station start)
    {
        start = StepOffNeutral(start, FirstStep * system.Amplitude);
        system.Fit(start.U);
        origin = Describe(start, withOrbit: true);
        FollowBothWays(start, origin, FirstStep * system.Amplitude);
    }

    protected override void Begin(Station start)
    {
        system.Fit(start.U);
        Forget();
        (steps, voidSteps, folds, blur, unstable) = (0, 0, 0, 0, start.Reading.ClearlyUnstable);
        halves.Arrive(0);
        hopfReturn.Check((CycleReading)start.Reading);
    }

    protected override double LongestStep(Station from) =>
        Math.Min(Math.Min(mesh.LongestStep(from), WidestStride * Problem.Ranges[0].Width / Math.Abs(from.Tangent[^1])), Math.Min(hopfReturn.LongestStep, halves.LongestStep));

    protected override double Resolution(Crossing crossing, double stepLength) =>
        stepLength * (crossing.Reorients ? BranchPointBracket : crossing.IsSimple ? SimpleBracket : TangledBracket);

    protected override Ending? Record(Step step)
    {
        steps++;
        double length = system.Distance(step.From.U, step.To.U);

        // Rounding comes first, since looking for a closure refits the system.
        bool trusted = CheckRounding(step);
        BranchPoint? closure = FindClosure(step);
        foreach (Crossing crossing in step.Crossings.Where(crossing => trusted || crossing.IsWaypoint))
        {
            if (closure is not null && crossing.Before.U[^1] < origin!.Parameters[0] != step.From.U[^1] < origin.Parameters[0])
                break;
            if ((Record(crossing, step, length) ?? budget.CheckWork(Work)) is { } ending)
                return ending;
        }
        if (closure is not null)
        {
            Trace.Add(closure);
            return Ending.Closed;
        }

        system.Fit(step.To.U);

        // A doubtful reading does not overrule the stability that the last confirmed bifurcation left.
        if (!Blurred && !MeshDemand.IsDoubtful(step.To))
            unstable = step.To.Reading.ClearlyUnstable;
        Trace.Add(Describe(step.To, steps % OrbitEvery == 0 || step.AtBoundary) with { UnstableDimension = unstable });
        halves.Arrive(length);
        return HalvesHaveMet(Persistent) ?? Close(hopfReturn.Check((CycleReading)step.To.Reading) ?? loopApproach.Check(step.To, folds));
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        string Where() => Problem.Where(tracer.Current.U);
        if (!MeshDemand.Meet(tracer.Current, mesh))
            Warn("multipliers", $"Near {Where()} the multipliers stay inaccurate on the finest mesh, so stability and bifurcations there are unsure; see each point's multiplier error.");

        voidSteps = Blurred || ((CycleReading)tracer.Current.Reading).MeshDefect > CycleReading.VoidDefect ? voidSteps + 1 : 0;
        if (voidSteps > MostVoidSteps)
            return Close(loopApproach.Salvage(tracer.Current)) ?? new(EndReason.Limit, $"Beyond {Where()} no mesh gives the multipliers, so the cycles' stability would be unknown. They are extremely stiff or slow there.");
        if (budget.Check(steps, Work, mesh) is { } limit)
            return limit;
        return mesh.Maintain(tracer) ? null : new(EndReason.Limit, $"Beyond {Where()} the cycles are too sensitive to be moved to the finer mesh that they need.");
    }

    /// <summary>A multiplier so near the unit circle that the mesh's error could put it on either side calls for a finer mesh.</summary>
    protected override bool Retakes(Step step, Tracer tracer)
    {
        if (double.IsInfinity(step.To.Reading.Noise) || !MeshDemand.IsDoubtful(step.To) || !mesh.Tighten())
            return false;
        tracer.Undo(step);
        system.Fit(step.From.U);
        mesh.Rebuild(tracer);
        return true;
    }

    protected override bool Rescue(Tracer tracer)
    {
        system.Fit(tracer.Current.U);
        if (!mesh.Tighten() || !mesh.Rebuild(tracer))
            return false;
        tracer.Restart(tracer.Current, FirstStep * system.Amplitude);
        return true;
    }

    protected override Ending Stuck(Station last)
    {
        system.Fit(last.U);
        return Close(loopApproach.Salvage(last)) ?? base.Stuck(last);
    }

    /// <summary>Each direction of travel has its own history.</summary>
    [MemberNotNull(nameof(hopfReturn), nameof(loopApproach), nameof(halves), nameof(budget))]
    private void Forget()
    {
        (hopfReturn, loopApproach, halves) = (new(system, equilibriumMarks), new(system, equilibriumMarks), new(system));
        budget = new(system, Trace.Doublings, equilibriumMarks.OfType<HopfLandmark>().Count(), Work);
    }

    private BranchPoint Describe(Station station, bool withOrbit) => system.ToPoint((CycleReading)station.Reading, withOrbit ? 1 : 0, blur);

    /// <summary>Whether a step's crossings are more than rounding. It is measured where one is met, and from there until it subsides.</summary>
    private bool CheckRounding(Step step)
    {
        bool wasBlurred = Blurred;
        blur = wasBlurred || step.Crossings.Any(crossing => !crossing.IsWaypoint) ? system.RoundingDefect(step.To) : 0;
        if (Blurred)
            Warn("rounding", $"Near {Problem.Where(step.To.U)} rounding decides the multipliers, so stability there is unsure and no bifurcations are sought.");
        return !wasBlurred && !Blurred;
    }

    private Ending? Close(Ending? ending)
    {
        if (ending?.Mark is { } mark)
            Trace.AddEnd(mark);
        return ending;
    }

    private Ending? Record(Crossing crossing, Step step, double stepLength)
    {
        if (crossing.IsWaypoint)
        {
            system.Fit(crossing.Before.U);
            Trace.Add(Describe(crossing.Before, withOrbit: Trace.Stops.Count % OrbitEvery == 0) with { UnstableDimension = unstable });
            return null;
        }

        system.Fit(crossing.Zero(system, crossing.Indicator()));
        if (HalvesHaveMet(Persistent && !crossing.Reorients) is { } joined)
        {
            Trace.Add(Describe(crossing.Before, withOrbit: true));
            return joined;
        }

        var (found, dropped) = bifurcations.At(crossing, step, stepLength);
        if (found.Count > 0)
            unstable = crossing.After.Reading.Unstable;
        if (dropped && crossing.CountChange != 0 && !MeshDemand.IsDoubtful(step.From) && !MeshDemand.IsDoubtful(step.To))
            Warn("artefact", $"Near {Problem.Where(crossing.Before.U)} a change of stability was not found again on a finer mesh, and is not listed.");
        foreach (Landmark mark in found.Where(mark => !IsRepeat(mark)))
        {
            if (Revisits(mark) is { } lap)
                return lap;
            Trace.Add(mark);
            OnLandmark?.Invoke(mark);
            folds += mark.Kind == SpecialKind.SNC ? 1 : 0;
            if (mark.Kind == SpecialKind.PD)
                budget.NoteDoubling(steps);
        }
        return null;
    }

    /// <summary>Closes the branch at the branch point it was born at or, if it passed that unawares, at the first point that it meets again.</summary>
    private Ending? Revisits(Landmark mark)
    {
        if (mark.Kind == SpecialKind.BPC)
        {
            return Trace.Start.Mark is { Kind: SpecialKind.BPC } birth && CycleShape.Distance(CycleShape.Of(mark.Point, Problem), CycleShape.Of(birth.Point, Problem)) < CycleShape.Same
                ? Close(new(EndReason.Closed, Mark: birth)) : null;
        }
        if (!Trace.Stops.SkipLast(ShortestLap).Any(stop => stop.Mark?.Kind == mark.Kind && CycleShape.AreOne(mark.Special, stop.Mark.Special, Problem)))
            return null;
        Trace.Add(mark.Point);
        return Ending.Closed;
    }

    /// <summary>Noise on the branch's own mesh can lead two crossings to one point on the finer one.</summary>
    private bool IsRepeat(Landmark mark) => Trace.Stops.TakeLast(ShortestLap).Any(stop =>
        stop.Mark?.Kind == mark.Kind && CycleShape.Distance(CycleShape.Of(mark.Point, Problem), CycleShape.Of(stop.Point, Problem)) < SamePoint);

    private Ending? HalvesHaveMet(bool strictly)
    {
        if (!halves.HaveMet(strictly))
            return null;
        Halved = system.FirstPart(2);
        return new(EndReason.Joined);
    }

    /// <summary>The cycle that the branch was entered at, if this step passes it again.</summary>
    private BranchPoint? FindClosure(Step step)
    {
        if (origin is null || Returning || steps < 3 || step.From.U[^1] < origin.Parameters[0] == step.To.U[^1] < origin.Parameters[0])
            return null;
        if (Corrector.SettleAt(step.From, step.To, origin.Parameters[0]) is not { } station)
            return null;
        system.Fit(station.U);
        return CycleShape.Distance(CycleShape.Of(Describe(station, withOrbit: false), Problem), CycleShape.Of(origin, Problem)) < CycleShape.Same ? origin : null;
    }
}
