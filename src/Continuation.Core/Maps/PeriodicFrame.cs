using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Measures a solution of a map by the root mean square over its points, so that lengths do not depend on the period.</summary>
internal sealed class PeriodicFrame(MapProblem posed, double[] u) : DenseFrame(ScalesAt(posed, u))
{
    // Solutions whose signatures agree are this near each other, in scaled variables, if they are one.
    private const double SamePoint = 1e-3;

    public override bool Visits(ReadOnlySpan<double> state)
    {
        int n = posed.Dimension;
        for (int first = 0; first < u.Length - 1; first += n)
        {
            double apart = 0;
            for (int i = 0; i < n; i++)
                apart = Math.Max(apart, Math.Abs(u[first + i] - state[i]) / Math.Max(posed.Problem.Scales[i], Math.Abs(state[i])));
            if (apart < SamePoint)
                return true;
        }

        return false;
    }

    private static double[] ScalesAt(MapProblem posed, double[] u)
    {
        double root = Math.Sqrt(posed.PeriodOf(u));
        var scales = new double[u.Length];
        for (int at = 0; at < u.Length - 1; at++)
            scales[at] = root * Math.Max(Math.Abs(u[at]), posed.Problem.Scales[at % posed.Dimension]);
        scales[^1] = posed.Range.ScaleAt(u[^1]);
        return scales;
    }
}
