using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Folds: a multiplier passes through 1 while the Jacobian bordered by the tangent stays regular, so that the parameter turns.</summary>
internal sealed class MapFoldDetector(PeriodicPointSystem system) : MultiplierDetector(system)
{
    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        Locate(bracket, Bracket.ByTest(FloquetSpectrum.FoldTest), System.Posed.FoldKind, 0);

    protected override bool Changes(Bracket bracket) => bracket.Flips(FloquetSpectrum.FoldTest) && !bracket.FlipsDeterminant;
}
