using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// Walks through the substeps of an orbit's intervals, in four runs at once. Stiff intervals lie together, so the mesh's own runs would leave
/// one lane with most of the work. These are cut, at mesh points, to have equally many substeps. A run that ends early takes steps of no length.
/// </summary>
internal sealed class SubstepRuns(int n)
{
    private readonly int[] cuts = new int[Width + 1], intervals = new int[Width];
    private readonly Lanes[] starts = new Lanes[n];
    private readonly Stages[] rises = new Stages[n];
    private Demand[] demands = [];
    private OrbitLayout layout;
    private Lanes part, parts, duration, radius, growth;
    private int unresolved;

    /// <summary>The number of substeps in the longest run.</summary>
    public int Steps { get; private set; }

    /// <summary>The length of each lane's present substep.</summary>
    public Lanes Duration => duration / parts;

    /// <summary>The greatest |hλ| of the present substeps.</summary>
    public double Radius => Largest(radius / parts);

    /// <summary>The greatest real part of hλ in each lane's whole interval.</summary>
    public Lanes Growth => growth;

    /// <summary>Gauss in the lanes whose substeps resolve every mode, and Radau in the others.</summary>
    public CollocationScheme Scheme => CollocationScheme.RadauIn(unresolved);

    /// <summary>Set in the lanes that are at a mesh point.</summary>
    public Lanes IsAtMeshPoint => Vector256.Equals(part, Lanes.Zero);

    /// <summary>Room for what each interval needs, in the order of time, to be filled in before <see cref="Partition"/>.</summary>
    public Span<Demand> Demands(OrbitLayout mesh)
    {
        layout = mesh;
        Reserve(ref demands, mesh.Intervals);
        return demands.AsSpan(0, mesh.Intervals);
    }

    /// <summary>Finds, by bisection, the fewest steps in which four runs cover the orbit.</summary>
    public void Partition()
    {
        int total = 0, most = 0;
        foreach (Demand demand in demands.AsSpan(0, layout.Intervals))
            (total, most) = (total + demand.Substeps, Math.Max(most, demand.Substeps));
        var (low, high) = (Math.Max(most, total / Width), most + (total / Width));
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = TryCut(middle) ? (low, middle) : (middle + 1, high);
        }
        Steps = high;
        TryCut(Steps);
    }

    /// <summary>Goes to the start of each run. Of the vectors that are given at the mesh points, by groups, each lane gets the one there.</summary>
    public void Begin(ReadOnlySpan<double> u, ReadOnlySpan<Lanes> atMeshPoints, Span<Lanes> here)
    {
        for (int lane = 0; lane < Width; lane++)
            Enter(u, lane, cuts[lane], atMeshPoints, here);
    }

    /// <summary>Goes to the next substep. Only the lanes that radius a mesh point get the vector there.</summary>
    public void Advance(ReadOnlySpan<double> u, ReadOnlySpan<Lanes> atMeshPoints, Span<Lanes> here)
    {
        part += Lanes.One;
        for (uint done = Vector256.Equals(part, parts).ExtractMostSignificantBits(); done != 0; done &= done - 1)
        {
            int lane = (int)uint.TrailingZeroCount(done);
            Enter(u, lane, Math.Min(intervals[lane] + 1, cuts[lane + 1]), atMeshPoints, here);
        }
    }

    /// <summary>The state at a fraction of each lane's substep, with so many places from one variable to the next.</summary>
    public void Interpolate(Lanes fraction, Span<Lanes> values, int stride)
    {
        Stages weights = layout.Scheme.ValueWeights((part + fraction) / parts);
        for (int i = 0; i < starts.Length; i++)
            values[i * stride] = starts[i] + weights.Dot(rises[i]);
    }

    /// <summary>The polynomials' slope at the start of the substeps, times the intervals' durations.</summary>
    public void Differentiate(Span<Lanes> slopes)
    {
        Stages weights = layout.Scheme.SlopeWeights(part / parts);
        for (int i = 0; i < rises.Length; i++)
            slopes[i] = weights.Dot(rises[i]);
    }

    /// <summary>Set in the lanes whose whole interval has a greater |hλ|.</summary>
    public Lanes Exceeds(double bound) => Vector256.GreaterThan(radius, All(bound));

    /// <summary>Cuts the orbit into runs of at most so many substeps. Returns whether four of them cover it.</summary>
    private bool TryCut(int steps)
    {
        for (int lane = 0, j = 0; lane < Width; cuts[++lane] = j)
        {
            for (int left = steps; j < layout.Intervals && demands[j].Substeps <= left; j++)
                left -= demands[j].Substeps;
        }
        return cuts[Width] == layout.Intervals;
    }

    private void Enter(ReadOnlySpan<double> u, int lane, int interval, ReadOnlySpan<Lanes> atMeshPoints, Span<Lanes> here)
    {
        intervals[lane] = interval;
        var (source, group) = Math.DivRem(interval == layout.Intervals ? 0 : interval, layout.Groups);
        Lanes mask = Vector256.Equals(Vector256<long>.Indices, Vector256.Create((long)lane)).AsDouble();
        ReadOnlySpan<Lanes> x = layout.Starts(u, group), given = atMeshPoints.Slice(group * n, n);
        ReadOnlySpan<Stages> inside = layout.Inside(u, group);
        for (int i = 0; i < x.Length; i++)
        {
            ref readonly Stages y = ref inside[i];
            ref Stages rise = ref rises[i];
            double start = Lane(x[i], source);
            (starts[i], here[i]) = (Put(mask, start, starts[i]), Put(mask, Lane(given[i], source), here[i]));
            rise = new(Put(mask, Lane(y.A, source) - start, rise.A), Put(mask, Lane(y.B, source) - start, rise.B),
                Put(mask, Lane(y.C, source) - start, rise.C), Put(mask, Lane(y.D, source) - start, rise.D));
        }

        Demand demand = interval < cuts[lane + 1] ? demands[interval] : new(0, 0, 0, 1, true);
        (part, parts, duration) = (Put(mask, 0, part), Put(mask, demand.Substeps, parts), Put(mask, demand.Duration, duration));
        (radius, growth) = (Put(mask, demand.Radius, radius), Put(mask, demand.Growth, growth));
        unresolved = demand.IsResolved ? unresolved & ~(1 << lane) : unresolved | (1 << lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Put(Lanes mask, double value, Lanes others) => Vector256.ConditionalSelect(mask, All(value), others);

    /// <summary>What one interval needs.</summary>
    /// <param name="Duration">Its length h.</param>
    /// <param name="Radius">The greatest |hλ| in it.</param>
    /// <param name="Growth">The greatest real part of hλ.</param>
    /// <param name="Substeps">Into how many equal parts it is cut.</param>
    /// <param name="IsResolved">Whether those resolve every mode.</param>
    internal readonly record struct Demand(double Duration, double Radius, double Growth, int Substeps, bool IsResolved);
}
