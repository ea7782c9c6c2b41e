using Continuation.Expressions;
using Continuation.Formulations;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Studies;

/// <summary>Where a problem's solution starts. Its equations know neither the given past nor where a constraint ends, so the true ones go first.</summary>
internal static class TrueStart
{
    private const double Tolerance = 1e-8;

    // The true equations run for so many delays, of which the last two are sampled so often; or for so many steps on a constraint.
    private const int Delays = 4, Samples = 600, Steps = 2000;

    /// <exception cref="InputException">The true solution cannot be continued.</exception>
    public static double[] Of(Model model, Problem problem, CancellationToken cancellation)
    {
        if (model.HasDelays && Lags.Longest(model.Rates, model.ParameterValues) is > 0 and var longest)
        {
            double duration = new Aftermath(model, []).End - model.StartTime + (Delays * longest);
            var options = new SimulationOptions { Duration = duration, Transient = duration - (2 * longest), Tolerance = Tolerance, IsPlain = true };

            // The last sample is at the end in any case, and one of the grid must not fall just before it.
            var run = Trajectory.Simulate(model, options with { SampleInterval = 2 * longest / (Samples + 0.5) }, cancellation);
            cancellation.ThrowIfCancellationRequested();
            return run.Failure is null ? problem.Formulation!.ProjectEnd(run) : throw new InputException(run.Failure);
        }

        if (model.Constraints is not null)
        {
            var flow = new Flow(model, Tolerance);
            flow.Start(model.StartTime, model.InitialValues.AsSpan(), double.PositiveInfinity);
            while (flow.Steps < Steps && flow.Time < flow.Horizon && flow.Advance(flow.Horizon))
                flow.Settle();
            if (flow.Failure is { } failure)
                throw new InputException(failure);
        }

        return [.. problem.Model.InitialValues];
    }
}
