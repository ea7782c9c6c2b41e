using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// The eigenvalues of an equilibrium, each with an error bound of its own.
/// The QR algorithm errs by a rounding of the fastest rate, which can exceed the slow ones. So where a real part is small beside the
/// Jacobian, that is evaluated and inverted in twice the precision: the slow eigenvalues are the large ones of the inverse.
/// Their condition is then measured, by solving again at the point that Newton's method would go to next, with every input jittered.
/// </summary>
internal sealed class EigenvalueBounds(VectorField equations)
{
    // A real part above this part of the Jacobian survives both the corrector's tolerance and the splitting of a double eigenvalue.
    private const double SafelyOffAxis = 1e-7;

    // The error of a well-conditioned eigenvalue, relative to the largest of its matrix.
    private const double Rounding = 1e-14;

    // The bound is so many times the largest movement seen.
    private const double Safety = 10;

    // A real part that exceeds its first bound by this factor needs no further samples.
    private const double Margin = 1e3;

    // Below this ratio of the fastest rate to the slowest, the inverse has nothing to add.
    private const double WideSpread = 1e3;

    // A real part that is bounded by this part of the mode's frequency, or else of the slowest other rate, counts as none.
    private const double Negligible = 1e-5;

    // Twice the precision costs ten QR factorisations. Above this size it is used only if several eigenvalues are slow.
    private const int AlwaysExtendedUpTo = 24;

    // Up to these sizes a sparse model falls back on all its eigenvalues, and on twice the precision.
    private const int WholeUpTo = 2000, ExtendedUpTo = 400;

    // So many zero eigenvalues come from a symmetry. More suggest rates that are lost in the rounding of the fast ones.
    private const int SymmetricZeros = 2;

    private const int MostSamples = 3;

    private readonly int n = equations.Dimension;
    private readonly LeadingBounds? leading = LeadingBounds.Suits(equations) ? new(equations) : null;
    private readonly double[] slope = new double[equations.Dimension];

    private EigenvalueSolver Solver => field ??= new(n);

    private double[] Jacobian => field ??= new double[n * (n + equations.FreeCount)];

    /// <summary>The spectrum, or null if the Jacobian is not finite.</summary>
    /// <param name="u">The state, then the free parameters.</param>
    /// <param name="scales">The scale of each of those.</param>
    /// <param name="corrected">Gives a better solution, in the same form, if it is asked.</param>
    /// <param name="critical">How many eigenvalues are on the axis by construction, and need no bound.</param>
    /// <param name="mayBeMultiple">Whether the root may be a multiple one, and so far less accurate than the corrector's tolerance.</param>
    public EquilibriumSpectrum? At(double[] u, double[] scales, Func<double[]?> corrected, int critical = 0, bool mayBeMultiple = false)
    {
        if (leading is not null)
        {
            EquilibriumSpectrum? part = leading.At(u, scales, corrected, critical);
            if (part is null || !NeedsWholeSpectrum(part))
                return part;
        }
        if (InDoubles(u, scales, null) is not var (values, errors))
            return null;
        double parameterRate = ParameterRate(scales), slow = SafelyOffAxis * Math.Max(Solver.Norm, parameterRate);
        double level = mayBeMultiple ? double.PositiveInfinity : slow;
        if (values.Count(value => !(Math.Abs(value.Real) > level)) > critical)
        {
            bool extended = n <= AlwaysExtendedUpTo || values.Count(value => value.Magnitude < slow) > 1;
            (Complex[] Values, double[] Errors)? Solve(double[] at, Jitter? jitter) =>
                extended ? Extended(at, scales, jitter) : InDoubles(at, scales, jitter);
            (values, errors) = (extended ? Solve(u, null) : null) ?? (values, errors);
            double[] better = corrected() ?? u;
            for (int sample = 0; sample < MostSamples && (sample == 0 || IsNearBound(values, errors)); sample++)
                WidenErrors(values, errors, Solve(better, new((ulong)sample + 1))?.Values, level);
            equations.SetFree(u.AsSpan(n));
        }

        double slowest = double.PositiveInfinity;
        for (int k = 0; k < n; k++)
            slowest = values[k].Magnitude > errors[k] ? Math.Min(slowest, values[k].Magnitude) : slowest;
        double unit = double.IsFinite(slowest) ? slowest : parameterRate;
        var modes = new Mode[n];
        for (int k = 0; k < n; k++)
            modes[k] = new(values[k].Real, errors[k], Negligible * Math.Max(unit, Math.Abs(values[k].Imaginary)));
        return new(values, modes);
    }

