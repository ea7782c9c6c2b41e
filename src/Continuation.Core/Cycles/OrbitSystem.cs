using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>A collocation system that is fitted to one orbit at a time: its mesh, scales and measures.</summary>
internal abstract class OrbitSystem(Problem problem, BoundaryConditions conditions) : CollocationSystem(problem, conditions)
{
    /// <summary>The load (see <see cref="MeshMonitor"/>) that a new mesh gives each interval. Parameters come out to about six digits.</summary>
    public const double UsualLoad = 0.85;

    private readonly bool periodic = !conditions.FixesDuration;
    private (PiecewiseOrbit Orbit, OrbitExtent Extent)? fitted;
    private MeshMonitor? monitor;

    public Problem Problem { get; } = problem;

    /// <summary>The orbit last fitted to.</summary>
    public PiecewiseOrbit Orbit => Fitted.Orbit;

    public OrbitExtent Extent => Fitted.Extent;

    /// <summary>The populations that are present on the fitted orbit.</summary>
    public IEnumerable<int> Populations => Problem.Populations.Where(IsPresent);

    public MeshMonitor Monitor => monitor ??= new(Orbit, Scales, [.. Populations], periodic);

    private (PiecewiseOrbit Orbit, OrbitExtent Extent) Fitted => fitted ?? throw new InvalidOperationException("The system has no orbit yet.");

    public PiecewiseOrbit AsOrbit(double[] u) => new(u, Problem.Dimension, Problem.Ranges.Length);

    /// <summary>Takes on an orbit's mesh and scales. An amplitude may be given for an orbit that has none yet.</summary>
    public void Fit(double[] u, double? amplitude = null)
    {
        PiecewiseOrbit orbit = AsOrbit(u);
        (fitted, monitor) = ((orbit, new(orbit)), null);
        double[] scales = Extent.Scales(Problem.Scales);
        Rescale(u.Length, scales, amplitude ?? Extent.Amplitude(scales));
    }

    /// <summary>Moves a solution and a direction to another mesh, and fits the system to it. The direction comes back with unit length.</summary>
    public (double[] U, double[] Direction) Remesh(double[] u, double[] direction, double[] positions)
    {
        var moved = AsOrbit(u).Resample(positions, direction);
        Fit(moved.U);
        Normalize(moved.Direction);
        return moved;
    }

    /// <summary>The mesh point at which the fitted orbit is slowest, and its speed there in scaled variables.</summary>
    public (int Interval, double Speed) Slowest()
    {
        PiecewiseOrbit orbit = Orbit;
        (int Interval, double Square) slowest = (0, double.PositiveInfinity);
        for (int j = 0; j < orbit.Intervals; j++)
        {
            double square = 0;
            for (int i = 0; i < orbit.Dimension; i++)
            {
                double rate = orbit.Polynomial(j, i)[1] / (Scales[i] * orbit.Durations[j]);
                square += rate * rate;
            }
            if (square < slowest.Square)
                slowest = (j, square);
        }
        return (slowest.Interval, Math.Sqrt(slowest.Square));
    }

    /// <summary>The distance between two states, relative to the fitted orbit's amplitude.</summary>
    public double Nearness(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.ScaledDistance(a, b, Scales) / Amplitude;

    /// <summary>The fitted orbit as a result, sampled so many times in each interval; with none, it has no time course.</summary>
    public Cycle Describe(int samplesPerInterval) => new(Orbit.Period, [.. Extent.Minimum], [.. Extent.Maximum], [.. Extent.Mean])
    {
        Error = Monitor.Error * Math.Max(1, 1 / Problem.Scales.Select((_, i) => (Extent.Maximum[i] - Extent.Minimum[i]) / Scales[i]).Max()),
        Orbit = samplesPerInterval > 0 ? OrbitSamples.Take(Orbit, Extent, samplesPerInterval) : null,
    };

    /// <summary>A population that is absent all round the orbit is rounding noise.</summary>
    private bool IsPresent(int variable) => Math.Max(Extent.Maximum[variable], -Extent.Minimum[variable]) > 1e-6 * Scales[variable];
}
