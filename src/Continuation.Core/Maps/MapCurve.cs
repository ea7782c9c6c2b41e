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
        var critical = new CriticalMultipliers(kind, seed.Bifurcation.Kind switch { SpecialKind.R1 => 1, SpecialKind.R2 => -1, _ => null });
        if (points.Examine(guess, points.FrameAt(guess)) is { } spectrum)
            critical = critical.Near(spectrum);
        var system = new MapCurveSystem(points, critical) { Period = seed.Period };
        var corrector = new Corrector(system);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = "curves of the map",
            Corrector = corrector,
            Describe = (point, _) => system.Describe(point),
            Detectors = MapCurveDetector.For(kind, corrector),
            NewAdaptation = () => new EvenSteps(problem),
            NewEndRules = (_, branch) =>
            [
                new CurveDegenerates(system),
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales), EquilibriumCurve.RemainingDistance),
                .. points.NewEndRules(branch),
                new Obstacle(problem, system),
                Budget.OfSteps(MostSteps),
            ],
        };

        bool IsOnCurve(ContinuationPoint? point) => point is not null && problem.Contains(point.U)
            && (kind == BranchKind.GrazingCurve || points.Clearance(point.U) > 0)
            && (kind != BranchKind.TorusCurve || Math.Abs(CriticalSpectrum.Of(point).Critical.Cosine!.Value) < 1);
        return new(posed.AdaptCurve(definition, system), Starts(corrector, seed, guess).FirstOrDefault(IsOnCurve), Beside / 3);
    }

    /// <summary>The candidates for a curve's first point, the best first. Null stands for one that has not converged.</summary>
    private static IEnumerable<ContinuationPoint?> Starts(Corrector corrector, CurveSeed seed, double[] guess)
    {
        var system = (MapCurveSystem)corrector.System;
        double[] offsets = [Beside, -Beside];
        ContinuationPoint? Correct(double[] near) => corrector.Correct(near, system.FrameAt(near), null, Corrector.FineTolerance, lenient: true);
        if (system.Kind == BranchKind.CycleBranchPointCurve)
        {
            // A branch point is left along its slice, to the side on which its multiplier is less than 1.
            double[] tangent = seed.Bifurcation.Tangent;
            double[] along = tangent.Length + 1 == guess.Length ? [.. tangent[..^1], 0, 0] : new double[guess.Length];
            along[^(2 - seed.Varied)] = tangent is [.., var rate] ? rate : 0;
            return offsets.Select(offset => Vectors.Along(guess, offset, along))
                .OrderBy(near => system.Points.Examine(near, system.Points.FrameAt(near))?.NearestToOne)
                .Select(Correct);
        }

        if (Correct(guess) is not { } found)
            return [];
        return seed.IsCodimensionTwo ? offsets.Select(offset => corrector.Beside(found.U, found.Frame, found.Tangent, offset)) : [found];
    }

    private sealed class EvenSteps(Problem problem) : Adaptation
    {
        // Far from its usual size, a solution has nothing to draw.
        private const double FarStep = 0.3, UsualStep = 0.06;

        public override double LongestStep(ContinuationPoint from) => Math.Min(
            problem.IsFarOut(from.U) ? FarStep : UsualStep,
            TracedCurve.PlaneStep / problem.ParameterDistance(from.U, Vectors.Along(from.U, 1, from.Tangent)));
    }

    /// <summary>
    /// Beyond a strong resonance the critical pair is real, and no bifurcation. Beyond a merger of its points the curve would repeat
    /// itself. At a kink its multipliers jump, and a grazing that meets another event is no longer that of a cycle of the model.
    /// </summary>
    private sealed class CurveDegenerates(MapCurveSystem system) : EndRule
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

        public override Ending? Meet(Bifurcation bifurcation) =>
            bifurcation.Kind is SpecialKind.R1 or SpecialKind.R2 && system.Kind == BranchKind.TorusCurve ? Ending.At(EndReason.Joined, bifurcation) : null;

        public override Ending? Check(Step step) => Reached() ?? (system.Steepness < LeastSteepness ? Flat.Explains(EndReason.Joined) : null);

        public override Ending? Explain(ContinuationPoint last)
        {
            PeriodicPointSystem points = system.Points;
            if (points.Period % 2 == 0 && last.Frame.Distance(last.U, points.Posed.Shifted(last.U, points.Period / 2)) < Merged)
                shorter = points.Period / 2;
            return Reached() ?? (points.HasSwitchAhead(last) ? AtSwitch.Explains(EndReason.Domain) : null);
        }

        private Ending? Reached() => shorter is { } period ? PeriodShortens.Merges.Explains(EndReason.Joined, period)
            : isPastEvent ? AtThreshold.OfCurve.Explains(EndReason.Domain)
            : null;
    }
}
