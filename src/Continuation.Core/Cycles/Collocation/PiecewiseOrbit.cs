using System.Runtime.CompilerServices;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>A collocation solution as a function of time: a quartic for each variable on each interval.</summary>
internal sealed class PiecewiseOrbit
{
    private const int Terms = Stages.Count + 1;

    private readonly double[] coefficients;

    public PiecewiseOrbit(double[] u, int dimension, int parameters)
    {
        U = u;
        Layout = OrbitLayout.Of(u.Length, dimension, parameters);
        coefficients = GC.AllocateUninitializedArray<double>(Intervals * dimension * Terms);
        Durations = new double[Intervals];
        CollocationScheme scheme = Layout.Scheme;
        int laneStride = Layout.Groups * dimension * Terms;
        for (int group = 0; group < Layout.Groups; group++)
        {
            Span<Lanes> x = Layout.Starts(u.AsSpan(), group);
            Span<Stages> inside = Layout.Inside(u.AsSpan(), group);
            for (int i = 0; i < dimension; i++)
            {
                Stages rise = inside[i] - x[i];
                int first = ((group * dimension) + i) * Terms;
                for (int power = 0; power < Terms; power++)
                    Simd.Scatter(power == 0 ? x[i] : scheme.Power(power).Dot(rise), coefficients, first + power, laneStride);
            }
            Simd.Scatter(Layout.Durations(u, group), Durations, group, Layout.Groups);
        }
        Times = new double[Intervals + 1];
        for (int j = 0; j < Intervals; j++)
            Times[j + 1] = Times[j] + Durations[j];
    }

    /// <summary>Writes the state at a time.</summary>
    public delegate void Interpolant(double time, Span<double> state);

    /// <summary>The vector of unknowns that it was made from.</summary>
    public double[] U { get; }

    public OrbitLayout Layout { get; }

    public int Dimension => Layout.Dimension;

    public int Intervals => Layout.Intervals;

    public double[] Durations { get; }

    /// <summary>The mesh, from 0 to the period.</summary>
    public double[] Times { get; }

    public double Period => Times[^1];

    /// <summary>The last state, which is the first only on a cycle.</summary>
    public double[] End => [.. Enumerable.Range(0, Dimension).Select(i => Evaluate(Polynomial(Intervals - 1, i), 1))];

    public ReadOnlySpan<double> Parameters => U.AsSpan(U.Length - Layout.Parameters);

    /// <summary>Samples a function of time on a mesh whose number of intervals is a multiple of four.</summary>
    public static double[] Discretize(Interpolant course, int dimension, ReadOnlySpan<double> mesh, ReadOnlySpan<double> parameters)
    {
        var layout = new OrbitLayout(dimension, (mesh.Length - 1) / Simd.Width, parameters.Length);
        double[] u = new double[layout.Size], state = new double[dimension];
        for (int j = 0; j < layout.Intervals; j++)
        {
            double duration = mesh[j + 1] - mesh[j];
            u[layout.LogDurationIndex(j)] = Math.Log(duration);
            for (int node = 0; node < Terms; node++)
            {
                course(node == 0 ? mesh[j] : mesh[j] + (layout.Scheme.Nodes[node - 1] * duration), state);
                int first = layout.Index(j, 0, node), stride = (node == 0 ? 1 : Stages.Count) * Simd.Width;
                for (int i = 0; i < dimension; i++)
                    u[first + (i * stride)] = state[i];
            }
        }
        parameters.CopyTo(u.AsSpan(u.Length - parameters.Length));
        return u;
    }

    /// <summary>The value of a <see cref="Polynomial"/>.</summary>
    public static double Evaluate(ReadOnlySpan<double> c, double theta) =>
        c[0] + (theta * (c[1] + (theta * (c[2] + (theta * (c[3] + (theta * c[4])))))));

    /// <summary>Its derivative by θ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Slope(ReadOnlySpan<double> c, double theta) =>
        c[1] + (theta * ((2 * c[2]) + (theta * ((3 * c[3]) + (theta * 4 * c[4])))));

