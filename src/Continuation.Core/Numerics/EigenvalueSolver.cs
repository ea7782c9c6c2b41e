using System.Numerics;

namespace Continuation.Numerics;

/// <summary>
/// The eigenvalues of one real matrix: the periodic QR algorithm with a single factor, after balancing.
/// This runs at every step of a branch, where eigenvectors and their cost are not wanted.
/// </summary>
internal sealed class EigenvalueSolver(int size)
{
    // Balancing has done nearly all its good after a few passes.
    private const int MostBalancingPasses = 8;

    private readonly PeriodicSchur schur = new(size);
    private readonly ScaledEigenvalue[] scaled = new ScaledEigenvalue[size];

    /// <summary>By falling real part; null if the matrix is not finite. The matrix is by rows, <paramref name="stride"/> apart.</summary>
    public Complex[]? Solve(ReadOnlySpan<double> matrix, int stride, ReadOnlySpan<double> variableScales)
    {
        schur.Reset(1);
        Span<double> a = schur.Factor(0);
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < size; k++)
                a[(i * size) + k] = matrix[(i * stride) + k] * variableScales[k] / variableScales[i];
        }
        if (!Vectors.AllFinite(a))
            return null;
        Balance(a);
        if (!schur.TryEigenvalues(scaled))
            return null;

        var values = new Complex[size];
        for (int i = 0; i < size; i++)
            values[i] = new(Math.ScaleB(scaled[i].Mantissa.Real, scaled[i].Exponent), Math.ScaleB(scaled[i].Mantissa.Imaginary, scaled[i].Exponent));
        Array.Sort(values, static (x, y) => x.Real != y.Real ? y.Real.CompareTo(x.Real) : y.Imaginary.CompareTo(x.Imaginary));
        return values;
    }

    /// <summary>Osborne's iteration: a diagonal similarity, exact in binary, that evens out each row with its column.</summary>
    private void Balance(Span<double> a)
    {
        bool changed = true;
        for (int pass = 0; changed && pass < MostBalancingPasses; pass++)
        {
            changed = false;
            for (int i = 0; i < size; i++)
            {
                double row = 0, column = 0;
                for (int k = 0; k < size; k++)
                {
                    row += Math.Abs(a[(i * size) + k]);
                    column += Math.Abs(a[(k * size) + i]);
                }
                int shift = row > 0 && column > 0 ? (Math.ILogB(row) - Math.ILogB(column)) / 2 : 0;
                if (Math.Abs(shift) < 2)
                    continue;
                changed = true;
                double factor = Math.ScaleB(1, shift);
                for (int k = 0; k < size; k++)
                {
                    a[(i * size) + k] /= factor;
                    a[(k * size) + i] *= factor;
                }
            }
        }
    }
}
