using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Branch points of equilibria, with u = (x, β, p). With ψ the left null vector of A, w a border near it, and λ the parameter that
/// leads more steeply across the curve,
///
///     f + β w = 0,    A is singular,    ψᵀ ∂f/∂λ = 0.
///
/// Branch points form a curve only where a symmetry or an invariant subspace keeps them. Then β, which unfolds them, stays zero.
/// </summary>
internal sealed class BranchPointSystem(Problem problem) : ExtendedSystem(problem, conditions: 2, nullity: 1)
{
    /// <summary>Nothing is watched: what lies on such a curve is found on the Hopf curves that meet it.</summary>
    public override CurveSpectrum? Examine(double[] u, Frame frame) =>
        Eigenvalues(u, (BorderedFrame)frame) is { } all ? new(all, [], default, default) : null;

    /// <summary>The branches cross where ψᵀf has a saddle, on the plane of q and of the direction that goes with λ.</summary>
    protected override BorderedFrame Align(double[] u, double[] scales, SparseMatrix a, double rate)
    {
        Borders borders = Bordered.Align(a, rate);
        LocalExpansion f = Expand(u, scales);
        Bordered.Factor(a, borders);
        double[] q = [.. Bordered.Right(0).Vector, 0, 0], left = Bordered.Left(0);
        double Discriminant(int parameter)
        {
            double[] y = AlongParameter(u, scales, parameter).Direction;
            return Math.Pow(Vectors.Dot(left, f.B(q, y)), 2) - (Vectors.Dot(left, f.B(q, q)) * Vectors.Dot(left, f.B(y, y)));
        }

        return new([.. scales[..N], borders.Size, .. scales[N..]], borders, Discriminant(0) >= Discriminant(1) ? 0 : 1);
    }

    protected override double[]? Conditions(ReadOnlySpan<double> u, SparseMatrix a, BorderedFrame frame) =>
        Bordered.Factor(a, frame.Borders)
            ? [Bordered.Right(0).Defect[0], -Vectors.Dot(Bordered.Left(0), AlongParameter(u, frame.ExpansionScales, frame.Column).Rates)]
            : null;

    protected override void Differentiate(ReadOnlySpan<double> u, LocalExpansion f, BorderedFrame frame)
    {
        SubtractGradients(f, [Bordered.Left(0)], Bordered.Right(0).Vector);
        SubtractGradients(f, [Bordered.Left(0)], AlongParameter(u, frame.ExpansionScales, frame.Column).Direction, firstCondition: 1);
        for (int i = 0; i < N; i++)
            Jacobian.Columns[0][i] = frame.Borders.Left[0][i] * frame.ExpansionScales[i];
    }

    protected override void Unfold(ReadOnlySpan<double> u, BorderedFrame frame, Span<double> residual)
    {
        for (int i = 0; i < N; i++)
            residual[i] += u[N] * frame.Borders.Left[0][i] * frame.ExpansionScales[i];
    }

    /// <summary>In scaled variables, the derivative of f by a parameter, and the direction in state and parameters that makes up for it.</summary>
    private (double[] Rates, double[] Direction) AlongParameter(ReadOnlySpan<double> u, double[] scales, int parameter)
    {
        double[][] byParameter = [new double[N], new double[N]];
        Field.Linearize(u[..N], new double[N], new(Field.Sparsity), byParameter);
        double[] rates = [.. byParameter[parameter].Select((rate, i) => rate * scales[N + parameter] / scales[i])];
        return (rates, [.. Vectors.Times(-1, Bordered.Preimage(rates)), .. Vectors.Unit(2, parameter)]);
    }
}
