using System.Numerics;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Maps;

/// <summary>
/// The cubic coefficient at a period doubling or a Neimark-Sacker point of a map's iterate F, by the projection method. With M q = μ q,
/// h₁₁ = (I - M)⁻¹B(q, q̄) and h₂₀ = (μ²I - M)⁻¹B(q, q), it has the sign of Re μ̄⟨p, C(q, q, q̄) + 2B(q, h₁₁) + B(q̄, h₂₀)⟩.
/// The forms B and C of F are carried along the orbit by the chain rule.
/// </summary>
internal static class MapNormalForm
{
    // A sum below this part of its terms has no sign.
    private const double Cancellation = 1e-7;

    // An argument this near that of a root of unity of order 3 or 4 is a strong resonance, where the coefficient does not decide.
    private const double Resonant = 1e-6;

    public static Criticality? At(MapProblem posed, double[] u, double argument)
    {
        if (Enumerable.Range(3, 2).Any(order => Math.Abs(argument - (Math.Tau / order)) < Resonant))
            return null;
        var (coefficient, error) = Coefficient(posed, u, argument);
        return coefficient < -error ? Criticality.Supercritical : coefficient > error ? Criticality.Subcritical : null;
    }

    public static (double Value, double Error) Coefficient(MapProblem posed, double[] u, double argument)
    {
        int n = posed.Dimension;
        VectorField field = posed.NewField();
        field.SetFree(u.AsSpan(^field.FreeCount));
        LocalExpansion[] steps = [.. u[..^field.FreeCount].Chunk(n).Select(state => new LocalExpansion(field, state, posed.Problem.Scales))];
        var monodromy = new double[n, n];
        for (int k = 0; k < n; k++)
        {
            Complex[] column = steps.Aggregate(Enumerable.Range(0, n).Select(i => i == k ? Complex.One : 0).ToArray(), (vector, f) => Times(f.A, vector));
            for (int i = 0; i < n; i++)
                monodromy[i, k] = column[i].Real;
        }

        Complex multiplier = Complex.FromPolarCoordinates(1, argument);
        var matrix = SparseMatrix.Of(monodromy);
        Complex[] q = ShiftedSolver.Eigenvector(matrix, multiplier), p = ShiftedSolver.Eigenvector(matrix.Transposed(), multiplier);
        var (square, mean, _) = Carry(steps, q, new Complex[n], new Complex[n]);
        Complex[] Preimage(Complex shift, Complex[] form) => [.. new ShiftedSolver(matrix, shift).Solve(form).Select(Complex.Negate)];
        Complex[] cubic = Carry(steps, q, Preimage(multiplier * multiplier, square), Preimage(1, mean)).Cubic;
        Complex Pair(Complex[] z) => z.Zip(p, Complex.Multiply).Aggregate(Complex.Add);
        double coefficient = (Pair(cubic) / (multiplier * Pair(q))).Real;
        double error = Cancellation * (1 + cubic.Sum(z => z.Magnitude) + square.Sum(z => z.Magnitude * z.Magnitude));
        return (coefficient, error);
    }

    /// <summary>The terms in ξ², |ξ|² and ξ²ξ̄ of the image of q ξ + h₂₀ ξ²/2 + h₁₁|ξ|² and their conjugates.</summary>
    private static (Complex[] Square, Complex[] Mean, Complex[] Cubic) Carry(LocalExpansion[] steps, Complex[] q, Complex[] square, Complex[] mean)
    {
        var cubic = new Complex[q.Length];
        foreach (LocalExpansion f in steps)
        {
            Complex[] conjugate = [.. q.Select(Complex.Conjugate)], mixed = f.B(q, mean);
            cubic = Sum(Times(f.A, cubic), f.C(q), mixed, mixed, f.B(conjugate, square));
            (square, mean, q) = (Sum(Times(f.A, square), f.B(q, q)), Sum(Times(f.A, mean), f.B(q, conjugate)), Times(f.A, q));
        }
        return (square, mean, cubic);
    }

    private static Complex[] Sum(params Complex[][] terms) => terms.Aggregate((sum, term) => [.. sum.Zip(term, Complex.Add)]);

    private static Complex[] Times(SparseMatrix matrix, Complex[] vector) =>
        [.. matrix.Times([.. vector.Select(z => z.Real)]).Zip(matrix.Times([.. vector.Select(z => z.Imaginary)]), (x, y) => new Complex(x, y))];
}
