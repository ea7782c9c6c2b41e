using System.Numerics;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;

namespace Continuation.Curves;

/// <summary>The condition on a cycle's multipliers that defines a curve of folds, period doublings or torus bifurcations.</summary>
internal sealed class CriticalMultipliers(BranchKind kind)
{
    // The real part of the critical pair when it was last looked at, which tells it from any other pair.
    private double? cosine;

    /// <summary>
    /// A smooth function that vanishes on the curve. det(M ∓ I) stays nearly linear even where a multiplier changes sign
    /// between huge values. A single multiplier cannot change sign, and then its logarithm is the nearly linear one.
    /// </summary>
    public SignedLog Condition(CycleReading reading) => kind switch
    {
        BranchKind.TorusCurve => SignedLog.Of(Pair(reading).LogProduct),
        BranchKind.PeriodDoublingCurve => reading.Tests[CycleReading.FlipTest],
        _ => reading.Growth is [var only] ? SignedLog.Of(only) : reading.Tests[CycleReading.FoldTest],
    };

    /// <summary>The logarithm of the condition's derivative by the critical multiplier: the other factors of the determinant.</summary>
    public double LogGain(CycleReading reading)
    {
        double critical = kind == BranchKind.PeriodDoublingCurve ? Math.PI : 0;
        double LogGap(Multiplier m) => Math.Max(0, m.LogModulus) + Math.Log((Complex.FromPolarCoordinates(Math.Exp(-Math.Abs(m.LogModulus)), m.Argument - critical) - 1).Magnitude);
        return kind == BranchKind.TorusCurve ? 0 : reading.Multipliers.Select(LogGap).Order().Skip(1).Sum();
    }

    /// <summary>On a torus curve: positive while the critical pair is complex. Beyond, it is a neutral saddle and no bifurcation.</summary>
    public SignedLog Rotation(CycleReading reading) => kind == BranchKind.TorusCurve ? SignedLog.Of(1 - Math.Pow(Pair(reading).Cosine, 2)) : default;

    /// <summary>Says at what angle to look for the critical pair, before any cycle is known.</summary>
    public void Expect(double argument) => cosine = Math.Cos(argument);

    /// <summary>Remembers which pair is the critical one.</summary>
    public void Track(CycleReading reading) => cosine = kind == BranchKind.TorusCurve ? Pair(reading).Cosine : null;

    /// <summary>The number of multipliers outside the unit circle, apart from the critical ones.</summary>
    public int Unstable(CycleReading reading) =>
        reading.Multipliers.Select(multiplier => multiplier.LogModulus).OrderBy(Math.Abs).Skip(kind == BranchKind.TorusCurve ? 2 : 1).Count(growth => growth > reading.Noise);

    /// <summary>The logarithm of the critical pair's product, and its mean over the root of that. Both stay smooth as the pair turns real.</summary>
    private (double LogProduct, double Cosine) Pair(CycleReading reading) =>
        reading.Multipliers.SelectMany((first, k) => reading.Multipliers.Skip(k + 1)
            .Where(second => first.Argument is 0 or Math.PI ? cosine is not null && second.Argument == first.Argument : second.Argument == -first.Argument)
            .Select(second => (LogProduct: first.LogModulus + second.LogModulus, Cosine: Math.Cos(first.Argument) * Math.Cosh((first.LogModulus - second.LogModulus) / 2))))
        .DefaultIfEmpty((LogProduct: double.NaN, Cosine: double.NaN))
        .MinBy(pair => Math.Abs(pair.LogProduct) + Math.Abs(pair.Cosine - cosine ?? 0));
}
