using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Changes at a switch of a non-smooth model. The eigenvalues jump there, so it is no smooth bifurcation.</summary>
internal sealed class KinkDetector(EquilibriumSystem system) : Detector
{
    public static readonly Cause ChangesStability = new(
        DiagnosticCode.NotSmooth, Stakes.Here, "Stability changes at {place}, at a kink of the model. That is no smooth bifurcation, and is not listed as one.")
    { IsListedEachTime = true };

    public override bool Watches(Bracket bracket) => system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength) => EquilibriumDetector.UsualBracket;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        static BranchPoint Describe(ContinuationPoint point) => EquilibriumSpectrum.Of(point).ToPoint(point.U);
        if (!ReferenceEquals(bracket.Before, step.From))
            yield return new Corner(Describe(bracket.Before));
        if (!ReferenceEquals(bracket.After, step.To))
            yield return new Corner(Describe(bracket.After));
        if (bracket.CountChange != 0)
            yield return ChangesStability.At(Describe(bracket.CountChange > 0 ? bracket.Before : bracket.After));
    }
}
