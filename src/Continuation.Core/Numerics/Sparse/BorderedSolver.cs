using System.Runtime.CompilerServices;

namespace Continuation.Numerics;

/// <summary>
/// Solves with [M B; C] and with its transpose, where M is A or A² + κI over some unit, and may be singular. A sparse A is not squared, which
/// would square its condition too: (A² + κI) v = r is solved as A v - w = 0, κ v + A w = r.
/// </summary>
/// <param name="pattern">That of A.</param>
/// <param name="borders">The number of columns in B and of rows in C.</param>
internal sealed class BorderedSolver(Sparsity pattern, int borders)
{
    private readonly int n = pattern.Size;
    private readonly (DenseLu Direct, DenseLu Transposed)? dense =
        pattern.IsSparse ? null : (new(pattern.Size + borders), new(pattern.Size + borders));
    private (SparseLu Lu, SparseMatrix Matrix)? sparse;
    private IFactors? bordered;

    /// <summary>False if that fails. A row that is no longer than M's has zeros below B.</summary>
    public bool Factor(SparseMatrix a, double? kappa, double unit, double[][] columns, double[][] rows)
    {
        double Corner(int row, int column) => rows[row].Length > n ? rows[row][n + column] : 0;
        if (dense is var (direct, transposed))
        {
            double[] m = kappa is null ? a.ToDense() : Squared(a, kappa.Value);
            int width = n + borders;

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            double Entry(int i, int k) => (i < n, k < n) switch
            {
                (true, true) => m[(i * n) + k] / unit,
                (true, false) => columns[k - n][i],
                (false, true) => rows[i - n][k],
                _ => Corner(i - n, k - n),
            };

            Span<double> one = direct.Matrix, other = transposed.Matrix;
            for (int i = 0; i < width; i++)
            {
                for (int k = 0; k < width; k++)
                    one[(i * width) + k] = other[(k * width) + i] = Entry(i, k);
            }
            return direct.Factor() && transposed.Factor();
        }

        Sparsity shape = kappa is null ? pattern : pattern.Doubled;
        var (lu, matrix) = sparse ??= (new(shape), new(shape));
        if (kappa is null)
            matrix.SetShifted(a, 1 / unit, 0);
        else
            matrix.SetDoubled(a, 1 / Math.Sqrt(unit), 0, -1, kappa.Value / unit);
        if (!lu.Factor(matrix))
            return false;
        bordered = lu;
        for (int k = 0; k < borders; k++)
        {
            double[] column = [.. Interleave(columns[k], 1), .. Enumerable.Range(0, k).Select(row => Corner(row, k))];
            double[] newRow = [.. Interleave(rows[k], 0), .. Enumerable.Range(0, k + 1).Select(other => Corner(k, other))];
            bordered = new Bordering(bordered, column, newRow);
        }
        return true;
    }

    /// <summary>The right side may be overwritten.</summary>
    public double[] Solve(double[] rightSide, bool transposed = false)
    {
        if (dense is { } factors)
        {
            (transposed ? factors.Transposed : factors.Direct).Solve(rightSide);
            return rightSide;
        }

        double[] all = [.. Interleave(rightSide, transposed ? 0 : 1), .. rightSide.AsSpan(n)];
        if (transposed)
            bordered!.SolveTransposed(all);
        else
            bordered!.Solve(all);
        if (all.Length == rightSide.Length)
            return all;
        int half = transposed ? 1 : 0;
        return [.. Enumerable.Range(0, n).Select(i => all[(2 * i) + half]), .. all.AsSpan(2 * n)];
    }

    private static double[] Squared(SparseMatrix a, double kappa)
    {
        int n = a.Size;
        double[] entries = a.ToDense(), square = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            square[(i * n) + i] = kappa;
            foreach (int j in a.Pattern.ColumnsOf(i))
                Vectors.AddScaled(square.AsSpan(i * n, n), entries[(i * n) + j], entries.AsSpan(j * n, n));
        }
        return square;
    }

    /// <summary>The first n components, in the given half if the system is the doubled one.</summary>
    private double[] Interleave(double[] vector, int half)
    {
        if (sparse!.Value.Lu.Size == n)
            return vector[..n];
        var doubled = new double[2 * n];
        for (int i = 0; i < n; i++)
            doubled[(2 * i) + half] = vector[i];
        return doubled;
    }
}
