using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// How much work each part of a search may take. The amounts are seconds' worth on the <see cref="WorkMeter"/>.
/// </summary>
internal sealed record Policy
{
    // Up to so many variables the allowances are fixed. Beyond, they grow about as the cost of a step does.
    private const double LargeModel = 50;

    // A plane has a dozen slices, which need only cross each curve once between them.
    private const double SliceShare = 0.15;

    // Of more unstable stretches than this, as on a burster, only a few could be finished. They get less, down to a share.
    private const double FewUnstable = 8;
    private const double LeastShare = 0.25;

    private static readonly Dictionary<Stage, double> Seconds = new()
    {
        [Stage.RootSearch] = 2,
        [Stage.Cycles] = 20,
        [Stage.Surroundings] = 0.06,
        [Stage.Checks] = 6,
        [Stage.Rest] = 0.1,
        [Stage.Coexistence] = 1.5,
        [Stage.Details] = 2,
        [Stage.Slivers] = 0.2,
        [Stage.Sampling] = 0.8,
        [Stage.Unstable] = 0.6,
        [Stage.Columns] = 20,
        [Stage.CycleCurves] = 10,
        [Stage.IssuingCurves] = 4,
        [Stage.Loops] = 4,
    };

    // The variables that stand for a past have fast modes, which make a simulation's steps so many times shorter.
    private const double StiffnessOfDelays = 3;

    private readonly double factor, minorFactor, size, stiffness;
    private readonly int doublings;

    public Policy(DiagramOptions options, Problem problem)
    {
        stiffness = problem.Formulation?.Delays is null ? 1 : StiffnessOfDelays;
        (factor, minorFactor, Resolution) = options.Effort switch
        {
            DiagramEffort.Quick => (0.25, 1, 0.08),
            DiagramEffort.Thorough => (5, 4, 0.01),
            _ => (1.0, 1.0, 0.04),
        };
        size = Math.Max(1, problem.Dimension / LargeModel);
        doublings = options.Doublings;
    }

    /// <summary>
    /// No stretch of a complete diagram that is wider than this part of the range lacks a stable branch or a named
    /// attractor.
    /// </summary>
    public double Resolution { get; }

    /// <summary>What lies at the edges of a window narrower than this part of the range comes after all windows.</summary>
    public double NarrowWindow => Resolution / 4;

    /// <summary>A cycle in a gap narrower than this part of the range is listed, but not followed.</summary>
    public double Microscopic => Resolution / 100;

    /// <summary>
    /// Whether this is one of the many lines through a plane. They share the search between them, so each gets a light one.
    /// </summary>
    public bool IsSlice => Plane is not null;

    /// <summary>For a slice: the symmetries of its plane.</summary>
    public MirrorImages? Plane { get; init; }

    /// <summary>For one simulation.</summary>
    public long Run => Simulation(0.7);

    /// <summary>The same in a search.</summary>
    public long BriefRun => Simulation(0.12);

    /// <summary>The same where cycles are not sought.</summary>
    public long RunToRest => Work(0.03);

    /// <summary>After so much work without a stable cycle, a branch from a Hopf point is set aside.</summary>
    public long UnstableWorkFromHopf => Work(0.4);

    /// <summary>The same for any other branch. It doubles each time that the branch is taken up again.</summary>
    public long UnstableWork => Work(0.015);

    /// <summary>Sampling goes on even without success while all simulations together have cost less than this.</summary>
    public long IdleSampling => Work(0.002);

    /// <summary>For one branch of cycles, in each direction.</summary>
    private long Branch => Work(6);

    /// <summary>For one curve of orbits in a plane, in each direction.</summary>
    private long Curve => Work(2);

    public long Allowance(Stage stage)
    {
        if (!Seconds.TryGetValue(stage, out double seconds))
            return long.MaxValue;
        if (stage == Stage.Cycles)
            return Work(seconds) << Math.Max(0, doublings - 2);
        if (stage == Stage.Checks)
            return Simulation(seconds);
        return stage == Stage.Unstable || stage == Stage.Slivers || stage == Stage.Surroundings ? Minor(seconds) : Work(seconds);
    }

    /// <summary>After so much work without a find, a search is given up.</summary>
    public long WorkWithoutFind(Stage stage) => stage.IsSearch ? Minor(0.25) : long.MaxValue;

    /// <summary>A slice keeps its share, since it may meet a curve that bounds a stable region only where cycles are unstable.</summary>
    public double Share(Stage stage, int seeds) =>
        stage == Stage.Unstable && !IsSlice && minorFactor == 1 ? Math.Clamp(FewUnstable / seeds, LeastShare, 1) : 1;

    public Agenda NewAgenda(Problem problem, DiagramOptions options) =>
        new(Allowance, problem.Cancellation) { WorkWithoutFind = WorkWithoutFind, Share = Share, Workers = WorkerPool.For(options) };

    /// <summary>The problem with the limits that its branches must keep.</summary>
    public Problem Limited(Problem problem) =>
        problem with { WorkPerBranch = problem.Ranges.Length == 1 ? Branch : Curve, LocatesRoughly = IsSlice };

    private long Work(double seconds) =>
        (long)(seconds * factor * Math.Pow(size, 1.5) * (IsSlice ? SliceShare : 1) * WorkMeter.Second);

    private long Simulation(double seconds) => Work(seconds * stiffness);

    /// <summary>For work that no complete diagram needs.</summary>
    private long Minor(double seconds) => Work(seconds * minorFactor / Math.Sqrt(size));
}
