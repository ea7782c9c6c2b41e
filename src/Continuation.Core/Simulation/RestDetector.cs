using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Tells when a solution with delays has come to rest. Its steps stay shorter than the delays, so it never reaches the flow's horizon.
/// It is at rest once it has stayed still for as long as it took to stop, and its whole past with it.
/// </summary>
internal sealed class RestDetector(Flow flow, Model model, double tolerance)
{
    // The integrator's ripple on a state of rest stays below this many tolerances.
    private const double Ripple = 100;

    // Over fewer steps, a slow drift could pass for rest.
    private const int FewestSteps = 1000;

    private readonly double longestDelay = DelayedTerms.Longest(model.Rates, model.ParameterValues);
    private (double[] State, double Time, long Steps) stopped = (flow.State.ToArray(), flow.Time, 0);

    /// <summary>To be asked after each step.</summary>
    public bool IsAtRest()
    {
        if (Vectors.ScaledDistance(flow.State, stopped.State, flow.Scales) > Ripple * tolerance)
            stopped = (flow.State.ToArray(), flow.Time, flow.Steps);
        return flow.Steps - stopped.Steps > Math.Max(FewestSteps, stopped.Steps) && flow.Time - stopped.Time > longestDelay;
    }
}
