using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What is watched along a curve of folds or Hopf points: the eigenvalues that are not critical, and two tests.</summary>
/// <param name="Spectrum">All the eigenvalues.</param>
/// <param name="Others">Those that are not critical, by falling real part.</param>
/// <param name="DoubleZero">Changes sign at a Bogdanov-Takens point.</param>
/// <param name="Coefficient">Changes sign with the leading coefficient of the normal form.</param>
internal sealed record CurveReading(EquilibriumReading Spectrum, Complex[] Others, SignedLog DoubleZero, SignedLog Coefficient)
    : Reading([.. Others.Select(value => value.Real)], [DoubleZero, Coefficient], Spectrum.Noise)
{
    public const int DoubleZeroTest = 0, CoefficientTest = 1;

    /// <summary>On a Hopf curve, the normal form.</summary>
    public HopfNormalForm? Form { get; init; }

    public BranchPoint ToPoint(ReadOnlySpan<double> u) => new([.. u[^2..]], [.. u[..Spectrum.Eigenvalues.Length]], ClearlyUnstable)
    {
        Eigenvalues = [.. Spectrum.Eigenvalues],
        FirstLyapunov = Form is { FirstLyapunov: var value } && double.IsFinite(value) ? value : null,
    };
}
