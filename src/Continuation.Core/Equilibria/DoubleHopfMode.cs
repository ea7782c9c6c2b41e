using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;
using static Continuation.Numerics.ComplexVectors;

namespace Continuation.Equilibria;

/// <summary>
/// Where a symmetry makes the critical pair double, as on a ring, cycles are born only along some of its eigenvectors:
/// travelling and standing waves. They are the q = q₁ + z q₂ that the cubic terms
/// of the normal form map to multiples of themselves, which is one complex equation for z.
/// </summary>
internal sealed class DoubleHopfMode
{
    private const int Starts = 12;
    private const int MostIterations = 30;
    private const double Increment = 1e-6;
    private const double Converged = 1e-8;

    // Beyond this z lies the eigenvector q₂ itself, which is a random one.
    private const double Farthest = 100;

    // Standing waves on a fine ring nearly form a circle of solutions. Their Jacobian's determinant is below this part of
    // its squared norm, and no collocation could tell them apart.
    private const double Isolated = 1e-3;

    // Waves whose coefficients agree to this part are images of each other.
    private const double SameWave = 1e-4;

    private readonly LocalExpansion f;
    private readonly double frequency;
    private readonly Complex[][] right, left;
    private readonly ShiftedSolver mean, harmonic;

    private DoubleHopfMode(LocalExpansion expansion, double frequency)
    {
        (f, this.frequency) = (expansion, frequency);
        var eigenvalue = new Complex(0, frequency);
        right = Orthonormal(ShiftedSolver.Eigenvector(f.A, eigenvalue), ShiftedSolver.Eigenvector(f.A, eigenvalue, seed: 2));
        left = [.. ((ulong[])[1, 2]).Select(seed => ShiftedSolver.Eigenvector(f.A.Transposed(), eigenvalue, seed: seed))];
        (mean, harmonic) = (new(f.A, 0), new(f.A, 2 * eigenvalue));
    }

    /// <summary>One isolated wave of each kind. The field's parameters must be those of the Hopf point.</summary>
    public static HopfNormalForm[] Waves(VectorField field, ReadOnlySpan<double> state, double[] scales, double frequency)
    {
        var mode = new DoubleHopfMode(new(field, state, scales), frequency);
        var random = new SeededRandom(1);
        List<HopfNormalForm> waves = [];
        for (int start = 0; start < Starts; start++)
        {
            Complex guess = Complex.FromPolarCoordinates(Math.Exp(1.5 * random.NextSigned()), Math.PI * random.NextSigned());
            if (mode.Solve(guess) is not { } z)
                continue;
            HopfNormalForm wave = mode.FormAt(z, scales);
            if (!waves.Exists(known => Math.Abs((known.FirstLyapunov / wave.FirstLyapunov) - 1) < SameWave))
                waves.Add(wave);
        }
        return [.. waves];
    }

    private static Complex[][] Orthonormal(Complex[] first, Complex[] second)
    {
        second = Along(second, -Dot(Conjugate(first), second), first);
        Normalize(second);
        return [first, second];
    }

    /// <summary>The resonant cubic terms at q₁ + z q₂, as multiples of q₁ and q₂.</summary>
    private (Complex First, Complex Second) Cubic(Complex z)
    {
        Complex[] q = Along(right[0], z, right[1]), conjugate = Conjugate(q);
        Complex[] terms = Along(f.C(q), -2, f.B(q, mean.Solve(f.B(q, conjugate))));
        terms = Along(terms, -1, f.B(conjugate, harmonic.Solve(f.B(q, q))));
        Complex a = Dot(left[0], right[0]), b = Dot(left[0], right[1]), c = Dot(left[1], right[0]), d = Dot(left[1], right[1]);
        Complex upper = Dot(left[0], terms), lower = Dot(left[1], terms), determinant = (a * d) - (b * c);
        return (((d * upper) - (b * lower)) / determinant, ((a * lower) - (c * upper)) / determinant);
    }

    private Complex Residual(Complex z)
    {
        var (first, second) = Cubic(z);
        return (second - (z * first)) / Math.Pow(1 + (z.Magnitude * z.Magnitude), 1.5);
    }

    /// <summary>Newton's method in the real and imaginary parts, since the equation holds the conjugate of z too.</summary>
    private Complex? Solve(Complex z)
    {
        for (int iteration = 0; iteration < MostIterations && z.Magnitude < Farthest; iteration++)
        {
            Complex residual = Residual(z);
            Complex byReal = (Residual(z + Increment) - residual) / Increment;
            Complex byImaginary = (Residual(z + new Complex(0, Increment)) - residual) / Increment;
            static double Cross(Complex a, Complex b) => (a.Real * b.Imaginary) - (a.Imaginary * b.Real);
            double determinant = Cross(byReal, byImaginary);
            if (!(Math.Abs(determinant) > Isolated * Math.Pow(byReal.Magnitude + byImaginary.Magnitude, 2)))
                return null;
            var step = new Complex(Cross(byImaginary, residual), Cross(residual, byReal)) / determinant;
            z += step / Math.Max(1, 2 * step.Magnitude / (1 + z.Magnitude));
            if (step.Magnitude < Converged)
                return z;
        }
        return null;
    }

    private HopfNormalForm FormAt(Complex z, double[] scales) =>
        HopfNormalForm.Of(frequency, Along(right[0], z, right[1]), Cubic(z).First.Real, scales);
}
