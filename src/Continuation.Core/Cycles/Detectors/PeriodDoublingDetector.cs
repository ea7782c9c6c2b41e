using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>Period doublings: a multiplier passes through -1.</summary>
internal sealed class PeriodDoublingDetector(Problem problem, CycleRefiner refiner) : CycleDetector(problem, refiner)
{
    public override bool Watches(Bracket bracket) => bracket.Flips(FloquetSpectrum.FlipTest);

    protected override TestFunction Test(Bracket bracket, Step step) => Bracket.ByTest(FloquetSpectrum.FlipTest);

    protected override bool IsCritical(FloquetSpectrum spectrum) => spectrum.DistanceFrom(Math.PI) < OnCircle;

    protected override SpecialKind Kind(CycleRefiner.Zero zero, Bracket bracket) => SpecialKind.PD;
}
