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

    // The mesh is tightened when the trivial multiplier's logarithm is off by the first, and eased again below the second.
    private const double PoorMultipliers = 0.02, GoodMultipliers = 2e-4;

    // The halves of a cycle are about to become one orbit when they differ by this part of the most they ever did. Any nearer,
    // and the mesh's own asymmetry could lead the branch astray. The second figure is for when that proved a false alarm.
    private const double HalvesApproach = 0.05, HalvesMeet = 1e-3;

    // A branch of period 4 or more is followed for so many steps past its first doubling. The cascade ends within them.
    private const int StepsPastDoubling = 4, MostDeepSteps = 60;

    // The gaps of a cascade shrink by 4.67 at each doubling. The error goes with the eighth power of the load, and so keeps pace.
    private const double LoadPerDoubling = 0.82;

    // Long enough for the mesh to be tightened as far as it goes.
    private const int MostVoidSteps = 6;

    // The most of the range that one step may cover, for a faithful curve through the points.
    private const double WidestStride = 0.05;

    // Every so many points keeps its time course.
    private const int OrbitEvery = 4;

    // A multiplier's side of the unit circle is in doubt if its logarithm is within so many times the mesh's defect.
    private const double Doubt = 10;

    private const double FirstStep = 0.02, Unbounded = EquilibriumFollower.Unbounded;

    private readonly CycleSystem system;
    private readonly IReadOnlyList<Landmark> equilibriumMarks;
    private readonly CycleBifurcations bifurcations;
    private readonly MeshKeeper mesh;
    private readonly long workBudget;
    private HopfReturn hopfReturn;
    private LoopApproach loopApproach;
    private BranchPoint? origin;
    private double greatestAsymmetry;
    private long workAtStart;
    private int steps, voidSteps, unstable, folds, stepBudget = int.MaxValue;

    public CycleFollower(Problem problem, IReadOnlyList<Landmark> equilibriumMarks, int doublings = 0)
        : this(new CycleSystem(problem), equilibriumMarks, doublings)
    {
    }

    private CycleFollower(CycleSystem system, IReadOnlyList<Landmark> equilibriumMarks, int doublings)
        : base(system.Problem, system, BranchKind.Cycle)
    {
        (this.system, this.equilibriumMarks) = (system, equilibriumMarks);
        (bifurcations, mesh) = (new(Problem, system), new(system, Corrector, UsualLoad(Problem, doublings)));
        Trace.Doublings = doublings;

        // Long orbits get more, and where there are many Hopf points their branches share.
        workBudget = (WorkBudget(Problem) << Math.Max(0, doublings - 2)) / Math.Max(1, equilibriumMarks.OfType<HopfLandmark>().Count() / 3);
        if (doublings > 1)
            stepBudget = MostDeepSteps;
        (hopfReturn, loopApproach) = (new(system, equilibriumMarks), new(system, equilibriumMarks));
    }

    /// <summary>Told of each bifurcation as soon as it is found.</summary>
    public Action<Landmark>? OnLandmark { get; init; }

    /// <summary>Whether the branch goes on until its two halves are all but equal.</summary>
    public bool Persistent { get; init; }

    /// <summary>If the branch ended as a shorter cycle run through twice: a guess for that cycle.</summary>
    public double[]? Halved { get; private set; }

    /// <summary>The effort spent so far; see <see cref="WorkBudget"/>.</summary>
    public long Work => system.Work + bifurcations.Work;

    protected override string Activity => Trace.Doublings == 0 ? "cycles" : $"cycles of period {1 << Trace.Doublings}";

    /// <summary>
    /// The effort allowed for following a branch one way: some seconds' worth, and some fifteen times what a neuron's whole diagram takes.
    /// It is what stops a burster's branch, which adds spike after spike through ever longer canards.
    /// </summary>
    public static long WorkBudget(Problem problem) => 3_000_000 / Math.Clamp(problem.Dimension, 4, 60);

    /// <summary>Follows the branch that is born at a Hopf point, a period doubling or, to the given side, a branch point.</summary>
    public void FollowFrom(Landmark mark, int side)
    {
        Trace.Start = new(mark is HopfLandmark ? EndReason.Hopf : EndReason.Joined, Mark: mark);
        Trace.Stops.Add((EndPoint(mark), mark));
        var branchSwitch = new BranchSwitch(system, Corrector);
        if ((mark is HopfLandmark hopf ? branchSwitch.FromHopf(hopf) : branchSwitch.FromCycle(mark, side, mesh.Load)) is var (first, offset))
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

    /// <summary>A special point as the end of a branch of cycles that is born at it.</summary>
    public static BranchPoint EndPoint(Landmark mark) => mark switch
    {
        HopfLandmark hopf => hopf.AsCycle(),
        { Kind: SpecialKind.PD, Point.Cycle: { } cycle } => mark.Point with
        {
            Cycle = cycle with
            {
                Period = 2 * cycle.Period,
                Orbit = null,
                Multipliers = [.. cycle.Multipliers.Select(m => new Multiplier(2 * m.LogModulus, Math.IEEERemainder(2 * m.Argument, Math.Tau)))],
            },
        },
        _ => mark.Point,
    };

    protected override void Begin(Station start)
    {
        system.Fit(start.U);
        (hopfReturn, loopApproach) = (new(system, equilibriumMarks), new(system, equilibriumMarks));
        (steps, voidSteps, folds, unstable, greatestAsymmetry) = (0, 0, 0, start.Reading.ClearlyUnstable, system.Asymmetry());
        workAtStart = Work;
        hopfReturn.Check((CycleReading)start.Reading);
    }

    protected override double LongestStep(Station from) =>
        Math.Min(Math.Min(mesh.LongestStep(from), hopfReturn.LongestStep), WidestStride * Problem.Ranges[0].Width / Math.Abs(from.Tangent[^1]));

    protected override double Resolution(Crossing crossing, double stepLength) =>
        stepLength * (crossing.Reorients ? BranchPointBracket : crossing.IsSimple ? SimpleBracket : TangledBracket);

    protected override Ending? Record(Step step)
    {
        steps++;
        double length = system.Distance(step.From.U, step.To.U);
        BranchPoint? closure = FindClosure(step);
        foreach (Crossing crossing in step.Crossings)
        {
            if (closure is not null && crossing.Before.U[^1] < origin!.Parameters[0] != step.From.U[^1] < origin.Parameters[0])
                break;
            if (Record(crossing, step, length) is { } ending)
                return ending;
        }
        if (closure is not null)
        {
            Trace.Add(closure);
            return Ending.Closed;
        }

        system.Fit(step.To.U);

        // A doubtful reading does not overrule the stability that the last confirmed bifurcation left.
        if (!IsDoubtful(step.To, Doubt))
            unstable = step.To.Reading.ClearlyUnstable;
        Trace.Add(Describe(step.To, steps % OrbitEvery == 0 || step.AtBoundary) with { UnstableDimension = unstable });
        return HalvesHaveMet(Persistent ? HalvesMeet : HalvesApproach) ?? Close(hopfReturn.Check((CycleReading)step.To.Reading) ?? loopApproach.Check(step.To, folds));
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        string Where() => Problem.Where(tracer.Current.U);
        double defect = ((CycleReading)tracer.Current.Reading).MeshDefect;
        if (defect < GoodMultipliers && !IsDoubtful(tracer.Current, 10 * Doubt))
            mesh.Relax();
        else if (defect > PoorMultipliers && !mesh.Tighten())
            Warn("multipliers", $"Near {Where()} the multipliers stay inaccurate on the finest mesh, so stability and bifurcations there are unsure; see each point's multiplier error.");

        voidSteps = defect > CycleReading.VoidDefect ? voidSteps + 1 : 0;
        if (voidSteps > MostVoidSteps)
            return Close(loopApproach.Salvage(tracer.Current)) ?? new(EndReason.Limit, $"Beyond {Where()} no mesh gives the multipliers, so the cycles' stability would be unknown. They are extremely stiff or slow there.");
        if (steps >= stepBudget)
            return new(EndReason.Limit, $"Left at {Where()}: from period 4 on, a branch is followed {StepsPastDoubling} steps past its next doubling, and {MostDeepSteps} at most.");
        if (system.Scales.Where((scale, i) => scale > Unbounded * Problem.Scales[i]).Any())
            return new(EndReason.Limit, $"The cycles grow without bound near {Where()}; they were followed to a million times the variables' usual size.");
        if (Work - workAtStart > workBudget)
            return new(EndReason.Limit, $"The branch's budget of work was spent at {Where()}. For a burster, --freeze the slow variable and vary it.");
        if (mesh.OverBudget)
            return new(EndReason.Limit, $"At {Where()} the cycles need more than {mesh.IntervalBudget} mesh intervals. Narrow the range, or --freeze a slow variable.");
        mesh.Maintain(tracer);
        return null;
    }

    /// <summary>A multiplier so near the unit circle that the mesh's error could put it on either side calls for a finer mesh.</summary>
    protected override bool Retakes(Step step, Tracer tracer)
    {
        if (double.IsInfinity(step.To.Reading.Noise) || !IsDoubtful(step.To, Doubt) || !mesh.Tighten())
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

    /// <summary>A close view needs the parameter to more digits, as a long cascade does.</summary>
    private static double UsualLoad(Problem problem, int doublings)
    {
        const double Order = 8, AccurateEnough = 1e-3, Lightest = 0.35;
        double magnification = problem.Waypoints is [var low, .., var high] ? (high - low) / (AccurateEnough * problem.Ranges[0].Width) : 1;
        return OrbitSystem.UsualLoad * Math.Min(Math.Pow(LoadPerDoubling, doublings), Math.Clamp(Math.Pow(magnification, 1 / Order), Lightest, 1));
    }

    private static bool IsDoubtful(Station station, double margin) =>
        station.Reading.HasNeutralMode || station.Reading.Growth.Min(Math.Abs) < margin * Math.Min(((CycleReading)station.Reading).MeshDefect, PoorMultipliers / Doubt);

    private BranchPoint Describe(Station station, bool withOrbit) => system.ToPoint((CycleReading)station.Reading, withOrbit ? 1 : 0);

    private Ending? Close(Ending? ending)
    {
        if (ending?.Mark is { } mark)
            Trace.Stops.Add((EndPoint(mark), mark));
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
        if (HalvesHaveMet(Persistent && !crossing.Reorients ? HalvesMeet : HalvesApproach) is { } joined)
        {
            Trace.Add(Describe(crossing.Before, withOrbit: true));
            return joined;
        }

        var (found, dropped) = bifurcations.At(crossing, stepLength);
        if (found.Count > 0)
            unstable = crossing.After.Reading.Unstable;
        if (dropped && crossing.CountChange != 0 && !IsDoubtful(step.From, Doubt) && !IsDoubtful(step.To, Doubt))
            Warn("artefact", $"Near {Problem.Where(crossing.Before.U)} a change of stability was not found again on a finer mesh, and is not listed.");
        foreach (Landmark mark in found)
        {
            if (mark.Kind == SpecialKind.BPC && Trace.Start.Mark is { Kind: SpecialKind.BPC } birth
                && CycleShape.Distance(CycleShape.Of(mark.Point, Problem), CycleShape.Of(birth.Point, Problem)) < CycleShape.Same)
            {
                return Close(new(EndReason.Closed, Mark: birth));
            }
            if (mark.Kind != SpecialKind.BPC && Trace.Landmarks.Any(earlier => earlier.Kind == mark.Kind && earlier.Point.Cycle is not null && CycleShape.AreOne(mark.Special, earlier.Special, Problem)))
            {
                // The branch has gone round, past a start that it did not recognise.
                Trace.Add(mark.Point);
                return Ending.Closed;
            }
            Trace.Add(mark);
            OnLandmark?.Invoke(mark);
            folds += mark.Kind == SpecialKind.SNC ? 1 : 0;
            if (mark.Kind == SpecialKind.PD && Trace.Doublings > 1)
                stepBudget = Math.Min(stepBudget, steps + StepsPastDoubling);
        }
        return null;
    }

    private Ending? HalvesHaveMet(double threshold)
    {
        double asymmetry = system.Asymmetry();
        greatestAsymmetry = Math.Max(greatestAsymmetry, asymmetry);
        if (asymmetry > threshold * greatestAsymmetry)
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
