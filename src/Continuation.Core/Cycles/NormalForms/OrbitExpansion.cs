using System.Runtime.InteropServices;
using Continuation.Cycles.Collocation;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// f(u(t) + y) = F + A y + B(y, y)/2 + C(y, y, y)/6 + … along a cycle u, in its frame's scaled variables. A function of time is
/// one array: its n components at each collocation point in turn.
/// </summary>
internal sealed class OrbitExpansion
{
    private readonly VectorField field;
    private readonly OrbitFrame frame;
    private readonly Stages[] jacobians;
    private readonly int n, entries;

    /// <param name="field">The equations. Its parameters are set to the cycle's, and must stay so.</param>
    /// <param name="frame">The cycle.</param>
    public OrbitExpansion(VectorField field, OrbitFrame frame)
    {
        (this.field, this.frame, n, entries) = (field, frame, field.Dimension, field.Pattern.Length);
        (Flow, jacobians) = (new double[Durations.Length * Stages.Count * n], GC.AllocateUninitializedArray<Stages>(Groups * entries));
        field.SetFree(frame.Orbit.Parameters);
        var rates = new Stages[n];
        for (int group = 0; group < Groups; group++)
        {
            field.Linearize(States(group), Stages.Flatten(rates), Stages.Flatten(jacobians.AsSpan(group * entries, entries)), Stages.Count);
            Store(group, rates, 1, Flow);
        }
    }

    public double[] Durations => frame.Orbit.Durations;

    /// <summary>F.</summary>
    public double[] Flow { get; }

    private int Groups => frame.Layout.Groups;

    /// <summary>y′ = A y.</summary>
    public LinearFlow Variations() => new(EliminationPlan.Of(field), frame, jacobians, 1, frame.Scales);

    /// <summary>z′ = -Aᵀ z.</summary>
    public LinearFlow AdjointVariations() =>
        new(EliminationPlan.OfTransposed(field), frame, jacobians, -1, [.. frame.Scales.Select(scale => 1 / scale)]);

    public double[] A(double[] v)
    {
        var (result, direction, image) = (new double[v.Length], new Stages[n], new Stages[n]);
        for (int group = 0; group < Groups; group++)
        {
            Load(group, v, direction);
            Array.Clear(image);
            for (int e = 0; e < entries; e++)
            {
                var (row, column) = field.Pattern[e];
                if (column < n)
                    image[row] += jacobians[(group * entries) + e] * direction[column];
            }
            Store(group, image, 1, result);
        }
        return result;
    }

    /// <summary>B(v, v).</summary>
    public double[] B(double[] v) => Derivative(2, v);

    /// <summary>By polarisation. Equal sizes keep the two squares from cancelling more than they must.</summary>
    public double[] B(double[] u, double[] v)
    {
        double ratio = Vectors.Length(u) / Vectors.Length(v);
        return ratio is > 0 and < double.PositiveInfinity
            ? Vectors.Times(0.25 / ratio, Vectors.Difference(B(Vectors.Along(u, ratio, v)), B(Vectors.Along(u, -ratio, v))))
            : new double[v.Length];
    }

    /// <summary>C(v, v, v).</summary>
    public double[] C(double[] v) => Derivative(3, v);

    private double[] Derivative(int degree, double[] v)
    {
        var (result, direction, terms) = (new double[v.Length], new Stages[n + field.FreeCount], new Stages[(degree + 1) * n]);
        for (int group = 0; group < Groups; group++)
        {
            Load(group, v, direction);
            field.Taylor(States(group), Stages.Flatten(direction), degree, Stages.Flatten(terms), Stages.Count);
            Store(group, terms.AsSpan(degree * n), degree == 3 ? 6 : 2, result);
        }
        return result;
    }

    private ReadOnlySpan<Lanes> States(int group) => MemoryMarshal.Cast<Stages, Lanes>(frame.Layout.Inside(frame.U.AsSpan(), group));

    /// <summary>A function's values on a group's intervals, in the model's units.</summary>
    private void Load(int group, double[] function, Span<Stages> values)
    {
        Span<Lanes> target = Stages.Flatten(values);
        double[] scales = frame.Scales;
        for (int s = 0, run = Groups * Stages.Count * n; s < Stages.Count; s++)
        {
            for (int i = 0, at = ((group * Stages.Count) + s) * n; i < n; i++, at++)
                target[(i * Stages.Count) + s] = Simd.Gather(function, at, run) * scales[i];
        }
    }

    /// <summary>The reverse, with a factor.</summary>
    private void Store(int group, Span<Stages> values, double factor, double[] function)
    {
        Span<Lanes> source = Stages.Flatten(values);
        for (int i = 0, run = Groups * Stages.Count * n; i < n; i++)
        {
            double scale = factor / frame.Scales[i];
            for (int s = 0; s < Stages.Count; s++)
                Simd.Scatter(source[(i * Stages.Count) + s] * scale, function, (((group * Stages.Count) + s) * n) + i, run);
        }
    }
}
