using Continuation.Curves;
using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The definition of a curve of folds, period doublings, Neimark-Sacker points, branch points or grazings of a map.</summary>
internal static class MapCurve
{
    // A curve is entered this far beside a point of codimension 2, and beside the branch points that it follows.
    private const double Beside = 1e-3;

    private const int MostSteps = 1000;

    public static CurveStart At(MapProblem posed, CurveSeed seed)
    {
        Problem problem = posed.Problem;
        double[] guess = [.. MapProblem.Solution(seed.Point, 0)[..^1], .. seed.Point.Parameters];
        PeriodicPointSystem points = posed.NewSystem(posed.PeriodOf(guess));
        BranchKind kind = seed.Kind == BranchKind.BranchPointCurve ? BranchKind.CycleBranchPointCurve : seed.Kind;
        var critical = new CriticalMultipliers(kind, seed.Mark.Kind switch { SpecialKind.R1 => 1, SpecialKind.R2 => -1, _ => null });
        var system = new MapCurveSystem(points, points.Examine(guess, points.FrameAt(guess)) is { } spectrum
            ? critical.Near(spectrum) : critical)
        { Period = seed.Period };
        var corrector = new Corrector(system);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = posed.IsOfFlow ? "curves of cycles with events" : "curves of the map",
            Corrector = corrector,
            Describe = (point, _) => system.Describe(point),
            Detectors = MapCurveDetector.For(kind, corrector),
            NewAdaptation = () => new EvenSteps(problem),
            NewEndRules = (_, branch) =>
            [
                new LosesItsKind(system),
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales), EquilibriumCurve.LastStretch),
                .. points.NewEndRules(branch),
                new Obstacle(problem, system),
                Budget.OfSteps(MostSteps),
            ],
        };

        bool IsOnCurve(ContinuationPoint? point) => point is not null && problem.Contains(point.U)
            && (kind == BranchKind.GrazingCurve || points.Clearance(point.U) > 0)
            && (kind != BranchKind.TorusCurve || Math.Abs(CriticalSpectrum.Of(point).Critical.Cosine!.Value) < 1);
        ContinuationPoint? Correct(double[] near) => corrector.Correct(near, system.FrameAt(near), null, Corrector.FineTolerance, patient: true);

        // A branch point is left along its slice, to the side on which its multiplier is less than 1.
        double[] along = seed.Mark.Tangent.Length + 1 == guess.Length ? [.. seed.Mark.Tangent[..^1], 0, 0] : new double[guess.Length];
        along[^(2 - seed.Varied)] = seed.Mark.Tangent is [.., var rate] ? rate : 0;
        IEnumerable<ContinuationPoint?> starts = kind == BranchKind.CycleBranchPointCurve
            ? new[] { Beside, -Beside }.Select(offset => Vectors.Along(guess, offset, along))
                .OrderBy(near => points.Examine(near, points.FrameAt(near))?.NearestToOne).Select(Correct)
            : Correct(guess) is not { } found ? []
            : seed.IsCodimensionTwo ? new[] { Beside, -Beside }.Select(offset => corrector.Beside(found.U, found.Frame, found.Tangent, offset))
            : [found];
        bool watchesEvents = posed.IsOfFlow && kind != BranchKind.GrazingCurve;
        return new(watchesEvents ? AtThreshold.AddedTo(definition, point => points.Clearance(point.U))
            : definition, starts.FirstOrDefault(IsOnCurve), Beside / 3);
    }

    private sealed class EvenSteps(Problem problem) : Adaptation
    {
        // Far from its usual size, a solution has nothing to draw.
        private const double FarStep = 0.3, UsualStep = 0.06;

        public override double LongestStep(ContinuationPoint from) => Math.Min(
            problem.IsRemote(from.U) ? FarStep : UsualStep,
            TracedCurve.PlaneStep / problem.ParameterDistance(from.U, Vectors.Along(from.U, 1, from.Tangent)));
    }

    /// <summary>
    /// Beyond a strong resonance the critical pair is real, and no bifurcation. Beyond a merger of its points the curve would repeat
    /// itself. At a kink its multipliers jump, and a grazing that meets another event is no longer that of a cycle of the model.
    /// </summary>
    private sealed class LosesItsKind(MapCurveSystem system) : EndRule
    {
        private static readonly Cause AtSwitch = Cause.Remark("At {place} the curve meets a border, where the multipliers jump.");

        private static readonly Cause Flat = Cause.Remark("At {place} the window that the curve bounds has all but closed.");

        // In a tongue that closes, all points of the circle become all but periodic, and the multiplier stays this near 1 along it.
        private const double LeastSteepness = 1e-4;

        // A curve that sticks with the parts of its orbit this near each other has merged.
        private const double Merged = 0.02;

        // A grazing cycle may be this far past its surface.
        private const double Touching = 1e-5;

        private int? shorter;
        private bool isPastEvent;

        public override bool Allows(ContinuationPoint from, ContinuationPoint to)
        {
            bool isShort = from.Frame.Distance(from.U, to.U) < Beside;
            int period = PeriodShortens.Between(system.Points, from, to).FirstOrDefault();
            bool isPast = CriticalSpectrum.Of(to).Critical.Kind == BranchKind.GrazingCurve && !system.Points.OnlyTouches(to.U, Touching);
            (shorter, isPastEvent) = (period > 0 && isShort ? period : shorter, isPastEvent || (isPast && isShort));
            return period == 0 && !isPast;
        }

        public override Ending? Meet(Bifurcation mark) =>
            mark.Kind is SpecialKind.R1 or SpecialKind.R2 && system.Kind == BranchKind.TorusCurve ? Ending.At(EndReason.Joined, mark) : null;

        public override Ending? Check(Step step) => Reached() ?? (system.Steepness < LeastSteepness ? Flat.Explains(EndReason.Joined) : null);

        public override Ending? Explain(ContinuationPoint last)
        {
            PeriodicPointSystem points = system.Points;
            if (points.Period % 2 == 0 && last.Frame.Distance(last.U, points.Posed.Shifted(last.U, points.Period / 2)) < Merged)
                shorter = points.Period / 2;
            return Reached() ?? (points.HasSwitchBetween(last.U, Vectors.Along(last.U, Obstacle.LookAhead, last.Tangent))
                ? AtSwitch.Explains(EndReason.Domain) : null);
        }

        private Ending? Reached() => shorter is { } period ? PeriodShortens.Merges.Explains(EndReason.Joined, period)
            : isPastEvent ? AtThreshold.OfCurve.Explains(EndReason.Domain)
            : null;
    }
}
