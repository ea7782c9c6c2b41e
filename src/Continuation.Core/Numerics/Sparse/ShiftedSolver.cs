using System.Numerics;
using System.Runtime.InteropServices;

namespace Continuation.Numerics;

/// <summary>Solves (A - σI) z = b for a real matrix and a complex shift.</summary>
internal sealed class ShiftedSolver
{
    // Inverse iteration moves its shift off the eigenvalue by this part of it, so that the matrix can be factored.
    private const double RelativeShift = 1e-9;
    private const int InverseIterations = 3;

    private readonly SquareSolver solver;
    private readonly bool regular;

    public ShiftedSolver(SparseMatrix matrix, Complex shift, double threshold = SparseLu.UsualThreshold)
    {
        solver = new(matrix.Pattern, isComplex: true, threshold);
        regular = solver.Factor(matrix, 1, -shift.Real, -shift.Imaginary);
    }

    /// <summary>The unit eigenvector of a non-zero eigenvalue. If that is multiple, the seed picks one.</summary>
    public static Complex[] Eigenvector(
        SparseMatrix matrix, Complex eigenvalue, double threshold = SparseLu.UsualThreshold, ulong seed = 1)
    {
        var solver = new ShiftedSolver(matrix, eigenvalue * (1 + RelativeShift), threshold);
        Complex[] vector =
            [.. MemoryMarshal.Cast<double, Complex>(new SeededRandom(seed).NextVector(2 * matrix.Size).AsSpan())];
        for (int iteration = 0; iteration < InverseIterations; iteration++)
        {
            vector = solver.Solve(vector);
            ComplexVectors.Normalize(vector);
        }
        return vector;
    }

    /// <summary>NaN if the matrix is singular.</summary>
    public Complex[] Solve(Complex[] rightSide)
    {
        Complex[] result = [.. rightSide];
        if (regular)
            solver.Solve(MemoryMarshal.Cast<Complex, double>(result.AsSpan()));
        else
            Array.Fill(result, Complex.NaN);
        return result;
    }
}
