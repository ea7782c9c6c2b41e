namespace Continuation.Numerics;

/// <summary>A square matrix with a value for each slot of its pattern.</summary>
internal sealed class SparseMatrix(Sparsity pattern)
{
    public Sparsity Pattern => pattern;

    public int Size => pattern.Size;

    public double[] Values { get; } = new double[pattern.Columns.Length];

    /// <summary>The greatest sum of a row's absolute values, which bounds the eigenvalues.</summary>
    public double Norm
    {
        get
        {
            double norm = 0;
            for (int i = 0; i < Size; i++)
            {
                double sum = 0;
                foreach (double value in Row(i))
                    sum += Math.Abs(value);
                norm = Math.Max(norm, sum);
            }
            return norm;
        }
    }

    public static SparseMatrix Of(double[,] dense)
    {
        int n = dense.GetLength(0);
        IEnumerable<(int Row, int Column)> all = Enumerable.Range(0, n * n).Select(at => (at / n, at % n));
        var matrix = new SparseMatrix(new(n, all.Where(at => dense[at.Row, at.Column] != 0)));
        foreach (var (slot, (row, column)) in matrix.Pattern.Entries().Index())
            matrix.Values[slot] = dense[row, column];
        return matrix;
    }

    /// <summary>The values in the columns that <see cref="Sparsity.ColumnsOf"/> gives.</summary>
    public Span<double> Row(int row) => Values.AsSpan(pattern.Starts[row]..pattern.Starts[row + 1]);

    public double[] Times(ReadOnlySpan<double> vector, bool transposed = false)
    {
        var product = new double[Size];
        AddProduct(vector, product, transposed);
        return product;
    }

    public void AddProduct(ReadOnlySpan<double> vector, Span<double> target, bool transposed = false)
    {
        int[] starts = pattern.Starts, columns = pattern.Columns;
        for (int i = 0, slot = 0; i < Size; i++)
        {
            for (; slot < starts[i + 1]; slot++)
                target[transposed ? columns[slot] : i] += Values[slot] * vector[transposed ? i : columns[slot]];
        }
    }

    public SparseMatrix Transposed()
    {
        var transposed = new SparseMatrix(pattern.Transposed);
        int[] next = [.. transposed.Pattern.Starts];
        for (int slot = 0; slot < Values.Length; slot++)
            transposed.Values[next[pattern.Columns[slot]]++] = Values[slot];
        return transposed;
    }

    /// <summary>Measures each variable in a unit of its own: S⁻¹ A S.</summary>
    public void Rescale(ReadOnlySpan<double> scales)
    {
        int[] starts = pattern.Starts, columns = pattern.Columns;
        for (int i = 0, slot = 0; i < Size; i++)
        {
            for (; slot < starts[i + 1]; slot++)
                Values[slot] = Values[slot] * scales[columns[slot]] / scales[i];
        }
    }

    /// <summary>Writes a multiple of the entries into a dense matrix of zeros. Entry (i, k) goes to i · rowStep + k · columnStep.</summary>
    public void CopyTo(Span<double> dense, int rowStep, int columnStep = 1, double factor = 1)
    {
        int[] starts = pattern.Starts, columns = pattern.Columns;
        for (int i = 0, slot = 0; i < starts.Length - 1; i++)
        {
            for (; slot < starts[i + 1]; slot++)
                dense[(i * rowStep) + (columns[slot] * columnStep)] = factor * Values[slot];
        }
    }

    /// <summary>Row by row.</summary>
    public double[] ToDense()
    {
        var dense = new double[Size * Size];
        CopyTo(dense, Size);
        return dense;
    }

    /// <summary>Makes this factor·A + shift·I.</summary>
    public void SetShifted(SparseMatrix a, double factor, double shift)
    {
        a.Values.CopyTo(Values, 0);
        Vectors.Scale(Values, factor);
        foreach (int slot in pattern.Diagonal)
            Values[slot] += shift;
    }

    /// <summary>Makes this, on the <see cref="Sparsity.Doubled"/> pattern, [M upper·I; lower·I M] with M = factor·A + shift·I.</summary>
    public void SetDoubled(SparseMatrix a, double factor, double shift, double upper, double lower)
    {
        for (int i = 0; i < a.Size; i++)
        {
            Span<double> source = a.Row(i), first = Row(2 * i), second = Row((2 * i) + 1);
            int diagonal = a.Pattern.Diagonal[i] - a.Pattern.Starts[i];
            for (int k = 0; k < source.Length; k++)
                first[k <= diagonal ? k : k + 1] = second[k < diagonal ? k : k + 1] = (factor * source[k]) + (k == diagonal ? shift : 0);
            (first[diagonal + 1], second[diagonal]) = (upper, lower);
        }
    }
}
