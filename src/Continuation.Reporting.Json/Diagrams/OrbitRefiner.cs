using System.Collections.Immutable;
using Continuation.Diagrams;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Studies;

namespace Continuation.Reporting.Diagrams;

/// <summary>
/// Fills in between an orbit's samples, which are stored sparingly. The model gives the first and second
/// derivative at each, so Hermite's quintic is accurate to sixth order, as the peaks of a cascade need.
/// </summary>
internal sealed class OrbitRefiner(Diagram diagram)
{
    private const int Pieces = 4;

    // A stiff equation magnifies a sample's error in its derivatives; no true slope is this much steeper than both its secants.
    private const double Steepest = 3;

    private readonly Dictionary<Orbit, Orbit> refined = [];
    private VectorField? field;

    public OutputSampler Outputs { get; } = new(diagram);

    /// <summary>The refined orbit, with the outputs after the variables.</summary>
    public Orbit WithOutputs(BranchPoint point) => Outputs.Along(point, Of(point));

    /// <summary>
    /// An orbit that is dense enough to read times off, with the outputs if they are asked for. A forced one cannot be filled in, so its
    /// period is simulated again. That fails to close only if it is very unstable.
    /// </summary>
    public Orbit ForTiming(BranchPoint point, bool withOutputs)
    {
        Orbit orbit = Of(point);
        if (diagram is { IsForced: true, Settled: { HasEvents: false, HasDelays: false, StartTime: 0 } })
        {
            var run = Trajectory.Simulate(Restart.ModelAt(diagram, point), new() { Duration = point.Cycle!.Period, Tolerance = 1e-8, IsPlain = true });
            var simulated = new Orbit(run.Times, run.Values[..orbit.Values.Length]);
            if (run.Failure is null && simulated.Closes())
                orbit = simulated;
        }

        return withOutputs ? Outputs.Along(point, orbit) : orbit;
    }

    /// <summary>The orbit of a point that has one, with four times the samples. A map has nothing between its points.</summary>
    public Orbit Of(BranchPoint point)
    {
        Orbit orbit = point.Cycle!.Orbit!;
        if (diagram.Model.IsMap)
            return orbit;
        if (refined.TryGetValue(orbit, out Orbit? known))
            return known;

        // The Taylor coefficients leave out a forcing's dependence on time, events and delays.
        if (diagram.Settled.UsesTime || diagram.Settled.HasEvents || diagram.Model.HasDelays)
            return orbit;

        field ??= diagram.Settled.Field([.. diagram.Ranges.Select(range => diagram.Model.ParameterIndex(range.Name))]);
        field.SetFree(point.Parameters.AsSpan());
        int n = orbit.Values.Length;
        double[][] derivatives = [.. orbit.Times.Select((_, k) =>
        {
            // Along the flow, the Taylor coefficients of the field are x' and x''.
            double[] state = orbit.StateAt(k), flow = new double[n + field.FreeCount], both = new double[2 * n];
            field.Evaluate(state, flow.AsSpan(0, n));
            field.Taylor(state, flow, 1, both);
            return both;
        })];
        return refined[orbit] = new(
            Fill(orbit.Times, orbit.Times, _ => (1, 0)),
            [.. orbit.Values.Select((values, i) => Fill(orbit.Times, values, k => (derivatives[k][i], derivatives[k][n + i])))]);
    }

    private static ImmutableArray<double> Fill(
        ImmutableArray<double> times, ImmutableArray<double> values, Func<int, (double First, double Second)> derivatives)
    {
        int steps = times.Length - 1;
        return [.. Enumerable.Range(0, steps * Pieces).Select(j => Between(j / Pieces, (double)(j % Pieces) / Pieces)), values[^1]];

        double Between(int k, double t)
        {
            double width = times[k + 1] - times[k], secant = Secant(k), first = Slope(k), second = Slope(k + 1);
            double value = Spline.Hermite(values[k], width, secant, first, second, t);

            // The quintic makes up what the cubic's curvature lacks at the two ends, which is little unless it is noise.
            double start = 2 * ((3 * secant) - (2 * first) - second) / width, end = 2 * (first + (2 * second) - (3 * secant)) / width;
            double lackAtStart = derivatives(k).Second - start, lackAtEnd = derivatives(k + 1).Second - end;
            if (Math.Abs(lackAtStart) + Math.Abs(lackAtEnd) < Math.Abs(start) + Math.Abs(end))
                value += Math.Pow(width * t * (1 - t), 2) / 2 * double.Lerp(lackAtStart, lackAtEnd, t);
            return double.IsFinite(value) ? value : double.Lerp(values[k], values[k + 1], t);
        }

        double Slope(int k)
        {
            double slope = derivatives(k).First, steepest = Steepest * Math.Max(Math.Abs(Secant((k + steps - 1) % steps)), Math.Abs(Secant(k % steps)));
            return Math.CopySign(Math.Min(Math.Abs(slope), steepest), slope);
        }

        double Secant(int k) => (values[k + 1] - values[k]) / (times[k + 1] - times[k]);
    }
}
