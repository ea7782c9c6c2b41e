using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>A simulation of a hybrid model that reports its events as points of the <see cref="ReturnMap"/>.</summary>
internal sealed class EventRun
{
    // A start beyond a barrier is drawn toward the initial values, by at most this many halvings.
    private const int MostHalvings = 30;

    private readonly Problem problem;
    private readonly (double Time, double[] State)?[] lastEvents;
    private double[] parameters = [];

    public EventRun(Problem problem, double tolerance)
    {
        (this.problem, Flow) = (problem, new(problem.Model, tolerance, problem.Free, problem.Formulation!.Jumps));
        Field = new(problem, Flow.System);
        lastEvents = new (double, double[])?[Ranks];
    }

    public Flow Flow { get; }

    public HybridField Field { get; }

    /// <summary>The resets together have rank 0, and then come the jumps. A cycle is cut at the events of its lowest rank.</summary>
    public int Ranks => 1 + Field.JumpModes.Length;

    /// <summary>Whether the solution has got well beyond a barrier, and is going further.</summary>
    public bool IsPastBarrier
    {
        get
        {
            // Relative to the size of the barrier's level.
            const double LeastDepth = 0.01;
            double[] state = Flow.State.ToArray(), u = [.. state, .. parameters, .. new double[problem.Ranges.Length - parameters.Length]];
            double clearance = Field.Thresholds.Clearance(u);
            if (!(clearance < 0))
                return false;
            double[] normal = Field.Normal(Field.Thresholds.Nearest(u), state, parameters);
            return -clearance > LeastDepth * Field.SizeOf(normal, state)
                && Vectors.Dot(normal, Field.Slope(state, Flow.Free.ToArray())) > 0;
        }
    }

    /// <summary>The unknowns of the cycle that a published point stands for, and null if it has no events.</summary>
    public static double[]? Retrace(Problem problem, BranchPoint point)
    {
        // Events that are a period apart agree in their time to this fraction of it.
        const double SameTime = 1e-3;
        if (point.Cycle is not { } cycle || !problem.IsHybrid || !point.Eigenvalues.IsEmpty)
            return null;
        if (cycle.Segments is { } known)
            return [.. known, .. point.Parameters];

        var run = new EventRun(problem, Shooter.Tolerance);
        List<double[]>[] points = [.. Enumerable.Range(0, run.Ranks).Select(_ => new List<double[]>())];
        run.Start([.. point.Parameters], [.. point.State]);
        double end = (2 + SameTime) * cycle.Period;
        while (run.Flow.Time < end && !run.Flow.HasSlid && run.Flow.Advance(end))
        {
            if (run.ApplyEvents([]) is (var rank, { } ended))
                points[rank].Add(ended);
        }

        if (Array.Find(points, found => found.Count > 0) is not { } lowest)
            return null;

        // The segments of one period, and at least one.
        List<double> unknowns = [];
        double elapsed = 0;
        foreach (double[] segment in lowest)
        {
            elapsed += Math.Exp(segment[^2]);
            if (unknowns.Count > 0 && !(elapsed < (1 + SameTime) * cycle.Period))
                break;
            unknowns.AddRange(segment);
        }

        return [.. unknowns, .. point.Parameters];
    }

    public void Start(double[] values, double[] state)
    {
        Flow.Varied = parameters = values[..problem.Free.Length];
        for (int k = 0; k < MostHalvings && Field.Thresholds.Clearance([.. state, .. values]) < 0; k++)
            state = [.. state.Zip(problem.Model.InitialValues, (value, initial) => (value + initial) / 2)];
        Flow.Start(0, Field.WithFlagsRounded(state, parameters), double.PositiveInfinity);
        Array.Clear(lastEvents);
    }

    /// <summary>
    /// Makes the changes that are due at the end of the last step, to the state and to some perturbations of it. If that was an event,
    /// returns its rank and the point whose segment it ends, if one of that rank had begun.
    /// </summary>
    public (int Rank, double[]? Point)? ApplyEvents(double[][] perturbations)
    {
        if (!Flow.EndsAtEvent)
            return null;
        double[] state = Flow.State.ToArray(), before = Flow.Free.ToArray();
        Flow.ApplyEvents();
        double[] after = Flow.Free.ToArray();
        int reset = Flow.Fired is [var first, ..] ? problem.Model.Events.IndexOf(first) : -1;
        int jump = Array.FindIndex(Field.JumpModes, mode => after[mode] > before[mode]);
        if (reset < 0)
            Field.Switch(state, before, after, perturbations);
        else if (perturbations.Length > 0)
            Field.Saltate(reset, state, parameters, Field.Slope(state, before), Field.Slope(Flow.State.ToArray(), after), perturbations);
        if (reset < 0 && jump < 0)
            return null;

        var (rank, surface) = reset >= 0 ? (0, reset) : (1 + jump, Field.Thresholds.ResetCount + jump);
        double[]? point = lastEvents[rank] is var (time, start) && Flow.Time > time ? [.. start, Math.Log(Flow.Time - time), surface] : null;
        lastEvents.AsSpan(rank).Clear();
        lastEvents[rank] = (Flow.Time, Flow.State.ToArray());
        return (rank, point);
    }
}
