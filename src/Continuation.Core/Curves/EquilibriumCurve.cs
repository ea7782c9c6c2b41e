using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The definition of a curve of folds or of Hopf points.</summary>
internal static class EquilibriumCurve
{
    /// <summary>Equilibria that grow without bound become ever harder to follow, and are left with only this part of the plane to go.</summary>
    public const double LastStretch = 1e-4;

    // A curve that issues from a point of codimension 2 is entered this far beside it, and then meets it as it would any other.
    private const double Beside = 1e-3;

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
            Activity = system is HopfSystem ? "Hopf curves" : "fold curves",
            Corrector = corrector,
            Describe = (point, _) => CurveSpectrum.Of(point).ToPoint(point.U),
            Detectors =
            [
                new JumpDetector(_ => SingularBracket),
                new CoefficientDetector(corrector),
                new BogdanovTakensDetector(corrector),
                new SecondModeDetector(corrector),
            ],
            NewAdaptation = () => new EquilibriumCurveAdaptation(corrector),
            NewEndRules = (_, _) =>
            [
                .. system is HopfSystem ? [new AtBogdanovTakens()] : Array.Empty<EndRule>(),
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales), LastStretch),
                new PoleCrossing(poles),
                new Obstacle(problem, system),
                Budget.OfSteps(),
            ],
        };
        return new(definition, Start(system, corrector, seed), Beside / 3);
    }

    private static ContinuationPoint? Start(ExtendedSystem system, Corrector corrector, CurveSeed seed)
    {
        double[] guess = [.. seed.Point.State, .. system is HopfSystem ? [seed.Frequency * seed.Frequency] : Array.Empty<double>(), .. seed.Point.Parameters];
        BorderedFrame frame = system.FrameAt(guess);
        if (corrector.Correct(guess, frame, null, Corrector.FineTolerance, patient: true) is not { } start
            || (system is FoldSystem fold && !fold.Unfolds(start.U)))
            return null;

        // On a Hopf curve this is toward greater κ, away from the neutral saddles.
        if (start.Tangent[system.Problem.Dimension] < 0)
            start = start.Reversed();
        return EquilibriumCurveAdaptation.InOwnFrame(system, seed.IsCodimensionTwo ? corrector.Beside(start.U, frame, start.Tangent, Beside) : start);
    }

    /// <summary>Beyond lie neutral saddles, which are no bifurcation.</summary>
    private sealed class AtBogdanovTakens : EndRule
    {
        public override Ending? Meet(Bifurcation mark) => mark.Kind == SpecialKind.BT ? Ending.At(EndReason.Joined, mark) : null;
    }
}
