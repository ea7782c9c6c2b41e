using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// The leading eigenvalues of a large model's equilibrium, with error bounds. As in <see cref="EigenvalueBounds"/>, those near the imaginary axis
/// are computed again at a better solution with every entry jittered. Nearness goes by the leading rates, which diffusion may exceed by many decades.
/// </summary>
internal sealed class LeadingBounds(VectorField field)
{
    // Smaller models keep their whole spectrum, which costs little more.
    private const int WholeUpTo = 128;

    // A real part above this part of the leading rates survives the corrector's tolerance and the splitting of a double eigenvalue.
    private const double SafelyOffAxis = 1e-7;

    // The error of a well-conditioned eigenvalue, relative to the matrix.
    private const double Rounding = 1e-15;

    // The same from the iteration's tolerance, relative to the leading rates.
    private const double IterationError = 1e-11;

    // A real part that exceeds those errors by this factor is not computed again.
    private const double Margin = 1e3;

    // The bound is so many times the movement seen.
    private const double Safety = 10;

    // A real part that is bounded by this part of the leading rates counts as none.
    private const double Negligible = 1e-5;

    private readonly LeadingEigenvalues solver = new(field.Sparsity);
    private readonly SparseMatrix jacobian = new(field.Sparsity);
    private readonly double[] slope = new double[field.Dimension];

    public static bool Suits(VectorField field) => field.Dimension > WholeUpTo && field.Sparsity.IsSparse;

    /// <summary>As <see cref="EigenvalueBounds.At"/>. If others may be unstable too, the last mode has no bound.</summary>
    public EquilibriumSpectrum? At(double[] u, double[] scales, Func<double[]?> corrected, int critical)
    {
        if (Solve(u, scales, null) is not var (values, determinant, norm, isComplete))
            return null;
        double rate = values.Max(Complex.Abs), error = (Rounding * norm) + (IterationError * rate);
        double level = Math.Max(SafelyOffAxis * rate, Margin * error);
        Complex[]? moved = values;
        if (values.Count(value => Math.Abs(value.Real) <= level) > critical)
        {
            moved = Solve(corrected() ?? u, scales, new(1))?.Values;
            field.SetFree(u.AsSpan(field.Dimension));
        }

        double Movement(Complex value) => Math.Abs(value.Real) > level ? 0
            : moved is null ? double.PositiveInfinity : Math.Abs(moved.MinBy(other => (other - value).Magnitude).Real - value.Real);
        Mode[] modes = Array.ConvertAll(values, value => new Mode(value.Real, Math.Max(error, Safety * Movement(value)), Negligible * rate));
        if (!isComplete)
            modes[^1] = modes[^1] with { Error = double.PositiveInfinity };
        return EquilibriumSpectrum.Leading(values, modes, field.Dimension, determinant);
    }

    private LeadingEigenvalues.Result? Solve(double[] u, double[] scales, Jitter? jitter)
    {
        field.SetFree(u.AsSpan(field.Dimension));
        field.Linearize(u.AsSpan(0, field.Dimension), slope, jacobian);
        jacobian.Rescale(scales);
        for (int slot = 0; jitter is not null && slot < jacobian.Values.Length; slot++)
            jacobian.Values[slot] *= 1 + jitter.Next();
        return solver.Solve(jacobian);
    }
}
