using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// The chain of a large model's cycle, without its matrices Gⱼ. Sweeping along each segment of a <see cref="Shooting"/> leaves
///
///     xₖ₊₁ = Mₖ xₖ + eₖ q + bₖ
///
/// for the segments' first points. Most modes die within a period, so these are sought in a small <see cref="JunctionSpace"/>.
/// That grows by its own residuals, and serves every right side of one Jacobian.
/// </summary>
/// <param name="maps">The Gⱼ, which the caller stores.</param>
/// <param name="n">The number of variables.</param>
/// <param name="globals">The length of q.</param>
internal sealed class KrylovChain(IntervalMaps maps, int n, int globals) : IChain
{
    // The residual, relative to the solution. Newton's method then converges as it would with exact solutions.
    private const double Tolerance = 1e-8;

    // Solving for a random right side to this part of it brings every real multiplier above 1 into the space, and so settles the determinant's sign.
    // A second one brings in the other copy of a double multiplier.
    private const double ProbeTolerance = 1e-4;

    private readonly double[] before = new double[n];
    private double[] columns = [];
    private double[][] velocities = [], kernel = [];
    private int[] cuts = [];
    private int groups;
    private JunctionSpace? space;

    public int Freedom => globals - 1;

    /// <summary>Its size is that of the least singular value, roughly: the space's own determinant has a factor for each mode that it happens to hold.</summary>
    public SignedLog Determinant { get; private set; }

    private int Segments => cuts.Length - 1;

    public void Begin(int groupCount)
    {
        groups = groupCount;
        maps.Begin(groups);
        Reserve(ref columns, Width * groups * globals * n);
    }

    public void Append(int group, ReadOnlySpan<Lanes> link)
    {
        for (int at = 0; at < link.Length; at++)
            Scatter(link[at], columns, (group * link.Length) + at, groups * link.Length);
    }

    public bool Close(ReadOnlySpan<Lanes> velocities)
    {
        Lanes[] all = velocities.ToArray();
        this.velocities = [.. Enumerable.Range(0, Width).Select(lane => Array.ConvertAll(all, velocity => velocity[lane]))];
        cuts = Shooting.Plan(maps.Apply, Width * groups, n).Cuts;
        (double[] Ends, double Phase)[] driven = [.. Enumerable.Range(0, globals).Select(k => SweepAll(Vectors.Unit(globals, k), []))];
        space = new(n, Segments, driven, (segment, x) => Sweep(segment, x, [], []));
        if (space.Kernel(Tolerance) is null)
            return false;

        var random = new SeededRandom(1);
        double[]? Probe() => space.Solve([.. random.NextVector(n), .. new double[(Segments - 1) * n]], 0, Tolerance, ProbeTolerance);
        if (Probe() is not { } response || Probe() is null || space.Kernel(Tolerance) is not { } basis)
            return false;

        var span = new Basis();
        kernel = basis;
        foreach (double[] vector in kernel)
        {
            Vectors.Scale(vector, 1 / Vectors.Length(vector));
            span.Add([.. vector]);
        }
        Determinant = new(space.Sign, -Math.Log(span.Add(response)[^1] + double.Epsilon));
        return true;
    }

    public void Solve(Span<Lanes> points, ReadOnlySpan<double> closingValues, Span<double> q)
    {
        var (ends, phase) = SweepAll([], Scalars(points));
        Vectors.AddScaled(ends.AsSpan(0, n), 1, closingValues);
        if (space!.Solve(ends, closingValues[n] - phase, Tolerance) is { } solution)
            Expand(solution, points, q);
        else
            q.Fill(double.NaN);
    }

    public void Kernel(int index, Span<Lanes> points, Span<double> q)
    {
        points.Clear();
        Expand(kernel[index], points, q);
    }

    private void Expand(double[] solution, Span<Lanes> points, Span<double> q)
    {
        solution.AsSpan(^globals).CopyTo(q);
        for (int segment = 0; segment < Segments; segment++)
            Sweep(segment, solution.AsSpan(segment * n, n), q, Scalars(points), records: true);
    }

    /// <summary>Where each junction is reached from zero at the one before, and the phase.</summary>
    private (double[] Ends, double Phase) SweepAll(ReadOnlySpan<double> q, Span<double> points)
    {
        var (ends, phase) = (new double[Segments * n], 0.0);
        for (int segment = 0; segment < Segments; segment++)
            phase += Sweep(segment, ends.AsSpan((segment + 1) % Segments * n, n), q, points);
        return (ends, phase);
    }

    /// <summary>Carries x along a segment, and returns that segment's part of the phase. The points hold r, if any, and may receive x in its place.</summary>
    private double Sweep(int segment, Span<double> x, ReadOnlySpan<double> q, Span<double> points, bool records = false)
    {
        double phase = 0;
        for (int j = cuts[segment]; j < cuts[segment + 1]; j++)
        {
            var (lane, group) = Math.DivRem(j, groups);
            phase += group == 0 ? Vectors.Dot(x, velocities[lane]) : 0;
            if (records)
                x.CopyTo(before);
            maps.Apply(j, x);
            for (int k = 0; k < q.Length; k++)
                Vectors.AddScaled(x, q[k], columns.AsSpan(((j * globals) + k) * n, n));
            for (int i = 0, at = (group * n * Width) + lane; i < n && !points.IsEmpty; i++, at += Width)
            {
                x[i] -= points[at];
                points[at] = records ? before[i] : points[at];
            }
        }
        return phase;
    }
}
