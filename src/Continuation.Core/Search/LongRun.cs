using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Search;

/// <summary>
/// Names what a solution has settled into, by its leading Lyapunov exponent across the flow. It is measured over two halves of one run,
/// and a verdict needs both halves to agree, in the solution's extent too: a transient can pass for anything.
/// </summary>
internal sealed class LongRun(VectorField field, Problem problem)
{
    private const int StepsPerHalf = 2500, MostLengthenings = 3, MostPeaks = 40;

    private const double Tolerance = 1e-6;

    // Nearby solutions part and meet within each turn. Growth counts only beyond this logarithm, in each half.
    private const double ClearGrowth = 5;

    // On a torus, the two halves' extents agree to this part.
    private const double SameExtent = 0.01;

    // And every moving variable has had so many peaks. Over a burster's few turns, a cycle's slow decay passes for none.
    private const int TorusTurns = 16;

    /// <summary>The number of steps taken so far.</summary>
    public long Work { get; private set; }

    /// <summary>The attractor, or null if the solution comes to rest; and the last state.</summary>
    public (Attractor? Attractor, double[] State) From(double[] start, double parameter)
    {
        var integrator = new Integrator(field, RecurrenceFinder.ErrorScales(problem), Tolerance);
        var frame = new TangentFrame(field, problem.Scales, 1) { IsTransverse = problem.Dimension > 1 };
        integrator.Start(0, start);
        Advance(integrator, frame, parameter, StepsPerHalf / 2);
        Half earlier = Advance(integrator, frame, parameter, StepsPerHalf), later = earlier;
        AttractorKind kind = AttractorKind.Undecided;
        for (int round = 0; round <= MostLengthenings && kind == AttractorKind.Undecided && later.IsWhole; round++)
        {
            (earlier, later) = (later, Advance(integrator, frame, parameter, StepsPerHalf << round));
            kind = later.IsWhole ? Judge(earlier, later) : kind;
        }

        double[] last = integrator.State.ToArray();
        if (!(Vectors.ScaledSize(last, problem.Scales) < RecurrenceFinder.FarAway))
            return (Vectors.AllFinite(last)
                ? new(AttractorKind.Unbounded, [parameter], [.. later.Least], [.. later.Most]) { Observed = later.Watch?.Result(0) } : null, last);
        if (Vectors.ScaledDistance(later.Least, later.Most, problem.Scales) < RecurrenceFinder.LeastSwing || later.IsAtRest)
            return (null, last);
        double exponent = (earlier.Growth + later.Growth) / (earlier.Duration + later.Duration);
        var attractor = new Attractor(kind, [parameter], [.. later.Least], [.. later.Most])
        {
            Observed = later.Watch?.Result(MostPeaks),
            Peaks = [.. later.Peaks.Select(peaks => peaks.TakeLast(MostPeaks).ToImmutableArray())],
            Lyapunov = later.IsWhole ? [Math.Max(0, exponent), Math.Min(0, exponent)] : [],
        };
        return (attractor, last);
    }

    private AttractorKind Judge(Half earlier, Half later)
    {
        bool steady = Vectors.ScaledDistance(earlier.Least, later.Least, later.Swings) < SameExtent
            && Vectors.ScaledDistance(earlier.Most, later.Most, later.Swings) < SameExtent;
        bool hasTurned = later.Peaks.Where((_, i) => later.Swings[i] > 2 * RecurrenceFinder.LeastSwing * problem.Scales[i])
            .All(peaks => peaks.Count >= TorusTurns);
        return Math.Min(earlier.Growth, later.Growth) > ClearGrowth ? AttractorKind.Chaotic
            : !steady ? AttractorKind.Undecided
            : Math.Max(earlier.Growth, later.Growth) < -ClearGrowth ? AttractorKind.Periodic
            : Math.Max(Math.Abs(earlier.Growth), Math.Abs(later.Growth)) < ClearGrowth / 2 && later.Least.Length > 2 && hasTurned ? AttractorKind.Quasiperiodic
            : AttractorKind.Undecided;
    }

    private Half Advance(Integrator integrator, TangentFrame frame, double parameter, int steps)
    {
        int n = problem.Dimension;
        double[] least = integrator.State.ToArray(), most = [.. least], slopes = integrator.Slope.ToArray(), peak = new double[n];
        List<double>[] peaks = [.. least.Select(_ => new List<double>())];
        double start = integrator.Time, growth = frame.Growth[0];
        OutputWatch? watch = problem.Model.Reading is null ? null : new(problem, parameter, integrator.State);
        bool isWhole = true, isAtRest = false;
        for (int step = 0; step < steps && isWhole && !isAtRest; step++, Work++)
        {
            isWhole = !problem.Cancellation.IsCancellationRequested && integrator.Step(double.PositiveInfinity)
                && Vectors.ScaledSize(integrator.State, problem.Scales) < RecurrenceFinder.FarAway
                && frame.Advance(integrator.Interpolate, integrator.PreviousTime, integrator.Time);
            isAtRest = isWhole && RecurrenceFinder.IsAtRest(integrator, problem) && step > StepsPerHalf / 10;
            watch?.See(integrator.State);
            for (int i = 0; i < n && Vectors.AllFinite(integrator.State); i++)
            {
                if (isWhole && slopes[i] > 0 && integrator.Slope[i] <= 0)
                {
                    integrator.InterpolateFraction(slopes[i] / (slopes[i] - integrator.Slope[i]), peak);
                    peaks[i].Add(peak[i]);
                    most[i] = Math.Max(most[i], peak[i]);
                }
                (least[i], most[i], slopes[i]) = (Math.Min(least[i], integrator.State[i]), Math.Max(most[i], integrator.State[i]), integrator.Slope[i]);
            }
        }
        double[] swings = [.. problem.Scales.Select((scale, i) => most[i] - least[i] + (RecurrenceFinder.LeastSwing * scale))];
        return new(least, most, swings, peaks, frame.Growth[0] - growth, integrator.Time - start, isWhole && !isAtRest, isAtRest) { Watch = watch };
    }

    private sealed record Half(double[] Least, double[] Most, double[] Swings, List<double>[] Peaks, double Growth, double Duration, bool IsWhole,
        bool IsAtRest)
    {
        public OutputWatch? Watch { get; init; }
    }
}
