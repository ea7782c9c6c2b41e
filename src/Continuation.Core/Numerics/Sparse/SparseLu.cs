using System.Runtime.InteropServices;

namespace Continuation.Numerics;

/// <summary>
/// Gaussian elimination of a sparse matrix, a row at a time, in its pattern's <see cref="EliminationOrder"/>. Pivots are first taken from the
/// diagonal, where the factors' pattern is known beforehand; in the dense block at its end, from anywhere in the row. If an earlier one is too small,
/// it starts again and chooses among each row's columns, finding the pattern as it goes (Gilbert and Peierls, 1988).
/// The scaling of the rows does not matter; the caller scales the columns.
/// </summary>
/// <param name="sparsity">The pattern of the matrices to come.</param>
/// <param name="threshold">A diagonal pivot must be this part of the largest entry in its row.</param>
internal sealed class SparseLu(Sparsity sparsity, double threshold = SparseLu.UsualThreshold) : IFactors
{
    public const double UsualThreshold = 1e-3;

    // A pivot of zero is replaced by this part of the row's original size, so that solutions point along the kernel.
    private const double SingularPivot = 1e-18;

    // So many rows are eliminated between two checks for cancellation.
    private const int RowsBetweenChecks = 8;

    // A shorter run is not worth whole vectors.
    private const int ShortRun = 8;

    private readonly int n = sparsity.Size;
    private readonly double[] inversePivots = new double[sparsity.Size], work = new double[sparsity.Size];
    private readonly List<(int Step, int Other)> exchanges = [];
    private FactorPattern pattern = sparsity.OnDiagonal.Factors;
    private double[] lower = [], upper = [];

    public int Size => n;

    /// <summary>Whether a pivot was exactly zero.</summary>
    public bool IsSingular { get; private set; }

    public SignedLog Determinant
    {
        get
        {
            var inverse = new ScaledDouble(pattern.Parity());
            foreach (double pivot in inversePivots)
                inverse *= pivot;
            return new(inverse.Mantissa < 0 ? -1 : 1, -inverse.Log);
        }
    }

    /// <summary>False if the matrix is not finite, or the work was interrupted.</summary>
    public bool Factor(SparseMatrix matrix)
    {
        WorkMeter.Charge((long)sparsity.Order.Work + (4 * sparsity.Order.Fill));
        IsSingular = false;
        return Vectors.AllFinite(matrix.Values) && (TryDiagonal(matrix) || FactorWithPivoting(matrix)) && Vectors.AllFinite(inversePivots);
    }

