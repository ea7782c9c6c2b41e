using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Border collisions: a point meets a kink of the map. The multipliers jump there, so it is no smooth bifurcation.</summary>
internal sealed class BorderCollisionDetector(PeriodicPointSystem system) : Detector
{
    public override bool Watches(Bracket bracket) => system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength) => EquilibriumDetector.UsualBracket;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        foreach (ContinuationPoint side in new[] { bracket.Before, bracket.After }.Except([step.From, step.To]))
            yield return new Corner(system.Describe(side));
        if (bracket.CountChange != 0)
            yield return KinkDetector.ChangesStability.At(system.Describe(bracket.CountChange > 0 ? bracket.Before : bracket.After));
    }
}
