using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>A quick proof that many sparse rows are independent, which spares a large model the search for conservation laws.</summary>
internal static class RowRank
{
    // The inverse of a matrix that is singular but for rounding stretches a random vector by far more.
    private const double MostStretch = 1e10;

    /// <summary>
    /// False if it is not shown. Each column beyond the number of rows is added to that of its first row, which keeps the matrix sparse and
    /// cannot raise its rank. One column, which every row has, is left out.
    /// </summary>
    public static bool IsPlainlyFull(Dictionary<int, double>[] rows, int leftOut)
    {
        int n = rows.Length;
        Dictionary<int, int> firstRows = [];
        List<(int Row, int Column, double Value)> entries = [];
        for (int i = 0; i < n; i++)
        {
            double size = rows[i].Where(entry => entry.Key != leftOut).Sum(entry => Math.Abs(entry.Value));
            foreach (var (column, value) in rows[i].Where(entry => entry.Key != leftOut))
                entries.Add((i, column < n ? column : firstRows.TryAdd(column, i) ? i : firstRows[column], value / size));
        }

        var matrix = new SparseMatrix(new(n, entries.Select(entry => (entry.Row, entry.Column)).Distinct()));
        entries.ForEach(entry => matrix.Values[matrix.Pattern.Slot(entry.Row, entry.Column)] += entry.Value);
        var solver = new SquareSolver(matrix.Pattern);
        if (!solver.Factor(matrix))
            return false;
        double[] probe = new SeededRandom(1).NextVector(n);
        double length = Vectors.Length(probe);
        solver.Solve(probe);
        return Vectors.Length(probe) < MostStretch * length;
    }
}
