using System.Numerics;
using Continuation.Cycles.Floquet;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// The multipliers of a periodic point, each with an error bound: the eigenvalues of Df(x_k) ... Df(x_1), by the periodic QR algorithm.
/// The bound of one near the unit circle is measured, by solving again with jittered factors where Newton's method would go next.
/// </summary>
internal sealed class MultiplierBounds(VectorField field, double[] scales)
{
    // A logarithm above this survives both the corrector's tolerance and the splitting of a double multiplier.
    private const double PlainlyClear = 1e-3;

    // The error that each factor adds to the logarithm of a well-conditioned multiplier.
    private const double Rounding = 1e-14;

    // The bound is so many times the movement seen.
    private const double Safety = 10;

    // A logarithm that is bounded by this counts as zero.
    private const double Negligible = 1e-6;

    // The logarithm given to a multiplier of exactly zero: that of the least double.
    private const double LogOfZero = -745;

    private readonly int n = field.Dimension;
    private readonly PeriodicSchur schur = new(field.Dimension);
    private readonly ScaledEigenvalue[] eigenvalues = new ScaledEigenvalue[field.Dimension];
    private readonly double[] image = new double[field.Dimension], jacobian = new double[field.Dimension * (field.Dimension + field.FreeCount)];

    public static Complex ToComplex(Multiplier multiplier) => multiplier.Argument switch
    {
        _ when multiplier.LogModulus <= LogOfZero => 0,
        0 => Math.Exp(multiplier.LogModulus),
        Math.PI => -Math.Exp(multiplier.LogModulus),
        _ => Complex.FromPolarCoordinates(Math.Exp(multiplier.LogModulus), multiplier.Argument),
    };

    /// <summary>The distance between the logarithms of two multipliers, or of one and the other's conjugate.</summary>
    public static double Distance(Multiplier a, Multiplier b) => double.Hypot(a.LogModulus - b.LogModulus, Math.Abs(a.Argument) - Math.Abs(b.Argument));

    /// <summary>Inside the circle the modulus stands for its logarithm, whose pole at a superstable point would upset the control of steps.</summary>
    public static FloquetSpectrum SpectrumOf(Multiplier[] multipliers, Func<Multiplier, double> error)
    {
        Mode[] modes = [.. multipliers.Select(m => new Mode(m.LogModulus < -PlainlyClear ? double.ExpM1(m.LogModulus) : m.LogModulus, error(m), Negligible))];
        return new([.. multipliers], modes, 0, modes.Select(mode => mode.Error).DefaultIfEmpty().Max());
    }

    /// <summary>The spectrum, or null if a Jacobian is not finite.</summary>
    /// <param name="u">The points of one period, then the free parameters.</param>
    /// <param name="corrected">Gives a better solution, in the same form, if it is asked.</param>
    public FloquetSpectrum? At(double[] u, Func<double[]?> corrected)
    {
        if (Solve(u, null) is not { } multipliers)
            return null;
        double rounding = Rounding * (u.Length - field.FreeCount) / n;
        Multiplier[]? moved = Array.Exists(multipliers, IsClose) ? Solve(corrected() ?? u, new(1)) : multipliers;
        double Error(Multiplier multiplier) => !IsClose(multiplier) ? rounding
            : moved is null ? double.PositiveInfinity
            : rounding + (Safety * Math.Abs(moved.MinBy(other => Distance(other, multiplier)).LogModulus - multiplier.LogModulus));

        return SpectrumOf(multipliers, Error);
    }

    private static bool IsClose(Multiplier multiplier) => Math.Abs(multiplier.LogModulus) < PlainlyClear;

    public static Multiplier ToMultiplier(ScaledEigenvalue value) => new(
        Math.Max(LogOfZero, Math.Log(value.Mantissa.Magnitude) + (value.Exponent * Math.Log(2))),
        value.Mantissa.Imaginary != 0 ? value.Mantissa.Phase : value.Mantissa.Real < 0 ? Math.PI : 0);

    private Multiplier[]? Solve(double[] u, Jitter? jitter)
    {
        int period = (u.Length - field.FreeCount) / n;
        field.SetFree(u.AsSpan(period * n));
        schur.Reset(period);
        for (int k = 0; k < period; k++)
        {
            field.Linearize(u.AsSpan(k * n, n), image, jacobian);
            Span<double> factor = schur.Factor(k);
            for (int at = 0; at < factor.Length; at++)
            {
                var (i, j) = Math.DivRem(at, n);
                factor[at] = jacobian[(i * (n + field.FreeCount)) + j] * scales[j] / scales[i];
            }

            double size = jitter is null ? 0 : Vectors.Length(factor);
            for (int at = 0; jitter is not null && at < factor.Length; at++)
                factor[at] += size * jitter.Next();
        }

        if (!schur.TryEigenvalues(eigenvalues))
            return null;
        Multiplier[] multipliers = Array.ConvertAll(eigenvalues, ToMultiplier);
        FloquetSpectrum.Sort(multipliers);
        return multipliers;
    }
}
