using Continuation.Cycles.Detectors;
using Continuation.Ends;
using Continuation.Identity;
using Continuation.Maps;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// The map of a hybrid model from just after one event to just after the next, whose periodic points are the model's cycles.
/// A point is a state, the logarithm of the time until the next event, and the number of that event's surface. Events are the
/// resets. A cycle that has none is cut where it rises through the first of the jumps that it crosses.
/// </summary>
internal sealed record ReturnMap(Problem Problem) : MapProblem(Problem.Model, Problem)
{
    // A duration may grow by a factor e while the state moves by a quarter of its size.
    private const double LogDurationScale = 4;

    // Every so many points of a branch keeps its time course.
    private const int OrbitEvery = 4;

    public override int Dimension => Problem.Dimension + 2;

    public override double[] Turns { get; } = new double[Problem.Dimension + 2];

    /// <summary>The special points of equilibria at which a branch may end.</summary>
    public IReadOnlyList<Bifurcation> EquilibriumBifurcations { get; init; } = [];

    public override SpecialKind FoldKind => SpecialKind.SNC;

    public override SpecialKind BranchPointKind => SpecialKind.BPC;

    public override SpecialKind CuspKind => SpecialKind.CPC;

    public override bool HasFormulas => false;

    /// <summary>Shooting is costly, so steps are twice as long as a map's.</summary>
    public override double LongestParameterStep => 2 * base.LongestParameterStep;

    public override double LongestStep(int period) => 2 * FixedPointStep;

    public override PeriodicPointSystem NewSystem(int period) => new EventCycleSystem(this, period);

    public override BranchKind KindOf(int period) => BranchKind.Cycle;

    public override Signature NewSignature(int period) => new(Problem, BranchKind.Cycle) { IsOfShooting = true };

    public override Func<TracedBranch, EndRule[]> OwnEndRules(PeriodicPointSystem system) => system.NewEndRules;

    public override StronglyRepelling RepellingLimit(int period) => StronglyRepelling.OfCycles(period);

    /// <summary>A branch ends where it gains or loses an event.</summary>
    public override BranchDefinition AdaptBranch(BranchDefinition definition, PeriodicPointSystem system)
    {
        BranchPoint Describe(ContinuationPoint point, bool withOrbit)
        {
            BranchPoint whole = system.Describe(point);
            return withOrbit ? whole : whole with { Cycle = whole.Cycle! with { Orbit = null } };
        }

        return EndingAtGrazing(definition with { Activity = "cycles with events", Describe = Describe, OrbitEvery = OrbitEvery }, system);
    }

    /// <summary>So does a curve, unless it is one of grazings.</summary>
    public override BranchDefinition AdaptCurve(BranchDefinition definition, MapCurveSystem system)
    {
        BranchDefinition named = definition with { Activity = "curves of cycles with events" };
        return system.Kind == BranchKind.GrazingCurve ? named : EndingAtGrazing(named, system.Points);
    }

    /// <summary>
    /// On a canard a real multiplier leaves the unit circle faster than shooting can resolve. It has no pole while the events
    /// stay the same, so it does cross. The less unstable end of the bracket stands for the bifurcation.
    /// </summary>
    public override Bifurcation? SteepCrossing(PeriodicPointSystem system, Bracket bracket, SpecialKind kind)
    {
        if (Math.Abs(bracket.CountChange) != 1 || kind is not (SpecialKind.PD or SpecialKind.SNC))
            return null;
        ContinuationPoint end = bracket.LessUnstableEnd;
        BranchPoint point = system.Describe(end);
        double error = Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1]) + (system.Accuracy * ((DenseFrame)bracket.Frame).Scales[^1]);
        return new(new(kind, point, error) { Period = point.Cycle!.Period }, end.U, end.Tangent) { Remarks = [CycleDetector.TooSteep] };
    }

    public override double DurationOf(double[] u) => Durations(u).Sum();

    /// <summary>The time from each event of a solution to the next.</summary>
    public double[] Durations(double[] u) => [.. Enumerable.Range(0, PeriodOf(u)).Select(k => Math.Exp(u[(k * Dimension) + Problem.Dimension]))];

    public override double ScaleOf(int unknown, double value) =>
        unknown < Problem.Dimension ? base.ScaleOf(unknown, value) : unknown == Problem.Dimension ? LogDurationScale : 1;

    private static BranchDefinition EndingAtGrazing(BranchDefinition definition, PeriodicPointSystem system) =>
        AtThreshold.AddedTo(definition, point => system.Clearance(point.U));
}
