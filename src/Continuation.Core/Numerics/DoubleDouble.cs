namespace Continuation.Numerics;

/// <summary>A number as the unevaluated sum of two doubles, which has about 32 digits (Dekker, 1971).</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    public static implicit operator DoubleDouble(double value) => new(value);

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        DoubleDouble high = Sum(a.High, b.High), low = Sum(a.Low, b.Low), partial = Sum(high.High, high.Low + low.High);
        return double.IsFinite(high.High) ? Sum(partial.High, partial.Low + low.Low) : high.High;
    }

    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + -b;

    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High;
        if (!double.IsFinite(product))
            return product;
        return Sum(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low) + (a.Low * b.High));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        double quotient = a.High / b.High;
        return double.IsFinite(quotient * b.High) ? Sum(quotient, (a - (b * quotient)).High / b.High) : quotient;
    }

    public static DoubleDouble Sqrt(DoubleDouble a)
    {
        DoubleDouble root = Math.Sqrt(a.High);
        return root.High is > 0 and < double.PositiveInfinity ? Sum(root.High, (a - (root * root)).High / (2 * root.High)) : root;
    }

    /// <summary>The inverse of a matrix, by Gauss-Jordan elimination with row pivoting, rounded to doubles. Null if it is singular.</summary>
    public static double[]? Invert(ReadOnlySpan<DoubleDouble> matrix, int n)
    {
        var rows = new DoubleDouble[n][];
        for (int i = 0; i < n; i++)
        {
            rows[i] = new DoubleDouble[2 * n];
            matrix.Slice(i * n, n).CopyTo(rows[i]);
            rows[i][n + i] = 1;
        }
        for (int k = 0; k < n; k++)
        {
            int best = Enumerable.Range(k, n - k).MaxBy(i => Math.Abs(rows[i][k].High));
            (rows[k], rows[best]) = (rows[best], rows[k]);
            DoubleDouble[] pivot = rows[k];
            DoubleDouble inverse = 1 / pivot[k];
            for (int column = k; column < 2 * n; column++)
                pivot[column] *= inverse;
            foreach (DoubleDouble[] row in rows)
            {
                DoubleDouble factor = row[k];
                if (row == pivot || factor.High == 0)
                    continue;
                for (int column = k; column < 2 * n; column++)
                    row[column] -= factor * pivot[column];
            }
        }
        double[] result = [.. rows.SelectMany(row => row[n..]).Select(entry => entry.High)];
        return Vectors.AllFinite(result) ? result : null;
    }

    /// <summary>Knuth's TwoSum, whose low part is the exact rounding error.</summary>
    private static DoubleDouble Sum(double a, double b)
    {
        double sum = a + b, fromB = sum - a;
        return new(sum, a - (sum - fromB) + (b - fromB));
    }
}
