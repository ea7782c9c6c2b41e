using System.Numerics;
using System.Runtime.InteropServices;

namespace Continuation.Numerics;

/// <summary>Operations on whole complex vectors.</summary>
internal static class ComplexVectors
{
    /// <summary>Σ a·b. Neither is conjugated.</summary>
    public static Complex Dot(Complex[] a, Complex[] b) => a.Zip(b, Complex.Multiply).Aggregate(Complex.Add);

    public static Complex[] Conjugate(Complex[] z) => Array.ConvertAll(z, Complex.Conjugate);

    /// <summary>A new vector, start + factor · direction.</summary>
    public static Complex[] Along(Complex[] start, Complex factor, Complex[] direction) =>
        [.. start.Zip(direction, (a, b) => a + (factor * b))];

    public static double[] Real(Complex[] z) => Array.ConvertAll(z, value => value.Real);

    public static double[] Imaginary(Complex[] z) => Array.ConvertAll(z, value => value.Imaginary);

    public static Complex[] FromParts(double[] real, double[] imaginary) => [.. real.Zip(imaginary, (x, y) => new Complex(x, y))];

    /// <summary>Scales to unit length, in place.</summary>
    public static void Normalize(Complex[] z)
    {
        Span<double> parts = MemoryMarshal.Cast<Complex, double>(z.AsSpan());
        Vectors.Scale(parts, 1 / Vectors.Length(parts));
    }
}
