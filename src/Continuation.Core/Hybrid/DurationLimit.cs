using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Maps;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// Ends a branch of cycles with events where the time between two of them vanishes or grows without bound, and tells where a cycle
/// that cannot be followed further begins to slide along a jump.
/// </summary>
internal sealed class DurationLimit(EventCycleSystem system, ReturnMap posed) : EndRule
{
    private static readonly Cause PileUp = new(
        DiagnosticCode.NotSmooth, Impact.None, "At {place} the events of the cycle come ever faster and pile up, so its branch ends.");

    public static readonly Cause Slides = new(
        DiagnosticCode.NotSmooth,
        Impact.IfNotUnstable,
        "Beyond {place} the cycle slides along a jump of the rates, and is not followed. Replace the switch by a steep sigmoid to go on.");

    public static readonly Cause Canard = new(
        DiagnosticCode.BudgetSpent,
        Impact.None,
        "At {place} the branch turns vertical, as on a canard: its cycles change while the parameter stays within its error. It is left there.");

    public static readonly Cause Endless = Cause.Remark("At {place} the period of the curve's cycle grows without bound.");

    // The parameters have converged if a factor e in a duration moves them by less than this fraction of their ranges.
    private const double Converged = 1e-6;

    // A segment has vanished if it lasts this fraction of the period, and the period if it is this fraction of the longest seen.
    private const double Vanished = 1e-5;

    // A segment passes near an equilibrium if its least speed times its duration is below this, in scaled variables.
    private const double NearEquilibrium = 0.05;

    // That equilibrium is a known special point if their parameters, and their scaled states, are this near.
    private const double SameParameter = 1e-4, SameState = 0.05;

    // A branch is also vertical at both ends of a short step at a fold. A canard needs a longer step than this.
    private const double ShortestCanardStep = 1e-3;

    private double longest;

    private Problem Problem => posed.Problem;

    public override Ending? Check(Step step)
    {
        double[] before = posed.Durations(step.From.U), now = posed.Durations(step.To.U);
        longest = Math.Max(longest, before.Sum());
        if (now.Sum() < Vanished * longest)
            return PileUp.Explains(EndReason.Domain);
        if (now.Min() < Vanished * now.Sum() && now.Min() < before.Min())
        {
            BranchPoint point = system.Describe(step.To.U, CriticalSpectrum.AllOf(step.To));
            return AtThreshold.End(step.To, point, Problem, step.Length / Math.Log(before.Min() / now.Min()));
        }

        double left = Problem.ParameterDistance(step.From.U, step.To.U) / Math.Log(now.Max() / before.Max());
        if (left < Converged && now.Max() > before.Max() && AtEquilibrium(step.To, left) is { } ending)
            return ending;
        return IsVertical(step.From) && IsVertical(step.To) && step.Length > ShortestCanardStep ? Canard.End() : null;
    }

    public override Ending? Explain(ContinuationPoint last)
    {
        if (system.SegmentsOf(Vectors.Along(last.U, Obstacle.LookAhead, last.Tangent)) is null && system.Shooter.HasSlid)
            return Slides.Explains(EndReason.Domain);
        double[] ahead = Vectors.Along(last.U, 1, last.Tangent);
        double growth = Math.Log(posed.Durations(ahead).Max() / posed.Durations(last.U).Max());
        double left = Problem.ParameterDistance(last.U, ahead) / growth;
        return left is >= 0 and < SameParameter ? AtEquilibrium(last, left) : null;
    }

    private bool IsVertical(ContinuationPoint point) =>
        Problem.ParameterDistance(point.U, Vectors.Along(point.U, 1, point.Tangent)) < 10 * system.Accuracy;

    /// <summary>The homoclinic or SNIC end, if the cycle passes near an equilibrium, given the fraction of the range still to go.</summary>
    private Ending? AtEquilibrium(ContinuationPoint last, double left)
    {
        if (system.SegmentsOf(last.U)?.MaxBy(segment => segment.Duration) is not { } segment)
            return null;
        double[] sizes = [.. Problem.Scales.Select((scale, i) => Problem.Formulation!.Timers.Contains(i) ? double.PositiveInfinity : scale)];
        (double[] State, double Speed) EndOf(Piece piece)
        {
            double[] state = piece.At(piece.Curve.End);
            return (state, Vectors.ScaledSize(system.Shooter.Field.Slope(state, piece.Free), sizes));
        }

        var (slowest, speed) = segment.Pieces.Select(EndOf).MinBy(at => at.Speed);
        if (speed * segment.Duration > NearEquilibrium)
            return null;
        if (Problem.Ranges.Length > 1)
            return Endless.Explains(EndReason.Domain);

        BranchPoint cycle = system.Describe(last);
        Bifurcation? known = posed.EquilibriumBifurcations.FirstOrDefault(fold => fold.Kind is SpecialKind.SN or SpecialKind.BC
            && Problem.ParameterDistance(fold.U, last.U) < SameParameter && Vectors.ScaledDistance(fold.U, slowest, sizes) < SameState);
        if ((known?.Point ?? Saddle(slowest, last.U[^1], sizes)) is not { } rest)
            return null;
        BranchPoint end = rest with { Cycle = cycle.Cycle, UnstableDimension = cycle.UnstableDimension, Stability = cycle.Stability };
        double error = known?.Special.Error ?? (left + system.Accuracy) * Problem.Ranges[0].WidthAt(last.U[^1]);
        return known?.Kind == SpecialKind.SN
            ? Ending.At(EndReason.Snic, new(new(SpecialKind.SNIC, end, error), last.U, last.Tangent))
            : Ending.At(EndReason.Homoclinic, new(new(SpecialKind.HC, end, error), last.U, last.Tangent));
    }

    /// <summary>A model with a timer has no equilibria, so the slowest state has to stand for one.</summary>
    private BranchPoint? Saddle(double[] slowest, double parameter, double[] sizes)
    {
        VectorField field = Problem.NewField();
        field.SetFree([parameter]);
        double[]? root = new RootFinder(field, Problem.Scales).Find(slowest);
        double[] u = [.. root is not null && Vectors.ScaledDistance(root, slowest, sizes) < SameState ? root : slowest, parameter];
        return new EigenvalueBounds(field).At(u, [.. Problem.Scales, Problem.Ranges[0].WidthAt(parameter)], () => null)?.ToPoint(u);
    }
}
