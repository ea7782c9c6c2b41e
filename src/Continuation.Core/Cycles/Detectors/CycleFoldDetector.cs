using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>Folds of cycles: a multiplier passes through 1 while the collocation system stays regular.</summary>
internal sealed class CycleFoldDetector(Problem problem, CycleRefiner refiner) : CycleDetector(problem, refiner)
{
    public override bool Watches(Bracket bracket) => bracket.Flips(FloquetSpectrum.FoldTest) && !bracket.FlipsDeterminant;

    /// <summary>det(M - I) also vanishes at a branch point, which may lie very near. Dividing by the orientation takes that zero out.</summary>
    protected override TestFunction Test(Bracket bracket, Step step) => step.Brackets.Any(other => other.FlipsDeterminant)
        ? point => point.Spectrum.Tests[FloquetSpectrum.FoldTest] * point.Orientation with { Log = -point.Orientation.Log }
        : Bracket.ByTest(FloquetSpectrum.FoldTest);

    protected override bool IsCritical(FloquetSpectrum spectrum) => spectrum.DistanceFrom(0) < OnCircle;

    protected override SpecialKind Kind(CycleRefiner.Zero zero, Bracket bracket) => SpecialKind.SNC;
}
