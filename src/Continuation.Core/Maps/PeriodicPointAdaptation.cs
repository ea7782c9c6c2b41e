using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The step lengths of a branch of fixed or periodic points, and what it does at a kink.</summary>
internal sealed class PeriodicPointAdaptation(PeriodicPointSystem system, Corrector corrector) : Adaptation
{
    // The hop over a kink, and the step beyond it: long beside the shortest step, and invisible in a picture.
    private const double Hop = 1e-7, StepBeyond = 1e-5;

    /// <summary>The windows of long periods are narrow, so their first steps are short.</summary>
    public static double FirstStep(ContinuationPoint start) => EquilibriumAdaptation.FirstStep / (start.U.Length - 1);

    public override double LongestStep(ContinuationPoint from)
    {
        MapProblem posed = system.Posed;
        double inFrame = posed.Problem.IsFarOut(from.U) ? EquilibriumAdaptation.FarStep : posed.LongestStep(system.Period);
        return Math.Min(inFrame, posed.LongestParameterStep * posed.Range.WidthAt(from.U[^1]) / Math.Abs(from.Tangent[^1]));
    }

    /// <summary>At a border collision the branch may turn by any angle, even back. Goes on along whichever way leads into the new region.</summary>
    public override Step? StepOver(Stepper stepper)
    {
        ContinuationPoint last = stepper.Current;
        double[] across = Vectors.Along(last.U, Hop, last.Tangent), heading = new double[across.Length];
        if (!system.HasSwitchBetween(last.U, across) || !system.Linearize(across, last.Frame))
            return null;
        system.Kernel(heading);
        bool GoesOn(ContinuationPoint point) =>
            !system.HasSwitchBetween(across, point.U)
            && system.Posed.Problem.Contains(point.U)
            && system.Clearance(point.U) > 0
            && last.Frame.Distance(point.U, last.U) < FirstStep(last)
            && !PeriodShortens.Between(system, last, point).Any();
        ContinuationPoint? next = new[] { heading, Vectors.Times(-1, heading) }
            .Select(way => corrector.Beside(across, last.Frame, way, StepBeyond))
            .FirstOrDefault(point => point is not null && GoesOn(point));
        if (next is null)
            return null;
        stepper.Restart(next, FirstStep(next));
        return new(last, next, [new(last, next, last.Frame)]);
    }
}
