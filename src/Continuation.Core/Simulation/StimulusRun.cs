using Continuation.Expressions;
using Continuation.Models.Reading;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>A simulation from the initial values to the end of a model's steps, pulses and timed events.</summary>
/// <param name="Time">Where it ended.</param>
/// <param name="State">The state then.</param>
/// <param name="Parameters">The values of all parameters then.</param>
/// <param name="Setters">For each parameter that events have set, the last formula that it was given.</param>
/// <param name="Failure">Why it did not get there.</param>
internal sealed record StimulusRun(double Time, double[] State, double[] Parameters, Dictionary<int, Node> Setters, string? Failure)
{
    private const double Tolerance = 1e-9;
    private const int MostSteps = 100_000;

    // An event may postpone the end, as a dose that schedules the next does, this many times.
    private const int MostRounds = 400;

    // A variable that has fallen to this fraction of its peak is zero but for the integrator's error.
    private const double UsedUp = 1e-12;

    /// <param name="model">The model.</param>
    /// <param name="end">Given the time and the parameters' values, the time at which the stimuli would be over.</param>
    public static StimulusRun Of(Model model, Func<double, double[], double> end)
    {
        var flow = new Flow(model, Tolerance);
        double[] parameters = [.. model.ParameterValues], peaks = new double[model.Variables.Length];
        Dictionary<int, Node> setters = [];
        ModelEvent? last = null;
        void Record()
        {
            foreach (ModelEvent jump in flow.Fired)
            {
                last = jump;
                foreach (var (target, value) in jump.Targets.Zip(jump.Values).Where(pair => pair.First.Op == Op.Parameter))
                    setters[target.Index] = value;
            }
            foreach (var (k, index) in flow.System.EventParameters.Index())
                parameters[index] = flow.EventParameters[k];
            for (int i = 0; i < peaks.Length; i++)
                peaks[i] = Math.Max(peaks[i], Math.Abs(flow.State[i]));
        }
        StimulusRun Result(string? failure)
        {
            bool IsZero(double value, int i) => Math.Abs(value) < UsedUp * peaks[i] || (value < 0 && -value < Tolerance * peaks[i]);
            double[] state = [.. flow.State.ToArray().Select((value, i) => IsZero(value, i) ? 0 : value)];
            return new(flow.Time, state, parameters, setters, failure);
        }

        flow.Start(model.StartTime, model.InitialValues.AsSpan(), double.PositiveInfinity);
        Record();
        for (int round = 0; round < MostRounds; round++)
        {
            double until = end(flow.Time, parameters);
            if (until <= flow.Time)
                return Result(null);
            while (flow.Time < until)
            {
                CancellationScope.ThrowIfCancelled();
                if (flow.Steps == MostSteps || !flow.Advance(until))
                    return Result(flow.Failure ?? FormattableString.Invariant($"A simulation does not get beyond t = {flow.Time:G7}."));
                flow.ApplyEvents();
                Record();
            }
        }
        return Result($"The event on {last?.Place} keeps putting off its own next time. If it is periodic, write its condition with mod(t, period).");
    }
}
