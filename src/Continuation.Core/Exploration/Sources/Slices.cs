using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>The values across a range at which to search.</summary>
internal static class Slices
{
    private const double DecadesTowardZero = 3;

    /// <summary>
    /// One in a close view, the model's own if it is in the range, then evenly spaced ones from the middle outward. A range
    /// that reaches to or nearly to zero also gets so many in each decade toward it, since features often scale with the
    /// parameter.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="count">The number of evenly spaced ones.</param>
    /// <param name="inset">The outermost lie this part of the range inside it, since a model may be singular on its
    /// edge.</param>
    /// <param name="perDecade">How many in each decade.</param>
    public static IEnumerable<double> Of(Problem problem, int count, double inset, int perDecade = 0)
    {
        ParameterRange range = problem.Ranges[0];
        IEnumerable<double> even = Enumerable.Range(0, count).OrderBy(k => Math.Abs((2 * k) - count))
            .Select(k => range.At(inset + ((1 - (2.1 * inset)) * k / (count - 1))));
        double greatest = -range.Low > range.High ? range.Low : range.High;
        double decades = range.IsLogarithmic ? Math.Abs(Math.Log10(range.High / range.Low)) : DecadesTowardZero;
        even = even.Concat(Enumerable.Range(0, (int)(perDecade * decades)).Select(k => greatest * Math.Pow(10, -(k + 0.93) / perDecade))
            .Where(value => range.Contains(value) && value / greatest < 2.0 / count));

        // A hair beside the model's own value, which is often a special point by design.
        double own = problem.Model.ParameterValues[problem.Model.ParameterIndex(range.Name)];
        own += 1.3e-5 * range.WidthAt(own);
        IEnumerable<double> inView = problem.Waypoints.Length > 0 ? [problem.View.At(0.43)] : [];
        return inView.Concat(range.Contains(own) ? even.Prepend(own) : even);
    }
}
