using System.Numerics;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;

namespace Continuation.Curves;

/// <summary>The condition on a cycle's multipliers that defines a curve of folds, period doublings, torus bifurcations or branch points.</summary>
/// <param name="Kind">The kind of curve.</param>
/// <param name="Cosine">On a torus curve: the real part of the critical pair nearby, which tells it from any other pair.</param>
internal sealed record CriticalMultipliers(BranchKind Kind, double? Cosine = null)
{
    /// <summary>
    /// The cycles are singular at a branch point. Its curve is followed where the multiplier is this much below 1, and each point is
    /// then carried across, with an error of the square of this.
    /// </summary>
    public const double BranchPointOffset = 5e-4;

    /// <summary>The argument of the critical multiplier, from 0 to π.</summary>
    public double Argument => Kind switch
    {
        BranchKind.TorusCurve => Math.Acos(Math.Clamp(Cosine ?? double.NaN, -1, 1)),
        BranchKind.PeriodDoublingCurve => Math.PI,
        _ => 0,
    };

    public int Count => Kind switch { BranchKind.TorusCurve => 2, BranchKind.GrazingCurve or BranchKind.Isoperiod => 0, _ => 1 };

    /// <summary>
    /// A smooth function that vanishes on the curve. det(M ∓ I) stays nearly linear even where a multiplier changes sign
    /// between huge values. A single multiplier cannot change sign, and then its logarithm is the nearly linear one.
    /// </summary>
    public SignedLog Condition(FloquetSpectrum spectrum) => Kind switch
    {
        BranchKind.TorusCurve => SignedLog.Of(Pair(spectrum).LogProduct),
        BranchKind.PeriodDoublingCurve => spectrum.Tests[FloquetSpectrum.FlipTest],
        BranchKind.CycleBranchPointCurve => FloquetSpectrum.Characteristic(spectrum.Multipliers, 1 - BranchPointOffset),
        _ => spectrum.Multipliers is [var only] ? SignedLog.Of(only.LogModulus) : spectrum.Tests[FloquetSpectrum.FoldTest],
    };

    /// <summary>The logarithm of the condition's derivative by the critical multiplier: the other factors of the determinant.</summary>
    public double LogGain(FloquetSpectrum spectrum)
    {
        double LogGap(Multiplier m)
        {
            Complex inside = Complex.FromPolarCoordinates(Math.Exp(-Math.Abs(m.LogModulus)), m.Argument - Argument);
            return Math.Max(0, m.LogModulus) + Math.Log((inside - 1).Magnitude);
        }

        return Kind == BranchKind.TorusCurve ? 0 : spectrum.Multipliers.Select(LogGap).Order().Skip(1).Sum();
    }

    /// <summary>On a torus curve: positive while the critical pair is complex. Beyond, it is a neutral saddle and no bifurcation.</summary>
    public SignedLog Rotation(FloquetSpectrum spectrum) =>
        Kind == BranchKind.TorusCurve ? SignedLog.Of(1 - Math.Pow(Pair(spectrum).Cosine, 2)) : default;

    /// <summary>
    /// The multipliers that are not critical, by falling modulus. Rounding splits a nearly double real one widely, but leaves the product
    /// of the two, so the second gets the first's error.
    /// </summary>
    public Multiplier[] Others(FloquetSpectrum spectrum)
    {
        Multiplier[] byNearness = [.. spectrum.Multipliers.OrderBy(m => double.Hypot(m.LogModulus, Math.Abs(m.Argument) - Argument))];
        if (Count == 1 && byNearness is [var first, var second, ..] && Math.Abs(first.Argument) == Math.Abs(second.Argument))
            byNearness[1] = new(first.LogModulus + second.LogModulus, Argument);
        return [.. byNearness.Skip(Count).OrderByDescending(m => m.LogModulus)];
    }

    /// <summary>The condition for the neighbourhood of a cycle on the curve.</summary>
    public CriticalMultipliers Near(FloquetSpectrum spectrum) =>
        Kind == BranchKind.TorusCurve ? this with { Cosine = Pair(spectrum).Cosine } : this;

    /// <summary>The logarithm of the critical pair's product, and its mean over the root of that. Both stay smooth as the pair turns real.</summary>
    private (double LogProduct, double Cosine) Pair(FloquetSpectrum spectrum)
    {
        bool ArePair(Multiplier a, Multiplier b) =>
            a.Argument is 0 or Math.PI ? Cosine is not null && b.Argument == a.Argument : b.Argument == -a.Argument;
        static (double LogProduct, double Cosine) Measure(Multiplier a, Multiplier b) =>
            (a.LogModulus + b.LogModulus, Math.Cos(a.Argument) * Math.Cosh((a.LogModulus - b.LogModulus) / 2));
        return spectrum.Multipliers.SelectMany((a, k) => spectrum.Multipliers.Skip(k + 1).Where(b => ArePair(a, b)).Select(b => Measure(a, b)))
            .DefaultIfEmpty((LogProduct: double.NaN, Cosine: double.NaN))
            .MinBy(pair => Math.Abs(pair.LogProduct) + Math.Abs((pair.Cosine - Cosine) ?? 0));
    }
}
