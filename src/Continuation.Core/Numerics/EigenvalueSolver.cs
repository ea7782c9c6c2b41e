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

    /// <summary>The largest entry of the last matrix, after balancing: what its rounding errors are relative to.</summary>
    public double Norm { get; private set; }

    /// <summary>Orders eigenvalues by falling real part.</summary>
    public static void Sort(Complex[] values) =>
        Array.Sort(values, static (x, y) => x.Real != y.Real ? y.Real.CompareTo(x.Real) : y.Imaginary.CompareTo(x.Imaginary));

    /// <summary>Those of a matrix that is given by rows and needs no scaling, as <see cref="Solve"/> gives them.</summary>
    public static Complex[]? Eigenvalues(ReadOnlySpan<double> matrix, int size) =>
        new EigenvalueSolver(size).Solve(matrix, size, [.. Enumerable.Repeat(1.0, size)]);

    /// <summary>By falling real part; null if the matrix is not finite.</summary>
    /// <param name="matrix">The matrix, by rows.</param>
    /// <param name="stride">How far apart the rows are.</param>
    /// <param name="variableScales">The units to measure the variables in.</param>
    /// <param name="jitter">If given, the balanced matrix is disturbed by more than the algorithm's own rounding disturbs it.</param>
    public Complex[]? Solve(ReadOnlySpan<double> matrix, int stride, ReadOnlySpan<double> variableScales, Jitter? jitter = null)
    {
        // Eigenvalues sixteen decades apart can stall the iteration on the small ones, which are noise. A perturbation frees it.
        const int Attempts = 6;
        for (int attempt = 0; attempt < Attempts && !CancellationScope.Stops(size); attempt++)
        {
            if (Attempt(matrix, stride, variableScales, jitter) is { } values)
                return values;
            jitter ??= new(0);
        }
        return null;
    }

    private Complex[]? Attempt(ReadOnlySpan<double> matrix, int stride, ReadOnlySpan<double> variableScales, Jitter? jitter)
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
        Norm = 0;
        foreach (double entry in a)
            Norm = double.MaxNative(Norm, Math.Abs(entry));
        for (int at = 0; jitter is not null && at < a.Length; at++)
            a[at] += Norm * jitter.Next();
        if (!schur.TryEigenvalues(scaled))
            return null;

        var values = new Complex[size];
        for (int i = 0; i < size; i++)
        {
            var (mantissa, exponent) = scaled[i];
            values[i] = new(Math.ScaleB(mantissa.Real, exponent), Math.ScaleB(mantissa.Imaginary, exponent));
        }
        Sort(values);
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
