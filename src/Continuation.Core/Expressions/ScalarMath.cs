using MathNet.Numerics;

namespace Continuation.Expressions;

/// <summary>The meaning of every operation, one number at a time.</summary>
internal static class ScalarMath
{
    /// <summary>exp of this is 1e260, which leaves room for the factors that three derivatives bring.</summary>
    public const double SaturationLimit = 600;

    // The error that a handful of roundings can leave between two spellings of one number.
    private const double RoundingGap = 4e-15;

    // From here on, formulas in exp(x) lose under two bits to cancellation, and are quicker than the C library.
    private const double CancellationFree = 0.25;

    // Beyond this, Bessel functions take long and no model needs them.
    private const double HighestBesselOrder = 1000;

    // From here on, the asymptotic series of the polygamma functions is exact to rounding.
    private const int AsymptoticFrom = 20;

    public static double Apply(Op op, double a, double b, double c) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Exp => Math.Exp(a),
        Op.Tanh => Tanh(a),
        Op.Cosh => Cosh(a),
        Op.Sinh => Math.Sinh(a),
        Op.Log => Math.Log(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Power => Math.Pow(a, b),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Asin => Math.Asin(a),
        Op.Acos => Math.Acos(a),
        Op.Atan => Math.Atan(a),
        Op.Atan2 => Atan2(a, b),
        Op.Bernoulli => BernoulliFunction.Value(a),
        Op.BernoulliSlope => BernoulliFunction.Derivative(1, a),
        Op.BernoulliDerivative => BernoulliFunction.Derivative((int)a, b),
        Op.Sinc => SincFunction.Derivative((int)a, b),
        Op.Segment => Math.Clamp(Math.Floor(a), 0, b),
        Op.Saturate => Math.Clamp(a, -SaturationLimit, SaturationLimit),
        Op.Delay => a,
        Op.StrongZeroProduct => a == 0 ? 0 : a * b,
        Op.RoundedDifference => Math.Abs(a - b) < RoundingGap * Math.Abs(a) ? 0 : a - b,
        Op.Abs => Math.Abs(a),
        Op.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Op.Floor => Math.Floor(a),
        Op.Mod => a % b < 0 ? (a % b) + b : a % b,
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.Not => a == 0 ? 1 : 0,
        Op.And => a != 0 && b != 0 ? 1 : 0,
        Op.Or => a != 0 || b != 0 ? 1 : 0,
        Op.Select => a != 0 ? b : c,
        _ => Special(op, a, b),
    };

    public static double Tanh(double x)
    {
        if (Math.Abs(x) < CancellationFree)
            return Math.Tanh(x);
        double decay = Math.Exp(-2 * Math.Abs(x));
        return Math.CopySign((1 - decay) / (1 + decay), x);
    }

    /// <summary>Three times as quick as the C library's, which is better in the last bit. Forced models and angles call it at every step.</summary>
    public static double Atan2(double y, double x)
    {
        double slope = y / x;
        return double.IsNormal(slope) ? Math.Atan(slope) + (x > 0 ? 0 : Math.CopySign(Math.PI, y)) : Math.Atan2(y, x);
    }

    public static double Cosh(double x)
    {
        double growth = Math.Exp(Math.Abs(x));
        return (0.5 * growth) + (0.5 / growth);
    }

    public static double CoshAndSinh(double x, out double sinh)
    {
        double growth = Math.Exp(Math.Abs(x));
        sinh = Math.Abs(x) < CancellationFree ? Math.Sinh(x) : Math.CopySign((0.5 * growth) - (0.5 / growth), x);
        return (0.5 * growth) + (0.5 / growth);
    }

    private static double Special(Op op, double a, double b) => op switch
    {
        _ when double.IsNaN(a) || !double.IsFinite(b) => double.NaN,
        Op.Erf => SpecialFunctions.Erf(a),
        Op.Erfc => SpecialFunctions.Erfc(a),
        Op.LogGamma => WholeResults.LogGamma(a),
        Op.LogBase => WholeResults.Logarithm(a, b),
        Op.Root => WholeResults.Root(a, b),
        Op.Factorial => WholeResults.Factorial(a),
        Op.Asinh => Math.Asinh(a),
        Op.Acosh => Math.Acosh(a),
        Op.Atanh => Math.Atanh(a),
        Op.Polygamma => Polygamma((int)a, b),
        Op.BesselJ or Op.BesselY or Op.BesselI => Math.Abs(a) <= HighestBesselOrder ? Bessel(op, (int)a, b) : double.NaN,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    // Whole orders, reflected to a positive order and argument.
    private static double Bessel(Op op, int order, double x)
    {
        int n = Math.Abs(order);
        double byOrder = order < 0 && n % 2 == 1 ? -1 : 1, byArgument = x < 0 && n % 2 == 1 ? -1 : 1;
        return op switch
        {
            Op.BesselJ => byOrder * byArgument * SpecialFunctions.BesselJ(n, Math.Abs(x)),
            Op.BesselI => byArgument * SpecialFunctions.BesselI(n, Math.Abs(x)),
            _ => x > 0 ? byOrder * SpecialFunctions.BesselY(n, x) : double.NaN,
        };
    }

    // Orders 0 to 3, by reflection, recurrence and the asymptotic series. Math.NET has only order 0.
    // The rates of a constraint's unknowns hold first derivatives, so their third derivatives need order 3.
    private static double Polygamma(int order, double x)
    {
        if (order == 0)
            return SpecialFunctions.DiGamma(x);
        if (x < 0)
        {
            double pole = Math.Pow(Math.PI / double.SinPi(x), order + 1), cos = double.CosPi(x), reflected = Polygamma(order, 1 - x);
            return order switch
            {
                1 => pole - reflected,
                2 => reflected - (2 * cos * pole),
                _ => ((2 + (4 * cos * cos)) * pole) - reflected,
            };
        }

        // The sum leaves out the sign, and a factor (order - 1)!.
        double sum = 0;
        for (; x < AsymptoticFrom; x++)
            sum += order / Math.Pow(x, order + 1);
        sum += (1 + (order / (2 * x))) / Math.Pow(x, order);
        ReadOnlySpan<double> bernoulliNumbers = [1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66];
        for (int k = 1; k <= bernoulliNumbers.Length; k++)
        {
            int binomial = order switch { 1 => 1, 2 => (2 * k) + 1, _ => ((2 * k) + 1) * (k + 1) };
            sum += bernoulliNumbers[k - 1] * binomial / Math.Pow(x, (2 * k) + order);
        }
        return order switch { 1 => sum, 2 => -sum, _ => 2 * sum };
    }
}
