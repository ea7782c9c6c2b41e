using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Continuation.Expressions;

/// <summary>
/// B(x) = x / (exp(x) - 1), the shape of Hodgkin-Huxley rates and GHK fluxes, with four derivatives. Near zero, where
/// the closed forms cancel, the Taylor series takes over.
/// </summary>
internal static class BernoulliFunction
{
    // Inside, five terms give the value and the slope to rounding; outside, their closed forms lose at most a digit.
    private const double ShortSeriesRadius = 0.2;
    private const int ShortSeriesTerms = 5;

    // The same for the whole table of terms and the higher derivatives.
    private const double LongSeriesRadius = 1;

    // B(x) = 1 - x/2 + the sum of these times x², x⁴, ...: the Bernoulli numbers over factorials.
    private static ReadOnlySpan<double> Series =>
    [
        1.0 / 12, -1.0 / 720, 1.0 / 30240, -1.0 / 1209600, 1.0 / 47900160, -691.0 / 1307674368000, 1.0 / 74724249600,
        -3617.0 / 10670622842880000, 43867.0 / 5109094217170944000, -174611.0 / 802857662698291200000.0,
        77683.0 / 14101100039391805440000.0, -236364091.0 / 1693824136731743669452800000.0,
    ];

    public static double Value(double x)
    {
        if (!(Math.Abs(x) < ShortSeriesRadius))
            return x / (Math.Exp(x) - 1);
        double sum = 0;
        for (int k = ShortSeriesTerms - 1; k >= 0; k--)
            sum = (sum + Series[k]) * (x * x);
        return 1 - (x / 2) + sum;
    }

    public static double Derivative(int order, double x)
    {
        // B(x) + x/2 is even, so its derivatives at |x| give those at x.
        double size = Math.Abs(x), linear = order == 1 ? 0.5 : 0, parity = x < 0 && order % 2 == 1 ? -1 : 1;
        if (size < LongSeriesRadius)
            return (parity * EvenPartDerivative(order, size)) - linear;

        // B = x g with g = 1 / (exp(x) - 1), and g' = -g (1 + g).
        double g = 1 / (Math.Exp(size) - 1), g1 = -g * (1 + g), g2 = -g1 * (1 + (2 * g)), g3 = (-g2 * (1 + (2 * g))) - (2 * g1 * g1);
        double g4 = (-g3 * (1 + (2 * g))) - (6 * g1 * g2);
        ReadOnlySpan<double> ofG = [g, g1, g2, g3, g4];
        double atSize = (order * ofG[order - 1]) + (size * ofG[order]);
        return (parity * atSize) - (x < 0 ? 2 * linear : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Value(Lanes x) => Vector256.ConditionalSelect(Vector256.Equals(x, Lanes.Zero), Lanes.One, x / LaneMath.ExpM1(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Slope(Lanes x, Lanes value)
    {
        Lanes closed = (value * (Lanes.One - value) / x) - value;
        Lanes near = Vector256.LessThan(Vector256.Abs(x), Vector256.Create(ShortSeriesRadius));
        if (near.ExtractMostSignificantBits() == 0)
            return closed;
        Lanes sum = Lanes.Zero;
        for (int k = ShortSeriesTerms; k > 0; k--)
            sum = (sum * (x * x)) + Vector256.Create(2 * k * Series[k - 1]);
        return Vector256.ConditionalSelect(near, (sum * x) - Vector256.Create(0.5), closed);
    }

    private static double EvenPartDerivative(int order, double x)
    {
        int lowest = (order + 1) / 2;
        double sum = 0;
        for (int k = Series.Length; k >= lowest; k--)
        {
            double coefficient = Series[k - 1];
            for (int i = 0; i < order; i++)
                coefficient *= (2 * k) - i;
            sum = (sum * x * x) + coefficient;
        }

        return order % 2 == 1 ? sum * x : sum;
    }
}
