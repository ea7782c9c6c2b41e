namespace Continuation.Numerics;

/// <summary>
/// Solves a linear system with more unknowns than equations: a particular solution, and a basis of the kernel.
/// Gaussian elimination with column pivoting lets the matrix choose the free unknowns, so a fold is no special case
/// and no bordering row is needed. The scaling of the rows does not matter; the caller scales the columns.
/// </summary>
internal sealed class WideLu(int rows, int columns) : IWideSolver
{
    // An exactly singular matrix gets this pivot, relative to the row's original size, so that solutions point along its kernel.
    private const double SingularPivot = 1e-18;

    // Looking for zeros in a shorter row costs more than it saves.
    private const int ShortRow = 48;

    private readonly double[] matrix = new double[rows * columns];
    private readonly double[] rowSizes = new double[rows];
    private readonly int[] swaps = new int[rows];

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>With one free unknown: the determinant of the matrix bordered by the row v/|v|², v being the kernel vector.</summary>
    public SignedLog Determinant { get; private set; }

    /// <summary>Row by row.</summary>
    public Span<double> Matrix => matrix;

    public Span<double> Row(int row) => matrix.AsSpan(row * columns, columns);

    public void Clear() => Array.Clear(matrix);

    public bool Factor(ReadOnlySpan<double> scales)
    {
        for (int r = 0; r < rows; r++)
        {
            Span<double> row = Row(r);
            for (int c = 0; c < row.Length; c++)
                row[c] *= scales[c];
        }
        return Factor();
    }

    /// <summary>Factors the rows in place. False if an entry is not finite.</summary>
    public bool Factor()
    {
        WorkMeter.Charge((long)rows * columns * (rows + 40) / 16);
        for (int r = 0; r < rows; r++)
            rowSizes[r] = Vectors.Dot(Row(r), Row(r));
        if (!Vectors.AllFinite(rowSizes))
            return false;

        var determinant = new ScaledDouble(1);
        for (int r = 0; r < rows; r++)
        {
            if (CancellationScope.Stops(rows))
                return false;
            Span<double> pivotRow = Row(r);
            int best = swaps[r] = LargestFrom(pivotRow, r);
            if (best != r)
            {
                for (int at = 0; at < matrix.Length; at += columns)
                    (matrix[at + r], matrix[at + best]) = (matrix[at + best], matrix[at + r]);
            }
            if (pivotRow[r] == 0)
                pivotRow[r] = SingularPivot * (rowSizes[r] > 0 ? Math.Sqrt(rowSizes[r]) : 1);
            determinant *= best == r ? pivotRow[r] : -pivotRow[r];

            Eliminate(r);
        }
        Determinant = new(determinant.Mantissa < 0 ? -1 : 1, determinant.Log);
        return double.IsFinite(determinant.Mantissa);
    }

    /// <summary>On entry the first <see cref="Rows"/> values are the right-hand side; on return all are a solution.</summary>
    public void Solve(Span<double> values)
    {
        WorkMeter.Charge((long)rows * (columns + 40) / 4);
        for (int r = 1; r < rows; r++)
            values[r] -= Vectors.Dot(Row(r)[..r], values);
        values[rows..columns].Clear();
        SubstituteBack(values);
    }

    public void Kernel(Span<double> values) => Kernel(values, 0);

    /// <summary>The kernel vector in which the given free unknown is 1 and the others are 0.</summary>
    public void Kernel(Span<double> values, int free)
    {
        values[..columns].Clear();
        values[rows + free] = 1;
        SubstituteBack(values);
    }

    private static (int Start, int End) LongestRunOfZeros(ReadOnlySpan<double> row)
    {
        var widest = (Start: row.Length, End: row.Length);
        for (int c = 0, start = 0; c < row.Length; c++)
        {
            if (row[c] != 0)
                start = c + 1;
            else if (c + 1 - start > widest.End - widest.Start)
                widest = (start, c + 1);
        }
        return widest;
    }

    private static int LargestFrom(ReadOnlySpan<double> row, int first)
    {
        int best = first;
        double largest = 0;
        for (int c = first; c < row.Length; c++)
        {
            if (Math.Abs(row[c]) > largest)
                (best, largest) = (c, Math.Abs(row[c]));
        }
        return best;
    }

    /// <summary>A chain's rows hold a few blocks and then the border, so the widest run of zeros in the pivot's row is left out.</summary>
    private void Eliminate(int r)
    {
        ReadOnlySpan<double> rest = Row(r)[(r + 1)..];
        var (gap, resume) = rest.Length > ShortRow ? LongestRunOfZeros(rest) : (rest.Length, rest.Length);
        double inverse = 1 / Row(r)[r];
        for (int at = ((r + 1) * columns) + r; at < matrix.Length; at += columns)
        {
            if (matrix[at] == 0)
                continue;
            double factor = -(matrix[at] *= inverse);
            Vectors.AddScaled(matrix.AsSpan(at + 1, gap), factor, rest);
            if (resume < rest.Length)
                Vectors.AddScaled(matrix.AsSpan(at + 1 + resume, rest.Length - resume), factor, rest[resume..]);
        }
    }

    private void SubstituteBack(Span<double> values)
    {
        for (int r = rows - 1; r >= 0; r--)
        {
            Span<double> row = Row(r);
            values[r] = (values[r] - Vectors.Dot(row[(r + 1)..], values[(r + 1)..])) / row[r];
        }
        for (int r = rows - 1; r >= 0; r--)
            (values[r], values[swaps[r]]) = (values[swaps[r]], values[r]);
    }
}
