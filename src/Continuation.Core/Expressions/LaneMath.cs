using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Continuation.Expressions;

/// <summary>
/// The exponential and its relatives on four lanes, to a few units in the last place. All rest on x = k ln 2 + r and a
/// polynomial for exp(r) - 1, which keeps relative accuracy near zero where the library's vector functions lose it.
/// </summary>
internal static class LaneMath
{
    // Within this, 2^k is a normal number. Larger arguments are rare and go to the scalar functions.
    private const double OrdinaryLimit = 700;

    // tanh rounds to one beyond this.
    private const double TanhLimit = 20;

    // Adding 1.5 × 2^52 rounds to a whole number and leaves it in the low bits; 1023 more makes those bits an exponent.
    private const double Rounder = 6755399441055744.0 + 1023;

    // ln 2 in two parts. The first ends in zero bits, so that its product with k is exact even without a fused multiply-add.
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x)
    {
        if (!IsOrdinary(x))
            return EachLane(Op.Exp, x, x, x);
        Lanes fraction = Reduce(x, out Lanes scale);
        return Vector256.MultiplyAddEstimate(scale, fraction, scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes ExpM1(Lanes x) => IsOrdinary(x) ? OrdinaryExpM1(x) : ExtremeExpM1(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Tanh(Lanes x)
    {
        Lanes size = Vector256.Abs(x), limit = Vector256.Create(TanhLimit);
        size = Vector256.ConditionalSelect(Vector256.GreaterThan(size, limit), limit, size);
        Lanes grown = OrdinaryExpM1(size + size);
        return WithSignOf(x, grown / (grown + Vector256.Create(2.0)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Cosh(Lanes x, out Lanes sinh)
    {
        if (!IsOrdinary(x))
        {
            sinh = EachLane(Op.Sinh, x, x, x);
            return EachLane(Op.Cosh, x, x, x);
        }

        Lanes grown = OrdinaryExpM1(Vector256.Abs(x)), half = Vector256.Create(0.5);
        Lanes growth = grown + Lanes.One, halfDecay = half / growth;
        sinh = WithSignOf(x, grown * (half + halfDecay));
        return Vector256.MultiplyAddEstimate(half, growth, halfDecay);
    }

    public static Lanes Power(Lanes x, Lanes exponent)
    {
        Lanes logarithm = exponent * Vector256.Log(x);
        return IsOrdinary(logarithm) ? Exp(logarithm) : EachLane(Op.Power, x, exponent, x);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Lanes EachLane(Op op, Lanes a, Lanes b, Lanes c) => Vector256.Create(
        ScalarMath.Apply(op, a[0], b[0], c[0]),
        ScalarMath.Apply(op, a[1], b[1], c[1]),
        ScalarMath.Apply(op, a[2], b[2], c[2]),
        ScalarMath.Apply(op, a[3], b[3], c[3]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary(Lanes x) => Vector256.LessThanAll(Vector256.Abs(x), Vector256.Create(OrdinaryLimit));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes WithSignOf(Lanes x, Lanes size) => size | (x & Vector256.Create(-0.0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes OrdinaryExpM1(Lanes x)
    {
        Lanes fraction = Reduce(x, out Lanes scale);
        return Vector256.MultiplyAddEstimate(scale, fraction, scale - Lanes.One);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Lanes ExtremeExpM1(Lanes x) => Vector256.ConditionalSelect(
        Vector256.LessThan(Vector256.Abs(x), Lanes.One), OrdinaryExpM1(x), Exp(x) - Lanes.One);

    // exp(x) = scale (1 + result). With |r| ≤ ln 2 / 2 the series needs degree 13; Estrin's scheme shortens its dependency chain.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Reduce(Lanes x, out Lanes scale)
    {
        Lanes rounded = Line(Rounder, 1 / (Ln2High + Ln2Low), x), k = rounded - Vector256.Create(Rounder);
        scale = (rounded.AsInt64() << 52).AsDouble();
        Lanes r = Vector256.MultiplyAddEstimate(k, Vector256.Create(-Ln2High), x);
        r = Vector256.MultiplyAddEstimate(k, Vector256.Create(-Ln2Low), r);
        Lanes r2 = r * r, r4 = r2 * r2;
        Lanes low = Vector256.MultiplyAddEstimate(Line(1.0 / 24, 1.0 / 120, r), r2, Line(1.0 / 2, 1.0 / 6, r));
        Lanes middle = Vector256.MultiplyAddEstimate(Line(1.0 / 40320, 1.0 / 362880, r), r2, Line(1.0 / 720, 1.0 / 5040, r));
        Lanes high = Vector256.MultiplyAddEstimate(Line(1.0 / 479001600, 1.0 / 6227020800, r), r2, Line(1.0 / 3628800, 1.0 / 39916800, r));
        Lanes tail = Vector256.MultiplyAddEstimate(Vector256.MultiplyAddEstimate(high, r4, middle), r4, low);
        return Vector256.MultiplyAddEstimate(tail, r2, r);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Line(double intercept, double slope, Lanes x) =>
        Vector256.MultiplyAddEstimate(x, Vector256.Create(slope), Vector256.Create(intercept));
}
