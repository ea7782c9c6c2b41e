namespace Continuation.Numerics;

/// <summary>
/// A model's Jacobian A with a few dense columns B and one dense row fewer, [A B; C]. A small one goes to <see cref="WideLu"/>.
/// A sparse one is made square by a random last row, which is almost surely not orthogonal to the kernel.
/// </summary>
internal sealed class ExtendedJacobian : IWideSolver
{
    private readonly WideLu? dense;
    private readonly SparseLu? sparse;
    private readonly double[] lastRow = [];
    private IFactors? bordered;

    public ExtendedJacobian(Sparsity pattern, int rows = 0)
    {
        int n = pattern.Size, width = n + rows + 1;
        Core = new(pattern);
        Columns = [.. Enumerable.Range(0, rows + 1).Select(_ => new double[n])];
        Rows = [.. Enumerable.Range(0, rows).Select(_ => new double[width])];
        if (pattern.IsSparse)
            (sparse, lastRow) = (new(pattern), new SeededRandom(1).NextVector(width));
        else
            dense = new(width - 1, width);
    }

    /// <summary>A. Factoring overwrites all three parts.</summary>
    public SparseMatrix Core { get; }

    /// <summary>B.</summary>
    public double[][] Columns { get; }

    /// <summary>C, each row across all unknowns.</summary>
    public double[][] Rows { get; }

    public SignedLog Determinant => dense?.Determinant ?? bordered!.Determinant;

    public bool Factor(ReadOnlySpan<double> scales)
    {
        int n = Core.Size;
        if (dense is not null)
        {
            dense.Clear();
            Core.CopyTo(dense.Matrix, dense.Columns);
            for (int k = 0; k < Columns.Length; k++)
            {
                for (int i = 0; i < n; i++)
                    dense.Row(i)[n + k] = Columns[k][i];
                if (k < Rows.Length)
                    Rows[k].CopyTo(dense.Row(n + k));
            }
            return dense.Factor(scales);
        }

        for (int slot = 0; slot < Core.Values.Length; slot++)
            Core.Values[slot] *= scales[Core.Pattern.Columns[slot]];
        for (int k = 0; k < Columns.Length; k++)
            Vectors.Scale(Columns[k], scales[n + k]);
        foreach (double[] row in Rows)
        {
            for (int k = 0; k < row.Length; k++)
                row[k] *= scales[k];
        }
        if (!Columns.Concat(Rows).All(border => Vectors.AllFinite(border)) || !sparse!.Factor(Core))
            return false;
        bordered = sparse;
        for (int k = 0; k < Columns.Length; k++)
        {
            double[] column = [.. Columns[k], .. Rows.Take(k).Select(row => row[n + k])];
            double[] below = k < Rows.Length ? Rows[k] : lastRow;
            bordered = new Bordering(bordered, column, below.AsSpan(0, n + k + 1));
        }
        return true;
    }

    public void Solve(Span<double> values)
    {
        if (dense is not null)
            dense.Solve(values);
        else
            SolveBordered(values, 0);
    }

    public void Kernel(Span<double> values)
    {
        values.Clear();
        if (dense is not null)
            dense.Kernel(values);
        else
            SolveBordered(values, 1);
    }

    private void SolveBordered(Span<double> values, double alongLastRow)
    {
        values[lastRow.Length - 1] = alongLastRow;
        bordered!.Solve(values[..lastRow.Length]);
    }
}
