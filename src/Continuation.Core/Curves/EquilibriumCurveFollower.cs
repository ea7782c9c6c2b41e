using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Follows one curve of folds or of Hopf points.</summary>
internal sealed class EquilibriumCurveFollower : CurveFollower
{
    // A curve that issues from a point of codimension 2 is entered this far beside it, and then meets it as it would any other.
    private const double Beside = 1e-3;

    // Where two curves cross, Newton's method is singular, and rounding may separate the sign changes that belong together.
    private const double SingularBracket = 1e-4;

    // A test that heads for zero may overshoot it by half the way there, so that a close pair of zeros is not stepped over.
    private const double Overshoot = 1.5, ShortestApproach = 1e-4;

    // Unless the orientation heads for zero too, within so many times the distance: a singular point is best passed in one stride.
    private const double SameZero = 4;

    // A curve that sticks at a singular point goes on if it is found again this far ahead, within a part of that from the tangent.
    private const double Hop = 0.005, LargestDetour = 0.2;

    // Far from its typical size a variable may change by more in a step: there is nothing to draw out there.
    private const double FarAway = 30, FarStep = 0.3;

    // Equilibria that grow without bound become ever harder to follow, and are left when the parameters have only this part of the plane to go.
    private const double LastStretch = 1e-4;

    private readonly ExtendedSystem system;
    private readonly CodimensionTwo points;
    private readonly Decline inverseSize;
    private double approach;

    public EquilibriumCurveFollower(ExtendedSystem system, CurveSeed seed)
        : base(system.Problem, system, seed) => (this.system, points, inverseSize) = (system, new(system, Corrector), new(Problem));

    protected override string Activity => system is HopfSystem ? "Hopf curves" : "fold curves";

    protected override double FirstStep => Beside / 3;

    protected override Station? Start()
    {
        double[] u = [.. Seed.Point.State, .. system is HopfSystem ? [Seed.Frequency * Seed.Frequency] : Array.Empty<double>(), .. Seed.Point.Parameters];
        system.Renew(u);
        if (!Corrector.Converge(u, null, Corrector.FineTolerance, patient: true) || system.Examine(u) is not { } reading || (system is FoldSystem fold && !fold.Unfolds(u)))
            return null;
        Station start = Corrector.StationAt(u, Corrector.Axis(u.Length, Problem.Dimension), reading);
        return Seed.IsCodimensionTwo ? Corrector.Settle(Vectors.Along(u, Beside, start.Tangent), start.Tangent, Corrector.FineTolerance) is { } beside ? Renewed(beside) : null : Renewed(start);
    }

    protected override BranchPoint Describe(Station station, bool withOrbit) => ((CurveReading)station.Reading).ToPoint(station.U);

    protected override void Begin(Station start)
    {
        base.Begin(start);
        approach = double.PositiveInfinity;
        inverseSize.Clear();
        system.Renew(start.U);
    }

    protected override double LongestStep(Station from) => Math.Min(approach, IsRemote(from) ? FarStep : PlaneStep);

    protected override bool IsRemote(Station station) => Size(station) > FarAway;

    protected override double Resolution(Crossing crossing, double stepLength) => crossing.Reorients ? SingularBracket : CodimensionTwo.Bracket;

    protected override Ending? Record(Crossing crossing)
    {
        foreach (Landmark mark in points.At(crossing))
        {
            Trace.Add(mark);

            // Beyond lie neutral saddles, which are no bifurcation.
            if (mark.Kind == SpecialKind.BT && system is HopfSystem)
                return new(EndReason.Joined, Mark: mark);
        }
        return null;
    }

    protected override Ending? Arrive(Step step)
    {
        double length = system.Distance(step.From.U, step.To.U);
        double toSingularity = SignedLog.ZeroBetween(step.From.Orientation, step.To.Orientation) - 1;
        approach = step.From.Reading.Tests.Zip(step.To.Reading.Tests, (before, now) => SignedLog.ZeroBetween(before, now) - 1)
            .Where(toZero => toZero > 0 && !(toSingularity > 0 && toSingularity < SameZero * toZero))
            .Select(toZero => Math.Max(ShortestApproach, Overshoot * length * toZero)).Append(double.PositiveInfinity).Min();
        inverseSize.Add(step.To.U, 1 / Size(step.To));
        return Size(step.To) < EquilibriumFollower.Unbounded && !(IsRemote(step.To) && inverseSize.RemainingWay < LastStretch) ? null
            : new(EndReason.Limit, $"The equilibria run off to infinity near {Problem.Where(step.To.U)}; they were followed to {Size(step.To):F0} times their usual size.");
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        if (Renewed(tracer.Current) is not { } current)
            return Stuck(tracer.Current);
        tracer.Replace(current, tracer.Previous);
        return null;
    }

    protected override bool Rescue(Tracer tracer)
    {
        Station last = tracer.Current;
        double[] guess = Vectors.Along(last.U, Hop, last.Tangent);
        if (Corrector.Settle([.. guess], last.Tangent, Corrector.StepTolerance) is not { } landed || system.Distance(landed.U, guess) > LargestDetour * Hop
            || !Problem.Contains(landed.U) || (system is HopfSystem && landed.U[Problem.Dimension] <= 0) || Renewed(landed) is not { } next)
        {
            return false;
        }
        if (next.Reading.Unstable != last.Reading.Unstable)
            Warn("hop", $"Stability changes near {Problem.Where(last.U)}, at a singular point of the curve that is not listed.");
        Trace.Add(Describe(next, withOrbit: false));
        tracer.Restart(next, Hop);
        approach = double.PositiveInfinity;
        return true;
    }

    private double Size(Station station) => Problem.Scales.Select((scale, i) => Math.Abs(station.U[i]) / scale).Max();

    /// <summary>The same station, as the system sees it with new borders.</summary>
    private Station? Renewed(Station station)
    {
        system.Renew(station.U);
        if (!system.Linearize(station.U) || system.Examine(station.U) is not { } reading)
            return null;
        var tangent = new double[station.U.Length];
        SignedLog orientation = system.Kernel(tangent);
        var renewed = new Station(station.U, tangent, orientation, reading);
        return system.Inner(tangent, station.Tangent) < 0 ? renewed.Reversed() : renewed;
    }
}
