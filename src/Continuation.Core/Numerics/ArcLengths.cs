namespace Continuation.Numerics;

/// <summary>The length along a branch in all its measures, in which each of them is smooth even where a picture has a fold or a cusp.</summary>
internal static class ArcLengths
{
    // Keeps the lengths rising where two special points coincide, as a fraction of the branch's extent.
    private const double ShortestStep = 1e-12;

    // A measure that varies less than this, relative to its size, is constant but for the error of the solution.
    private const double LeastVariation = 1e-6;

    /// <summary>The length to each point. A point's row has so many parameters, and then the measures of its solution.</summary>
    public static double[] Of(double[][] rows, int parameters)
    {
        var steps = new double[rows.Length];
        int shared = rows.Select(row => row.Length).DefaultIfEmpty().Min();
        for (int k = 0; k < shared; k++)
        {
            double low = rows.Min(row => row[k]), high = rows.Max(row => row[k]);
            double noise = k < parameters ? 0 : LeastVariation * Math.Max(Math.Abs(low), Math.Abs(high));
            if (!(high - low > noise) || double.IsInfinity(high))
                continue;

            // The state weighs as much as one parameter, however many variables it has.
            for (int i = 1; i < rows.Length; i++)
                steps[i] += Math.Pow((rows[i][k] - rows[i - 1][k]) / (high - low), 2) / (k < parameters ? 1 : shared - parameters);
        }

        for (int i = 1; i < rows.Length; i++)
            steps[i] = steps[i - 1] + Math.Max(Math.Sqrt(steps[i]), ShortestStep);
        return steps;
    }
}
