using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>A stretch of a solution, which may have shown where it ends.</summary>
internal sealed record Stretch(Extent Extent)
{
    public LimitSet? End { get; init; }

    public double Duration { get; init; }

    /// <summary>If the stretch was measured, how often its slowest motion went round.</summary>
    public int Turns { get; init; }

    /// <summary>Null unless the stretch was measured, and so are the peaks.</summary>
    public GrowthRecord? Growth { get; init; }

    public PeakRecord? Peaks { get; init; }
}

/// <summary>How closely a flow is followed.</summary>
/// <param name="Tolerance">The integrator's tolerance.</param>
/// <param name="Closeness">A factor on how closely a repeat must match.</param>
/// <param name="Capture">In scaled variables: a solution that is this near a stable equilibrium may be taken to end
/// there.</param>
internal sealed record Precision(double Tolerance, double Closeness, double Capture)
{
    /// <summary>For a random start, where an error only makes it another one.</summary>
    public static Precision Rough { get; } = new(1e-3, 1, 0.04);

    /// <summary>For the model's own initial values, which must end where a user's simulation does.</summary>
    public static Precision Careful { get; } = new(1e-5, 1, 0.04);

    /// <summary>
    /// The spikes of a burst nearly repeat each other while a slow variable drifts, and chaos may pass close by a state of
    /// rest.
    /// </summary>
    public static Precision Accurate { get; } = new(1e-6, 0.01, 1e-3);
}

/// <summary>
/// How the census moves a flow or a map in time, and solves for what it seems to have reached. It serves one thread.
/// </summary>
internal abstract class Dynamics(Problem problem)
{
    /// <summary>
    /// So many times their typical size, solutions have run off. Counts of cells or molecules stay far below.
    /// </summary>
    public const double Vast = 1e30;

    /// <summary>A swing this small, in scaled variables, is no oscillation.</summary>
    public const double LeastSwing = 1e-3;

    public Problem Problem => problem;

    /// <summary>The number of steps in a short stretch.</summary>
    public abstract int ShortStretch { get; }

    public abstract ReadOnlySpan<double> State { get; }

    /// <summary>
    /// Whether the solution has come back as a cycle would. Damped perturbations alone are no proof of one.
    /// </summary>
    public abstract bool HasRepeated { get; }

    /// <summary>
    /// The period with which it has repeated itself ever more closely, though Newton's method finds no cycle there.
    /// </summary>
    public virtual double? SteadyPeriod => null;

    /// <summary>Whether the solution has been seen in a deep <see cref="Cycles.Collocation.SlowPassage"/>.</summary>
    public virtual bool HasSlowPassage => false;

    /// <summary>Begins a solution, and forgets all earlier ones.</summary>
    public abstract void Start(double parameter, double[] state, KnownSolutions known, Precision precision);

    /// <summary>
    /// Takes so many steps, or fewer if the end shows or the work meter passes a limit. Growth and peaks cost extra.
    /// </summary>
    public abstract Stretch Advance(int steps, bool measures, long limit);

    /// <summary>Classifies a steady motion that has neither grown nor damped perturbations for some time.</summary>
    public abstract LimitSet Neutral(LimitSet motion, double duration);
}
