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
                for (int j = 0; j < unknowns.Length; j++)
                    normal[(unknowns[i] * count) + unknowns[j]] += weighted * coefficients[j];
            }
        }
    }

    // Elimination that skips zeros and takes the sparsest row first: a dense factorisation would dominate the set-up of a large model.
    private void Eliminate(double[] normal, double[] right)
    {
        int[] degrees = new int[count], order = new int[count], filled = new int[count];
        for (int k = 0; k < count; k++)
            degrees[k] = count - normal.AsSpan(k * count, count).Count(0);
        for (int step = 0; step < count; step++)
        {
            int k = order[step] = Array.IndexOf(degrees, degrees.Min()), width = 0;
            degrees[k] = int.MaxValue;
            Span<double> row = normal.AsSpan(k * count, count);
            row[k] = Math.Max(row[k], 0) + Ridge;
            for (int j = 0; j < count; j++)
            {
                if (row[j] != 0 && degrees[j] != int.MaxValue)
                    filled[width++] = j;
            }

            foreach (int i in filled.AsSpan(0, width))
            {
                Span<double> target = normal.AsSpan(i * count, count);
                double factor = target[k] / row[k];
                right[i] -= factor * right[k];
                target[k] = 0;
                degrees[i]--;
                foreach (int j in filled.AsSpan(0, width))
                {
                    degrees[i] += target[j] == 0 ? 1 : 0;
                    target[j] -= factor * row[j];
                }
            }
        }

        foreach (int k in Enumerable.Reverse(order))
        {
            double sum = right[k];
            for (int j = 0; j < count; j++)
                sum -= j == k ? 0 : normal[(k * count) + j] * right[j];
            right[k] = sum / normal[(k * count) + k];
        }
    }
}
