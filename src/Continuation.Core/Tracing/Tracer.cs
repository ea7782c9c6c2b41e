using System.Collections.Immutable;
using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>An accepted step.</summary>
/// <param name="From">Where it began.</param>
/// <param name="To">Where it ended.</param>
/// <param name="Crossings">What lies between, in order.</param>
/// <param name="AtBoundary">Whether it ended on the edge of a parameter's range.</param>
/// <param name="Scanned">False if a neutral mode made the search for crossings meaningless.</param>
internal sealed record Step(Station From, Station To, IReadOnlyList<Crossing> Crossings, bool AtBoundary, bool Scanned);

/// <summary>Pseudo-arclength continuation: steps along the curve of any defining system, inside the parameters' ranges.</summary>
internal sealed class Tracer(Corrector corrector, CrossingScanner scanner, ImmutableArray<ParameterRange> ranges, Station start, double firstStep)
{
    private const double ShortestStep = 1e-9;

    // Below this length a step is taken although its tangent turns sharply or its scan fails: the curve has a corner.
    private const double CornerStep = 1e-6;

    // A corrector that moves further than this part of the step has found some other piece of curve.
    private const double LargestDetour = 0.5;

    private double length = firstStep;
    private double[] predicted = [], curvature = [];
    private (double[]? Previous, double Length) beforeLastStep;

    public Station Current { get; private set; } = start;

    /// <summary>The solution before the current one, which gives the predictor its curvature.</summary>
    public double[]? Previous { get; private set; }

    private DefiningSystem System => corrector.System;

    /// <summary>Goes on from the same place in a new discretisation.</summary>
    public void Replace(Station current, double[]? previous) => (Current, Previous) = (current, previous);

    /// <summary>Goes on from another place, forgetting how the last steps went.</summary>
    public void Restart(Station current, double step) => (Current, Previous, length) = (current, null, step);

    /// <summary>Takes back the last step.</summary>
    public void Undo(Step step) => (Current, Previous, length) = (step.From, beforeLastStep.Previous, beforeLastStep.Length);

    /// <summary>Takes a step no longer than the limit, or returns null if none can be taken.</summary>
    public Step? Advance(double limit, CancellationToken cancellation)
    {
        Station from = Current;
        System.Normalize(from.Tangent);
        bool retriedNeutral = false;
        for (length = Math.Min(length, limit); length >= ShortestStep && !cancellation.IsCancellationRequested; length /= 2)
        {
            if (Attempt(from, out bool atBoundary, out double contraction) is not { } to)
                continue;
            double turn = Math.Acos(Math.Min(1, System.Inner(from.Tangent, to.Tangent)));
            if (turn > StepControl.LargestTurn && length > CornerStep)
                continue;

            // Landing on a bifurcation by chance is cured by another step; a mode that stays neutral is not.
            bool arrivesNeutral = to.Reading.HasNeutralMode && !from.Reading.HasNeutralMode;
            if (arrivesNeutral && !retriedNeutral)
            {
                retriedNeutral = true;
                continue;
            }

            bool scanned = !from.Reading.HasNeutralMode && !to.Reading.HasNeutralMode;
            List<Crossing>? crossings = scanned ? scanner.Scan(from, to) : [];
            if (crossings is null)
                continue;

            beforeLastStep = (Previous, length);
            length = StepControl.Next(length, turn, contraction, from, to);
            (Current, Previous) = (to, from.U);
            return new(from, to, crossings, atBoundary, scanned);
        }
        return null;
    }

    private Station? Attempt(Station from, out bool atBoundary, out double contraction)
    {
        (atBoundary, contraction) = (false, 0);
        Span<double> guess = Predict(from);
        double[] u = [.. guess];
        bool converged = corrector.Converge(u, from.Tangent, Corrector.StepTolerance)
            && (length <= CornerStep || System.Distance(u, guess) <= LargestDetour * length);
        if (converged)
            contraction = corrector.Contraction;

        // The model may be undefined beyond the range, so a prediction that leaves it needs no correction there.
        if (FirstExit(from.U, converged ? u : guess) is var (component, edge, fraction))
        {
            guess = Vectors.Along(from.U, fraction, Vectors.Difference(converged ? u : guess, from.U));
            guess[component] = edge;
            u = [.. guess];
            atBoundary = true;
            converged = corrector.Converge(u, Corrector.Axis(u.Length, component), Corrector.StepTolerance)
                && System.Distance(u, guess) <= LargestDetour * length;
            u[component] = edge;
        }
        return converged && System.Examine(u) is { } reading ? corrector.StationAt(u, from.Tangent, reading) : null;
    }

    /// <summary>The parabola that has the current tangent and passes through the previous point.</summary>
    private Span<double> Predict(Station from)
    {
        Simd.Reserve(ref predicted, from.U.Length);
        Simd.Reserve(ref curvature, from.U.Length);
        Span<double> guess = predicted.AsSpan(0, from.U.Length), bend = curvature.AsSpan(0, from.U.Length);
        from.U.CopyTo(guess);
        Vectors.AddScaled(guess, length, from.Tangent);
        if (Previous is null)
            return guess;
        Previous.CopyTo(bend);
        Vectors.AddScaled(bend, -1, from.U);
        double back = -System.Inner(bend, from.Tangent);
        Vectors.AddScaled(bend, back, from.Tangent);
        double weight = length * length / (back * back);
        if (back > 0 && weight * System.Norm(bend) < LargestDetour * length)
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
