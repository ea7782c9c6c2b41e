using System.Runtime.Intrinsics;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Collocation;

/// <summary>Keeps the mesh fit for the orbit as a branch is followed. Its points slide with the orbit, so it is rebuilt only now and then.</summary>
/// <param name="corrector">The corrector of the branch, whose system is one of collocation.</param>
/// <param name="usualLoad">The load of an interval, unless the mesh has been tightened.</param>
internal sealed class MeshController(Corrector corrector, double usualLoad = MeshController.UsualLoad)
{
    /// <summary>The load (see <see cref="MeshMonitor"/>) that a new mesh gives each interval. Parameters come out to about six digits.</summary>
    public const double UsualLoad = 0.85;

    public static readonly Cause TooManyIntervals = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        "At {place} the orbits need more than {detail} mesh intervals. Narrow the range to where they are shorter.");

    public static readonly Cause TooSensitive = new(
        DiagnosticCode.PrecisionLost, Impact.IfOneCrossingAway, "Beyond {place} the orbits are too sensitive to be moved to the finer mesh that they need.");

    // A mesh is rebuilt when an interval carries this much more than intended.
    private const double Overload = 1.3;

    // It is also rebuilt when it has this many times the intervals that would do.
    private const double Surplus = 1.4;

    // Each tightening gives half as many intervals again, and 25 times the accuracy.
    private const double Tightening = 1.5;

    // At this load the error is about that of rounding.
    private const double LightestLoad = 0.2;

    // A new mesh may not fit as estimated; it is then given some steps before it is judged again.
    private const int StepsBetweenRebuilds = 2;

    // No step changes an interval's duration by more than a factor e to this power.
    private const double LargestStretch = 0.5;

    // A step may change an orbit by this part of its amplitude.
    private const double RelativeStep = 0.3;

    // A small orbit may double, in steps up to this long.
    private const double SmallOrbitStep = 0.15;

    private const int MostIntervals = 12_000;

    // The bound on the bytes of a mesh's factors.
    private const int MostBytes = 400_000_000;

    // The largest models may exceed that to have so many intervals, if the machine has the memory.
    private const int LeastBudget = 200;

    // A guess that Newton's method has shrunk below this was a slow spiral into an equilibrium.
    private const double LeastAmplitude = 1e-5;

    // From a mesh with this error, in scaled variables, the way to the solution on a better one is long.
    private const double PoorError = 1e-5;

    // With this error, a solution on the mesh need not be near any true orbit.
    private const double UselessError = 1e-3;

    // The error in a multiplier that a rough Jacobian may cause in one interval, at the usual load. A smooth one causes far less.
    private const double UsualRoughness = 3e-4;

    // A slow passage deepens gradually, so where there is none it is looked for only on every so many orbits.
    private const int PassageEvery = 6;

    private readonly CollocationSystem system = (CollocationSystem)corrector.System;
    private readonly double heaviestLoad = usualLoad;

    // Short intervals at a true kink would only give the branch more corners.
    private readonly bool isSmooth = ((CollocationSystem)corrector.System).Problem.Model.IsSmooth;
    private int stepsSinceRebuild = StepsBetweenRebuilds;

    // Looking for roughness costs a tenth of a step, so it goes on only where some is found.
    private bool mayBeRough = true;
    private bool hasLostSymmetry;
    private (OrbitFrame Frame, MeshMonitor Monitor)? monitored;
    private int framesUntilSearch;

    public double Load { get; set; } = usualLoad;

    /// <summary>The slow passage of the orbit last monitored, if it has one.</summary>
    public SlowPassage? Passage { get; private set; }

    private int IntervalBudget
    {
        get
        {
            long count = MostBytes / system.IntervalSize;
            return count >= LeastBudget
                ? (int)Math.Min(count, MostIntervals)
                : (int)Math.Min(LeastBudget, MemoryNeed.Available / 2 / system.IntervalSize);
        }
    }

    public static double LongestStep(ContinuationPoint from)
    {
        var frame = OrbitFrame.Of(from);
        double fastest = 0;
        for (int group = 0; group < frame.Layout.Groups; group++)
            fastest = Math.Max(fastest, Simd.Largest(Vector256.Abs(frame.Layout.LogDurations(from.Tangent, group))));
        double byAmplitude = Math.Max(RelativeStep * frame.Amplitude, Math.Min(frame.Amplitude, SmallOrbitStep));
        return Math.Min(byAmplitude, LargestStretch * frame.Norm(from.Tangent) / fastest);
    }

    public bool IsOverBudget(OrbitFrame frame) => MonitorOf(frame).IntervalsFor(Load) > IntervalBudget;

    public bool CanTighten(OrbitFrame frame, double lightestLoad = LightestLoad) =>
        Load / Tightening >= lightestLoad && MonitorOf(frame).IntervalsFor(Load / Tightening) <= IntervalBudget;

    /// <summary>Asks for a finer mesh from now on. False if it is as fine as it gets.</summary>
    public bool Tighten(OrbitFrame frame, double lightestLoad = LightestLoad)
    {
        if (!CanTighten(frame, lightestLoad))
            return false;
        (Load, stepsSinceRebuild, mayBeRough) = (Load / Tightening, StepsBetweenRebuilds, true);
        return true;
    }

    public void Relax() => Load = Math.Min(heaviestLoad, Load * Math.Sqrt(Math.Sqrt(Tightening)));

    /// <summary>Rebuilds the mesh if need be. Ends the branch if it would be too large, or if that failed and the old one is useless.</summary>
    public Ending? Maintain(Stepper stepper)
    {
        var frame = OrbitFrame.Of(stepper.Current);
        if (IsOverBudget(frame))
            return TooManyIntervals.End(IntervalBudget);
        bool isKept = ++stepsSinceRebuild < StepsBetweenRebuilds || Fits(frame);
        return isKept || Rebuild(stepper) || frame.Monitor.Error < UselessError ? null : TooSensitive.End();
    }

    /// <summary>Moves the stepper to a new mesh: one for the present load, or of so many intervals, as the benchmarks need.</summary>
    public bool Rebuild(Stepper stepper, int? intervals = null)
    {
        var frame = OrbitFrame.Of(stepper.Current);
        stepsSinceRebuild = 0;
        return Move(stepper, frame, intervals is { } count ? MonitorOf(frame).Equidistribute(count) : MeshFor(frame));
    }

    /// <summary>Positions for a new mesh at the present load.</summary>
    public double[] MeshFor(OrbitFrame frame)
    {
        double[] even = MonitorOf(frame).Equidistribute(MonitorOf(frame).IntervalsFor(Load));
        double tolerance = UsualRoughness * Math.Pow(Load / UsualLoad, 4);
        double[] resolved = mayBeRough && isSmooth ? system.Roughness.Resolve(frame, even, tolerance) : even;
        mayBeRough = resolved != even;
        return resolved.Length > IntervalBudget ? even : resolved;
    }

    /// <summary>A first point whose stability is in doubt, on meshes so much finer that it no longer is, as far as they go.</summary>
    public ContinuationPoint RefineUntilClear(ContinuationPoint point)
    {
        static bool IsUnclear(Mode mode) => !mode.IsClear && double.IsFinite(mode.Error);
        while (Array.Exists(point.Spectrum.Modes, IsUnclear) && Tighten(OrbitFrame.Of(point)) && Remeshed(point) is { } finer)
            point = finer;
        return point;
    }

    /// <summary>A first point on a mesh that is made for it, or null if that fails.</summary>
    public ContinuationPoint? Remeshed(ContinuationPoint point)
    {
        var frame = OrbitFrame.Of(point);
        if (system.Remesh(frame, point.Tangent, MeshFor(frame)) is not var (guess, heading))
            return null;
        ContinuationPoint? moved = corrector.Correct(guess.U, guess, heading, Corrector.StepTolerance, lenient: true);
        return moved is not null && system.Problem.Contains(moved.U) ? moved : null;
    }

    /// <summary>Imposes the cycle's symmetry from here on, if it has one, and has the next mesh look for roughness again.</summary>
    public void CheckSymmetryAndRoughness(Stepper stepper)
    {
        mayBeRough = true;
        var frame = OrbitFrame.Of(stepper.Current);
        if (frame.Symmetry is null && !hasLostSymmetry && HalfPeriodSymmetry.Of(frame, system.Field) is { } symmetry)
            Move(stepper, new(frame.Problem, frame.U) { Symmetry = symmetry }, HalfPeriodSymmetry.MeshFor(frame));
    }

    /// <summary>Equations that are linear in a region are symmetric only there. Takes back a step that has left it, and says whether it did.</summary>
    public bool RetakesWithoutSymmetry(Step step, Stepper stepper)
    {
        if (OrbitFrame.Of(step.To) is not { Symmetry: { } symmetry } frame || symmetry.HoldsAlong(frame, system.Field))
            return false;
        stepper.Undo(step);
        DropSymmetry(stepper);
        return true;
    }

    /// <summary>When no step succeeds: starts again, with a step of this part of the amplitude, without a symmetry that has ended or on a finer mesh.</summary>
    public bool Rescue(Stepper stepper, double firstStep)
    {
        var frame = OrbitFrame.Of(stepper.Current);
        double[] ahead = Vectors.Along(frame.U, firstStep * frame.Amplitude, stepper.Current.Tangent);
        if (frame.Symmetry?.HoldsAlong(new(frame.Problem, ahead), system.Field) == false)
            DropSymmetry(stepper);
        else if (!Tighten(frame) || !Rebuild(stepper))
            return false;
        stepper.Restart(stepper.Current, firstStep * OrbitFrame.Of(stepper.Current).Amplitude);
        return true;
    }

    /// <summary>
    /// Corrects a rough orbit, improving the mesh as it goes: at its own parameter value, or else toward the nearest point of its
    /// branch. Null if that fails, or if the first solution already shows that the cycle is not wanted.
    /// </summary>
    public ContinuationPoint? Correct(double[] guess, bool fixesParameter = true, Predicate<OrbitFrame>? isUnwanted = null)
    {
        const int MostMeshes = 3;
        double[]? Normal(OrbitFrame frame) => fixesParameter ? Vectors.Unit(frame.U.Length, ^1) : null;
        OrbitFrame? frame = system.FrameAt(guess);
        framesUntilSearch = 0;

        // A simulation's mesh is several times finer than need be, except in a slow passage.
        bool isOwnMesh = frame is not null && MonitorOf(frame) == frame.Monitor && !CollocationScheme.IsLarge(frame.Layout.Dimension)
            && frame.Layout.Intervals <= Math.Min(frame.Monitor.IntervalsFor(Load), IntervalBudget);
        for (int pass = 0; pass < MostMeshes && frame is not null; pass++, isOwnMesh = false)
        {
            if (!isOwnMesh)
                frame = IsOverBudget(frame) ? null : system.FrameAt(frame.Orbit.Resample(MeshFor(frame)));
            if (frame is null || corrector.Solve(frame.U, frame, Normal(frame), Corrector.StepTolerance, lenient: true) is not { } solution)
                return null;
            frame = system.FrameAt(solution.U);
            if (frame is null || !(frame.Amplitude > LeastAmplitude) || IsOverBudget(frame) || isUnwanted?.Invoke(frame) == true)
                return null;
            if (!isOwnMesh && Fits(frame))
                break;
        }
        return frame is not null && corrector.Correct(frame.U, frame, Normal(frame), Corrector.FineTolerance) is { } cycle
            && OrbitFrame.Of(cycle).Amplitude > LeastAmplitude
            ? cycle
            : null;
    }

    private bool Fits(OrbitFrame frame) =>
        !(MonitorOf(frame).HeaviestLoad > Overload * Load || Surplus * MonitorOf(frame).IntervalsFor(Load) < frame.Orbit.Intervals);

    private MeshMonitor MonitorOf(OrbitFrame frame)
    {
        if (monitored?.Frame == frame)
            return monitored.Value.Monitor;
        if (Passage is not null || framesUntilSearch-- == 0)
            (Passage, framesUntilSearch) = (system.DetectSlowPassage(frame), PassageEvery);
        monitored = (frame, frame.MonitorFor(Passage));
        return monitored.Value.Monitor;
    }

    private void DropSymmetry(Stepper stepper)
    {
        hasLostSymmetry = true;
        stepper.Replace(stepper.Current with { Frame = new OrbitFrame(system.Problem, stepper.Current.U) }, stepper.Previous);
    }

    /// <summary>Moves the stepper to a new mesh. Its spectrum is kept, so that no bifurcation is lost or met twice.</summary>
    private bool Move(Stepper stepper, OrbitFrame frame, double[] positions)
    {
        // From a good mesh, slow convergence leads to some other solution.
        ContinuationPoint old = stepper.Current;
        bool poor = frame.Monitor.Error > PoorError;
        if (system.Remesh(frame, old.Tangent, positions) is not var (guess, heading))
            return false;
        Solution? solution = corrector.Solve(guess.U, guess, heading, Corrector.StepTolerance, lenient: poor);
        if (corrector.Complete(solution, guess, old.Spectrum) is not { } moved)
            return false;
        if (poor && !(OrbitFrame.Of(moved).Monitor.Error < Math.Max(UselessError, frame.Monitor.Error)))
            return false;
        stepper.Replace(moved, stepper.Previous is null ? null : new OrbitFrame(system.Problem, stepper.Previous).Orbit.Resample(positions));
        return true;
    }
}
