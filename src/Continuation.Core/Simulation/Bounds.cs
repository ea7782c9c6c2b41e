using Continuation.Expressions;

namespace Continuation.Simulation;

/// <summary>
/// Interval arithmetic: bounds on an operation's result, given bounds on its operands. It is not rounded outward, since it only
/// decides where to look closer. Bounds that coincide give the operation's ordinary value; NaN means undefined throughout.
/// </summary>
internal readonly record struct Bounds(double Low, double High)
{
    private static Bounds Entire => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsPoint => Low.Equals(High);

    public double Width => High - Low;

    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    public static Bounds Point(double value) => new(value, value);

    public static Bounds Hull(double a, double b) => new(double.MinNumber(a, b), double.MaxNumber(a, b));

    public Bounds Including(double value) => new(double.MinNumber(Low, value), double.MaxNumber(High, value));

    public bool Contains(double value) => Low <= value && value <= High;

    public static Bounds Apply(Op op, Bounds a, Bounds b, Bounds c)
    {
        if (a.IsPoint && b.IsPoint && c.IsPoint)
            return Point(ScalarMath.Apply(op, a.Low, b.Low, c.Low));
        return op switch
        {
            Op.Add => new(a.Low + b.Low, a.High + b.High),
            Op.Subtract => new(a.Low - b.High, a.High - b.Low),

            // Monotone in each operand, so the extremes are at the corners.
            Op.RoundedDifference or Op.Multiply or Op.StrongZeroProduct or Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.Segment => Corners(op, a, b),
            Op.Exp or Op.Tanh or Op.Sinh or Op.Asinh or Op.Atan or Op.Erf or Op.Erfc
                or Op.Bernoulli or Op.Saturate or Op.Sign or Op.Floor => Monotone(op, a),
            Op.Divide => b.Contains(0) ? Entire : Corners(op, a, b),
            Op.Sqrt or Op.Log => Monotone(op, a.Intersect(0, double.PositiveInfinity)),
            Op.LogBase when b.IsPoint => Corners(op, a.Intersect(0, double.PositiveInfinity), b),
            Op.Root when b is { IsPoint: true, Low: > 0 } =>
                Corners(op, double.IsOddInteger(b.Low) ? a : a.Intersect(0, double.PositiveInfinity), b),
            Op.Factorial when a.Low >= 1 => Monotone(op, a),
            Op.Acosh => Monotone(op, a.Intersect(1, double.PositiveInfinity)),
            Op.Asin or Op.Acos or Op.Atanh => Monotone(op, a.Intersect(-1, 1)),
            Op.Abs or Op.Cosh => Monotone(op, a.Modulus()),
            Op.Power => Power(a, b),
            Op.Sin => Sinusoid(op, a, Math.PI / 2),
            Op.Cos => Sinusoid(op, a, 0),
            Op.Tan => a.ContainsPhase(Math.PI / 2, Math.PI) ? Entire : Monotone(op, a),
            Op.Atan2 => a.Contains(0) && b.Low <= 0 ? new(-Math.PI, Math.PI) : Corners(op, a, b),
            Op.Mod => Remainder(a, b),
            Op.Equal => a.Low <= b.High && b.Low <= a.High ? new(0, 1) : Point(0),
            Op.Not or Op.And or Op.Or => Corners(op, a.Truth(), b.Truth()),
            Op.Select => a.Truth() switch { (1, _) => b, (_, 0) => c, _ => b.Including(c.Low).Including(c.High) },
            _ => Entire,
        };
    }

    /// <summary>Bounds on the entries of a column between these places.</summary>
    public Bounds Entries(Columns columns, double column)
    {
        var (low, high) = columns.Extent(Low, High, column);
        return new(low, high);
    }

    /// <summary>Tighter than the product of a value with itself, which would allow it to be negative.</summary>
    public Bounds Square() => Corners(Op.Multiply, Modulus(), Modulus());

    private static Bounds Monotone(Op op, Bounds a) => Hull(ScalarMath.Apply(op, a.Low, 0, 0), ScalarMath.Apply(op, a.High, 0, 0));

    private static Bounds Corners(Op op, Bounds a, Bounds b)
    {
        double At(double x, double y) => ScalarMath.Apply(op, x, y, 0);
        return Hull(At(a.Low, b.Low), At(a.High, b.High)).Including(At(a.Low, b.High)).Including(At(a.High, b.Low));
    }

    private static Bounds Power(Bounds a, Bounds b)
    {
        if (a.Low >= 0 || (b.IsPoint && !double.IsInteger(b.Low)))
            return Corners(Op.Power, a.Intersect(0, double.PositiveInfinity), b);
        if (!b.IsPoint || (b.Low < 0 && a.Contains(0)))
            return Entire;
        return Corners(Op.Power, double.IsEvenInteger(b.Low) ? a.Modulus() : a, b);
    }

    private static Bounds Sinusoid(Op op, Bounds a, double crest)
    {
        Bounds ends = Monotone(op, a);
        return new(a.ContainsPhase(crest + Math.PI, Math.Tau) ? -1 : ends.Low, a.ContainsPhase(crest, Math.Tau) ? 1 : ends.High);
    }

    private static Bounds Remainder(Bounds a, Bounds b)
    {
        Bounds quotient = Corners(Op.Divide, a, b);
        double first = ScalarMath.Apply(Op.Mod, a.Low, b.Low, 0), last = ScalarMath.Apply(Op.Mod, a.High, b.Low, 0);
        if (b.IsPoint && quotient.Width < 1 && first <= last && (b.Low > 0 || a.Low >= 0))
            return new(first, last);
        if (b.Low > 0 && !b.IsPoint && Monotone(Op.Floor, quotient).IsPoint)
            return Corners(Op.Mod, a, b);
        return new(b.Low > 0 ? 0 : -2 * b.Magnitude, b.Magnitude);
    }

    private bool ContainsPhase(double phase, double period) => Math.Ceiling((Low - phase) / period) <= (High - phase) / period;

    private Bounds Modulus() => Contains(0) ? new(0, Magnitude) : Hull(Math.Abs(Low), Math.Abs(High));

    private Bounds Truth() => new(Contains(0) ? 0 : 1, Low == 0 && High == 0 ? 0 : 1);

    private Bounds Intersect(double low, double high) =>
        High < low || Low > high ? Point(double.NaN) : new(Math.Max(Low, low), Math.Min(High, high));
}
