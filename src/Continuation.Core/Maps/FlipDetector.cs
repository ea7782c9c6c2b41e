using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Period doublings: a multiplier passes through -1, so that det(M + I) changes sign.</summary>
internal sealed class FlipDetector(PeriodicPointSystem system) : MultiplierDetector(system)
{
    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        Locate(bracket, Bracket.ByTest(FloquetSpectrum.FlipTest), SpecialKind.PD, Math.PI);

    protected override bool Changes(Bracket bracket) => bracket.Flips(FloquetSpectrum.FlipTest);
}
