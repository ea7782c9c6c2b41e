using System.Runtime.CompilerServices;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Solves the chain from its matrices. Its closing rows are n boundary conditions, the phase and, if there is one more, a fixed duration.
/// Each lane reduces its run of intervals by orthogonal elimination (Wright's structured QR), which is stable however
/// fast the solutions grow, to one relation between the run's ends. That leaves a small dense system for the five
/// junctions and the global unknowns q. Time and memory are linear in the number of intervals.
/// </summary>
/// <param name="n">The number of variables.</param>
/// <param name="globals">The length of q.</param>
/// <param name="closingRows">The number of rows that close the chain.</param>
internal sealed class ChainSolver(int n, int globals, int closingRows) : IChain
{
    private const int Junctions = Width + 1;

    private readonly WideLu junctions = new(closingRows + (Width * n), (Junctions * n) + globals);
    private readonly double[] junctionValues = new double[(Junctions * n) + globals];
    private readonly Lanes[] stack = new Lanes[2 * n], known = new Lanes[(2 * n) + globals];

    // The relation so far, by columns: the coefficients of the run's start, of its latest point, and of q.
    private readonly Lanes[] relation = new Lanes[n * ((2 * n) + globals)];
    private readonly AlignedBuffer<Lanes> panels = new();
    private Lanes[] inversePivots = [];
    private Lanes signs;
    private int groups;

    public int Freedom => junctions.Columns - junctions.Rows;

    /// <summary>The determinant that goes with the kernel vector, up to a positive factor.</summary>
    public SignedLog Determinant => OddSigns(signs) ? -junctions.Determinant : junctions.Determinant;

    /// <summary>The column of the chain's last point in a closing row. Junction l, the first point of lane l, is at l · n.</summary>
    public int EndColumn => Width * n;

    public int GlobalColumn => Junctions * n;

    // A panel has 2n rows, by columns: the point being eliminated, the run's start, the next point, q.
    private int PanelSize => 2 * n * ((3 * n) + globals);

    public void Begin(int groupCount)
    {
        groups = groupCount;
        panels.Reserve((groups - 1) * PanelSize);
        Reserve(ref inversePivots, groups * n);
        junctions.Clear();
        signs = default;
    }

    public void Append(int group, ReadOnlySpan<Lanes> link)
    {
        WorkMeter.Charge(4L * n * n * (n + 6));
        if (group == 0)
        {
            link[..(n * n)].CopyTo(relation);
            relation.AsSpan(n * n, n * n).Clear();
            for (int i = 0; i < n; i++)
                relation[((n + i) * n) + i] = -Lanes.One;
            link[(n * n)..].CopyTo(relation.AsSpan(2 * n * n));
            return;
        }

        int height = 2 * n, width = (3 * n) + globals;
        Span<Lanes> panel = Panel(group);
        panel.Slice(n * height, 2 * n * height).Clear();
        for (int k = 0; k < n; k++)
        {
            Copy(relation.AsSpan((n + k) * n, n), panel[(k * height)..]);
            Copy(link.Slice(k * n, n), panel[((k * height) + n)..]);
            Copy(relation.AsSpan(k * n, n), panel[((n + k) * height)..]);
            panel[(((2 * n) + k) * height) + n + k] = -Lanes.One;
        }
        for (int k = 0; k < globals; k++)
        {
            Copy(relation.AsSpan(((2 * n) + k) * n, n), panel[(((3 * n) + k) * height)..]);
            Copy(link.Slice((n + k) * n, n), panel[((((3 * n) + k) * height) + n)..]);
        }

        for (int k = 0; k < n; k++)
        {
            Span<Lanes> w = panel.Slice((k * height) + k, height - k);
            Lanes pivot = Householder.Build(w);
            signs ^= pivot;
            inversePivots[(group * n) + k] = Lanes.One / pivot;

            // Reflections go in pairs. The first needs only to prepare the second's column.
            if (k % 2 == 1)
            {
                Span<Lanes> previous = panel.Slice(((k - 1) * height) + k - 1, height - k + 1);
                Householder.Reflect(previous, w, panel[(((k + 1) * height) + k - 1)..], height, width - k - 1);
            }
            else
            {
                Householder.Reflect(w, panel[(((k + 1) * height) + k)..], height, k + 1 < n ? 1 : width - k - 1);
            }
        }
        for (int k = n; k < width; k++)
            Copy(panel.Slice((k * height) + n, n), relation.AsSpan((k - n) * n));
    }

