using System.Collections.Immutable;
using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>Pseudo-arclength continuation: steps along the curve of any defining system, inside the parameters' ranges.</summary>
internal sealed class Stepper(Corrector corrector, ImmutableArray<ParameterRange> ranges, ContinuationPoint start, double firstStep)
{
    /// <summary>The <see cref="CornerStep"/> of a curve that may have kinks, or whose tangents a mesh makes rough.</summary>
    public const double RoughCorner = 1e-6;

    private const double ShortestStep = 1e-9;

    // A corrector that moves further than this part of the step has found some other piece of curve.
    private const double LargestDetour = 0.5;

    // Round a corner it may move this far. Beyond, it has jumped a gap in the curve.
    private const double CornerReach = 1e-3;

    // However short a step is, its end is known to this part of it.
    private const double RelativeTolerance = 0.01;

    private double length = firstStep;
    private double[] predicted = [], curvature = [];
    private (double[]? Previous, double Length) beforeLastStep;

    /// <summary>Below this length a step is taken although its tangent turns sharply.</summary>
    public double CornerStep { get; init; } = RoughCorner;

    /// <summary>Gives the brackets between the two ends of a step, or null to have it shortened.</summary>
    public Func<ContinuationPoint, ContinuationPoint, IReadOnlyList<Bracket>?> Inspect { get; init; } = (_, _) => [];

    public ContinuationPoint Current { get; private set; } = start;

    /// <summary>The solution before the current one, which gives the predictor its curvature.</summary>
    public double[]? Previous { get; private set; }

    /// <summary>Goes on from the same place in a new discretisation.</summary>
    public void Replace(ContinuationPoint current, double[]? previous) => (Current, Previous) = (current, previous);

    /// <summary>Goes on from another place, forgetting how the last steps went.</summary>
    public void Restart(ContinuationPoint current, double step) => (Current, Previous, length) = (current, null, step);

    /// <summary>Takes back the last step.</summary>
    public void Undo(Step step) => (Current, Previous, length) = (step.From, beforeLastStep.Previous, beforeLastStep.Length);

    /// <summary>Takes a step no longer than the limit, or returns null if none can be taken.</summary>
    public Step? Advance(double limit, CancellationToken cancellation)
    {
        ContinuationPoint from = Current;
        double tangentLength = from.Frame.Norm(from.Tangent);
        double? inNoiseAt = null;
        for (length = Math.Min(length, limit); length >= ShortestStep && !cancellation.IsCancellationRequested; length /= 2)
        {
            if (Attempt(from, tangentLength, out bool atBoundary) is not { } solution)
                continue;
            double turn = Math.Acos(Math.Min(1, from.Frame.Inner(from.Tangent, solution.Tangent) / tangentLength));
            if ((turn > StepControl.LargestTurn && length > CornerStep) || corrector.Complete(solution, from.Frame) is not { } to)
                continue;

            // Landing in the noise around a bifurcation is cured by a longer step or a shorter one; a mode that stays in its noise is not.
            if (to.Spectrum.HasModeInNoise && !from.Spectrum.HasModeInNoise && !(length < inNoiseAt))
            {
                bool lengthen = inNoiseAt is null && !atBoundary && 2 * length <= limit;
                inNoiseAt ??= length;
                length *= lengthen ? 4 : 1;
                continue;
            }
            if (Inspect(from, to) is not { } brackets)
                continue;

            beforeLastStep = (Previous, length);
            length = StepControl.Next(length, turn, solution.Contraction, from, to);
            (Current, Previous) = (to, from.U);
            return new(from, to, brackets, atBoundary);
        }
        return null;
    }

    private Solution? Attempt(ContinuationPoint from, double tangentLength, out bool atBoundary)
    {
        Frame frame = from.Frame;
        Span<double> guess = Predict(from, tangentLength);

        // What the corrector leaves could pass for the growth of a mode that has none.
        double tolerance = from.Spectrum.HasModeInNoise ? Corrector.FineTolerance : Math.Min(Corrector.StepTolerance, RelativeTolerance * length);
        Solution? solution = corrector.Solve(guess, frame, from.Tangent, tolerance);
        if (solution is not null && frame.Distance(solution.U, guess) > (length > CornerStep ? LargestDetour * length : CornerReach))
            solution = null;

        // The model may be undefined beyond the range, so a prediction that leaves it needs no correction there.
        ReadOnlySpan<double> reached = solution is null ? guess : solution.U;
        var exit = FirstExit(from.U, reached);
        atBoundary = exit is not null;
        if (exit is not var (component, edge, fraction))
            return solution;
        double[] onEdge = Vectors.Along(from.U, fraction, Vectors.Difference(reached, from.U));
        if (corrector.SolveAt(onEdge, frame, component, edge, tolerance) is not { } last || frame.Distance(last.U, onEdge) > LargestDetour * length)
            return null;
        return frame.Inner(last.Tangent, from.Tangent) >= 0 ? last : last with { Tangent = Vectors.Times(-1, last.Tangent), Orientation = -last.Orientation };
    }

    /// <summary>The parabola that has the current tangent and passes through the previous point.</summary>
    private Span<double> Predict(ContinuationPoint from, double tangentLength)
    {
        Simd.Reserve(ref predicted, from.U.Length);
        Simd.Reserve(ref curvature, from.U.Length);
        Span<double> guess = predicted.AsSpan(0, from.U.Length), bend = curvature.AsSpan(0, from.U.Length);
        from.U.CopyTo(guess);
        Vectors.AddScaled(guess, length / tangentLength, from.Tangent);
        if (Previous is null)
            return guess;
        Previous.CopyTo(bend);
        Vectors.AddScaled(bend, -1, from.U);
        double back = -from.Frame.Inner(bend, from.Tangent) / tangentLength;
        Vectors.AddScaled(bend, back / tangentLength, from.Tangent);
        double weight = length * length / (back * back);
        if (back > 0 && weight * from.Frame.Norm(bend) < LargestDetour * length)
            Vectors.AddScaled(guess, weight, bend);
        return guess;
    }

    private (int Component, double Edge, double Fraction)? FirstExit(double[] from, ReadOnlySpan<double> to)
    {
        (int, double, double Fraction)? first = null;
        for (int k = 0; k < ranges.Length; k++)
        {
            int component = from.Length - ranges.Length + k;
            if (ranges[k].Contains(to[component]))
                continue;
            double edge = to[component] < ranges[k].Low ? ranges[k].Low : ranges[k].High;
            double fraction = (edge - from[component]) / (to[component] - from[component]);
            if (first is null || fraction < first.Value.Fraction)
                first = (component, edge, fraction);
        }
        return first;
    }
}
