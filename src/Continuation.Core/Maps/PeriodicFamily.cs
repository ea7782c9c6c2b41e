using Continuation.Ends;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The solutions of one period: the definition of their branches, and the atlas of those traced. Fixed points have the period 1.</summary>
internal sealed class PeriodicFamily
{
    // A smooth curve has no corners, but rounding splits a branch point by about this much.
    private const double SmoothCorner = 1e-8;

    private readonly Corrector corrector;

    public PeriodicFamily(MapProblem posed, int period)
    {
        Problem problem = posed.Problem;
        (System, Kind) = (posed.NewSystem(period), posed.KindOf(period));
        Signature signature = posed.NewSignature(period);
        (corrector, Atlas) = (new(System), new(signature));
        BranchPoint Describe(ContinuationPoint point, bool withOrbit) => System.Describe(point);
        var finder = new PassageFinder(corrector, Describe, signature);
        Func<TracedBranch, EndRule[]> ownEndRules = posed.OwnEndRules(System);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = period == 1 ? "fixed points" : "periodic points",
            Corrector = corrector,
            Describe = Describe,
            CornerStep = System.IsSmooth ? SmoothCorner : Stepper.RoughCorner,
            Detectors =
            [
                new BorderCollisionDetector(System), new MapBranchPointDetector(System), new MapFoldDetector(System), new FlipDetector(System),
                new NeimarkSackerDetector(System),
            ],
            NewAdaptation = () => new PeriodicPointAdaptation(System, corrector),
            NewEndRules = (start, branch) =>
            [
                new PeriodShortens(System),
                new ClosesAfterRotation(this, start, branch),
                new Revisit(finder, branch, Atlas),
                new Unbounded(problem, point => point.U[..^1].Chunk(posed.Dimension).Max(state => Vectors.ScaledSize(state, problem.Scales))),
                .. ownEndRules(branch),
                new JumpInMap(System),
                new Obstacle(problem, System),
                posed.RepellingLimit(period),
                Budget.OfSteps(),
            ],
        };
        Definition = posed.AdaptBranch(definition, System);
    }

    public PeriodicPointSystem System { get; }

    public BranchKind Kind { get; }

    public BranchDefinition Definition { get; }

    public Atlas Atlas { get; }

    /// <summary>Two solutions this near are one. Ten times the corrector's tolerance, or far more than their errors.</summary>
    private double Same => Math.Max(1e-7, 1000 * System.Accuracy);

    /// <summary>The solution nearest a guess, at whatever parameter.</summary>
    public ContinuationPoint? Nearest(double[] guess) => corrector.Correct(guess, System.FrameAt(guess), null, Corrector.FineTolerance, lenient: true);

    /// <summary>The same, or one just beside it if that is past a threshold or on it.</summary>
    public ContinuationPoint? Inside(double[] guess)
    {
        const double Clear = 1e-7;
        Frame frame = System.FrameAt(guess);
        if (corrector.Solve(guess, frame, null, Corrector.StepTolerance, lenient: true) is not { } nearest)
            return null;
        double[] offsets = [0, 1e-3, -1e-3, 1e-4, -1e-4, 1e-2, -1e-2];
        return offsets.Select(offset => corrector.Beside(nearest.U, frame, nearest.Tangent, offset))
            .FirstOrDefault(point => point is not null && System.Clearance(point.U) > Clear);
    }

    /// <summary>The solution near a guess, at the same parameter.</summary>
    public ContinuationPoint? AtSameParameter(double[] guess)
    {
        Frame frame = System.FrameAt(guess);
        return corrector.Complete(corrector.SolveAt(guess, frame, ^1, guess[^1], Corrector.FineTolerance, lenient: true), frame);
    }

    /// <summary>A start at a bifurcation would hide it, even one that the bounds place on one side of it. Returns a point beside it instead.</summary>
    public ContinuationPoint OffBifurcation(ContinuationPoint start, double step)
    {
        // A located bifurcation has a multiplier far nearer to the unit circle than this.
        const double Critical = 1e-6;

        static bool IsCritical(ContinuationPoint point) => point.Spectrum.Modes.Any(mode => Math.Abs(mode.Growth) < Critical);
        if (!IsCritical(start))
            return start;
        return new[] { step, -step }.Select(offset => corrector.Beside(start.U, start.Frame, start.Tangent, offset))
            .FirstOrDefault(point => point is not null && !IsCritical(point) && System.Posed.Problem.Contains(point.U)) ?? start;
    }

    /// <summary>The least number of steps after which a solution repeats: it may be a shorter one, run through several times.</summary>
    public int LeastPeriod(ContinuationPoint point, double uncertainty = 0) => Enumerable.Range(1, System.Period).First(period =>
        System.Period % period == 0 && point.Frame.Distance(point.U, System.Posed.Shifted(point.U, period)) < Math.Max(Same, uncertainty));

    /// <summary>A solution in the phase in which it is nearest to another, and with its angles on the same turns.</summary>
    public double[] InPhaseWith(double[] u, double[] other, Frame frame)
    {
        int n = System.Posed.Dimension;
        double[] Begun(int points)
        {
            double[] shifted = System.Posed.Shifted(u, points);
            for (int first = 0; first < shifted.Length - 1; first += n)
                System.Posed.Wrap(shifted.AsSpan(first, n), other.AsSpan(first, n));
            return shifted;
        }
        return Enumerable.Range(0, System.Period).Select(Begun).MinBy(shifted => frame.Distance(shifted, other))!;
    }

    /// <summary>Whether a traced branch passes through a solution, in any phase: correcting onto the branch beside it must give that solution.</summary>
    public bool Holds(ContinuationPoint point) => Atlas.SidesNear(point.U[^1], Same * System.Posed.Range.ScaleAt(point.U[^1])).Any(side =>
    {
        if (Ends(side, point.Frame) is not var (from, to))
            return false;
        double[] chord = Vectors.Difference(to, from);
        double[] u = InPhaseWith(point.U, Vectors.Along(from, 0.5, chord), point.Frame);
        Frame frame = System.FrameAt(u);
        double length = frame.Norm(chord), fraction = frame.Inner(Vectors.Difference(u, from), chord) / (length * length);
        double[] guess = Vectors.Along(from, fraction, chord);
        return frame.Distance(u, from) < Same || (frame.Distance(u, from) < 2 * length
            && corrector.Solve(guess, frame, chord, Corrector.FineTolerance, lenient: true) is { } solution && frame.Distance(solution.U, u) < Same);
    });

    /// <summary>Whether a traced branch has a copy of a solution, shifted by a period of f(x) - x, as in the lift of a circle map.</summary>
    public bool HoldsCopy(ContinuationPoint point)
    {
        Problem problem = System.Posed.Problem;
        VectorField field = problem.NewField();
        if (!field.MayRepeat || !System.Posed.HasFormulas)
            return false;
        field.SetFree(point.U.AsSpan(^1));
        return Atlas.SidesNear(point.U[^1], 0).Where(side => side.From.Parameters[0] < point.U[^1] != side.To.Parameters[0] < point.U[^1])
            .SelectMany(side => Between(side, point.U[^1])?.U[..^1].Chunk(problem.Dimension) ?? [])
            .Any(state => PeriodicCopies.AreCopies(field, point.U.AsSpan(0, problem.Dimension), state, problem.Scales));
    }

    /// <summary>The solution at a value of the parameter between two neighbouring points of a branch.</summary>
    public ContinuationPoint? Between((BranchPoint From, BranchPoint To) side, double parameter)
    {
        // Next to a fold or a doubling the parameter says little of where a point lies, so the side is first halved along the curve.
        const int Halvings = 12;

        Frame frame = System.FrameAt(MapProblem.Solution(side.From, side.From.Parameters[0]));
        if (Ends(side, frame) is not var (from, to))
            return null;
        for (int k = 0; k < Halvings; k++)
        {
            double[] chord = Vectors.Difference(to, from);
            if (corrector.Solve(Vectors.Along(from, 0.5, chord), frame, chord, Corrector.FineTolerance, lenient: true) is not { U: var middle })
                break;
            (from, to) = middle[^1] < parameter == from[^1] < parameter ? (middle, to) : (from, middle);
        }

        return AtSameParameter([.. Vectors.Along(from, (parameter - from[^1]) / (to[^1] - from[^1]), Vectors.Difference(to, from))[..^1], parameter]);
    }

    /// <summary>The ends of a side in one phase, which they need not have where a loop closes. Null if one is stored without its points.</summary>
    private (double[] From, double[] To)? Ends((BranchPoint From, BranchPoint To) side, Frame frame)
    {
        double[] from = MapProblem.Solution(side.From, side.From.Parameters[0]), to = MapProblem.Solution(side.To, side.To.Parameters[0]);
        return System.Posed.PeriodOf(from) == System.Period && from.Length == to.Length ? (from, InPhaseWith(to, from, frame)) : null;
    }
}
