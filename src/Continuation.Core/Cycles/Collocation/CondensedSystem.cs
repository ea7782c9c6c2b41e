using System.Runtime.InteropServices;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// The linearised orbit after condensation: unknowns are the scaled changes of the mesh points, then a stretch of all
/// durations and the parameters. It solves on the fixed mesh, lets the points slide, and solves again with the durations
/// that sliding gave, so that the answer satisfies the collocation equations exactly and moves the points least.
/// </summary>
internal sealed class CondensedSystem
{
    // Sliding is repeated while the exact solution differs by more than this from what sliding predicted.
    private const double SlideMismatch = 0.03;
    private const int MostSlides = 4;

    // A change this small is linear whether the points slide or not, even if all of it is the shift of one spike in a burst.
    private const double SlideAbove = 1e-6;

    private readonly int n, globals;
    private readonly double[] closingValues;
    private readonly double[][] fixedKernel;
    private Lanes[] stretchColumns = [], rightSide = [], stretches = [];
    private double[] change = [], predicted = [], weights = [];
    private double kappa;
    private int groups;

    /// <summary>The closing rows are the n boundary conditions, the phase condition and, if asked for, a fixed period. With maps, the orbit is a cycle.</summary>
    public CondensedSystem(int dimension, int parameters, bool fixedPeriod, IntervalMaps? maps)
    {
        (n, globals) = (dimension, 1 + parameters);
        closingValues = new double[n + (fixedPeriod ? 2 : 1)];
        Chain = maps is null ? new ChainSolver(n, globals, closingValues.Length) : new KrylovChain(maps, n, globals);
        Slider = new(n);
        fixedKernel = [.. Enumerable.Repeat(Array.Empty<double>(), Chain.Freedom)];
    }

    public IChain Chain { get; }

    public MeshSlider Slider { get; }

    /// <summary>The determinant that goes with the first kernel vector.</summary>
    public SignedLog Determinant { get; private set; }

    /// <summary>The right-hand sides of the chain, to fill in before <see cref="Solve"/>.</summary>
    public Span<Lanes> RightSide => rightSide.AsSpan(0, groups * n);

    public Span<double> BoundaryValues => closingValues.AsSpan(0, n);

    /// <summary>The answer: the change of the mesh points.</summary>
    public ReadOnlySpan<Lanes> Points => PointsOf(change);

    /// <summary>The answer: the change of the parameters.</summary>
    public ReadOnlySpan<double> Parameters => GlobalsOf(change)[1..];

    private int Length => (groups * n * Width) + globals;

    /// <summary>The answer: the change of a group's log-durations.</summary>
    public Lanes Stretch(int group) => stretches[group] + All(GlobalsOf(change)[0]);

    public void Resize(int groupCount, double stretchWeight)
    {
        (groups, kappa) = (groupCount, stretchWeight);
        Reserve(ref stretchColumns, groups * n);
        Reserve(ref rightSide, groups * n);
        Reserve(ref stretches, groups);
        Reserve(ref change, Length);
        Reserve(ref predicted, Length);
        Reserve(ref weights, Length);
        for (int k = 0; k < fixedKernel.Length; k++)
            Reserve(ref fixedKernel[k], Length);
        weights.AsSpan().Fill(1.0 / (groups * Width));
        GlobalsOf(weights).Fill(1);
        GlobalsOf(weights)[0] = kappa;
        Slider.Begin(groups);
    }

    /// <summary>Takes in a group's transfer matrix, unless the chain has maps, and its derivatives by the log-duration and the parameters.</summary>
    public void Append(int group, ReadOnlySpan<Lanes> link)
    {
        link.Slice(link.Length - (globals * n), n).CopyTo(stretchColumns.AsSpan(group * n));
        Chain.Append(group, link);
    }

