using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Collocation;

/// <summary>The frame of an orbit: its mesh, scales and measures. Each is computed when first asked for, as most points only locate others.</summary>
/// <param name="problem">The problem.</param>
/// <param name="u">The orbit's unknowns.</param>
/// <param name="amplitude">An amplitude for an orbit that has none yet.</param>
internal class OrbitFrame(Problem problem, double[] u, double? amplitude = null) : Frame
{
    // Changing every duration by a factor e counts as much as moving the orbit by this part of its amplitude.
    private const double StretchCost = 0.5;

    // A population below this part of its scale is absent.
    private const double Rounding = 1e-6;

    private double? asymmetry, size = amplitude;
    private (int, double)? slowestPoint;

    public Problem Problem => problem;

    public double[] U => u;

    public OrbitLayout Layout { get; } = OrbitLayout.Of(u.Length, problem.Dimension, problem.Ranges.Length);

    public PiecewiseOrbit Orbit => field ??= new(u, problem.Dimension, problem.Ranges.Length);

    public OrbitExtent Extent => field ??= new(Orbit);

    /// <summary>The size of each variable on this orbit.</summary>
    public double[] Scales => field ??= Extent.Scales(problem.Scales);

    /// <summary>The root-mean-square size of the orbit, in scaled variables.</summary>
    public double Amplitude => size ??= Extent.Amplitude(Scales);

    public MeshMonitor Monitor => field ??= new(Orbit, Scales, [.. Populations], IsPeriodic);

    /// <summary>The populations that are present on the orbit.</summary>
    public IEnumerable<int> Populations => problem.Populations.Where(i => Math.Max(Extent.Maximum[i], -Extent.Minimum[i]) > Rounding * Scales[i]);

    /// <summary>How much the orbit differs from itself half a period later; see <see cref="OrbitGraph"/>.</summary>
    public double Asymmetry => asymmetry ??= AsymmetryIn(2);

    /// <summary>A symmetry that is imposed on the orbit and on its mesh.</summary>
    public HalfPeriodSymmetry? Symmetry { get; init; }

    protected virtual bool IsPeriodic => true;

    /// <summary>Scales that ignore the read-outs. A slow one lags behind while the rest of the orbit dwells at a saddle.</summary>
    private double[] CoreScales => field ??= problem.ReadOuts is []
        ? Scales
        : [.. Scales.Select((scale, i) => problem.ReadOuts.Contains(i) ? double.PositiveInfinity : scale)];

    /// <summary>The weights of one group of intervals. Every group has the same.</summary>
    private double[] Weights => field ??= Weigh();

    public static OrbitFrame Of(ContinuationPoint point) => (OrbitFrame)point.Frame;

    public MeshMonitor MonitorFor(SlowPassage? passage) =>
        passage is null ? Monitor : new(Orbit, Scales, [.. Populations], IsPeriodic, passage);

    public double AsymmetryIn(int parts) => new OrbitGraph(Orbit, Scales, Amplitude, parts).Asymmetry();

    /// <summary>The same orbit with no variable in logarithms, as nearly as its mesh allows.</summary>
    public OrbitFrame InModelVariables() => problem.Plain is { } plain ? new(plain, Mapped(problem.Logged, Math.Exp)) : this;

    /// <summary>The unknowns, with a function applied to every value of some variables.</summary>
    public double[] Mapped(int[] variables, Func<double, double> map)
    {
        double[] mapped = [.. u];
        for (int j = 0; j < Layout.Intervals; j++)
        {
            foreach (int i in variables)
            {
                for (int node = 0; node <= Stages.Count; node++)
                    mapped[Layout.Index(j, i, node)] = map(u[Layout.Index(j, i, node)]);
            }
        }
        return mapped;
    }

    /// <summary>The first of so many equal parts of the orbit, as a guess for a cycle.</summary>
    public double[] FirstPart(int parts) => Orbit.Section(0, Orbit.PositionAt(Orbit.Period / parts));

    /// <summary>The mesh point at which the orbit is slowest, and how far a whole period at that speed would take it, in amplitudes.</summary>
    public (int Interval, double Travel) Slowest()
    {
        if (slowestPoint is { } known)
            return known;
        PiecewiseOrbit orbit = Orbit;
        (int Interval, double Square) slowest = (0, double.PositiveInfinity);
        for (int j = 0; j < orbit.Intervals; j++)
        {
            double square = 0;
            for (int i = 0; i < orbit.Dimension; i++)
            {
                double rate = orbit.Polynomial(j, i)[1] / (CoreScales[i] * orbit.Durations[j]);
                square += rate * rate;
            }
            if (square < slowest.Square)
                slowest = (j, square);
        }
        slowestPoint = (slowest.Interval, Math.Sqrt(slowest.Square) * orbit.Period / Amplitude);
        return slowestPoint.Value;
    }

    /// <summary>The distance between two states, relative to the amplitude.</summary>
    public double RelativeDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Vectors.ScaledDistance(a, b, CoreScales) / Amplitude;

    public override double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Sum(a, b, ofDifference: false);

    public override double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Math.Sqrt(Sum(a, b, ofDifference: true));

