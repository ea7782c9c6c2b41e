using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>Neimark-Sacker points: a pair of multipliers crosses the unit circle, which changes the sign of no determinant.</summary>
internal sealed class TorusDetector(Problem problem, CycleRefiner refiner) : CycleDetector(problem, refiner)
{
    // A pair this near the real axis is a double real multiplier, as with a symmetry, and makes no torus.
    private const double OnAxis = 1e-5;

    public override bool Watches(Bracket bracket) =>
        bracket.CountChange != 0 && !bracket.Flips(FloquetSpectrum.FoldTest) && !bracket.Flips(FloquetSpectrum.FlipTest);

    protected override TestFunction Test(Bracket bracket, Step step) => Bracket.ByMode(bracket.CrossingMode);

    protected override bool IsCritical(FloquetSpectrum spectrum) =>
        spectrum.Multipliers.Count(multiplier => Math.Abs(multiplier.LogModulus) < OnCircle) > 1;

    protected override SpecialKind Kind(CycleRefiner.Zero zero, Bracket bracket)
    {
        double argument = zero.Spectrum.Multipliers[Math.Min(bracket.CrossingMode, zero.Spectrum.Multipliers.Length - 1)].Argument;
        return Math.Abs(Math.Sin(argument)) >= OnAxis ? SpecialKind.NS : Math.Cos(argument) > 0 ? SpecialKind.BPC : SpecialKind.PD;
    }
}
