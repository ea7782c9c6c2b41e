namespace Continuation.Models;

/// <summary>
/// Finds logarithms that bring a set of <see cref="LogSize"/>s near zero. It is least squares, reweighted a few times
/// after Huber, because a term that really is negligible must not drag the sizes after it.
/// </summary>
internal sealed class LogSizeFit(int count)
{
    // A misfit beyond a factor of e² counts linearly.
    private const double Outlier = 2;
    private const int Rounds = 8;

    // A size that nothing else determines becomes one. The pull is far weaker than any wish.
    private const double Ridge = 1e-11;

    private readonly List<LogSize> wishes = [];
    private readonly List<double> weights = [];

    public LogSize AddUnknown() => LogSize.Unknown(count++);

    /// <summary>Asks for a size to be about one. High powers are scaled down, so that each wish has one vote.</summary>
    public void Wish(LogSize size, double weight)
    {
        double largest = 1;
        foreach (double coefficient in size.Coefficients)
            largest = Math.Max(largest, Math.Abs(coefficient));
        if (size.Unknowns.Length == 0 || !double.IsFinite(size.Constant * largest))
            return;
        wishes.Add(largest == 1 ? size : LogSize.OfOne.Plus(1 / largest, size));
        weights.Add(weight);
    }

    public double[] Solve()
    {
        double[] solution = new double[count], normal = new double[count * count], trust = new double[wishes.Count];
        Array.Fill(trust, 1);
        bool hasOutlier = true;
        for (int round = 0; round < Rounds && hasOutlier; round++)
        {
            Assemble(trust, normal, solution);
            Eliminate(normal, solution);
            hasOutlier = false;
            for (int k = 0; k < trust.Length; k++)
                hasOutlier |= (trust[k] = Math.Min(1, Outlier / Math.Abs(wishes[k].At(solution)))) < 1;
        }

        return solution;
    }

    // The upper triangle of the normal equations.
    private void Assemble(double[] trust, double[] normal, double[] right)
    {
        Array.Clear(normal);
        Array.Clear(right);
        for (int k = 0; k < wishes.Count; k++)
        {
            (double constant, int[] unknowns, double[] coefficients) = wishes[k];
            for (int i = 0; i < unknowns.Length; i++)
            {
                double weighted = weights[k] * trust[k] * coefficients[i];
                right[unknowns[i]] -= weighted * constant;
                for (int j = i; j < unknowns.Length; j++)
                    normal[(unknowns[i] * count) + unknowns[j]] += weighted * coefficients[j];
            }
        }
    }

    // Symmetric elimination that skips zeros: large models are sparse, and a dense Cholesky factorisation would dominate loading them.
    private void Eliminate(double[] normal, double[] right)
    {
        int[] filled = new int[count];
        for (int k = 0; k < count; k++)
        {
            Span<double> row = normal.AsSpan(k * count, count);
            row[k] = Math.Max(row[k], 0) + Ridge;
            int width = 0;
            for (int j = k + 1; j < count; j++)
            {
                if (row[j] != 0)
                    filled[width++] = j;
            }

            for (int a = 0; a < width; a++)
            {
                double factor = row[filled[a]] / row[k];
                Span<double> target = normal.AsSpan(filled[a] * count, count);
                right[filled[a]] -= factor * right[k];
                for (int b = a; b < width; b++)
                    target[filled[b]] -= factor * row[filled[b]];
            }
        }

        for (int k = count - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < count; j++)
                right[k] -= normal[(k * count) + j] * right[j];
            right[k] /= normal[(k * count) + k];
        }
    }
}
