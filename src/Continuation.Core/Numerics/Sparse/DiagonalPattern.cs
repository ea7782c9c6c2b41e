namespace Continuation.Numerics;

/// <summary>
/// The factors' pattern if every pivot is on the diagonal, also with the columns numbered by their steps. In that numbering a row ends in a run
/// without gaps, and the last rows are a dense block. Most of the work on a grid or a random network is there.
/// </summary>
internal sealed class DiagonalPattern
{
    public DiagonalPattern(EliminationOrder order)
    {
        int n = order.Pivots.Length;
        int[] rows = order.Pivots, lowerStarts = new int[n + 1], upperStarts = new int[n + 1], lower = new int[(order.Fill - n) / 2];
        (Steps, UpperSteps, Runs) = (new int[n], new int[lower.Length], new int[n]);
        for (int k = 0; k < n; k++)
            Steps[rows[k]] = k;
        for (int k = 0; k < n; k++)
        {
            Span<int> later = UpperSteps.AsSpan(upperStarts[k], order.Later[rows[k]].Length);
            for (int at = 0; at < later.Length; at++)
            {
                later[at] = Steps[order.Later[rows[k]][at]];
                lowerStarts[later[at] + 1]++;
            }
            later.Sort();
            CancellationScope.ThrowIfCancelled();
            upperStarts[k + 1] = upperStarts[k] + later.Length;
            while (Runs[k] < later.Length && later[^(Runs[k] + 1)] == later[^1] - Runs[k])
                Runs[k]++;
            DenseFrom = later.Length == n - 1 - k ? DenseFrom : k + 1;
        }
        for (int k = 0; k < n; k++)
            lowerStarts[k + 1] += lowerStarts[k];

        int[] next = [.. lowerStarts];
        for (int k = 0; k < n; k++)
        {
            for (int at = upperStarts[k]; at < upperStarts[k + 1]; at++)
                lower[next[UpperSteps[at]]++] = k;
        }
        Factors = new(rows, rows, lowerStarts, lower, upperStarts, Array.ConvertAll(UpperSteps, step => rows[step]));
    }

    public FactorPattern Factors { get; }

    /// <summary>The step that eliminates each index.</summary>
    public int[] Steps { get; }

    /// <summary>The steps of the upper factor's columns, rising within a row.</summary>
    public int[] UpperSteps { get; }

    /// <summary>For each step, how many of them end its row without a gap.</summary>
    public int[] Runs { get; }

    /// <summary>The first step of the dense block.</summary>
    public int DenseFrom { get; }
}