    /// <summary>Factors, once the groups, the velocities and the boundary rows are in.</summary>
    public bool Close(ReadOnlySpan<Lanes> durations)
    {
        // Any phase condition will do, as sliding then chooses the phase: the junctions do not move along the orbit on average.
        if (!Chain.Close(Slider.Velocities(0)))
            return false;

        Slider.Factor(durations, kappa);
        for (int k = 0; k < fixedKernel.Length; k++)
        {
            Span<double> v = fixedKernel[k].AsSpan(0, Length);
            Chain.Kernel(k, PointsOf(v), GlobalsOf(v));
            for (int earlier = 0; earlier < k; earlier++)
                Vectors.AddScaled(v, -Inner(v, fixedKernel[earlier]), fixedKernel[earlier]);
            double length = Math.Sqrt(Inner(v, v));
            if (!double.IsFinite(length))
                return false;
            Vectors.Scale(v, 1 / length);
            if (k == 0)
                Determinant = Chain.Determinant * SignedLog.Of(length);
        }
        return true;
    }

    public void Solve()
    {
        stretches.AsSpan(0, groups).Clear();
        predicted.AsSpan(0, Length).Clear();
        SolveNearPredicted(homogeneous: false);
        if (Inner(change, change) > SlideAbove * SlideAbove)
            Slide(homogeneous: false);
    }

    /// <summary>
    /// What the right-hand sides do to a cycle in one parameter: to its period at a fixed parameter, and how far they move
    /// it off its branch in the period and the parameter. Both are relative. The points do not slide.
    /// </summary>
    public (double Period, double OffBranch) Response()
    {
        stretches.AsSpan(0, groups).Clear();
        predicted.AsSpan(0, Length).Clear();
        SolveNearPredicted(homogeneous: false);
        ReadOnlySpan<double> moved = GlobalsOf(change), along = GlobalsOf(fixedKernel[0]);
        double cross = Math.Abs((moved[0] * along[1]) - (moved[1] * along[0]));
        return (cross / Math.Abs(along[1]), Math.Min(cross / double.Hypot(along[0], along[1]), double.Hypot(moved[0], moved[1])));
    }

    public void Kernel(int index)
    {
        stretches.AsSpan(0, groups).Clear();
        fixedKernel[index].AsSpan(0, Length).CopyTo(change);
        Slide(homogeneous: true);
    }

    /// <summary>Slides a given change without solving again, and makes that the answer.</summary>
    public void SlideOnly(ReadOnlySpan<Lanes> points, ReadOnlySpan<Lanes> ownStretches, ReadOnlySpan<double> parameters)
    {
        points.CopyTo(PointsOf(change));
        ownStretches.CopyTo(stretches);
        GlobalsOf(change)[0] = 0;
        parameters.CopyTo(GlobalsOf(change)[1..]);
        Slider.Slide(PointsOf(change), stretches, 0);
    }

    private void Slide(bool homogeneous)
    {
        Span<double> mismatch = predicted.AsSpan(0, Length);
        for (int pass = 0; pass < MostSlides; pass++)
        {
            change.AsSpan(0, Length).CopyTo(predicted);
            Slider.Slide(PointsOf(predicted), stretches, GlobalsOf(predicted)[0]);
            SolveNearPredicted(homogeneous);
            Vectors.AddScaled(mismatch, -1, change);
            if (Inner(mismatch, mismatch) < SlideMismatch * SlideMismatch * Inner(change, change))
                return;
        }
    }

    /// <summary>The solution with the present stretches that has the predicted phase and is nearest to the predicted change.</summary>
    private void SolveNearPredicted(bool homogeneous)
    {
        Span<Lanes> points = PointsOf(change);
        for (int group = 0; group < groups; group++)
        {
            for (int at = group * n; at < (group + 1) * n; at++)
                points[at] = MulAdd(stretchColumns[at], -stretches[group], homogeneous ? default : rightSide[at]);
        }
        if (homogeneous)
            BoundaryValues.Clear();
        closingValues[n] = Vectors.Dot(Scalars(Slider.Velocities(0)), predicted);
        Chain.Solve(points, closingValues, GlobalsOf(change));
        foreach (double[] v in fixedKernel)
            Vectors.AddScaled(change.AsSpan(0, Length), Inner(predicted, v) - Inner(change, v), v);
    }

    private double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Dot(a[..Length], b, weights);

    private Span<Lanes> PointsOf(Span<double> vector) => MemoryMarshal.Cast<double, Lanes>(vector[..(Length - globals)]);

    private Span<double> GlobalsOf(Span<double> vector) => vector.Slice(Length - globals, globals);
}
