using Continuation.Cycles;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What the curves of cycles and of homoclinic orbits share: a fine mesh, budgets, and the ends where an orbit shrinks to a point.</summary>
internal abstract class OrbitCurveFollower : CurveFollower
{
    /// <summary>The amplitudes to try for the first orbit beside a point of codimension 2.</summary>
    protected static readonly double[] SmallAmplitudes = [0.03, 0.008, 0.1, 0.002];

    // Half the load of a one-parameter branch, whose special points are located again on finer meshes. These are not.
    private const double FineLoad = 0.42;

    // A step may take this part off an orbit's amplitude, so it never reaches zero.
    private const double Approach = 0.4;

    // A shrinking orbit has reached a known point if its amplitude is below the first figure, its parameters are within the second
    // of that point's, and its centre is within so many amplitudes. Below the last figure it has vanished, known point or not.
    private const double Small = 0.02, SamePlace = 0.01, CentreReach = 5, Vanishing = 5e-4;

    // Several times what the longest curves tried need.
    private const int MostSteps = 600;

    // The parameters have come to rest if so many steps move them by less than this part of the plane.
    private const int RestingSteps = 15;
    private const double AtRest = 1e-6;

    private readonly OrbitSystem system;
    private readonly IReadOnlyList<Landmark> ends;
    private readonly List<(double[] Parameters, double Period, double Amplitude)> history = [];

    protected OrbitCurveFollower(OrbitSystem system, CurveSeed seed, IReadOnlyList<Landmark> ends)
        : base(system.Problem, system, seed) => (this.system, this.ends, Mesh) = (system, ends, new(system, Corrector, FineLoad));

    protected MeshKeeper Mesh { get; }

    protected override double FirstStep => 0.05 * system.Amplitude;

    /// <summary>The period here over the shortest since the origin.</summary>
    protected double PeriodGrowth => history[^1].Period / history.Min(past => past.Period);

    private double[] Widths => [.. Problem.Ranges.Select(range => range.Width)];

    /// <summary>Fits the system to an orbit. False if it cannot be.</summary>
    protected abstract bool Fit(double[] u);

    /// <summary>The end of the curve at a point of codimension 2 beside the fitted orbit, or null if it cannot end at that kind of point.</summary>
    protected abstract (EndReason Reason, BranchPoint Point)? EndAt(Landmark mark);

    /// <summary>An ending if the fitted orbit is near enough to a limit of its kind. One that is stuck need not be so near.</summary>
    protected abstract Ending? Degenerate(Station station, bool stuck);

    /// <summary>Corrects a rough orbit toward the nearest point of the curve, on meshes made for it.</summary>
    protected Station? Settle(double[] u)
    {
        const int Passes = 3;
        for (int pass = 0; pass < Passes; pass++)
        {
            if (!Fit(u) || Mesh.OverBudget)
                return null;
            u = system.Orbit.Resample(system.Monitor.Equidistribute(system.Monitor.IntervalsFor(Mesh.Load)));
            if (!Fit(u) || !Corrector.Converge(u, null, Corrector.StepTolerance, patient: true))
                return null;
        }
        return system.Examine(u) is { } reading ? Corrector.StationAt(u, Corrector.Axis(u.Length, ^1), reading) : null;
    }

    /// <summary>Corrects an orbit from a normal form at its own amplitude. The centre is the same orbit shrunk to a point.</summary>
    protected bool Grow(double[] u, double[] centre) =>
        Fit(u) && Corrector.Converge(u, Vectors.Difference(u, centre), Corrector.StepTolerance, patient: true) && Problem.Contains(u);

    protected override void Begin(Station start)
    {
        base.Begin(start);
        Fit(start.U);
        history.Clear();
        Remember();
    }

    protected override double LongestStep(Station from)
    {
        double pace = double.Hypot(from.Tangent[^2] / Problem.Ranges[0].ScaleAt(from.U[^2]), from.Tangent[^1] / Problem.Ranges[1].ScaleAt(from.U[^1]));
        return Math.Min(Math.Min(Mesh.LongestStep(from), Approach * system.Amplitude), PlaneStep * system.Norm(from.Tangent) / pace);
    }

    protected override Ending? Arrive(Step step)
    {
        Remember();
        return Shrunk(stuck: false) ?? Degenerate(step.To, stuck: false) ?? Resting(step.To);
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        string where = Problem.Where(tracer.Current.U);
        if (Steps >= MostSteps)
            return new(EndReason.Limit, $"Stopped at {where} after {MostSteps} steps. Narrow the ranges to the part of interest.");
        if (Mesh.OverBudget)
            return new(EndReason.Limit, $"At {where} the orbits need more than {Mesh.IntervalBudget} mesh intervals. Narrow the ranges, or --freeze a slow variable.");
        if (system.Scales.Where((scale, i) => scale > Equilibria.EquilibriumFollower.Unbounded * Problem.Scales[i]).Any())
            return new(EndReason.Limit, $"The orbits grow without bound near {where}; they were followed to a million times the variables' usual size.");
        Mesh.Maintain(tracer);
        return null;
    }

    protected override bool Rescue(Tracer tracer)
    {
        if (!Fit(tracer.Current.U) || !Mesh.Tighten() || !Mesh.Rebuild(tracer))
            return false;
        tracer.Restart(tracer.Current, FirstStep);
        return true;
    }

    protected override Ending Stuck(Station last) => (Fit(last.U) ? Shrunk(stuck: true) ?? Degenerate(last, stuck: true) : null) ?? base.Stuck(last);

    private void Remember() => history.Add(([.. system.Orbit.Parameters], system.Orbit.Period, system.Amplitude));

    private Ending? Shrunk(bool stuck)
    {
        if (system.Amplitude > Small || !(stuck || history[^1].Amplitude < history[^2].Amplitude))
            return null;
        double Distance(Landmark mark) => Vectors.ScaledDistance(mark.Point.Parameters.AsSpan(), system.Orbit.Parameters, Widths);
        foreach (Landmark mark in ends.Where(mark => Distance(mark) < SamePlace && system.Nearness(mark.Point.State.AsSpan(), system.Extent.Mean) < CentreReach).OrderBy(Distance))
        {
            if (EndAt(mark) is var (reason, point))
            {
                Trace.Stops.Add((point, mark));
                return new(reason, Mark: mark);
            }
        }
        return system.Amplitude < Vanishing ? new(Trace.Kind == BranchKind.HomoclinicCurve ? EndReason.Joined : EndReason.Hopf) : null;
    }

    /// <summary>An orbit that takes ever longer at fixed parameters is coming to dwell at an equilibrium.</summary>
    private Ending? Resting(Station station) =>
        history.Count > RestingSteps && history[^1].Period > history[^RestingSteps].Period
        && history.TakeLast(RestingSteps).All(past => Vectors.ScaledDistance(past.Parameters, history[^1].Parameters, Widths) < AtRest)
            ? new(EndReason.Homoclinic, $"At {Problem.Where(station.U)} the parameters come to rest while the orbit takes ever longer: it ends in a loop through one or more equilibria.")
            : null;
}
