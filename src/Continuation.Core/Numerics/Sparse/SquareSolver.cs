namespace Continuation.Numerics;

/// <summary>Solves with a shifted multiple of a matrix, by dense or sparse factors, whichever suit its pattern.</summary>
internal sealed class SquareSolver
{
    private readonly DenseLu? dense;
    private readonly (SparseLu Lu, SparseMatrix Matrix)? sparse;

    /// <param name="pattern">That of the matrices to come.</param>
    /// <param name="isComplex">Whether shifts are complex. The system is then a real one of twice the size, whose real and imaginary parts alternate.</param>
    /// <param name="threshold">That of a <see cref="SparseLu"/>.</param>
    public SquareSolver(Sparsity pattern, bool isComplex = false, double threshold = SparseLu.UsualThreshold)
    {
        if (pattern.IsSparse)
            sparse = isComplex ? (new(pattern.Doubled, threshold), new(pattern.Doubled)) : (new(pattern, threshold), new(pattern));
        else
            dense = new(isComplex ? 2 * pattern.Size : pattern.Size);
    }

    /// <summary>Factors factor·A + shift·I. False if that is singular or not finite.</summary>
    public bool Factor(SparseMatrix a, double factor = 1, double shift = 0)
    {
        if (sparse is var (lu, matrix))
        {
            matrix.SetShifted(a, factor, shift);
            return lu.Factor(matrix) && !lu.IsSingular;
        }
        Span<double> entries = dense!.Matrix;
        entries.Clear();
        a.CopyTo(entries, a.Size, 1, factor);
        for (int at = 0; at < entries.Length; at += a.Size + 1)
            entries[at] += shift;
        return dense.Factor();
    }

    /// <summary>The same for a complex shift.</summary>
    public bool Factor(SparseMatrix a, double factor, double shift, double imaginary)
    {
        if (sparse is var (lu, matrix))
        {
            matrix.SetDoubled(a, factor, shift, -imaginary, imaginary);
            return lu.Factor(matrix) && !lu.IsSingular;
        }
        int width = 2 * a.Size;
        Span<double> entries = dense!.Matrix;
        entries.Clear();
        a.CopyTo(entries, 2 * width, 2, factor);
        a.CopyTo(entries[(width + 1)..], 2 * width, 2, factor);
        for (int at = 0; at < entries.Length; at += 2 * (width + 1))
        {
            entries[at + width + 1] = entries[at] += shift;
            (entries[at + 1], entries[at + width]) = (-imaginary, imaginary);
        }
        return dense.Factor();
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> vector)
    {
        if (dense is not null)
            dense.Solve(vector);
        else
            sparse!.Value.Lu.Solve(vector);
    }
}
