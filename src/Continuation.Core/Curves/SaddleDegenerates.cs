using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Homoclinic;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Ends a curve of homoclinic orbits where its saddle ceases to be one.</summary>
internal sealed class SaddleDegenerates : EndRule
{
    public static readonly Cause AtHopf = Cause.Remark("Near {place} the loop's saddle reaches a Hopf point.");

    public static readonly Cause AtFold = Cause.Remark(
        "Near {place} the loop's saddle reaches a fold: a saddle-node loop, beyond which the loop is a SNIC on the fold curve.");

    public static readonly Cause SaddleVanishes = Cause.Remark("Near {place} one of the orbit's two saddles reaches a fold, and vanishes.");

    public static readonly Cause Chain = new(
        DiagnosticCode.Degenerate,
        Impact.IfOneCrossingAway,
        "At {place} the loop passes too near an equilibrium on its way to be followed: it is all but a chain of two connections.");

    // The duration is fixed within a step, so the rates at the saddle may fall by only this part, or the ends would stray from it.
    private const double RateChange = 0.2;

    // A focus that decays by less than this in a radian is at a Hopf point, for all that a truncated orbit can tell.
    private const double LeastDecay = 0.005;

    private readonly FoldArrival fold;
    private readonly ZeroForecast slowestRate;
    private readonly SaddleNodeLoop saddleNode;
    private double longestStep = double.PositiveInfinity;

    public SaddleDegenerates(Problem problem, ContinuationPoint start)
    {
        (fold, slowestRate, saddleNode) = (new(problem, AtFold), new(problem), new(problem));
        Remember(start);
    }

    /// <summary>The duration also grows as the tails are lengthened, so the loop must pass another equilibrium, or its own between two excursions.</summary>
    public static bool PassesEquilibrium(OrbitFrame frame)
    {
        const double Close = 0.01, Excursion = 0.1;
        VectorField field = frame.Problem.NewField();
        field.SetFree(frame.Orbit.Parameters);
        var finder = new RootFinder(field, frame.Scales);
        double[][] points = [.. Enumerable.Range(0, frame.Orbit.Intervals).Select(frame.Orbit.MeshPoint)];
        SaddleAnchor anchor = ((LoopFrame)frame).Anchor;
        double FromSaddle(double[] state) => Math.Min(frame.RelativeDistance(state, anchor.Saddle), frame.RelativeDistance(state, anchor.Target));
        IEnumerable<double> distances = points.Select(FromSaddle);
        bool returnsOnTheWay = distances.SkipWhile(d => d < Excursion).SkipWhile(d => d > Close).Any(d => d > Excursion);
        bool IsAtAnother(double[] point) =>
            finder.Find(point) is { } other && frame.RelativeDistance(other, point) < Close * Math.Min(1, FromSaddle(other));
        return returnsOnTheWay || points.Any(IsAtAnother);
    }

    public override double LongestStep(ContinuationPoint from) => longestStep;

    public override Ending? Check(Step step)
    {
        var (before, now) = (LoopTails.Rates(step.From), LoopTails.Rates(step.To));
        double fall = Math.Max(before.Leaving / now.Leaving, before.Returning / now.Returning) - 1;
        longestStep = fall > 0 ? RateChange * step.Length / fall : double.PositiveInfinity;
        Remember(step.To);
        return End(step.To, isStuck: false);
    }

    public override Ending? Explain(ContinuationPoint last) =>
        End(last, isStuck: true) ?? (PassesEquilibrium(OrbitFrame.Of(last)) ? Chain.End() : null);

    private static double Slowest(Complex[] eigenvalues) => eigenvalues.Select(value => value.Magnitude).DefaultIfEmpty().Min();

    private void Remember(ContinuationPoint point)
    {
        slowestRate.Add(point.U, Math.Min(Slowest(EquilibriumSpectrum.Of(point).Eigenvalues), Slowest(LoopTails.AtTarget(point))));
        saddleNode.Add(point);
    }

    private Ending? End(ContinuationPoint point, bool isStuck)
    {
        var frame = (LoopFrame)point.Frame;
        var (first, last) = (EquilibriumSpectrum.Of(point).Eigenvalues, LoopTails.AtTarget(point));
        Complex weakest = first.Concat(last).MinBy(value => Math.Abs(value.Real));
        if (Math.Abs(weakest.Real) < LeastDecay * Math.Abs(weakest.Imaginary))
            return AtHopf.Explains(EndReason.Hopf);
        Ending? ending = fold.At(frame, Slowest(first) <= Slowest(last) ? frame.Anchor.Saddle : frame.Anchor.Target, slowestRate, isStuck);
        return ending?.Reason != EndReason.Snic ? ending
            : frame.Anchor.IsHeteroclinic ? SaddleVanishes.Explains(EndReason.Joined)
            : saddleNode.Beyond(point) is { } bifurcation ? Ending.At(EndReason.Snic, bifurcation) : ending;
    }
}