    public override void Constrain(Span<double> guess) => Symmetry?.Symmetrize(guess, Layout, isChange: false);

    public override bool Visits(ReadOnlySpan<double> state)
    {
        const int PerInterval = 16;
        if (problem.Plain is not null)
            return InModelVariables().Visits(state);
        double[] point = state.ToArray();
        double[] Scaled(Func<int, double> value) => [.. Scales.Select((scale, i) => value(i) / (scale * Amplitude))];
        double[] Sample(int k) =>
            Scaled(i => PiecewiseOrbit.Evaluate(Orbit.Polynomial(k / PerInterval % Orbit.Intervals, i), k % PerInterval / (double)PerInterval));
        return Polygon.Holds([.. Enumerable.Range(0, (Orbit.Intervals * PerInterval) + 1).Select(Sample)], Scaled(i => point[i]), Signature.SameCycle);
    }

    /// <summary>The orbit as a result, sampled so many times in each interval; with none, it has no time course.</summary>
    public Cycle Describe(int samplesPerInterval)
    {
        OrbitFrame plain = InModelVariables();
        Cycle cycle = problem.Plain is null ? DescribeAsItIs(samplesPerInterval) : DescribeFromLogarithms(plain, samplesPerInterval);
        return problem.Model.Outputs.IsEmpty ? cycle : cycle with { Observed = Observer.Of(plain.Problem, plain.Orbit, samplesPerInterval) };
    }

    private Cycle DescribeFromLogarithms(OrbitFrame plain, int samplesPerInterval)
    {
        ImmutableArray<double> Back(double[] values) => [.. values.Select((value, i) => problem.Logged.Contains(i) ? Math.Exp(value) : value)];
        ImmutableArray<double> RowBack(ImmutableArray<double> row, int i) => problem.Logged.Contains(i) ? [.. row.Select(Math.Exp)] : row;
        Orbit? logs = samplesPerInterval > 0 ? OrbitSamples.Take(Orbit, Extent, samplesPerInterval) : null;
        return new(Orbit.Period, Back(Extent.Minimum), Back(Extent.Maximum), [.. plain.Extent.Mean])
        {
            Spikes = plain.SpikeCount(),
            Error = Monitor.Error * problem.Logged.Max(i => Math.Max(1, Scales[i])),
            Orbit = logs is null ? null : new(logs.Times, [.. logs.Values.Select(RowBack)]),
        };
    }

    private Cycle DescribeAsItIs(int samplesPerInterval) => new(Orbit.Period, [.. Extent.Minimum], [.. Extent.Maximum], [.. Extent.Mean])
    {
        Spikes = SpikeCount(),
        Error = Monitor.Error * Math.Max(1, 1 / Scales.Select((scale, i) => (Extent.Maximum[i] - Extent.Minimum[i]) / scale).Max()),
        Orbit = samplesPerInterval > 0 ? OrbitSamples.Take(Orbit, Extent, samplesPerInterval) : null,
    };

    // A restated model has other variables. Its spikes are counted anew among its outputs.
    private int SpikeCount()
    {
        int variable = problem.Model.Reading is null ? problem.Principal : 0;
        return Spikes.Of(Orbit, Extent, variable, Scales[variable]);
    }

    private double Sum(ReadOnlySpan<double> a, ReadOnlySpan<double> b, bool ofDifference)
    {
        double[] weights = Weights;
        Lanes total = default;
        for (int at = 0; at + weights.Length <= a.Length; at += weights.Length)
        {
            ReadOnlySpan<Lanes> x = MemoryMarshal.Cast<double, Lanes>(a.Slice(at, weights.Length));
            ReadOnlySpan<Lanes> y = MemoryMarshal.Cast<double, Lanes>(b.Slice(at, weights.Length));
            ReadOnlySpan<Lanes> w = MemoryMarshal.Cast<double, Lanes>(weights.AsSpan());
            for (int i = 0; i < w.Length; i++)
                total += w[i] * (ofDifference ? (x[i] - y[i]) * (x[i] - y[i]) : x[i] * y[i]);
        }
        double sum = Vector256.Sum(total);
        for (int k = 1; k <= problem.Ranges.Length; k++)
            sum += (ofDifference ? (a[^k] - b[^k]) * (a[^k] - b[^k]) : a[^k] * b[^k]) / Math.Pow(problem.Ranges[^k].WidthAt(u[^k]), 2);
        return sum;
    }

    private double[] Weigh()
    {
        var group = new OrbitLayout(Scales.Length, 1, 0);
        var weights = new double[group.Size];
        for (int i = 0; i < Scales.Length; i++)
        {
            Lanes weight = Simd.All(1 / (Scales[i] * Scales[i] * (1 + Stages.Count) * Layout.Intervals));
            (group.Starts(weights.AsSpan(), 0)[i], group.Inside(weights.AsSpan(), 0)[i]) = (weight, new(weight, weight, weight, weight));
        }
        group.LogDurations(weights, 0) = Simd.All(StretchCost * StretchCost * Amplitude * Amplitude / Layout.Intervals);
        return weights;
    }
}