    /// <summary>Whether the leading eigenvalues leave open what the whole spectrum, or twice the precision, could settle in reasonable time.</summary>
    private bool NeedsWholeSpectrum(EquilibriumSpectrum part)
    {
        bool isComplete = double.IsFinite(part.Modes[^1].Error);
        int zeros = part.Modes.Where((mode, k) => !mode.IsClear && part.Eigenvalues[k].Imaginary == 0).Count();
        return isComplete ? n <= ExtendedUpTo && zeros > SymmetricZeros : n <= WholeUpTo;
    }

    private static bool IsNearBound(Complex[] values, double[] errors) =>
        values.Where((value, k) => Math.Abs(value.Real) > errors[k] && Math.Abs(value.Real) < Margin * errors[k]).Any();

    private static void WidenErrors(Complex[] values, double[] errors, Complex[]? moved, double level)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (Math.Abs(values[k].Real) > level)
                continue;
            double shift = moved is null ? double.PositiveInfinity : moved.MinBy(other => (other - values[k]).Magnitude).Real - values[k].Real;
            errors[k] = Math.Max(errors[k], Safety * Math.Abs(shift));
        }
    }

    private static (Complex[], double[]) WithRounding(Complex[] values)
    {
        var errors = new double[values.Length];
        Array.Fill(errors, Rounding * values.Max(Complex.Abs));
        return (values, errors);
    }

    /// <summary>The rate at which the parameters' ranges move the scaled state. It shows when the whole Jacobian is rounding.</summary>
    private double ParameterRate(double[] scales)
    {
        double parameterRate = 0;
        for (int i = 0; i < n; i++)
        {
            for (int k = n; k < n + equations.FreeCount; k++)
                parameterRate = double.MaxNumber(parameterRate, Math.Abs(Jacobian[(i * (n + equations.FreeCount)) + k]) * scales[k] / scales[i]);
        }
        return parameterRate;
    }

    private (Complex[] Values, double[] Errors)? InDoubles(double[] u, double[] scales, Jitter? jitter)
    {
        equations.SetFree(u.AsSpan(n));
        equations.Linearize(u.AsSpan(0, n), slope, Jacobian);
        return Solver.Solve(Jacobian, n + equations.FreeCount, scales, jitter) is { } values ? WithRounding(values) : null;
    }

    private (Complex[] Values, double[] Errors)? Extended(double[] u, double[] scales, Jitter? jitter)
    {
        equations.SetFree(u.AsSpan(n));
        DoubleDouble[] matrix = equations.LinearizeExtended(u.AsSpan(0, n), jitter);
        if (Solver.Solve(Array.ConvertAll(matrix, entry => entry.High), n, scales, jitter) is not { } direct)
            return null;
        if (DoubleDouble.Invert(matrix, n) is not { } inverse || Solver.Solve(inverse, n, scales, jitter) is not { } reciprocals)
            return WithRounding(direct);
        double fastest = direct.Max(value => value.Magnitude), slowest = 1 / reciprocals.Max(value => value.Magnitude);
        if (!(fastest > WideSpread * slowest))
            return WithRounding(direct);

        // At the geometric mean of the two extremes, the matrix and its inverse are equally accurate.
        double crossover = Math.Sqrt(fastest) * Math.Sqrt(slowest);
        static Complex Reciprocal(Complex value) => value.Imaginary == 0 ? 1 / value.Real : 1 / value;
        Complex[] slow = [.. reciprocals.Where(value => value.Magnitude * crossover > 1).Select(Reciprocal)];
        Complex[] fast = [.. direct.OrderByDescending(value => value.Magnitude).Take(n - slow.Length)];
        Complex[] values = [.. slow, .. fast.Select(value => fast.Contains(Complex.Conjugate(value)) ? value : value.Real)];
        EigenvalueSolver.Sort(values);
        return (values, [.. values.Select(value => Rounding * Math.Min(fastest, value.Magnitude * (value.Magnitude / slowest)))]);
    }
}
