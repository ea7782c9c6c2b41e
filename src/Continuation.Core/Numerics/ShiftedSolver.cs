using System.Numerics;
using System.Runtime.InteropServices;

namespace Continuation.Numerics;

/// <summary>Solves (A - σI) z = b for a real matrix and a complex shift, as a real system of twice the size.</summary>
internal sealed class ShiftedSolver
{
    // Inverse iteration moves its shift off the eigenvalue by this part of it, so that the matrix can be factored.
    private const double Detuning = 1e-9;
    private const int InverseIterations = 3;

    private readonly DenseLu lu;
    private readonly int n;
    private readonly bool regular;

    public ShiftedSolver(double[,] matrix, Complex shift, bool transposed = false)
    {
        n = matrix.GetLength(0);
        lu = new(2 * n);
        Span<double> real = lu.Matrix;
        for (int i = 0; i < n; i++)
        {
            // Real and imaginary parts alternate, so that a banded matrix stays banded.
            Span<double> upper = real.Slice(4 * i * n, 2 * n), lower = real.Slice((4 * i * n) + (2 * n), 2 * n);
            for (int k = 0; k < n; k++)
                upper[2 * k] = lower[(2 * k) + 1] = (transposed ? matrix[k, i] : matrix[i, k]) - (i == k ? shift.Real : 0);
            (upper[(2 * i) + 1], lower[2 * i]) = (shift.Imaginary, -shift.Imaginary);
        }
        regular = lu.Factor();
    }

    /// <summary>The unit eigenvector of a non-zero eigenvalue, of the matrix or of its transpose.</summary>
    public static Complex[] Eigenvector(double[,] matrix, Complex eigenvalue, bool transposed = false)
    {
        var solver = new ShiftedSolver(matrix, eigenvalue * (1 + Detuning), transposed);
        var random = new SeededRandom(1);
        Complex[] vector = [.. Enumerable.Range(0, solver.n).Select(_ => new Complex(random.NextSigned(), random.NextSigned()))];
        for (int iteration = 0; iteration < InverseIterations; iteration++)
        {
            vector = solver.Solve(vector);
            double length = Math.Sqrt(vector.Sum(z => z.Magnitude * z.Magnitude));
            for (int i = 0; i < vector.Length; i++)
                vector[i] /= length;
        }
        return vector;
    }

    /// <summary>NaN if the matrix is singular.</summary>
    public Complex[] Solve(Complex[] rightSide)
    {
        Complex[] result = [.. rightSide];
        if (regular)
            lu.Solve(MemoryMarshal.Cast<Complex, double>(result.AsSpan()));
        else
            Array.Fill(result, Complex.NaN);
        return result;
    }
}
