using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Collocation;

/// <summary>Measures a model's outputs along a cycle. Their values at the mesh and collocation points make an orbit of their own.</summary>
internal static class Observer
{
    public static Observation Of(Problem problem, PiecewiseOrbit orbit, int samplesPerInterval)
    {
        VectorField field = problem.NewOutputField();
        field.SetFree(orbit.Parameters);
        OutputReading? reading = problem.Model.Reading;
        PiecewiseOrbit observed = Along(field, orbit, reading);
        var extent = new OrbitExtent(observed);
        if (reading is null)
            return new([.. extent.Minimum], [.. extent.Maximum], [.. extent.Mean]);

        double[] first = observed.MeshPoint(0);
        int principal = problem.Principal;
        var turns = new int[first.Length];
        foreach (var (output, turn) in reading.Circles)
        {
            double last = PiecewiseOrbit.Evaluate(observed.Polynomial(observed.Intervals - 1, output), 1);
            turns[output] = (int)Math.Round((last - first[output]) / first[turn]);
        }

        // A forced cycle is given from a start of the forcing, so that a simulation from its state at t = 0 stays on it.
        PiecewiseOrbit fromStart = reading.Time is { } time
            ? Along(field, StartingAt(orbit, ZeroOf(observed, time, first[time + 1]), problem.IsHybrid), reading)
            : observed;
        return new([.. extent.Minimum], [.. extent.Maximum], reading.TimeRate is { } pace ? Means(observed, pace) : [.. extent.Mean])
        {
            Start = [.. fromStart.MeshPoint(0)],
            Turns = [.. turns],
            Spikes = turns[principal] != 0
                ? Math.Abs(turns[principal])
                : Spikes.Of(observed, extent, principal, Math.Abs(extent.Mean[principal])),
            Orbit = samplesPerInterval > 0 ? OrbitSamples.Take(fromStart, extent, samplesPerInterval) : null,
        };
    }

    /// <summary>Angles are unwound on the way, so that they are continuous.</summary>
    public static PiecewiseOrbit Along(VectorField field, PiecewiseOrbit orbit, OutputReading? reading)
    {
        PiecewiseOrbit.Interpolant course = orbit.AsInterpolant();
        double[] state = new double[orbit.Dimension];
        double[]? last = null;
        void Outputs(double time, Span<double> values)
        {
            course(time, state);
            field.Evaluate(state, values);
            foreach (var (output, turn) in last is null ? [] : reading?.Circles ?? [])
            {
                // The time never runs back, and a long pause may pass most of a period between two points.
                double back = (last![output] - values[output]) / values[turn];
                values[output] += values[turn] * (output == reading!.Time ? Math.Ceiling(back - 0.01) : Math.Round(back));
            }
            values.CopyTo(last ??= new double[values.Length]);
        }

        // The mesh suits the variables. An output may bend more sharply, and halving the intervals gains a factor of 32 in its extremes.
        double[] times = reading is null ? Halved(orbit.Times) : [.. orbit.Times];
        return new(PiecewiseOrbit.Discretize(Outputs, field.FormulaCount, times, orbit.Parameters), field.FormulaCount, orbit.Parameters.Length);
    }

    private static double[] Halved(double[] times) =>
        [.. Enumerable.Range(0, (2 * times.Length) - 1).Select(k => (times[k / 2] + times[(k + 1) / 2]) / 2)];

    /// <summary>An orbit that jumps or bends at its mesh points keeps them, and starts after an event of the same instant.</summary>
    private static PiecewiseOrbit StartingAt(PiecewiseOrbit orbit, double position, bool keepsMesh)
    {
        const double Instant = 1e-7;
        int count = orbit.Intervals, first = (int)position;
        int near = Array.FindLastIndex(orbit.Times, time => Math.Abs(time - orbit.TimeAt(position)) < Instant * orbit.Period);
        double part = position - first;
        double[] positions = !keepsMesh || near >= 0
            ? PiecewiseOrbit.EvenPositions(count, 1, keepsMesh ? near : position)
            :
            [
                position,
                position + ((1 - part) / 2),
                .. PiecewiseOrbit.EvenPositions(count - 2, 1, first + 1),
                .. PiecewiseOrbit.EvenPositions(3, part / 3, first + count),
            ];
        return new(orbit.Resample(positions), orbit.Dimension, orbit.Parameters.Length);
    }

    /// <summary>The first position at which the time is a whole number of periods.</summary>
    private static double ZeroOf(PiecewiseOrbit observed, int time, double period)
    {
        const int Halvings = 50;
        double At(double position) => PiecewiseOrbit.Evaluate(observed.Polynomial((int)position, time), position % 1);
        double target = period * Math.Ceiling(At(0) / period);
        return Bisection.Narrow(0, observed.Intervals, Halvings, position => At(position) < target).Low;
    }

    private static ImmutableArray<double> Means(PiecewiseOrbit observed, int pace)
    {
        double[] weights = observed.Layout.Scheme.Quadrature.FirstLane();
        double At(int j, int node, int output) => observed.U[observed.Layout.Index(j, output, node + 1)];
        double Integral(Func<int, int, double> value) => Enumerable.Range(0, observed.Intervals)
            .Sum(j => observed.Durations[j] * Enumerable.Range(0, Stages.Count).Sum(node => weights[node] * At(j, node, pace) * value(j, node)));
        double period = Integral((_, _) => 1);
        return [.. Enumerable.Range(0, observed.Dimension).Select(output => Integral((j, node) => At(j, node, output)) / period)];
    }
}
