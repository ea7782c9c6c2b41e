using System.Collections.Immutable;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>What the solution from one start tends to, at fixed parameters.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="State">Where the simulation ended.</param>
/// <param name="Extent">Its extent after the transient.</param>
internal sealed record LimitSet(AttractorKind Kind, double[] State, Extent Extent)
{
    /// <summary>Two runs on one irregular attractor agree in their extent to this part.</summary>
    public const double SameExtent = 0.25;

    // An unbounded variable has grown by this factor since the earlier state.
    private const double StillGrowing = 1.05;

    /// <summary>Where the simulation began.</summary>
    public double[] Start { get; init; } = [];

    /// <summary>Whether it is one of the solutions that the census was given.</summary>
    public bool IsKnown { get; init; }

    /// <summary>The stable equilibrium or cycle, if Newton's method has found it.</summary>
    public BranchPoint? Point { get; init; }

    /// <summary>For a cycle, or a map's fixed point: the same as a start for continuation.</summary>
    public ContinuationPoint? Solution { get; init; }

    /// <summary>The period of a periodic solution, if it was measured.</summary>
    public double? Period { get; init; }

    /// <summary>Whether it is one of a family of cycles, since uncoupled parts oscillate each with its own phase.</summary>
    public bool HasFreePhases { get; init; }

    /// <summary>Whether the simulation could not go on, as where it leaves the domain of the formulas.</summary>
    public bool HasFailed { get; init; }

    /// <summary>Whether it failed by sliding along a jump of the rates.</summary>
    public bool Slides { get; init; }

    /// <summary>Whether it failed since its events came ever faster.</summary>
    public bool PilesUp { get; init; }

    /// <summary>Whether the solution was held at an unstable equilibrium until it was pushed off.</summary>
    public bool WasPushed { get; init; }

    /// <summary>
    /// Whether it passes through a Hopf point so slowly that the simulation's errors decide when it leaves.
    /// </summary>
    public bool HasSlowPassage { get; init; }

    /// <summary>For a torus: a rough cycle that it nearly closes into, as it does beside a locked rhythm.</summary>
    public double[]? CloseReturn { get; init; }

    /// <summary>For an unbounded solution: a state on its way, well past the transient.</summary>
    public double[]? Earlier { get; init; }

    /// <summary>For an unbounded solution: whether other variables keep up a rhythm meanwhile.</summary>
    public bool Oscillates { get; init; }

    public PeakRecord? Peaks { get; init; }

    public ImmutableArray<double> Lyapunov { get; init; } = [];

    public bool IsIrregular => Kind is AttractorKind.Chaotic or AttractorKind.Quasiperiodic;

    /// <summary>Whether a run has kept moving, and has not been classified.</summary>
    public bool IsUnsettled => this is { Kind: AttractorKind.Undecided, IsKnown: false, HasFailed: false };

    public static LimitSet At(AttractorKind kind, ReadOnlySpan<double> state) =>
        new(kind, state.ToArray(), Extent.Of(state));

    /// <summary>A stable cycle that Newton's method has found. A map's may have shrunk to a fixed point.</summary>
    public static LimitSet OfCycle(BranchPoint point, ContinuationPoint solution) =>
        new(AttractorKind.Periodic, [.. point.State], Extent.Of(point)) { Point = point, Solution = solution, Period = point.Cycle?.Period };

    /// <summary>The end of a simulation that could not go on.</summary>
    public static LimitSet FailedAt(ReadOnlySpan<double> state) => At(AttractorKind.Undecided, state) with { HasFailed = true };

    /// <summary>Whether another at the same parameters is the same. The points of a continuum count as one, and so do all unbounded solutions.</summary>
    public bool IsLike(LimitSet other, double[] scales) => Kind == other.Kind
        && (Kind is AttractorKind.Continuum or AttractorKind.Unbounded || Extent.LiesBetween(other.Extent, other.Extent, SameExtent, scales));

    public BranchPoint Place(double parameter) => Point ?? new([parameter], [.. State], 0);

    /// <summary>As a result, which is yet to be put into the model's own variables.</summary>
    public Attractor ToAttractor(Problem problem, double parameter)
    {
        PeakRecord record = Peaks ?? PeakRecord.Of(problem, parameter, Point?.Cycle?.Orbit, State);
        return new(Kind, [parameter], [.. Extent.Minimum], [.. Extent.Maximum])
        {
            Peaks = record.OfVariables,
            Observed = record.OfOutputs,
            Lyapunov = Lyapunov,
            Growing = Earlier is null ? [] : Growing(problem, parameter, Earlier),
        };
    }

    private ImmutableArray<string> Growing(Problem problem, double parameter, double[] earlier)
    {
        var (model, direct) = (problem.Formulation!.Original, problem.Formulation.RestatedIndices);
        ImmutableArray<double> Own(double[] state) =>
            PeakRecord.Of(problem, parameter, null, state).OfOutputs?.Maximum ?? [.. state];
        ImmutableArray<double> first = Own(Start), before = Own(earlier), now = Own(State);
        bool Grows(int i)
        {
            double usual = Math.Max(Math.Abs(first[i]), direct[i] < 0 ? problem.Scales.Max() : problem.Scales[direct[i]]);
            return Math.Abs(now[i]) > Math.Max(usual, StillGrowing * Math.Abs(before[i]));
        }
        return Vectors.AllFinite(State) ? [.. model.Variables.Where((_, i) => Grows(i))] : [];
    }
}
