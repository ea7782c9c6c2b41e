namespace Continuation.Expressions;

/// <summary>S(x) = sin(x) / x and its derivatives. Near zero, where the closed forms cancel, the Taylor series takes over.</summary>
internal static class SincFunction
{
    // Outside, the recurrence divides by x at each order and so loses less than a digit by the third.
    private const double SeriesRadius = 2;

    // Inside, the first term left out is below 1e-19.
    private const int SeriesTerms = 13;

    public static double Derivative(int order, double x) => Math.Abs(x) < SeriesRadius ? BySeries(order, x) : ByRecurrence(order, x);

    // S(x) is the mean of cos(xu) over 0 < u < 1, so its derivative of order n is the sum of ±x^m / (m! (m + n + 1)) over even m + n.
    private static double BySeries(int order, double x)
    {
        int power = order % 2;
        double term = (power == 0 ? 1 : x) * ((order + power) % 4 == 0 ? 1 : -1), sum = 0;
        for (int k = 0; k < SeriesTerms; k++, power += 2)
        {
            sum += term / (power + order + 1);
            term *= -x * x / ((power + 1) * (power + 2));
        }

        return sum;
    }

    // Leibniz's rule on x S = sin(x).
    private static double ByRecurrence(int order, double x)
    {
        var (wave, next) = Math.SinCos(x);
        double derivative = wave / x;
        for (int n = 1; n <= order; n++)
        {
            (wave, next) = (next, -wave);
            derivative = (wave - (n * derivative)) / x;
        }

        return derivative;
    }
}
