using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Where things are in the vector of an orbit's unknowns. The mesh is cut into four runs of equal count, one in each
/// SIMD lane; group g holds the g-th interval of every run. A group stores the state at the start of its intervals,
/// the values at their collocation points, and the logarithms of their durations. The parameters come last.
/// </summary>
internal readonly record struct OrbitLayout(int Dimension, int Groups, int Parameters)
{
    public int Intervals => Groups * Simd.Width;

    public int Size => (Groups * Stride * Simd.Width) + Parameters;

    public CollocationScheme Scheme => CollocationScheme.For(Dimension);

    private int Stride => ((1 + Stages.Count) * Dimension) + 1;

    public static OrbitLayout Of(int size, int dimension, int parameters)
    {
        var one = new OrbitLayout(dimension, 1, 0);
        return new(dimension, (size - parameters) / one.Size, parameters);
    }

    public Span<Lanes> Starts(Span<double> u, int group) => MemoryMarshal.Cast<double, Lanes>(u).Slice(group * Stride, Dimension);

    public ReadOnlySpan<Lanes> Starts(ReadOnlySpan<double> u, int group) => MemoryMarshal.Cast<double, Lanes>(u).Slice(group * Stride, Dimension);

    public Span<Stages> Inside(Span<double> u, int group) =>
        MemoryMarshal.Cast<double, Stages>(u.Slice(((group * Stride) + Dimension) * Simd.Width, Dimension * Stages.Count * Simd.Width));

    public ReadOnlySpan<Stages> Inside(ReadOnlySpan<double> u, int group) =>
        MemoryMarshal.Cast<double, Stages>(u.Slice(((group * Stride) + Dimension) * Simd.Width, Dimension * Stages.Count * Simd.Width));

    public ref Lanes LogDurations(Span<double> u, int group) => ref MemoryMarshal.Cast<double, Lanes>(u)[((group + 1) * Stride) - 1];

    public Lanes Durations(ReadOnlySpan<double> u, int group) => Vector256.Exp(MemoryMarshal.Cast<double, Lanes>(u)[((group + 1) * Stride) - 1]);

    /// <summary>The state at a fraction of each of a group's intervals, written to one stage of each variable's <see cref="Stages"/>.</summary>
    public void Interpolate(ReadOnlySpan<double> u, int group, double theta, Span<Lanes> values)
    {
        ReadOnlySpan<Lanes> x = Starts(u, group);
        ReadOnlySpan<Stages> inside = Inside(u, group);
        Stages weights = Scheme.ValueWeights(Simd.All(theta));
        for (int i = 0; i < x.Length; i++)
            values[i * Stages.Count] = x[i] + weights.Dot(inside[i] - x[i]);
    }

    /// <summary>The index of a variable's value at an interval's start (node 0) or collocation points (1 to 4).</summary>
    public int Index(int interval, int variable, int node) =>
        Index(interval, node == 0 ? variable : Dimension + (variable * Stages.Count) + node - 1);

    public int LogDurationIndex(int interval) => Index(interval, Stride - 1);

    private int Index(int interval, int row) => ((((interval % Groups) * Stride) + row) * Simd.Width) + (interval / Groups);
}
