using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Border collisions: a point meets a kink of the map, where the multipliers jump.</summary>
internal sealed class BorderCollisionDetector(PeriodicPointSystem system) : Detector
{
    public override bool Watches(Bracket bracket) => system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength) => Corrector.StepTolerance;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        system.Clearance(bracket.After.U) > 0 ? KinkDetector.Findings(bracket, step, system.Posed.Problem, system.Describe) : [];
}