    /// <summary>The coefficients of 1, θ, …, θ⁴, where θ runs from 0 to 1 over the interval.</summary>
    public ReadOnlySpan<double> Polynomial(int interval, int variable) => coefficients.AsSpan(((interval * Dimension) + variable) * Terms, Terms);

    public double[] MeshPoint(int interval)
    {
        var state = new double[Dimension];
        for (int i = 0; i < state.Length; i++)
            state[i] = Polynomial(interval, i)[0];
        return state;
    }

    /// <summary>The time at a position, which counts intervals. Beyond either end, the outermost interval's pace is kept.</summary>
    public double TimeAt(double position)
    {
        int j = Math.Clamp((int)position, 0, Intervals - 1);
        return Times[j] + ((position - j) * Durations[j]);
    }

    public double PositionAt(double time)
    {
        int found = Array.BinarySearch(Times, time), j = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Intervals - 1);
        return j + ((time - Times[j]) / Durations[j]);
    }

    /// <summary>The orbit as a periodic function of time. It is quickest when asked for times in order, and serves one thread.</summary>
    public Interpolant AsInterpolant()
    {
        int j = 0;
        return (time, state) =>
        {
            time -= Period * Math.Floor(time / Period);
            if (time < Times[j])
                j = 0;
            while (j < Intervals - 1 && time >= Times[j + 1])
                j++;
            double theta = (time - Times[j]) / Durations[j];
            for (int i = 0; i < state.Length; i++)
                state[i] = Evaluate(Polynomial(j, i), theta);
        };
    }

    /// <summary>
    /// The same orbit on another mesh, given in units of this one's intervals: 2.5 is the middle of the third.
    /// Positions past the last interval go round again. Nearby orbits resampled alike stay comparable point by point.
    /// </summary>
    public double[] Resample(ReadOnlySpan<double> positions)
    {
        var mesh = new double[positions.Length];
        for (int k = 0; k < mesh.Length; k++)
        {
            int whole = (int)positions[k], j = whole % Intervals;
            mesh[k] = (whole / Intervals * Period) + Times[j] + ((positions[k] - whole) * Durations[j]);
        }
        return Discretize(AsInterpolant(), Dimension, mesh, Parameters);
    }

    /// <summary>Resamples the orbit together with a direction of change.</summary>
    public (double[] U, double[] Direction) Resample(ReadOnlySpan<double> positions, double[] unitDirection)
    {
        const double Increment = 1e-6;
        double[] u = Resample(positions);
        double[] direction = new PiecewiseOrbit(Vectors.Along(U, Increment, unitDirection), Dimension, Layout.Parameters).Resample(positions);
        Vectors.AddScaled(direction, -1, u);
        Vectors.Scale(direction, 1 / Increment);
        return (u, direction);
    }

    /// <summary>The same cycle on the same mesh, starting at another of its points.</summary>
    public double[] StartingAt(int meshPoint) => Resample(EvenPositions(Intervals, 1, meshPoint));

    /// <summary>The part of the orbit that starts at a mesh point and is so many intervals long, on a mesh of about the same density.</summary>
    public double[] Section(int first, double length)
    {
        int intervals = Math.Max(MeshMonitor.FewestIntervals, (((int)length / Simd.Width) + 1) * Simd.Width);
        return Resample(EvenPositions(intervals, length / intervals, first));
    }

    /// <summary>Positions that cut each of so many intervals in two.</summary>
    public static double[] HalvedPositions(int intervals) => EvenPositions(2 * intervals, 0.5);

    /// <summary>Positions for <see cref="Resample(ReadOnlySpan{double})"/> that are evenly spaced in this mesh's intervals.</summary>
    public static double[] EvenPositions(int count, double spacing, double first = 0)
    {
        var positions = new double[count + 1];
        for (int k = 0; k <= count; k++)
            positions[k] = first + (k * spacing);
        return positions;
    }
}
