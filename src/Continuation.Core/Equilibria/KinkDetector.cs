using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Border collisions: an equilibrium meets a kink of the model, and its eigenvalues jump across the imaginary axis.</summary>
internal sealed class KinkDetector(EquilibriumSystem system) : Detector
{
    /// <summary>The corners of the branch at a kink, or the special point if its stability changes there.</summary>
    public static IEnumerable<IFinding> Findings(Bracket bracket, Step step, Problem problem, Func<ContinuationPoint, BranchPoint> describe)
    {
        // The point has the modes of the more stable side, as any other has those that are not critical.
        ContinuationPoint moreStable = bracket.CountChange > 0 ? bracket.Before : bracket.After;
        foreach (ContinuationPoint side in new[] { bracket.Before, bracket.After })
        {
            if (bracket.CountChange != 0 && ReferenceEquals(side, moreStable))
            {
                BranchPoint point = describe(side);
                double width = Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1]);
                double error = width + (Corrector.StepTolerance * problem.Ranges[0].ScaleAt(side.U[^1]));
                yield return new Bifurcation(new(SpecialKind.BC, point, error) { Period = point.Cycle?.Period }, side.U, side.Tangent);
            }
            else if (!ReferenceEquals(side, step.From) && !ReferenceEquals(side, step.To))
            {
                yield return new Corner(describe(side));
            }
        }
    }

    public override bool Watches(Bracket bracket) => system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength) => Corrector.StepTolerance;

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        Findings(bracket, step, system.Problem, EquilibriumSpectrum.Describe);
}
