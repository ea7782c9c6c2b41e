using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>Chooses how long to average Lyapunov exponents, from a short trial run, so that the unit of time does not matter.</summary>
internal static class LyapunovDuration
{
    private const int TrialSteps = 20_000;

    // The run is this many times the trial. The first makes a million steps, which give a chaotic exponent to about 1%.
    private const double MostTrials = 50, FewestTrials = 2;

    // A step's work grows as the cube of the dimension; up to this one it hardly matters.
    private const double SmallSystem = 8;

    // At rest the exponents converge as 1/t, so the run is this many times the fastest time scale, and the time taken to come to rest.
    private const double TimeScalesAtRest = 1e4, ApproachesAtRest = 20;

    /// <summary>A step that moves the state by less than this share of its natural size is one at rest.</summary>
    public const double Still = 1e-8;

    /// <summary>The share of a small model's work that one of this dimension can afford.</summary>
    public static double Affordable(int dimension) => Math.Clamp(Math.Pow(SmallSystem / dimension, 3), FewestTrials / MostTrials, 1);

    public static double Choose(Model model, double tolerance, CancellationToken cancellation)
    {
        var flow = new Flow(model, tolerance);
        flow.Start(model.StartTime, model.InitialValues.AsSpan(), double.PositiveInfinity);
        double[] before = flow.State.ToArray();
        double moving = 0;
        while (flow.Steps < TrialSteps && flow.Time < flow.Horizon && !cancellation.IsCancellationRequested && flow.Advance(flow.Horizon))
        {
            flow.ApplyEvents();
            if (Vectors.ScaledDistance(flow.State, before, flow.Scales) > Still)
                moving = flow.Time - model.StartTime;
            flow.State.CopyTo(before);
        }

        double duration = flow.Time < flow.Horizon
            ? MostTrials * Affordable(before.Length) * (flow.Time - model.StartTime)
            : double.MaxNumber(ApproachesAtRest * moving, TimeScalesAtRest * FastestTimeScale(flow));
        return duration > 0 ? RoundedUp(duration) : 1;
    }

    private static double FastestTimeScale(Flow flow)
    {
        var norm = new ErrorNorm([.. flow.Scales], 1);
        norm.MoveTo(flow.State);
        var jacobian = new ScaledJacobian(flow.System.Field, norm);
        jacobian.MoveTo(flow.Time, flow.State);
        return jacobian.SpectralRadius > 0 ? 1 / jacobian.SpectralRadius : 0;
    }

    private static double RoundedUp(double duration)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(duration)));
        return Math.Ceiling(duration / unit) * unit;
    }
}
