using System.Collections.Immutable;
using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>The stability of a cycle.</summary>
/// <param name="Multipliers">The non-trivial multipliers, by falling modulus.</param>
/// <param name="MeshDefect">How far the trivial multiplier's logarithm is from zero. A finer mesh lessens it.</param>
/// <param name="LiouvilleDefect">How far the logarithms' sum is from the integral of the trace, relative where that exceeds 1.</param>
internal sealed record CycleReading(ImmutableArray<Multiplier> Multipliers, double MeshDefect, double LiouvilleDefect) : Reading(
    [.. Multipliers.Select(multiplier => multiplier.LogModulus)],
    [Characteristic(Multipliers, 1), Characteristic(Multipliers, -1)],
    Math.Clamp(3 * MeshDefect, LeastNoise, MostNoise))
{
    /// <summary>The indices of det(M - I) and det(M + I) among the tests.</summary>
    public const int FoldTest = 0, FlipTest = 1;

    /// <summary>With the trivial multiplier's logarithm off by this much, the others say nothing.</summary>
    public const double VoidDefect = 0.5;

    // The usual accuracy of a multiplier near 1, and a bound so that a poor mesh does not switch detection off.
    private const double LeastNoise = 1e-8, MostNoise = 1e-4;

    // Beyond e to this power, adding 1 changes nothing.
    private const double LogOfHuge = 40;

    /// <summary>The logarithm of the positive multiplier nearest to 1, or infinity if there is none.</summary>
    public double NearestToOne => Multipliers.Where(multiplier => Math.Abs(multiplier.Argument) < 1)
        .Select(multiplier => multiplier.LogModulus).Append(double.PositiveInfinity).MinBy(Math.Abs);

    // A real multiplier that crosses the circle changes the sign of a test.
    private Complex[] ComplexExponents => [.. Multipliers.Where(m => m.Argument is > 0 and < Math.PI).Select(m => new Complex(m.LogModulus, m.Argument))];

    /// <summary>The largest difference of logarithms from another reading of the same cycle, among the multipliers that are not clearly stable.</summary>
    public double DistanceTo(CycleReading other) => Multipliers.Zip(other.Multipliers)
        .Where(pair => Math.Max(pair.First.LogModulus, pair.Second.LogModulus) > -1)
        .Select(pair => double.Hypot(pair.First.LogModulus - pair.Second.LogModulus, pair.First.Argument - pair.Second.Argument)).Append(0).Max();

    public override bool LosesMode(Reading later) => LosesMode(ComplexExponents, ((CycleReading)later).ComplexExponents);

    private static SignedLog Characteristic(ImmutableArray<Multiplier> multipliers, double at)
    {
        SignedLog product = SignedLog.One;
        foreach (var (log, argument) in multipliers)
        {
            bool real = argument is 0 or Math.PI;
            double modulus = Math.Exp(Math.Min(log, LogOfHuge));
            product *= SignedLog.Of(real ? (argument == 0 ? modulus : -modulus) - at : double.Hypot((modulus * Math.Cos(argument)) - at, modulus * Math.Sin(argument)));
            product *= new SignedLog(1, Math.Max(0, log - LogOfHuge));
        }
        return product;
    }
}
