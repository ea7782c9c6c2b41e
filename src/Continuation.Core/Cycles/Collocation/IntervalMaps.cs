using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Carries a perturbation through one interval after another, by the sparse factors of <see cref="StageSolver"/>: it solves
///
///     D (Y - x) = h (J Y + r)
///
/// for the values Y at the collocation points, in scaled variables. That is sequential, so here a vector holds the four points of one interval.
/// </summary>
internal sealed class IntervalMaps
{
    private readonly int n;
    private readonly SolveSchedule schedule;
    private readonly Lanes startWeights;
    private readonly AlignedBuffer<Lanes> blocks = new(), values;
    private int steps;

    public IntervalMaps(EliminationPlan plan, CollocationScheme scheme)
    {
        (n, schedule, values) = (plan.Pivots.Length, plan.Schedule, new((2 * plan.Pivots.Length) + 1));
        values.Span.Clear();
        startWeights = Vector256.Create(scheme.StartWeights.FirstLane());
    }

    /// <summary>The bytes that one interval takes.</summary>
    public long IntervalSize => (long)schedule.Size * Unsafe.SizeOf<Lanes>();

    /// <summary>Makes room for so many steps in each of the four runs of the mesh. Step s of lane l has the index l · count + s.</summary>
    public void Begin(int count)
    {
        steps = count;
        blocks.Reserve(checked(Width * steps * schedule.Size));
    }

    /// <summary>Takes in one step of every run: the factors, and the Jacobian and durations that they were made from.</summary>
    public void Store(int step, ReadOnlySpan<StageMatrix> factors, ReadOnlySpan<Stages> jacobian, Lanes duration, ReadOnlySpan<double> scales)
    {
        Span<Lanes> target = blocks.Span[(step * schedule.Size)..];
        int run = steps * schedule.Size;
        for (int slot = 0; slot < schedule.Blocks.Length; slot++)
        {
            // A pivot is stored as its inverse, and the other blocks with the sign that elimination gives them.
            var (entry, row, column, offset) = schedule.Blocks[slot];
            Lanes ratio = All(row == column ? 1 : -scales[column] / scales[row]);
            if (entry >= 0)
            {
                StoreByRun(jacobian[entry] * (-duration * ratio), target[offset..], run);
                continue;
            }
            ref readonly StageMatrix block = ref factors[slot];
            StoreByRun(block.First * ratio, target[offset..], run);
            StoreByRun(block.Second * ratio, target[(offset + 1)..], run);
            StoreByRun(block.Third * ratio, target[(offset + 2)..], run);
            StoreByRun(block.Fourth * ratio, target[(offset + 3)..], run);
        }
    }

    /// <summary>Replaces a perturbation at the start of a step by that at its last collocation point, which in Radau's scheme is its end.</summary>
    public void Apply(int index, Span<double> x)
    {
        SetStart(x);
        ReadOnlySpan<Lanes> y = Solve(index);
        x = x[..y.Length];
        for (int i = 0; i < y.Length; i++)
            x[i] = Lane(y[i], Stages.Count - 1);
    }

    /// <summary>Sets x, and returns the right side, to which h r may be added.</summary>
    public Span<Lanes> SetStart(ReadOnlySpan<double> x)
    {
        Span<Lanes> rightSide = values.Span.Slice(n, n);
        Lanes weights = startWeights;
        x = x[..rightSide.Length];
        for (int i = 0; i < rightSide.Length; i++)
            rightSide[i] = weights * x[i];
        return rightSide;
    }

    /// <summary>Y, which holds until the next call.</summary>
    public unsafe ReadOnlySpan<Lanes> Solve(int index)
    {
        WorkMeter.Charge(schedule.Size);

        // The schedule's places are all within these two.
        fixed (void* interval = blocks.Span.Slice(index * schedule.Size, schedule.Size), stages = values.Span)
        fixed (SolveSchedule.Product* first = schedule.Products)
        {
            byte* factors = (byte*)interval, y = (byte*)stages;
            SolveSchedule.Product* next = first;
            foreach (var (full, diagonal) in schedule.Runs)
            {
                for (SolveSchedule.Product* end = next + full; next < end; next++)
                {
                    Lanes* block = (Lanes*)(factors + (uint)next->Block);
                    double* source = (double*)(y + (uint)next->Source);
                    Lanes half = MulAdd(block[1], All(source[1]), MulAdd(block[0], All(source[0]), *(Lanes*)(y + (uint)next->Addend)));
                    *(Lanes*)(y + (uint)next->Target) = half + MulAdd(block[3], All(source[3]), block[2] * All(source[2]));
                }
                for (SolveSchedule.Product* end = next + diagonal; next < end; next++)
                {
                    var target = (Lanes*)(y + (uint)next->Target);
                    *target = MulAdd(*(Lanes*)(factors + (uint)next->Block), *(Lanes*)(y + (uint)next->Source), *target);
                }
            }
        }
        return values.Span[..n];
    }

    /// <summary>Gives each run its own lane's four values, as one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreByRun(in Stages column, Span<Lanes> target, int run)
    {
        Stages byRun = column.Transposed();
        (target[0], target[run], target[2 * run], target[3 * run]) = (byRun.A, byRun.B, byRun.C, byRun.D);
    }
}
