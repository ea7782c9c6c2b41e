using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation.Attractors;

// What the resets and jumps of a hybrid model add. Between them it is a flow like any other.
internal sealed partial class FlowDynamics
{
    // A rough step could pass a threshold and come back unseen, so the tolerances are so many times tighter.
    private const double Tighter = 100;

    private readonly Dictionary<Precision, EventRun> eventRuns = [];
    private PeriodicFamilies? families;

    private ReturnMap Map => field ??= new(Problem);

    private EventRun? EventRunFor(Precision precision)
    {
        if (!Problem.IsHybrid)
            return null;
        if (!eventRuns.TryGetValue(precision, out EventRun? events))
            eventRuns[precision] = events = new(Problem, precision.Tolerance / Tighter);
        return events;
    }

    /// <summary>Makes the changes that are due at the end of a step, and says where the solution ends if its events show that.</summary>
    private LimitSet? PassEvents(EventRun events, Extent extent, TangentFrame? tangent, PeakRecord? peaks, double[] slopes)
    {
        EventReturns returns = run.EventReturns!;
        double[] before = events.Flow.State.ToArray();
        returns.Include(before);

        // A solution gets past a barrier only where its bounces have become too small to see.
        if (!events.Flow.EndsAtEvent)
            return events.IsPastBarrier ? LimitSet.FailedAt(State) with { PilesUp = true } : null;
        extent.Include(before);
        peaks?.SeeOutputs(before);
        double[][] perturbations = tangent?.Perturbations(Problem.Free.Length) ?? [];
        var met = events.ApplyEvents(perturbations);
        tangent?.Jump(perturbations);

        // A peak may be where a variable jumps, or turns at once.
        for (int i = 0; i < slopes.Length; i++)
        {
            double slope = run.Integrator.Slope[i];
            if ((slopes[i] > 0 || State[i] > before[i]) && (State[i] < before[i] || slope <= 0))
                peaks?.Add(i, Math.Max(before[i], State[i]));
            slopes[i] = slope;
        }

        if (events.Flow.HasSlid || events.Flow.IsZeno)
            return LimitSet.FailedAt(State) with { Slides = events.Flow.HasSlid, PilesUp = events.Flow.IsZeno };
        if (met is not var (rank, point))
            return null;

        // No smooth cycle passes through an event.
        (run.Returns, run.HasEvents) = (new(Problem, run.Integrator) { Closeness = run.Precision.Closeness }, true);
        return returns.See(rank, point, State) is var (repeat, points) ? RepeatedEvents(repeat, points) : null;
    }

    private LimitSet? RepeatedEvents(Repeat repeat, double[] points)
    {
        if (run.Known.HasRepeat(repeat.Period, repeat.Extent))
            return Known(AttractorKind.Periodic);
        if (!SolvesCycles)
            return new(AttractorKind.Periodic, repeat.State, repeat.Extent) { Period = repeat.Period };

        // Shooting costs more than the few rough turns that lead to it, so the first attempt is free.
        if (run.Unsolved.Count > 0 && !MaySolve)
            return null;
        long before = WorkMeter.Reading;
        LimitSet? cycle = EventReturns.Solve(families ??= new(Map), [.. points, run.Parameter]);
        run.NewtonWork += WorkMeter.Reading - before;
        run.Unsolved.Add(repeat.Period);
        run.EventReturns!.Closeness /= Tightening;
        return cycle;
    }

    /// <summary>A state without its timers, which run on while all else is at rest.</summary>
    private ReadOnlySpan<double> Untimed(ReadOnlySpan<double> state)
    {
        if (Problem.Formulation is not { Timers: [_, ..] timers })
            return state;
        double[] rest = state.ToArray();
        Array.ForEach(timers, i => rest[i] = 0);
        return rest;
    }
}
