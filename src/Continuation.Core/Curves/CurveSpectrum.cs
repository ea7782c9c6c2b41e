using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What is watched along a curve of folds or Hopf points: the eigenvalues that are not critical, and two tests.</summary>
/// <param name="All">All the eigenvalues.</param>
/// <param name="Others">Those that are not critical, by falling real part.</param>
/// <param name="DoubleZero">Changes sign at a Bogdanov-Takens point.</param>
/// <param name="Coefficient">Changes sign with the leading coefficient of the normal form.</param>
internal sealed record CurveSpectrum(EquilibriumSpectrum All, Complex[] Others, SignedLog DoubleZero, SignedLog Coefficient)
    : Spectrum(ModesOf(Others, All), [DoubleZero, Coefficient])
{
    public const int DoubleZeroTest = 0, CoefficientTest = 1;

    /// <summary>On a Hopf curve, the normal form.</summary>
    public HopfNormalForm? Form { get; init; }

    public static CurveSpectrum Of(ContinuationPoint point) => (CurveSpectrum)point.Spectrum;

    /// <summary>The result, for which so many more modes are critical.</summary>
    public BranchPoint ToPoint(double[] u, int critical = 0) => Mode.WithStability(
        new([.. u[^2..]], [.. u[..All.Dimension]], 0)
        {
            Eigenvalues = [.. All.Eigenvalues],
            FirstLyapunov = Form is { FirstLyapunov: var value } && double.IsFinite(value) ? value : null,
        },
        Without(critical));

    /// <summary>Each value has the error bound of the eigenvalue nearest to it.</summary>
    private static Mode[] ModesOf(Complex[] values, EquilibriumSpectrum all) =>
        [.. values.Select(value => all.Modes[Array.IndexOf(all.Eigenvalues, all.Nearest(value))] with { Growth = value.Real })];
}
