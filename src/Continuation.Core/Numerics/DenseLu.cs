using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Continuation.Numerics;

/// <summary>
/// Gaussian elimination with row pivoting, in place and without allocation, for the small systems inside Newton loops.
/// Zero multipliers and the zeros that end a row are skipped, so a banded matrix costs little more than its band.
/// </summary>
internal sealed class DenseLu(int size)
{
    private readonly double[] matrix = new double[size * size];
    private readonly double[] inverseDiagonal = new double[size];
    private readonly int[] pivots = new int[size];

    // Row i of the factors is zero outside the columns rowStart[i] .. rowEnd[i] - 1.
    private readonly int[] rowStart = new int[size];
    private readonly int[] rowEnd = new int[size];

    /// <summary>The matrix, row by row. <see cref="Factor"/> overwrites it with the factors.</summary>
    public Span<double> Matrix => matrix;

    /// <summary>Factors <see cref="Matrix"/>. False if it is singular or not finite.</summary>
    public bool Factor()
    {
        WorkMeter.Charge((long)size * size * (size + 40) / 16);
        rowStart.AsSpan().Fill(size);
        for (int k = 0; k < size; k++)
        {
            Pivot(k);
            Span<double> pivotRow = Row(k);
            double inverse = inverseDiagonal[k] = 1 / pivotRow[k];
            int end = size;
            while (end > k + 1 && pivotRow[end - 1] == 0)
                end--;
            (rowStart[k], rowEnd[k]) = (Math.Min(rowStart[k], k), end);
            if (!double.IsFinite(inverse) || !Vectors.AllFinite(pivotRow[rowStart[k]..end]) || CancellationScope.Stops(size))
                return false;

            for (int i = k + 1, at = (i * size) + k; i < size; i++, at += size)
            {
                if (matrix[at] == 0)
                    continue;
                rowStart[i] = Math.Min(rowStart[i], k);
                double multiplier = matrix[at] *= inverse;
                SubtractMultiple(matrix.AsSpan(at + 1, end - k - 1), multiplier, pivotRow[(k + 1)..end]);
            }
        }
        return true;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> vector)
    {
        WorkMeter.Charge((long)size * (size + 40) / 4);
        for (int i = 0; i < size; i++)
        {
            (vector[i], vector[pivots[i]]) = (vector[pivots[i]], vector[i]);
            vector[i] -= Dot(Row(i)[rowStart[i]..i], vector[rowStart[i]..i]);
        }
        for (int i = size - 1; i >= 0; i--)
            vector[i] = (vector[i] - Dot(Row(i)[(i + 1)..rowEnd[i]], vector[(i + 1)..rowEnd[i]])) * inverseDiagonal[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int i) => matrix.AsSpan(i * size, size);

    private void Pivot(int k)
    {
        int best = k;
        double largest = 0;
        for (int i = k, at = (k * size) + k; i < size; i++, at += size)
        {
            if (Math.Abs(matrix[at]) > largest)
                (best, largest) = (i, Math.Abs(matrix[at]));
        }
        pivots[k] = best;
        if (best == k)
            return;
        Span<double> upper = Row(k), lower = Row(best);
        for (int j = Math.Min(k, Math.Min(rowStart[k], rowStart[best])); j < size; j++)
            (upper[j], lower[j]) = (lower[j], upper[j]);
        (rowStart[k], rowStart[best]) = (rowStart[best], rowStart[k]);
    }

    // This and Dot round differently from their counterparts in Vectors, which fuse each product with its sum.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Lanes> wideTarget = MemoryMarshal.Cast<double, Lanes>(target);
        ReadOnlySpan<Lanes> wideSource = MemoryMarshal.Cast<double, Lanes>(source);
        for (int j = 0; j < wideTarget.Length; j++)
            wideTarget[j] -= factor * wideSource[j];
        for (int j = wideTarget.Length * Lanes.Count; j < target.Length; j++)
            target[j] -= factor * source[j];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        int done = 0;
        if (a.Length >= 2 * Lanes.Count)
        {
            ReadOnlySpan<Lanes> wideA = MemoryMarshal.Cast<double, Lanes>(a), wideB = MemoryMarshal.Cast<double, Lanes>(b);
            Lanes sums = Lanes.Zero;
            for (int j = 0; j < wideA.Length; j++)
                sums += wideA[j] * wideB[j];
            (sum, done) = (Vector256.Sum(sums), wideA.Length * Lanes.Count);
        }
        for (int j = done; j < a.Length; j++)
            sum += a[j] * b[j];
        return sum;
    }
}
