using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Folds of equilibria: A has a kernel, with u = (x, p). With q and p its right and left null vectors, ⟨p, q⟩ vanishes at a
/// Bogdanov-Takens point and ⟨p, B(q, q)⟩ at a cusp. Neither test involves the curve's direction.
/// </summary>
internal sealed class FoldSystem(Problem problem) : ExtendedSystem(problem, 1)
{
    // The null vectors are known to about this, so a smaller projection has no sign.
    private const double Cancellation = 1e-10;

    /// <summary>At the point last examined, in scaled variables: q and p.</summary>
    public (double[] Right, double[] Left) NullVectors => (Bordered.Right(0).Vector, Bordered.Left(0));

    /// <summary>At the Bogdanov-Takens point last examined: a vector that A maps to q.</summary>
    public double[] GeneralizedVector => Bordered.Preimage(NullVectors.Right);

    /// <summary>Whether some parameter removes the equilibrium at a singular point that the system is renewed for. If none does, it is a branch point and no fold.</summary>
    public bool Unfolds(ReadOnlySpan<double> u)
    {
        // A curve of branch points is a double root of this system. Each of Newton's steps halves the distance to it, and
        // the transversality with that, whereas at a fold they change nothing.
        const int Steps = 3;
        const double Transversal = 1e-9, Steady = 0.5;
        double[] v = u.ToArray(), step = new double[v.Length], along = new double[v.Length];
        double first = Transversality(v);
        for (int k = 0; k < Steps && first > Transversal; k++)
        {
            if (!Linearize(v))
                return false;
            Kernel(along);
            Correction(step);
            Vectors.AddScaled(step, -Inner(step, along), along);
            Vectors.AddScaled(v, 1, step);
            if (!(Math.Abs((Transversality(v) / first) - 1) < Steady))
                return false;
        }
        return first > Transversal;
    }

    public override CurveReading? Examine(ReadOnlySpan<double> u)
    {
        LocalExpansion f = Expand(u);
        if (Eigenvalues(u) is not { } values || !Bordered.Factor(f.A))
            return null;
        var (q, p) = NullVectors;
        double[] curvature = f.B(q, q);
        double quadratic = Vectors.Dot(p, curvature);
        if (Math.Abs(quadratic) < Cancellation * Math.Sqrt(Vectors.Dot(curvature, curvature)))
            quadratic = 0;
        return new(new(values), WithoutZero(values), SignedLog.Of(Vectors.Dot(p, q)), SignedLog.Of(quadratic));
    }

    protected override void Align(ReadOnlySpan<double> u, double[,] a, double rate) => Bordered.Align(a, rate);

    protected override double[]? Conditions(ReadOnlySpan<double> u, double[,] a) => Bordered.Factor(a) ? Bordered.Right(0).Defect : null;

    protected override void Differentiate(LocalExpansion f, WideLu matrix) => SubtractGradients(f, [Bordered.Left(0)], Bordered.Right(0).Vector, matrix);

    /// <summary>The greater of ⟨p, ∂f/∂parameter⟩, relative to the largest term of ⟨p, ∇f⟩ or of its change along q. Where a population is absent, only the change is left.</summary>
    private double Transversality(double[] u)
    {
        LocalExpansion f = Expand(u);
        if (!Bordered.Factor(f.A))
            return double.NaN;
        var (q, p) = NullVectors;
        var jacobian = new double[N * (N + 2)];
        Field.Linearize(u.AsSpan(0, N), new double[N], jacobian);
        double Scaled(int i, int k) => p[i] * jacobian[(i * (N + 2)) + k] * ExpansionScales[k] / ExpansionScales[i];
        double size = Enumerable.Range(0, jacobian.Length).Max(at => Math.Abs(Scaled(at / (N + 2), at % (N + 2))));
        double change = Enumerable.Range(0, N + 2).Max(k => Math.Abs(Vectors.Dot(p, f.B([.. q, 0, 0], Corrector.Axis(N + 2, k)))));
        return Enumerable.Range(N, 2).Max(k => Math.Abs(Enumerable.Range(0, N).Sum(i => Scaled(i, k)))) / Math.Max(size, change);
    }

    /// <summary>Rounding splits a nearly double zero widely, but leaves the sum of the two, so the second gets the first's error.</summary>
    private static Complex[] WithoutZero(Complex[] values)
    {
        Complex[] bySize = [.. values.OrderBy(value => value.Magnitude)];
        if (bySize.Length > 1 && bySize[0].Imaginary == -bySize[1].Imaginary)
            bySize[1] += bySize[0];
        return [.. bySize.Skip(1).OrderByDescending(value => value.Real)];
    }
}
