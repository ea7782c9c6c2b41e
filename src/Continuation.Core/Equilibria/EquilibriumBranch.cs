using Continuation.Ends;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>The definition of a branch of equilibria.</summary>
internal static class EquilibriumBranch
{
    // A smooth curve has no corners, but rounding splits a branch point by about this much.
    private const double SmoothCorner = 1e-8;

    /// <summary>The branch ends where it runs into one that the atlas has.</summary>
    public static BranchDefinition Define(EquilibriumSystem system, Poles poles, Atlas? atlas = null)
    {
        Problem problem = system.Problem;
        var corrector = new Corrector(system);
        var domain = new PhysicalDomain(problem.Model, problem.Ranges);
        var finder = new PassageFinder(corrector, Describe, new(problem, BranchKind.Equilibrium));
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = "equilibria",
            Corrector = corrector,
            Describe = Describe,
            CornerStep = system.Field.SwitchCount == 0 ? SmoothCorner : Stepper.RoughCorner,
            Detectors =
            [
                new KinkDetector(system),
                new BranchPointDetector(system),
                new FoldDetector(system),
                new HopfDetector(system),
                new FocusDetector(system),
            ],
            NewAdaptation = () => new EquilibriumAdaptation(system, corrector),
            NewEndRules = (_, branch) =>
            [
                new Revisit(finder, branch, atlas),
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales)),
                new FarOutside(problem, domain),
                new PoleCrossing(poles),
                new JumpInRates(system),
                new Obstacle(problem, system),
                Budget.OfSteps(),
            ],
        };
        return UntilThreshold(definition);
    }

    /// <summary>A branch or curve of equilibria that ends where it meets the threshold of a reset.</summary>
    public static BranchDefinition UntilThreshold(BranchDefinition definition) =>
        Thresholds.Of(definition.Problem) is { HasBarriers: true } thresholds
            ? AtThreshold.AddedTo(definition, point => thresholds.Clearance(point.U))
            : definition;

    /// <summary>The point of the branch nearest a guess, or one just beside it if that is a bifurcation. Null if there is none in the range.</summary>
    public static ContinuationPoint? StartNear(BranchDefinition definition, double[] guess, bool lenient = false) =>
        definition.Corrector.Correct(guess, definition.Corrector.System.FrameAt(guess)!, null, Corrector.FineTolerance, lenient) is { } start
        && definition.Problem.Contains(start.U)
            ? definition.StepOffBifurcation(start, EquilibriumAdaptation.FirstStep)
            : null;

    private static BranchPoint Describe(ContinuationPoint point, bool withOrbit) => EquilibriumSpectrum.Describe(point);
}
