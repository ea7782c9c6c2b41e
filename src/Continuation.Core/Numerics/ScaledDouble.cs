using System.Runtime.CompilerServices;

namespace Continuation.Numerics;

/// <summary>Mantissa · 2^Exponent: a double with unlimited range, for long products. It is renormalised only when it must be.</summary>
internal readonly struct ScaledDouble
{
    // Products and squares of mantissas within these bounds neither overflow nor underflow.
    private const double Huge = 1e60, Tiny = 1e-60;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ScaledDouble(double mantissa, int exponent = 0)
    {
        double size = Math.Abs(mantissa);
        int shift = size is > Huge and < double.PositiveInfinity or < Tiny and > 0 ? Math.ILogB(size) : 0;
        Mantissa = shift == 0 ? mantissa : Math.ScaleB(mantissa, -shift);
        Exponent = exponent + shift;
    }

    public double Mantissa { get; }

    public int Exponent { get; }

    /// <summary>The binary logarithm of the size, rounded down; very negative for zero.</summary>
    public int Magnitude => Mantissa == 0 ? int.MinValue / 4 : Exponent + Math.ILogB(Mantissa);

    public double Log => Math.Log(Math.Abs(Mantissa)) + (Exponent * Math.Log(2));

    public static ScaledDouble operator *(ScaledDouble a, double b) => new(a.Mantissa * b, a.Exponent);

    public static ScaledDouble operator *(ScaledDouble a, ScaledDouble b) => new(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    public static ScaledDouble operator +(ScaledDouble a, ScaledDouble b)
    {
        if (a.Exponent == b.Exponent)
            return new(a.Mantissa + b.Mantissa, a.Exponent);
        int common = a.Magnitude > b.Magnitude ? a.Exponent : b.Exponent;
        return new(a.Over(common) + b.Over(common), common);
    }

    public static ScaledDouble operator -(ScaledDouble a, ScaledDouble b) => a + (b * -1);

    /// <summary>The value divided by 2^exponent.</summary>
    public double Over(int exponent) => Exponent == exponent ? Mantissa : Math.ScaleB(Mantissa, Exponent - exponent);
}
