using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The definition of a curve of folds, Hopf points or branch points of equilibria.</summary>
internal static class EquilibriumCurve
{
    /// <summary>Equilibria that grow without bound become ever harder to follow, so their curve ends when only this part of the plane remains.</summary>
    public const double RemainingDistance = 1e-4;

    // A curve that issues from a point of codimension 2 is entered this far beside it, and then meets it as it would any other.
    private const double StartOffset = 1e-3;

    // Where two curves cross, Newton's method is singular, and rounding may separate the changes of sign that belong together.
    private const double SingularBracket = 1e-4;

    public static CurveStart At(ExtendedSystem system, CurveSeed seed)
    {
        Problem problem = system.Problem;
        var corrector = new Corrector(system);
        var poles = new Poles(problem);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = system switch { HopfSystem => "Hopf curves", FoldSystem => "fold curves", _ => "curves of branch points" },
            Corrector = corrector,
            Describe = (point, _) => Describe(system, point),
            Detectors = system is BranchPointSystem ? [new JumpDetector(_ => SingularBracket)] :
            [
                new JumpDetector(_ => SingularBracket),
                new CoefficientDetector(corrector),
                new BogdanovTakensDetector(corrector),
                new SecondModeDetector(corrector),
            ],
            NewAdaptation = () => new EquilibriumCurveAdaptation(corrector),
            NewEndRules = (_, _) =>
            [
                .. (EndRule[])(system switch { HopfSystem => [new AtBogdanovTakens()], BranchPointSystem => [new StaysBranchPoint()], _ => [] }),
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales), RemainingDistance),
                new PoleCrossing(poles),
                new Obstacle(problem, system),
                Budget.OfSteps(),
            ],
        };
        ContinuationPoint? start = Start(system, corrector, seed);
        bool isBeyond = start is not null && Thresholds.Of(problem)?.Clearance(start.U) < 0;
        return new(EquilibriumBranch.UntilThreshold(definition), isBeyond ? null : start, StartOffset / 3, isBeyond);
    }

    private static BranchPoint Describe(ExtendedSystem system, ContinuationPoint point)
    {
        CurveSpectrum spectrum = CurveSpectrum.Of(point);
        return system is BranchPointSystem ? Mode.WithStability(spectrum.ToPoint(point.U), spectrum.All.Without(1)) : spectrum.ToPoint(point.U);
    }

    private static ContinuationPoint? Start(ExtendedSystem system, Corrector corrector, CurveSeed seed)
    {
        double[] ownUnknowns = system is FoldSystem ? [] : [seed.Frequency * seed.Frequency];
        double[] guess = [.. seed.Point.State, .. ownUnknowns, .. seed.Point.Parameters];
        BorderedFrame frame = system.FrameAt(guess);
        if (corrector.Correct(guess, frame, null, Corrector.FineTolerance, lenient: true) is not { } start)
            return null;
        if ((system is FoldSystem fold && !fold.Unfolds(start.U)) || (system is BranchPointSystem && !StaysBranchPoint.Holds(start)))
            return null;

        // On a Hopf curve this is toward greater κ, away from the neutral saddles.
        if (start.Tangent[system.Problem.Dimension] < 0)
            start = start.Reversed();
        ContinuationPoint? first = seed.IsCodimensionTwo ? corrector.Beside(start.U, frame, start.Tangent, StartOffset) : start;
        return EquilibriumCurveAdaptation.InOwnFrame(system, first);
    }

    /// <summary>Beyond lie neutral saddles, which are no bifurcation.</summary>
    private sealed class AtBogdanovTakens : EndRule
    {
        public override Ending? Meet(Bifurcation bifurcation) =>
            bifurcation.Kind == SpecialKind.BT ? Ending.At(EndReason.Joined, bifurcation) : null;
    }
}
