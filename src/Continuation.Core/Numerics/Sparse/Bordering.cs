namespace Continuation.Numerics;

/// <summary>
/// The factors of [M b; cᵀ d] from those of M, by mixed block elimination (Govaerts and Pryce, 1993). It stays accurate where M is singular to
/// rounding, as at a fold, and the dense border fills nothing in. Wider borders are added one at a time.
/// </summary>
internal sealed class Bordering : IFactors
{
    // A Schur complement of zero is replaced by this part of its terms, so that solutions point along the kernel.
    private const double SingularPivot = 1e-18;

    private readonly IFactors inner;
    private readonly Side column, row;
    private readonly double corner;

    /// <param name="inner">The factors of M.</param>
    /// <param name="b">The new column, without the corner.</param>
    /// <param name="c">The new row, with the corner d at its end.</param>
    public Bordering(IFactors inner, double[] b, ReadOnlySpan<double> c)
    {
        (this.inner, corner) = (inner, c[^1]);
        double[] top = c[..^1].ToArray(), w = [.. b], v = [.. top];
        inner.Solve(w);
        inner.SolveTransposed(v);
        (column, row) = (new(b, w, Complement(top, w)), new(top, v, Complement(b, v)));
    }

    public int Size => inner.Size + 1;

    public SignedLog Determinant => inner.Determinant * SignedLog.Of(column.Complement);

    public void Solve(Span<double> vector) => Solve(vector, column, row, transposed: false);

    public void SolveTransposed(Span<double> vector) => Solve(vector, row, column, transposed: true);

    private double Complement(double[] border, double[] solved)
    {
        double complement = corner - Vectors.Dot(border, solved);
        if (complement != 0)
            return complement;
        double size = Vectors.Length(border) * Vectors.Length(solved);
        return SingularPivot * (size > 0 ? size : 1);
    }

    /// <summary>The last unknown comes first, from the transposed solution. What is left of the right side is then nearly in the range of M.</summary>
    private void Solve(Span<double> vector, Side right, Side below, bool transposed)
    {
        Span<double> x = vector[..^1];
        double first = (vector[^1] - Vectors.Dot(below.Solved, x)) / below.Complement;
        Vectors.AddScaled(x, -first, right.Border);
        if (transposed)
            inner.SolveTransposed(x);
        else
            inner.Solve(x);
        double second = (vector[^1] - (corner * first) - Vectors.Dot(below.Border, x)) / right.Complement;
        Vectors.AddScaled(x, -second, right.Solved);
        vector[^1] = first + second;
    }

    /// <summary>A border, its solution with M or Mᵀ, and the Schur complement as that gives it.</summary>
    private sealed record Side(double[] Border, double[] Solved, double Complement);
}
