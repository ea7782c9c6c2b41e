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

    /// <summary>At a point of the curve, in scaled variables: q, p, and a vector that A maps to q if the point is a Bogdanov-Takens one.</summary>
    public (double[] Right, double[] Left, double[] Generalized)? NullVectors(LocalExpansion f, BorderedFrame frame)
    {
        if (!Bordered.Factor(f.A, frame.Borders))
            return null;
        double[] q = Bordered.Right(0).Vector;
        return (q, Bordered.Left(0), Bordered.Preimage(q));
    }

    /// <summary>Whether some parameter removes the equilibrium at a singular point. If none does, it is a branch point and no fold.</summary>
    public bool Unfolds(double[] u)
    {
        // A curve of branch points is a double root of this system. Each of Newton's steps halves the distance to it, and
        // the transversality with that, whereas at a fold they change nothing.
        const int Steps = 3;
        const double Transversal = 1e-9, LargestChange = 0.5;
        BorderedFrame frame = FrameAt(u);
        double first = Transversality(u, frame);
        for (int k = 0; k < Steps && first > Transversal; k++)
        {
            if (ShortestCorrection(u, frame) is not { } step)
                return false;
            u = Vectors.Along(u, 1, step);
            if (!(Math.Abs((Transversality(u, frame) / first) - 1) < LargestChange))
                return false;
        }
        return first > Transversal;
    }

    public override CurveSpectrum? Examine(double[] u, Frame frame)
    {
        var bordered = (BorderedFrame)frame;
        if (Eigenvalues(u, bordered) is not { } all)
            return null;
        LocalExpansion f = Expand(u, bordered.ExpansionScales);
        if (NullVectors(f, bordered) is not var (q, p, _))
            return null;
        double[] curvature = f.B(q, q);
        double quadratic = Vectors.Dot(p, curvature);
        if (Math.Abs(quadratic) < Cancellation * Vectors.Length(curvature))
            quadratic = 0;
        return new(all, WithoutZero(all.Eigenvalues), SignedLog.Of(Vectors.Dot(p, q)), SignedLog.Of(quadratic));
    }

    protected override BorderedFrame Align(double[] u, double[] scales, SparseMatrix a, double rate) => new(scales, Bordered.Align(a, rate));

    protected override double[]? Conditions(ReadOnlySpan<double> u, SparseMatrix a, BorderedFrame frame) =>
        Bordered.Factor(a, frame.Borders) ? Bordered.Right(0).Defect : null;

    protected override void Differentiate(ReadOnlySpan<double> u, LocalExpansion f, BorderedFrame frame) =>
        SubtractGradients(f, [Bordered.Left(0)], Bordered.Right(0).Vector);

    /// <summary>
    /// The greater of ⟨p, ∂f/∂parameter⟩, relative to the largest term of ⟨p, ∇f⟩ or of its change along q.
    /// Where a population is absent, only the change is left.
    /// </summary>
    private double Transversality(double[] u, BorderedFrame frame)
    {
        double[] scales = frame.ExpansionScales;
        LocalExpansion f = Expand(u, scales);
        if (NullVectors(f, frame) is not var (q, p, _))
            return double.NaN;
        var entries = Field.JacobianEntries(u.AsSpan(0, N));
        (int Column, double Term)[] terms =
            [.. Field.Pattern.Zip(entries, (at, entry) => (at.Column, p[at.Row] * entry * scales[at.Column] / scales[at.Row]))];
        double size = terms.Select(term => term.Term).Concat(f.Gradients([p], q)[0]).Max(Math.Abs);
        return Enumerable.Range(N, 2).Max(k => Math.Abs(terms.Where(term => term.Column == k).Sum(term => term.Term))) / size;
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
