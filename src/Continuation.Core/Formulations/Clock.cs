using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Formulations;

/// <summary>
/// Makes a periodically forced model autonomous: the time is read from a point that goes round a circle once a period.
/// Under pulses each stretch between two edges gets an equal arc, and the time all but stands still at the edges. The equations
/// are then smooth there, a short pulse is as well resolved as the long pause, and periods and multipliers are unchanged.
/// </summary>
/// <param name="Time">The place of the time among the observed quantities.</param>
/// <param name="Period">The place of the forcing's period.</param>
/// <param name="TimeRate">The place of dt/ds, where s is the clock's own time. Null if that is 1.</param>
internal sealed record Clock(int Time, int Period, int? TimeRate)
{
    public static Clock Apply(Draft draft, Model model, Node period, bool smoothsEdges)
    {
        Graph graph = draft.Graph;
        Node[]? edges = smoothsEdges ? PulseEdges.Of(draft, period) : null;
        string length = draft.FixedValue(period) is { } value
            ? PeriodicFunctions.Show(value)
            : FormulaText.Of(period, draft.Names, model.Parameters);
        draft.Remarks.Add($"The forcing has the period {length}. The cycles are the responses that are locked to it.");

        Node c = graph.Variable(draft.Names.Count), s = graph.Variable(draft.Names.Count + 1);
        Node phase = (1 / Math.Tau * s.Apply(Op.Atan2, c)) + 0.5;
        (Node Time, Node Pace) At(Node part) => edges is [_, ..] ? BetweenEdges(part, edges, period) : (period * part, graph.One);
        var (time, pace) = At(phase);
        draft.Substitute(leaf => leaf.Op == Op.Time ? time : leaf);
        for (int i = 0; i < draft.Rates.Count; i++)
            draft.Rates[i] *= pace;
        var (cosine, sine) = Draft.OnCircle(c, s, Math.Tau / period, Math.Tau / period);
        draft.Rates.AddRange([cosine, sine]);
        draft.Names.AddRange(["cos(t)", "sin(t)"]);

        Node timeOfPhase = At(graph.Variable(0)).Time;
        draft.Project((state, now, parameters) =>
        {
            var (sin, cos) = Math.SinCos(Math.Tau * (PhaseAt(now, timeOfPhase, parameters) - 0.5));
            return [.. state, cos, sin];
        });
        return new(draft.Observe(time), draft.Observe(period), edges is [_, ..] ? draft.Observe(pace) : null);
    }

    /// <summary>The samples of one cycle against the clock's own time, with more wherever the clock turns far between two.</summary>
    public static (ImmutableArray<double> Times, double[][] States) Retimed(double[][] states, double period)
    {
        const double LongestArc = 0.05, ShortestArc = 1e-6;
        static double Phase(double[] state) => Math.Atan2(state[^1], state[^2]);
        List<(double Arc, double[] State)> samples = [(0, states[0])];
        foreach (double[] state in states.Skip(1))
        {
            var (before, last) = samples[^1];
            double arc = Phase(state) - Phase(last);
            arc -= Math.Tau * Math.Floor((arc + ShortestArc) / Math.Tau);
            int pieces = arc < ShortestArc ? 0 : (int)Math.Ceiling(arc / LongestArc);
            foreach (double part in Enumerable.Range(1, pieces).Select(k => (double)k / pieces))
            {
                var (sin, cos) = Math.SinCos(Phase(last) + (part * arc));
                IEnumerable<double> between = last[..^2].Zip(state, (from, to) => from + (part * (to - from)));
                samples.Add((before + (part * arc), [.. between, cos, sin]));
            }
        }
        return ([.. samples.Select(sample => period * sample.Arc / samples[^1].Arc)], [.. samples.Select(sample => sample.State)]);
    }

    /// <summary>The pace is proportional to sin⁶(πu) across each stretch, so the rates keep five continuous derivatives.</summary>
    private static (Node Time, Node Pace) BetweenEdges(Node phase, Node[] edges, Node period)
    {
        Graph graph = phase.Graph;
        Node u = edges.Length * phase, time = edges[0], gap = graph.Zero;
        Node Sine(int harmonic) => (harmonic * Math.PI * u).Apply(Op.Sin);
        Node eased = u - (3 / (4 * Math.PI) * Sine(2)) + (3 / (20 * Math.PI) * Sine(4)) - (1 / (60 * Math.PI) * Sine(6));
        foreach (var (k, length) in PulseEdges.Gaps(edges, period).Index())
        {
            time += length * (eased + -k).Apply(Op.Max, graph.Zero).Apply(Op.Min, graph.One);
            gap = k == 0 ? length : u.Apply(Op.Less, graph.Constant(k)).Apply(Op.Select, gap, length);
        }
        return (time, 16.0 / 5 * edges.Length * gap / period * graph.Power(Sine(1), 6));
    }

    /// <summary>The phase, from 0 to 1, at which the clock shows a time, by bisection.</summary>
    private static double PhaseAt(double time, Node timeOfPhase, double[] parameters)
    {
        const int Halvings = 44;
        double TimeAt(double phase) => Draft.Value(timeOfPhase, parameters, [phase]);
        double first = TimeAt(0), period = TimeAt(1) - first;
        time -= period * Math.Floor((time - first) / period);
        return Bisection.Narrow(0, 1, Halvings, phase => TimeAt(phase) < time).Low;
    }
}
