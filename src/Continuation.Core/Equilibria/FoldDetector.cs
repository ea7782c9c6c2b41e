using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Folds: det A passes through zero while the Jacobian bordered by the tangent stays regular, so that the parameter turns.</summary>
internal sealed class FoldDetector(EquilibriumSystem system) : EquilibriumDetector(system)
{
    protected override IEnumerable<IFinding> ConfirmZero(Bracket bracket, Step step)
    {
        var crossing = new EigenvalueCrossing(bracket);
        bool IsBeside(Bracket other) => bracket.Frame.Distance(other.Before.U, bracket.Before.U) < other.Length + BranchPointDetector.PitchforkBracket;

        // So near a branch point, rounding alone makes a fold of the turn that a pitchfork's branch takes there.
        if (crossing.Zeros > 1 || step.Brackets.Any(other => other.FlipsDeterminant && IsBeside(other)))
            yield break;
        if (Locate(bracket, step, Bracket.ByTest(EquilibriumSpectrum.DeterminantTest)) is not var (u, spectrum, error))
            yield return Unconfirmed(bracket);
        else if (System.Problem.Contains(u))
            yield return new Bifurcation(new(SpecialKind.SN, crossing.ToPoint(u, spectrum), error), u, bracket.Before.Tangent);
    }

    protected override bool Changes(Bracket bracket) => bracket.Flips(EquilibriumSpectrum.DeterminantTest) && !bracket.FlipsDeterminant;
}
