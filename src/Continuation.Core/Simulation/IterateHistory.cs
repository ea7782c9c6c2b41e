namespace Continuation.Simulation;

/// <summary>The latest iterates of a map, to tell whether they repeat.</summary>
internal sealed class IterateHistory(int dimension, int longestPeriod)
{
    private readonly double[] ring = new double[2 * longestPeriod * dimension];
    private long count;

    /// <summary>If set: for each angle the length of its turn, and 0 for the other variables.</summary>
    public double[]? Turns { get; init; }

    public void Clear() => count = 0;

    public void Add(ReadOnlySpan<double> state) => state.CopyTo(Slot(count++));

    /// <summary>The iterate a number of steps before the latest.</summary>
    public ReadOnlySpan<double> Before(int steps) => Slot(count - 1 - steps);

    /// <summary>The latest iterates, one after another from the oldest.</summary>
    public double[] Latest(int length) => [.. Enumerable.Range(1, length).SelectMany(k => Before(length - k).ToArray())];

    /// <summary>
    /// How far the last period differs from the one before, in the variables' sizes. Once over the limit, it is
    /// measured no further.
    /// </summary>
    public double Mismatch(int period, double[] sizes, double limit = double.PositiveInfinity)
    {
        double largest = 0;
        for (int k = 0; k < period && largest <= limit; k++)
        {
            ReadOnlySpan<double> now = Before(k), earlier = Before(k + period);
            for (int i = 0; i < dimension; i++)
            {
                double change = Turns?[i] is > 0 and { } turn
                    ? Math.IEEERemainder(now[i] - earlier[i], turn)
                    : now[i] - earlier[i];
                largest = Math.Max(largest, Math.Abs(change) / Math.Max(sizes[i], Math.Abs(now[i])));
            }
        }

        return largest;
    }

    /// <summary>The periods over which the iterates repeat to a tolerance, from the shortest.</summary>
    public IEnumerable<int> Periods(double[] sizes, double tolerance) =>
        Enumerable.Range(1, (int)Math.Min(longestPeriod, count / 2))
            .Where(period => Mismatch(period, sizes, tolerance) < tolerance);

    private Span<double> Slot(long index) => ring.AsSpan((int)(index % (2 * longestPeriod)) * dimension, dimension);
}