    public void Solve(Span<double> vector)
    {
        WorkMeter.Charge(lower.Length + upper.Length + (4L * n));
        var (rows, pivots, lowerStarts, steps, upperStarts, columns) = pattern;
        double[] y = work, l = lower, u = upper;
        for (int k = 0, at = 0; k < rows.Length; k++)
        {
            double sum = vector[rows[k]];
            for (int end = lowerStarts[k + 1]; at < end; at++)
                sum -= l[at] * y[steps[at]];
            y[k] = sum;
        }
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            double sum = y[k];
            for (int at = upperStarts[k], end = upperStarts[k + 1]; at < end; at++)
                sum -= u[at] * vector[columns[at]];
            vector[pivots[k]] = sum * inversePivots[k];
        }
    }

    public void SolveTransposed(Span<double> vector)
    {
        WorkMeter.Charge(lower.Length + upper.Length + (4L * n));
        var (rows, pivots, lowerStarts, steps, upperStarts, columns) = pattern;
        for (int k = 0; k < n; k++)
        {
            double y = work[k] = vector[pivots[k]] * inversePivots[k];
            for (int at = upperStarts[k]; at < upperStarts[k + 1]; at++)
                vector[columns[at]] -= upper[at] * y;
        }
        for (int k = n - 1; k >= 0; k--)
        {
            double y = vector[rows[k]] = work[k];
            for (int at = lowerStarts[k]; at < lowerStarts[k + 1]; at++)
                work[steps[at]] -= lower[at] * y;
        }
    }

    private static void Subtract(double[] row, double factor, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        values = values[..columns.Length];
        for (int at = 0; at < columns.Length; at++)
            row[columns[at]] -= factor * values[at];
    }

    /// <summary>Here the work row is in the order of the steps.</summary>
    private bool TryDiagonal(SparseMatrix matrix)
    {
        DiagonalPattern known = sparsity.OnDiagonal;
        var (rows, _, lowerStarts, steps, upperStarts, _) = pattern = known.Factors;
        int[] places = known.UpperSteps, runs = known.Runs;
        Simd.Reserve(ref lower, steps.Length);
        Simd.Reserve(ref upper, places.Length);
        Array.Clear(work);
        exchanges.Clear();
        for (int k = 0; k < n; k++)
        {
            for (int slot = sparsity.Starts[rows[k]]; slot < sparsity.Starts[rows[k] + 1]; slot++)
                work[known.Steps[sparsity.Columns[slot]]] = matrix.Values[slot];
            for (int at = lowerStarts[k]; at < lowerStarts[k + 1]; at++)
            {
                int step = steps[at], first = upperStarts[step], end = upperStarts[step + 1];
                int run = runs[step] < ShortRun ? 0 : runs[step];
                for (int e = 0; step == known.DenseFrom && e < exchanges.Count; e++)
                    Swap(work, exchanges[e].Step, exchanges[e].Other);
                double factor = lower[at] = Take(step) * inversePivots[step];
                Subtract(work, factor, places.AsSpan(first, end - run - first), upper.AsSpan(first));
                if (run > 0)
                    Vectors.AddScaled(work.AsSpan(places[end - run], run), -factor, upper.AsSpan(end - run));
            }

            double pivot = Take(k), largest = 0;
            for (int at = upperStarts[k]; at < upperStarts[k + 1]; at++)
                largest = double.MaxNative(largest, Math.Abs(upper[at] = Take(places[at])));
            if (k >= known.DenseFrom && Math.Abs(pivot) < threshold * largest)
                pivot = Exchange(k, pivot, largest);
            if (!(Math.Abs(pivot) > threshold * largest) || IsInterrupted(k))
                return false;
            inversePivots[k] = 1 / pivot;
        }
        if (exchanges.Count > 0)
            RecordExchanges();
        return true;
    }

    /// <summary>In the dense block, makes the largest entry of a row its pivot. The columns change places in the block's earlier rows too.</summary>
    private double Exchange(int step, double pivot, double largest)
    {
        int[] starts = pattern.UpperStarts;
        int at = Array.FindIndex(upper, starts[step], entry => Math.Abs(entry) == largest);
        int other = step + 1 + at - starts[step];
        for (int k = sparsity.OnDiagonal.DenseFrom; k < step; k++)
            Swap(upper, starts[k] + step - k - 1, starts[k] + other - k - 1);
        exchanges.Add((step, other));
        (pivot, upper[at]) = (upper[at], pivot);
        return pivot;
    }

    private void RecordExchanges()
    {
        int[] pivots = [.. pattern.Pivots], columns = [.. pattern.Upper];
        exchanges.ForEach(exchange => Swap(pivots, exchange.Step, exchange.Other));
        for (int k = sparsity.OnDiagonal.DenseFrom; k < n; k++)
            pivots.AsSpan(k + 1).CopyTo(columns.AsSpan(pattern.UpperStarts[k]));
        pattern = pattern with { Pivots = pivots, Upper = columns };
    }

    private bool FactorWithPivoting(SparseMatrix matrix)
    {
        WorkMeter.Charge((4 * (long)sparsity.Order.Work) + (60 * sparsity.Order.Fill));
        int[] rows = sparsity.OnDiagonal.Factors.Rows, pivots = new int[n], lowerStarts = new int[n + 1], upperStarts = new int[n + 1];

        // Steps are counted from 1 here, so that 0 means none.
        int[] pivotOfStep = new int[n], seenAtStep = new int[n];
        List<int> steps = [], columns = [], free = [];
        List<double> multipliers = [], values = [];
        var pending = new PriorityQueue<int, int>();
        void Include(ReadOnlySpan<int> entries, int k)
        {
            foreach (int column in entries)
            {
                if (seenAtStep[column] == k + 1)
                    continue;
                seenAtStep[column] = k + 1;
                if (pivotOfStep[column] > 0)
                    pending.Enqueue(pivotOfStep[column] - 1, pivotOfStep[column]);
                else
                    free.Add(column);
            }
        }

        Array.Clear(work);
        for (int k = 0; k < n; k++, free.Clear())
        {
            if (IsInterrupted(k))
                return false;
            Include(sparsity.ColumnsOf(rows[k]), k);
            Subtract(work, -1, sparsity.ColumnsOf(rows[k]), matrix.Row(rows[k]));
            while (pending.TryDequeue(out int step, out _))
            {
                ReadOnlySpan<int> entries = CollectionsMarshal.AsSpan(columns)[upperStarts[step]..upperStarts[step + 1]];
                steps.Add(step);
                multipliers.Add(Take(pivots[step]) * inversePivots[step]);

                // In the dense block every later column is soon there.
                if (pending.Count + free.Count < n - 1 - step)
                    Include(entries, k);
                Subtract(work, multipliers[^1], entries, CollectionsMarshal.AsSpan(values)[upperStarts[step]..]);
            }

            int diagonal = pivotOfStep[rows[k]] == 0 ? rows[k] : -1;
            int best = pivots[k] = ChoosePivot(free, diagonal) ?? Array.IndexOf(pivotOfStep, 0);
            double pivot = Take(best);
            if (pivot == 0)
            {
                double size = Vectors.Length(matrix.Row(rows[k]));
                (pivot, IsSingular) = (SingularPivot * (size > 0 ? size : 1), true);
            }
            inversePivots[k] = 1 / pivot;
            free.Remove(best);
            columns.AddRange(free);
            free.ForEach(column => values.Add(Take(column)));
            (pivotOfStep[best], lowerStarts[k + 1], upperStarts[k + 1]) = (k + 1, steps.Count, columns.Count);
        }
        pattern = new(rows, pivots, lowerStarts, [.. steps], upperStarts, [.. columns]);
        (lower, upper) = ([.. multipliers], [.. values]);
        return true;
    }

    private int? ChoosePivot(List<int> free, int diagonal)
    {
        int? best = null;
        double largest = 0;
        foreach (int column in free)
        {
            if (Math.Abs(work[column]) > largest)
                (best, largest) = (column, Math.Abs(work[column]));
        }
        return diagonal >= 0 && Math.Abs(work[diagonal]) >= threshold * largest ? diagonal : best;
    }

    private static void Swap<T>(T[] values, int a, int b) => (values[a], values[b]) = (values[b], values[a]);

    private static bool IsInterrupted(int step) => step % RowsBetweenChecks == RowsBetweenChecks - 1 && CancellationScope.IsCancelled;

    private double Take(int column)
    {
        double value = work[column];
        work[column] = 0;
        return value;
    }
}
