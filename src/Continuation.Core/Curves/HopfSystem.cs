using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Hopf points: A² + κI has a kernel of two dimensions, with κ = ω² and u = (x, κ, p). In this form a Bogdanov-Takens point
/// is a regular point with κ = 0. One kernel vector v is enough, as A v is another, provided that v is no eigenvector.
/// </summary>
internal sealed class HopfSystem(Problem problem) : ExtendedSystem(problem, 2)
{
    public override CurveSpectrum? Examine(double[] u, Frame frame)
    {
        if (Eigenvalues(u, (BorderedFrame)frame) is not { } all)
            return null;
        double kappa = u[N];
        Complex critical = Complex.Sqrt(-kappa);
        List<Complex> others = [.. all.Eigenvalues];
        others.Remove(others.MinBy(value => (value - critical).Magnitude));
        others.Remove(others.MinBy(value => (value + critical).Magnitude));
        double[] scales = ((BorderedFrame)frame).ExpansionScales;
        HopfNormalForm? form = kappa > 0 ? HopfNormalForm.At(Field, u.AsSpan(0, N), scales, Math.Sqrt(kappa)) : null;

        // l₁ has a pole where a real eigenvalue passes zero, which det A / κ as a factor removes.
        SignedLog coefficient = SignedLog.Of((form?.FirstLyapunov ?? double.NaN) / kappa) * all.Tests[EquilibriumSpectrum.DeterminantTest];
        return new(all, [.. others], SignedLog.Of(kappa), coefficient) { Form = form };
    }

    protected override BorderedFrame Align(double[] u, double[] scales, SparseMatrix a, double rate)
    {
        Borders borders = Bordered.Align(a, rate * rate, u[N]);

        // Of two orthogonal vectors, the one that A turns further toward the other is far from any eigenvector.
        double Turn(int from) => Math.Abs(Vectors.Dot(borders.Right[1 - from], a.Times(borders.Right[from])));
        return new([.. scales[..N], rate * rate, .. scales[N..]], borders, Turn(0) >= Turn(1) ? 0 : 1);
    }

    protected override double[]? Conditions(ReadOnlySpan<double> u, SparseMatrix a, BorderedFrame frame) =>
        Bordered.Factor(a, frame.Borders, u[N]) ? Bordered.Right(frame.Column).Defect : null;

    protected override void Differentiate(ReadOnlySpan<double> u, LocalExpansion f, BorderedFrame frame)
    {
        double[] v = Bordered.Right(frame.Column).Vector;
        double[][] lefts = [Bordered.Left(0), Bordered.Left(1)];
        SubtractGradients(f, lefts, f.A.Times(v));
        SubtractGradients(f, [.. lefts.Select(p => f.A.Times(p, transposed: true))], v);
        for (int r = 0; r < lefts.Length; r++)
            Jacobian.Rows[r][N] = -Vectors.Dot(lefts[r], v);
    }
}
