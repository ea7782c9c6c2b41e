using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>
/// The normal form at a Hopf point, by the projection method (Kuznetsov, Elements of Applied Bifurcation Theory):
/// l₁ = Re⟨p, C(q,q,q̄) - 2 B(q, A⁻¹B(q,q̄)) + B(q̄, (2iω - A)⁻¹B(q,q))⟩ / 2ω.
/// </summary>
/// <param name="Frequency">ω.</param>
/// <param name="Mode">q, with A q = iω q, of unit length in the model's own units.</param>
/// <param name="FirstLyapunov">l₁; zero if its terms cancel to rounding, and NaN if A is singular.</param>
internal sealed record HopfNormalForm(double Frequency, Complex[] Mode, double FirstLyapunov)
{
    // The Hopf point itself is known to about this, so a smaller sum of terms has no sign.
    private const double Cancellation = 1e-10;

    // Every term can vanish with the parameter, as in van der Pol's oscillator. So the terms count as at least this part of ω.
    private const double LeastTerms = 1e-2;

    /// <summary>The field's parameters must be those of the Hopf point.</summary>
    public static HopfNormalForm At(VectorField field, ReadOnlySpan<double> state, double[] scales, double frequency)
    {
        var f = new LocalExpansion(field, state, scales);
        var eigenvalue = new Complex(0, frequency);
        Complex[] q = InOnePart(ShiftedSolver.Eigenvector(f.A, eigenvalue), field.Sparsity.Parts);
        Complex[] conjugate = ComplexVectors.Conjugate(q);
        Complex[] left = ShiftedSolver.Eigenvector(f.A.Transposed(), eigenvalue);
        Complex Project(Complex[] z) => ComplexVectors.Dot(z, left) / ComplexVectors.Dot(q, left);

        Complex cubic = Project(f.C(q));
        Complex mean = -2 * Project(f.B(q, new ShiftedSolver(f.A, 0).Solve(f.B(q, conjugate))));
        Complex harmonic = -Project(f.B(conjugate, new ShiftedSolver(f.A, 2 * eigenvalue).Solve(f.B(q, q))));
        double sum = (cubic + mean + harmonic).Real;
        if (Math.Abs(sum) < Cancellation * (cubic.Magnitude + mean.Magnitude + harmonic.Magnitude + (LeastTerms * frequency)))
            sum = 0;
        return Of(frequency, q, sum, scales);
    }

    /// <summary>From an eigenvector in scaled variables, and the real part of the cubic terms along it.</summary>
    public static HopfNormalForm Of(double frequency, Complex[] q, double sum, double[] scales)
    {
        double square = q.Select((value, i) => Math.Pow(value.Magnitude * scales[i], 2)).Sum();
        return new(frequency, [.. q.Select((value, i) => value * scales[i] / Math.Sqrt(square))], sum / (2 * frequency * square));
    }

    /// <summary>Identical uncoupled parts share their Hopf points. Each has a phase of its own, so only the cycles of one alone are isolated.</summary>
    private static Complex[] InOnePart(Complex[] mode, int[][] parts)
    {
        if (parts.Length == 1)
            return mode;
        var confined = new Complex[mode.Length];
        Array.ForEach(parts.MaxBy(part => part.Max(i => mode[i].Magnitude))!, i => confined[i] = mode[i]);
        ComplexVectors.Normalize(confined);
        return confined;
    }
}
