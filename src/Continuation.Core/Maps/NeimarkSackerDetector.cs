using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Neimark-Sacker points: a complex pair of multipliers passes through the unit circle. Two real ones whose product is 1 are no such pair.</summary>
internal sealed class NeimarkSackerDetector(PeriodicPointSystem system) : MultiplierDetector(system)
{
    // A double real multiplier is split into a complex pair by rounding, up to this argument.
    private const double SpuriousArgument = 1e-6;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        from pair in FloquetSpectrum.Of(bracket.Before).Multipliers
        where pair.Argument is > SpuriousArgument and < Math.PI - SpuriousArgument
        let test = (TestFunction)(point => SignedLog.Of(-Nearest(point, pair).LogModulus))
        where test(bracket.Before).Opposes(test(bracket.After))
        from finding in Locate(bracket, test, SpecialKind.NS, pair.Argument)
        select finding;

    protected override bool Changes(Bracket bracket) => bracket.CountChange != 0 || bracket.ExchangesModes;

    private static Multiplier Nearest(ContinuationPoint point, Multiplier multiplier) =>
        FloquetSpectrum.Of(point).Multipliers.MinBy(other => MultiplierBounds.Distance(other, multiplier));
}
