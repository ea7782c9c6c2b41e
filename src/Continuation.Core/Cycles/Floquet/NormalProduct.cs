using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// Collects the transfer matrices round an orbit as maps of the space across the flow, which removes the trivial
/// multiplier. Consecutive ones are multiplied together only while their product stays well conditioned.
/// </summary>
internal sealed class NormalProduct(int n)
{
    // The modes of one factor may spread by e to this power, a million, which leaves the weakest ten digits.
    private const double WidestSpread = 14;

    private readonly int m = n - 1;
    private readonly PeriodicSchur schur = new(n - 1);
    private readonly List<Lanes> finished = [];
    private readonly Lanes[] image = new Lanes[n];
    private Lanes[] product = new Lanes[(n - 1) * (n - 1)], next = new Lanes[(n - 1) * (n - 1)];
    private Lanes[] frame = new Lanes[n], nextFrame = new Lanes[n];
    private Lanes alongFlow, logAlongFlow;
    private double spread;
    private bool open;

    /// <summary>The logarithm of the trivial multiplier: zero but for discretisation.</summary>
    public double TrivialLog => Vector256.Sum(logAlongFlow);

    public void Begin(ReadOnlySpan<Lanes> flow)
    {
        finished.Clear();
        (logAlongFlow, open) = (default, false);
        flow.CopyTo(frame);
        Householder.Build(frame);
    }

    /// <summary>Appends a transfer matrix (by columns; it is overwritten), given the flow where it arrives and how far it spreads the modes.</summary>
    public void Append(Span<Lanes> transfer, ReadOnlySpan<Lanes> flow, double addedSpread)
    {
        WorkMeter.Charge(2L * n * n * (n + 6));
        if (open && spread + addedSpread > WidestSpread)
            Finish();

        // In the frames at its two ends, whose first axes follow the flow, the matrix is block triangular.
        flow.CopyTo(nextFrame);
        Householder.Build(nextFrame);
        Array.Clear(image);
        for (int k = 0; k < n; k++)
            AddScaled(image, transfer.Slice(k * n, n), frame[k]);
        for (int k = 0; k < n; k++)
            AddScaled(transfer.Slice(k * n, n), image, -frame[k]);
        Householder.Reflect(nextFrame, transfer, n, n);
        (frame, nextFrame) = (nextFrame, frame);

        if (open)
            Multiply(transfer[(n + 1)..]);
        for (int column = 0; column < m && !open; column++)
            transfer.Slice(((column + 1) * n) + 1, m).CopyTo(next.AsSpan(column * m));
        (product, next) = (next, product);
        (alongFlow, spread) = open ? (alongFlow * transfer[0], spread + addedSpread) : (transfer[0], addedSpread);
        open = true;
    }

    public bool TryEigenvalues(Span<ScaledEigenvalue> eigenvalues)
    {
        Finish();
        int perLane = finished.Count / (m * m);
        schur.Reset(perLane * Width);
        for (int lane = 0; lane < Width; lane++)
        {
            for (int k = 0; k < perLane; k++)
            {
                Span<double> factor = schur.Factor((lane * perLane) + k);
                for (int column = 0, at = k * m * m; column < m; column++)
                {
                    for (int row = 0; row < m; row++)
                        factor[(row * m) + column] = finished[at++][lane];
                }
            }
        }
        return schur.TryEigenvalues(eigenvalues);
    }

    /// <summary>The next product, from a matrix whose columns are n apart. Four rows at a time keep their sums in registers.</summary>
    private void Multiply(ReadOnlySpan<Lanes> matrix)
    {
        for (int column = 0; column < m; column++)
        {
            ReadOnlySpan<Lanes> factors = product.AsSpan(column * m, m);
            Span<Lanes> result = next.AsSpan(column * m, m);
            int row = 0;
            for (; row + 4 <= m; row += 4)
            {
                Lanes a = default, b = default, c = default, d = default;
                for (int k = 0; k < factors.Length; k++)
                {
                    ReadOnlySpan<Lanes> entries = matrix.Slice((k * n) + row, 4);
                    Lanes factor = factors[k];
                    (a, b) = (MulAdd(entries[0], factor, a), MulAdd(entries[1], factor, b));
                    (c, d) = (MulAdd(entries[2], factor, c), MulAdd(entries[3], factor, d));
                }
                (result[row], result[row + 1], result[row + 2], result[row + 3]) = (a, b, c, d);
            }
            for (; row < m; row++)
            {
                Lanes sum = default;
                for (int k = 0; k < factors.Length; k++)
                    sum = MulAdd(matrix[(k * n) + row], factors[k], sum);
                result[row] = sum;
            }
        }
    }

    private void Finish()
    {
        finished.AddRange(product);
        logAlongFlow += Vector256.Log(Vector256.Abs(alongFlow));
        open = false;
    }
}
