namespace Continuation.Cycles.Collocation;

/// <summary>The least, greatest and mean value of each variable along an orbit, from its polynomials.</summary>
internal sealed class OrbitExtent
{
    // A variable that oscillates by less is still scaled by this part of its size, so that steps can leave a Hopf point quickly.
    private const double LeastScale = 0.25;

    private readonly double[] meanSquares;

    public OrbitExtent(PiecewiseOrbit orbit)
    {
        int n = orbit.Dimension;
        (Minimum, Maximum, Mean, meanSquares) = (new double[n], new double[n], new double[n], new double[n]);
        for (int i = 0; i < n; i++)
        {
            double least = double.PositiveInfinity, most = double.NegativeInfinity;
            double integral = 0, origin = orbit.Polynomial(0, i)[0], sum = 0, squares = 0;
            for (int j = 0; j < orbit.Intervals; j++)
            {
                ReadOnlySpan<double> c = orbit.Polynomial(j, i);
                double turn = TurningValue(c);
                least = double.MinNative(least, double.MinNative(c[0], turn));
                most = double.MaxNative(most, double.MaxNative(c[0], turn));
                integral += orbit.Durations[j] * (c[0] + (c[1] * 0.5) + (c[2] * (1.0 / 3)) + (c[3] * 0.25) + (c[4] * 0.2));
                sum += c[0] - origin;
                squares += (c[0] - origin) * (c[0] - origin);
            }
            (Minimum[i], Maximum[i], Mean[i]) = (least, most, integral / orbit.Period);
            meanSquares[i] = Math.Max(0, (squares - (sum * sum / orbit.Intervals)) / orbit.Intervals);
        }
    }

    public double[] Minimum { get; }

    public double[] Maximum { get; }

    public double[] Mean { get; }

    /// <summary>The sizes to measure this orbit's variables by.</summary>
    public double[] Scales(double[] typical) =>
        [.. typical.Select((scale, i) => Math.Max(Maximum[i] - Minimum[i], LeastScale * Math.Max(scale, Math.Abs(Mean[i]))))];

    /// <summary>The root-mean-square distance of the mesh points from their centre.</summary>
    public double Amplitude(double[] scales) => Math.Sqrt(meanSquares.Select((square, i) => square / (scales[i] * scales[i])).Sum());

    /// <summary>The value where the slope changes sign within the interval, or else the value at its start.</summary>
    private static double TurningValue(ReadOnlySpan<double> c)
    {
        const int NewtonSteps = 3;
        double first = c[1], last = c[1] + (2 * c[2]) + (3 * c[3]) + (4 * c[4]);
        if (first * last >= 0)
            return c[0];
        double t = first / (first - last);
        for (int k = 0; k < NewtonSteps; k++)
        {
            double curvature = (2 * c[2]) + (t * ((6 * c[3]) + (t * 12 * c[4])));
            double next = t - (PiecewiseOrbit.Slope(c, t) / curvature);
            t = next is >= 0 and <= 1 ? next : t;
        }
        return PiecewiseOrbit.Evaluate(c, t);
    }
}
