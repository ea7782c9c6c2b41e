using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Measures a solution of a map by the root mean square over its points, so that lengths do not depend on the period.</summary>
internal class PeriodicFrame(MapProblem posed, double[] u) : DenseFrame(ScalesAt(posed, u))
{
    // Solutions whose signatures agree are this near each other, in scaled variables, if they are one.
    private const double SamePoint = 1e-3;

    public override bool Visits(ReadOnlySpan<double> state)
    {
        for (int point = 0; point < posed.PeriodOf(u); point++)
        {
            double apart = 0;
            for (int i = 0; i < state.Length; i++)
                apart = Math.Max(apart, Math.Abs(u[(point * posed.Dimension) + i] - state[i]) / posed.ScaleOf(i, state[i]));
            if (apart < SamePoint)
                return true;
        }

        return false;
    }

    private static double[] ScalesAt(MapProblem posed, double[] u)
    {
        double root = Math.Sqrt(posed.PeriodOf(u));
        int count = u.Length - posed.Problem.Ranges.Length;
        return [.. u.Select((value, at) => at < count ? root * posed.ScaleOf(at % posed.Dimension, value) : posed.Problem.Ranges[at - count].ScaleAt(value))];
    }
}
