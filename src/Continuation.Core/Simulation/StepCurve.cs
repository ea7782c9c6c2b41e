namespace Continuation.Simulation;

/// <summary>
/// The solution over one step, as a quartic in Bernstein form. Such a polynomial lies between the least and the greatest of
/// its coefficients, which bounds the state over any stretch of the step and shows cheaply whether it can have an extremum.
/// </summary>
internal sealed class StepCurve(int dimension)
{
    private const int Order = 5;

    private readonly double[] quarter = new double[dimension], half = new double[dimension], threeQuarters = new double[dimension];
    private double[] coefficients = new double[Order * dimension];
    private double length;

    public int Dimension => dimension;

    public double Start { get; private set; }

    /// <summary>The end of the part that holds: the end of the step, or the first switch within it.</summary>
    public double End { get; set; }

    /// <summary>The place of the first of some consecutive steps that does not end before a time, or else of the last.</summary>
    public static int IndexAt<T>(List<T> steps, Func<T, StepCurve> curveOf, double time)
    {
        int low = 0, high = steps.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = curveOf(steps[middle]).End < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Becomes a step of no length at one state.</summary>
    public void Hold(double time, ReadOnlySpan<double> state)
    {
        (Start, End, length) = (time, time, 0);
        for (int i = 0; i < dimension; i++)
            coefficients.AsSpan(Order * i, Order).Fill(state[i]);
    }

    public StepCurve Copy()
    {
        var copy = (StepCurve)MemberwiseClone();
        copy.coefficients = [.. coefficients];
        return copy;
    }

    /// <summary>Takes over the integrator's last step, which began at the given state.</summary>
    public void Fit(Integrator integrator, ReadOnlySpan<double> start)
    {
        (Start, End, length) = (integrator.PreviousTime, integrator.Time, integrator.Time - integrator.PreviousTime);
        integrator.InterpolateFraction(0.25, quarter);
        integrator.InterpolateFraction(0.5, half);
        integrator.InterpolateFraction(0.75, threeQuarters);
        for (int i = 0; i < dimension; i++)
        {
            double y = start[i], a = quarter[i] - y, b = half[i] - y, c = threeQuarters[i] - y, d = integrator.State[i] - y;
            Span<double> of = coefficients.AsSpan(Order * i, Order);
            of[0] = y;
            of[1] = y + ((4 * a) - (3 * b) + (4.0 / 3 * c) - (0.25 * d));
            of[2] = y + ((-32.0 / 9 * (a + c)) + (20.0 / 3 * b) + (13.0 / 18 * d));
            of[3] = y + ((4.0 / 3 * a) - (3 * b) + (4 * c) - (13.0 / 12 * d));
            of[4] = integrator.State[i];
        }
    }

    public double At(int variable, double time) => Blossom(variable, Fraction(time), 0, Fraction(time));

    public void At(double time, Span<double> state)
    {
        for (int i = 0; i < dimension; i++)
            state[i] = At(i, time);
    }

    /// <summary>Bounds on a variable between two times.</summary>
    public Bounds Over(int variable, double from, double to)
    {
        var bounds = Bounds.Point(At(variable, to));
        for (int k = 1; k < Order && from < to; k++)
            bounds = bounds.Including(Blossom(variable, Fraction(from), k, Fraction(to)));
        return bounds;
    }

    public double Integral(int variable, double from, double to)
    {
        double sum = 0;
        for (int k = 0; k < Order; k++)
            sum += Blossom(variable, Fraction(from), k, Fraction(to));
        return sum / Order * (to - from);
    }

    /// <summary>A bound on how far a variable strays from the straight line between the ends of the step.</summary>
    public double Bend(int variable)
    {
        ReadOnlySpan<double> of = coefficients.AsSpan(Order * variable, Order);
        double most = 0;
        for (int k = 1; k < Order - 1; k++)
            most = Math.Max(most, Math.Abs(of[k] - Lerp(of[0], of[^1], k / (Order - 1.0))));
        return most;
    }

    /// <summary>Writes the times, three at most, at which a variable turns between two times, and returns how many there are.</summary>
    public int Turns(int variable, double from, double to, Span<double> times)
    {
        ReadOnlySpan<double> of = coefficients.AsSpan(Order * variable, Order);
        double d0 = of[1] - of[0], d1 = of[2] - of[1], d2 = of[3] - of[2], d3 = of[4] - of[3];
        if ((d0 >= 0 && d1 >= 0 && d2 >= 0 && d3 >= 0) || (d0 <= 0 && d1 <= 0 && d2 <= 0 && d3 <= 0))
            return 0;

        // Two turns within an eighth of a step enclose a ripple far below the tolerance.
        const int Pieces = 8, Halvings = 40;
        int count = 0;
        for (int piece = 0; piece < Pieces && count < Order - 2; piece++)
        {
            double low = Lerp(Fraction(from), Fraction(to), (double)piece / Pieces);
            double high = Lerp(Fraction(from), Fraction(to), (piece + 1.0) / Pieces);
            bool rising = Rises(low);
            if (rising == Rises(high))
                continue;
            for (int halving = 0; halving < Halvings; halving++)
            {
                double middle = (low + high) / 2;
                (low, high) = Rises(middle) == rising ? (middle, high) : (low, middle);
            }
            times[count++] = Math.Clamp(Start + (low * length), from, to);
        }
        return count;

        // De Casteljau's scheme on the derivative.
        bool Rises(double s)
        {
            double a = Lerp(d0, d1, s), b = Lerp(d1, d2, s), c = Lerp(d2, d3, s);
            return Lerp(Lerp(a, b, s), Lerp(b, c, s), s) > 0;
        }
    }

    private static double Lerp(double a, double b, double s) => s == 1 ? b : a + (s * (b - a));

    private double Fraction(double time) => length > 0 ? (time - Start) / length : 0;

    // De Casteljau's scheme with its first steps at one point and the rest at another gives the coefficients over the stretch between them.
    private double Blossom(int variable, double first, int firstSteps, double second)
    {
        ReadOnlySpan<double> of = coefficients.AsSpan(Order * variable, Order);
        if (second == 1 && (first == 0 || firstSteps == 0))
            return of[Order - 1 - firstSteps];
        double s = firstSteps > 0 ? first : second;
        double a = Lerp(of[0], of[1], s), b = Lerp(of[1], of[2], s), c = Lerp(of[2], of[3], s), d = Lerp(of[3], of[4], s);
        s = firstSteps > 1 ? first : second;
        (a, b, c) = (Lerp(a, b, s), Lerp(b, c, s), Lerp(c, d, s));
        s = firstSteps > 2 ? first : second;
        return Lerp(Lerp(a, b, s), Lerp(b, c, s), firstSteps > 3 ? first : second);
    }
}
