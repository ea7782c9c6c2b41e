using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>How the period has grown along one direction of a branch.</summary>
internal sealed class PeriodHistory(Problem problem)
{
    public List<(double Period, double[] Parameters)> Points { get; } = [];

    /// <summary>When the frequency will vanish.</summary>
    public ZeroForecast Frequency { get; } = new(problem);

    /// <summary>How many folds the branch has passed since its orbits began to dwell.</summary>
    public int FoldsWhileDwelling { get; set; }

    public void Add(OrbitFrame frame)
    {
        Points.Add((frame.Orbit.Period, [.. frame.Orbit.Parameters]));
        Frequency.Add(frame.U, 1 / frame.Orbit.Period);
    }
}

/// <summary>An orbit of infinite period that cycles may approach.</summary>
internal abstract class OrbitLimit
{
    /// <summary>The end at this limit, if the cycle has come near enough to show it. One that is stuck need not be so near.</summary>
    public abstract Ending? Identify(ContinuationPoint point, PeriodHistory history, bool isStuck);
}
