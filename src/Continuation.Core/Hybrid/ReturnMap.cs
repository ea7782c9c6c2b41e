using Continuation.Maps;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// The map of a hybrid model from just after one event to just after the next, so that all that serves maps serves its cycles.
/// A point is a state, the logarithm of the time until the next event, and the number of that event's surface. Events are the
/// resets. A cycle that has none is cut where it rises through the first of the jumps that it crosses.
/// </summary>
internal sealed record ReturnMap(Problem Problem) : MapProblem(Problem.Model, Problem)
{
    // A duration may grow by a factor e while the state moves by a quarter of its size.
    private const double LogDurationScale = 4;

    public override int Dimension => Problem.Dimension + 2;

    public override double[] Turns { get; } = new double[Problem.Dimension + 2];

    /// <summary>The special points of equilibria at which a branch may end.</summary>
    public IReadOnlyList<Bifurcation> EquilibriumMarks { get; init; } = [];

    public override PeriodicPointSystem NewSystem(int period) => new EventCycleSystem(this, period);

    public override double DurationOf(double[] u) => Durations(u).Sum();

    /// <summary>The time from each event of a solution to the next.</summary>
    public double[] Durations(double[] u) => [.. Enumerable.Range(0, PeriodOf(u)).Select(k => Math.Exp(u[(k * Dimension) + Problem.Dimension]))];

    public override double ScaleOf(int unknown, double value) =>
        unknown < Problem.Dimension ? base.ScaleOf(unknown, value) : unknown == Problem.Dimension ? LogDurationScale : 1;
}
