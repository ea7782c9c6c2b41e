using Continuation.Expressions;
using Continuation.Formulations;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Studies;

/// <summary>
/// Where a problem's solution starts. The restated equations know neither the given past nor where a constraint becomes singular,
/// so the model's true equations are simulated first. That is done once, for all degrees of the past.
/// </summary>
internal sealed class TrueStart(Model model, CancellationToken cancellation)
{
    private const double Tolerance = 1e-8;

    // The true equations run for so many delays, of which the last two are sampled so often.
    private const int Delays = 4, Samples = 600;

    // A solution is followed on its constraint for so many steps.
    private const int Steps = 2000;

    private Trajectory? past;

    /// <exception cref="InputException">The true solution cannot be continued.</exception>
    public double[] In(Problem problem)
    {
        double longest = model.HasDelays ? DelayedTerms.Longest(model.Rates, model.ParameterValues) : 0;
        if (longest > 0)
            return problem.Formulation!.ProjectEnd(past ??= SimulatePast(longest));
        if (model.Constraints is not null)
            CheckConstraints();
        return [.. problem.Model.InitialValues];
    }

    private Trajectory SimulatePast(double longest)
    {
        double duration = new PostStimulus(model, []).End - model.StartTime + (Delays * longest);
        var options = new SimulationOptions
        {
            Duration = duration,
            Transient = duration - (2 * longest),
            Tolerance = Tolerance,
            IsPlain = true,

            // The last sample is at the end in any case, and one of the grid must not fall just before it.
            SampleInterval = 2 * longest / (Samples + 0.5),
        };
        var run = Trajectory.Simulate(model, options, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return run.Failure is null ? run : throw new InputException(run.Failure);
    }

    private void CheckConstraints()
    {
        var flow = new Flow(model, Tolerance);
        flow.Start(model.StartTime, model.InitialValues.AsSpan(), double.PositiveInfinity);
        while (flow.Steps < Steps && flow.Time < flow.Horizon && flow.Advance(flow.Horizon))
            flow.ApplyEvents();
        if (flow.Failure is { } failure)
            throw new InputException(failure);
    }
}