    /// <summary>A closing row to fill in. It starts as zeros.</summary>
    public Span<double> ClosingRow(int index) => junctions.Row(index);

    public bool Close(ReadOnlySpan<Lanes> velocities)
    {
        Span<double> phase = ClosingRow(n);
        for (int at = 0; at < Width * n; at++)
            phase[at] = velocities[at % n][at / n];
        if (closingRows > n + 1)
            ClosingRow(n + 1)[GlobalColumn] = 1;
        return Close();
    }

    /// <summary>Factors the junctions' system, once every group and closing row is in. False if it is not finite.</summary>
    public bool Close()
    {
        ReadOnlySpan<double> values = Scalars(relation);
        for (int lane = 0; lane < Width; lane++)
        {
            for (int i = 0; i < n; i++)
            {
                Span<double> row = junctions.Row(closingRows + (lane * n) + i);
                for (int k = 0; k < (2 * n) + globals; k++)
                    row[k < 2 * n ? (lane * n) + k : GlobalColumn + k - (2 * n)] = values[(((k * n) + i) * Width) + lane];
            }
        }
        return junctions.Factor();
    }

    public void Solve(Span<Lanes> points, ReadOnlySpan<double> closingValues, Span<double> q)
    {
        WorkMeter.Charge(4L * groups * n * (n + 12));
        Span<Lanes> upper = stack.AsSpan(0, n), lower = stack.AsSpan(n, n);
        Copy(points[..n], lower);
        for (int group = 1; group < groups; group++)
        {
            Span<Lanes> own = points.Slice(group * n, n), panel = Panel(group);
            Copy(lower, upper);
            Copy(own, lower);
            for (int k = 0; k < n; k++)
                Householder.Reflect(panel.Slice((k * 2 * n) + k, (2 * n) - k), stack.AsSpan(k));
            Copy(upper, own);
        }

        closingValues.CopyTo(junctionValues);
        for (int at = 0; at < Width * n; at++)
            junctionValues[closingRows + at] = lower[at % n][at / n];
        junctions.Solve(junctionValues);
        SubstituteBack(points, q);
    }

    public void Kernel(int index, Span<Lanes> points, Span<double> q)
    {
        points.Clear();
        junctions.Kernel(junctionValues, index);
        SubstituteBack(points, q);
    }

    // For the few lanes of a small model this beats a call to memmove.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<Lanes> source, Span<Lanes> target)
    {
        target = target[..source.Length];
        for (int i = 0; i < source.Length; i++)
            target[i] = source[i];
    }

    private Span<Lanes> Panel(int group) => panels.Span.Slice((group - 1) * PanelSize, PanelSize);

    private void SubstituteBack(Span<Lanes> points, Span<double> q)
    {
        junctionValues.AsSpan(GlobalColumn).CopyTo(q);
        Span<double> ends = Scalars(known);
        for (int k = 0; k < 2 * n; k++)
        {
            for (int lane = 0; lane < Width; lane++)
                ends[(k * Width) + lane] = junctionValues[(lane * n) + k];
        }
        for (int k = 0; k < globals; k++)
            known[(2 * n) + k] = All(q[k]);

        int height = 2 * n;
        Copy(known.AsSpan(0, n), points);
        for (int group = groups - 1; group > 0; group--)
        {
            Span<Lanes> x = points.Slice(group * n, n), panel = Panel(group);
            for (int k = 0; k < known.Length; k++)
                AddScaled(x, panel[((n + k) * height)..], -known[k]);
            for (int k = n - 1; k >= 0; k--)
            {
                known[n + k] = x[k] *= inversePivots[(group * n) + k];
                AddScaled(x[..k], panel[(k * height)..], -x[k]);
            }
        }
    }
}
