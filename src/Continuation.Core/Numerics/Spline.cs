namespace Continuation.Numerics;

/// <summary>
/// A cubic Hermite interpolant that keeps the shape of its data. Each slope is that of the polynomial through
/// three or five points, limited as by Hyman (1983) so that the curve cannot overshoot. A smooth extremum usually lies
/// between two points and is allowed to, unless the extrema are known to be points: a branch's folds are.
/// </summary>
internal sealed class Spline
{
    private readonly double[] knots;
    private readonly double[] values;
    private readonly double[] slopes;

    /// <summary>Interpolates values at strictly rising knots, of which there are at least two.</summary>
    public Spline(double[] knots, double[] values, bool extremaAtKnots)
    {
        (this.knots, this.values) = (knots, values);
        slopes = [.. knots.Select((_, i) => Slope(i, extremaAtKnots))];
    }

    /// <summary>The cubic with the given start, mean slope and slopes at the two ends of an interval, at the fraction t of its width.</summary>
    public static double Hermite(double start, double width, double secant, double first, double second, double t) =>
        start + (width * t * (secant + ((1 - t) * (((1 - t) * (first - secant)) - (t * (second - secant))))));

    public double At(double s)
    {
        int found = Array.BinarySearch(knots, s);
        if (found >= 0)
            return values[found];
        int i = Math.Clamp(~found - 1, 0, knots.Length - 2);
        double width = knots[i + 1] - knots[i];
        return Hermite(values[i], width, Secant(i), slopes[i], slopes[i + 1], (s - knots[i]) / width);
    }

    private double Slope(int i, bool extremaAtKnots)
    {
        int last = knots.Length - 1;
        if (last == 1)
            return Secant(0);

        int middle = Math.Clamp(i, 1, last - 1);
        double slope = Secant(middle - 1) + (SecondDifference(middle) * ((2 * knots[i]) - knots[middle - 1] - knots[middle]));
        bool smooth = i > 1 && i < last - 1
            && Alike(SecondDifference(i - 1), SecondDifference(i)) && Alike(SecondDifference(i + 1), SecondDifference(i));
        if (smooth)
            slope += QuarticCorrection(i);
        if (smooth && !extremaAtKnots)
            return slope;

        double before = Secant(Math.Max(i - 1, 0)), after = Secant(Math.Min(i, last - 1));
        if (before * after <= 0 || slope * after <= 0)
            return 0;
        return Math.CopySign(Math.Min(Math.Abs(slope), 3 * Math.Min(Math.Abs(before), Math.Abs(after))), after);
    }

    // What the two next terms of Newton's form add to the parabola's slope.
    private double QuarticCorrection(int i)
    {
        double left = (SecondDifference(i) - SecondDifference(i - 1)) / (knots[i + 1] - knots[i - 2]);
        double right = (SecondDifference(i + 1) - SecondDifference(i)) / (knots[i + 2] - knots[i - 1]);
        double fraction = (knots[i] - knots[i - 2]) / (knots[i + 2] - knots[i - 2]);
        return (knots[i] - knots[i - 1]) * (knots[i] - knots[i + 1]) * double.Lerp(left, right, fraction);
    }

    // Along a well-resolved arc the curvature changes little from point to point; at a corner it jumps.
    private static bool Alike(double a, double b) => a / b is > 0.25 and < 4;

    private double Secant(int i) => (values[i + 1] - values[i]) / (knots[i + 1] - knots[i]);

    private double SecondDifference(int i) => (Secant(i) - Secant(i - 1)) / (knots[i + 1] - knots[i - 1]);
}
