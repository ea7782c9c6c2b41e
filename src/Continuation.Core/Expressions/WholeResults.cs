using MathNet.Numerics;

namespace Continuation.Expressions;

/// <summary>
/// Functions that give a whole number exactly where their true value is one. Their usual formulas miss it by a
/// rounding, which a floor or a comparison turns into an error of 1.
/// </summary>
internal static class WholeResults
{
    // 171! overflows.
    private const int LargestFactorial = 170;

    // The usual formulas are far closer than this, relative to the result.
    private const double Near = 1e-12;

    public static double Logarithm(double a, double radix)
    {
        if (radix == 10)
            return Math.Log10(a);
        double estimate = Math.Log(a) / Math.Log(radix), whole = Math.Round(estimate);
        return IsNear(estimate, whole) && Math.Pow(radix, whole) == a ? whole : estimate;
    }

    public static double Root(double a, double degree)
    {
        if (a < 0 && double.IsOddInteger(degree))
            return -Root(-a, degree);
        double estimate = Math.Pow(a, 1 / degree), whole = Math.Round(estimate);
        return IsNear(estimate, whole) && Math.Pow(whole, degree) == a ? whole : estimate;
    }

    public static double Factorial(double a) =>
        HasExactFactorial(a) ? SpecialFunctions.Factorial((int)a) : Math.Exp(LogGamma(a + 1));

    public static double LogGamma(double a) => a is 1 or 2 ? 0
        : a > 0 ? SpecialFunctions.GammaLn(a)
        : Math.Log(Math.PI / Math.Abs(double.SinPi(a))) - SpecialFunctions.GammaLn(1 - a);

    public static bool HasExactFactorial(double a) => a is >= 0 and <= LargestFactorial && double.IsInteger(a);

    private static bool IsNear(double estimate, double whole) => Math.Abs(estimate - whole) <= Near * Math.Abs(whole);
}
