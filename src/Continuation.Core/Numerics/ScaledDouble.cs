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
        (Mantissa, Exponent) = size is <= Huge and (>= Tiny or 0) ? (mantissa, exponent) : Renormalized(mantissa, exponent);
    }

    public double Mantissa { get; }

    public int Exponent { get; }

    /// <summary>The binary logarithm of the size, rounded down; very negative for zero.</summary>
    public int Magnitude => Mantissa == 0 ? int.MinValue / 4 : Exponent + Math.ILogB(Mantissa);

    public double Log => Math.Log(Math.Abs(Mantissa)) + (Exponent * Math.Log(2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScaledDouble operator *(ScaledDouble a, double b) => new(a.Mantissa * b, a.Exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScaledDouble operator *(ScaledDouble a, ScaledDouble b) => new(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScaledDouble operator +(ScaledDouble a, ScaledDouble b) =>
        a.Exponent == b.Exponent ? new(a.Mantissa + b.Mantissa, a.Exponent) : AlignedSum(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScaledDouble operator -(ScaledDouble a, ScaledDouble b) => a + (b * -1);

    /// <summary>The value divided by 2^exponent.</summary>
    public double Over(int exponent) => Exponent == exponent ? Mantissa : Math.ScaleB(Mantissa, Exponent - exponent);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (double, int) Renormalized(double mantissa, int exponent)
    {
        int shift = mantissa != 0 && double.IsFinite(mantissa) ? Math.ILogB(mantissa) : 0;
        return (Math.ScaleB(mantissa, -shift), exponent + shift);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ScaledDouble AlignedSum(ScaledDouble a, ScaledDouble b)
    {
        int common = a.Magnitude > b.Magnitude ? a.Exponent : b.Exponent;
        return new(a.Over(common) + b.Over(common), common);
    }
}
