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

    // A step may change an orbit by this part of its amplitude, so that never reaches zero, and no narrow turn is cut off.
    private const double Approach = 0.2;

    // A shrinking orbit has reached a known point if its amplitude is below the first figure, its parameters are within the second
    // of that point's, and its centre is within so many amplitudes. Below the last figure it has vanished, known point or not.
    private const double Small = 0.03, SamePlace = 0.01, CentreReach = 5, Vanishing = 5e-4;

    // Rounding grows toward such limits. An orbit that it stops may be this many times further from one.
    private const double StuckReach = 4;

    // Several times what the longest curves tried need.
    private const int MostSteps = 600;

    // A curve of doubled cycles gets this fraction of the usual budget of work.
    private const int DoubledShare = 3;

    // The parameters have come to rest if so many steps move them by less than this part of the plane.
    private const int RestingSteps = 15;
    private const double AtRest = 1e-6, Lengthening = 1.1;

    // Steps this short, relative to the amplitude, only follow the rounding of the multipliers.
    private const double Crawl = 1e-5;

    // An orbit is at a fold when a point of it is this near one, relative to the amplitude, and the parameters agree to the square.
    // Rounding stops a loop at a fixed distance from the fold curve, which leaves a small loop as far from the fold as the last figure.
    private const double AtFold = 0.01, OnFoldCurve = AtFold * AtFold, NearFold = 0.25;

    // A curve may run beside a fold curve for long. It ends there only if its slowest rate is to vanish within this part of the plane.
    private const double LastStretch = 1e-3;

    private readonly OrbitSystem system;
    private readonly FoldSystem fold;
    private readonly IReadOnlyList<Landmark> ends;
    private readonly List<(double[] Parameters, double Period, double Amplitude)> history = [];
    private readonly Decline slowestRate;
    private int crawlingSteps;
    private long workAtStart;

    protected OrbitCurveFollower(OrbitSystem system, CurveSeed seed, IReadOnlyList<Landmark> ends)
        : base(system.Problem, system, seed) => (this.system, this.ends, fold, slowestRate, Mesh) = (system, ends, new(Problem), new(Problem), new(system, Corrector, FineLoad));

    protected MeshKeeper Mesh { get; }

    protected override double FirstStep => 0.05 * system.Amplitude;

    /// <summary>The period here over the shortest since the origin.</summary>
    protected double PeriodGrowth => history[^1].Period / history.Min(past => past.Period);

    /// <summary>Whether the last steps have changed the orbit but not the parameters.</summary>
    private bool IsAtRest => history.Count > RestingSteps && history.TakeLast(RestingSteps).All(past => FromHere(past.Parameters) < AtRest);

    private double[] Widths => [.. Problem.Ranges.Select(range => range.Width)];

    /// <summary>Fits the system to an orbit. False if it cannot be.</summary>
    protected abstract bool Fit(double[] u);

    /// <summary>The end of the curve at a point of codimension 2 beside the fitted orbit, or null if it cannot end at that kind of point.</summary>
    protected abstract (EndReason Reason, BranchPoint Point)? EndAt(Landmark mark);

    /// <summary>An ending if the fitted orbit is near enough to a limit of its kind. One that is stuck need not be so near.</summary>
    protected abstract Ending? Degenerate(Station station, bool stuck);

    /// <summary>A rate of the fitted orbit that vanishes where the curve ends on a fold curve.</summary>
    protected abstract double SlowestRate(Station station);

    /// <summary>Whether the fitted orbit's growing duration is spent at an equilibrium on its way.</summary>
    protected virtual bool Lingers() => true;

    /// <summary>Asks for a finer mesh if the station just computed needs one, and says whether it did.</summary>
    protected virtual bool Refine(Station station) => false;

    /// <summary>Corrects a rough orbit toward the nearest point of the curve, on meshes made for it.</summary>
    protected Station? Settle(double[] u)
    {
        const int LeastPasses = 2, MostPasses = 9;
        Station? station = null;
        for (int pass = 0; pass < MostPasses && (pass < LeastPasses || Refine(station!)); pass++)
        {
            if (!Fit(u) || Mesh.OverBudget)
                return null;
            u = system.Orbit.Resample(system.Monitor.Equidistribute(system.Monitor.IntervalsFor(Mesh.Load)));
            if (!Fit(u) || !Corrector.Converge(u, null, Corrector.StepTolerance, patient: true) || system.Examine(u) is not { } reading)
                return null;
            station = Corrector.StationAt(u, Corrector.Axis(u.Length, ^1), reading);
        }
        return station;
    }

    /// <summary>Corrects an orbit from a normal form at its own amplitude. The centre is the same orbit shrunk to a point.</summary>
    protected bool Grow(double[] u, double[] centre) =>
        Fit(u) && Corrector.Converge(u, Vectors.Difference(u, centre), Corrector.StepTolerance, patient: true) && Problem.Contains(u);

    /// <summary>An ending if a point of the fitted orbit is all but an equilibrium with a zero eigenvalue, and the curve ends or sticks there.</summary>
    protected Ending? AtZeroEigenvalue(double[] state, bool stuck, string atFold)
    {
        bool arrives = slowestRate.RemainingWay < (stuck ? StuckReach : 1) * LastStretch;
        if (!(arrives || stuck) || fold.Across([.. state, .. system.Orbit.Parameters]) is not { } u
            || !(system.Nearness(u, state) < (stuck ? NearFold : AtFold) && FromHere(u.AsSpan(^2)) < (stuck ? StuckReach * StuckReach : 1) * OnFoldCurve))
        {
            return null;
        }
        string where = Problem.Where(system.Orbit.U);
        bool unfolds = fold.Unfolds(u);
        return arrives && unfolds ? new(EndReason.Snic, $"Near {where} {atFold}")
            : stuck ? new(EndReason.Limit, $"At {where} the orbit is too near a {(unfolds ? "fold" : "branch point")} of equilibria to be followed. The curve may go on beside the curve of those.")
            : null;
    }

    protected override void Begin(Station start)
    {
        base.Begin(start);
        Fit(start.U);
        history.Clear();
        slowestRate.Clear();
        (crawlingSteps, workAtStart) = (0, system.Work);
        Remember(start);
    }

    protected override double LongestStep(Station from)
    {
        double pace = double.Hypot(from.Tangent[^2] / Problem.Ranges[0].ScaleAt(from.U[^2]), from.Tangent[^1] / Problem.Ranges[1].ScaleAt(from.U[^1]));
        return Math.Min(Math.Min(Mesh.LongestStep(from), Approach * system.Amplitude), PlaneStep * system.Norm(from.Tangent) / pace);
    }

    protected override Ending? Arrive(Step step)
    {
        Remember(step.To);
        crawlingSteps = system.Distance(step.From.U, step.To.U) < Crawl * system.Amplitude ? crawlingSteps + 1 : 0;
        return crawlingSteps == RestingSteps ? Stuck(step.To) : Shrunk(stuck: false) ?? Degenerate(step.To, stuck: false) ?? Resting(step.To);
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        string where = Problem.Where(tracer.Current.U);
        if (Steps >= MostSteps && IsAtRest)
            return new(EndReason.Limit, $"Stopped at {where} after {MostSteps} steps. The orbit still changes but the parameters do not, as in a canard; the curve may go on from this place.");
        if (Steps >= MostSteps)
            return new(EndReason.Limit, $"Stopped at {where} after {MostSteps} steps. Narrow the ranges to the part of interest.");
        if (system.Work - workAtStart > CycleBudget.WorkPerBranch(Problem) / (Seed.Doublings == 0 ? 1 : DoubledShare))
            return new(EndReason.Limit, $"Stopped at {where}, when the curve's budget of work was spent. Narrow the ranges to the part of interest.");
        if (Mesh.OverBudget)
            return new(EndReason.Limit, $"At {where} the orbits need more than {Mesh.IntervalBudget} mesh intervals. Narrow the ranges, or --freeze a slow variable.");
        if (system.Scales.Where((scale, i) => scale > Equilibria.EquilibriumFollower.Unbounded * Problem.Scales[i]).Any())
            return new(EndReason.Limit, $"The orbits grow without bound near {where}; they were followed to a million times the variables' usual size.");
        if (!Refine(tracer.Current) || !Mesh.Rebuild(tracer))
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

    private void Remember(Station station)
    {
        history.Add(([.. system.Orbit.Parameters], system.Orbit.Period, system.Amplitude));
        slowestRate.Add(station.U, SlowestRate(station));
    }

    /// <summary>The distance from the fitted orbit's parameters, as a part of the plane.</summary>
    private double FromHere(ReadOnlySpan<double> parameters) => Vectors.ScaledDistance(parameters, system.Orbit.Parameters, Widths);

    /// <summary>Whether the last clear change of amplitude was a fall. An orbit that sticks as it grows is leaving a point, however near it still is.</summary>
    private bool IsShrinking()
    {
        const double ClearChange = 0.1;
        return history[Math.Max(0, history.FindLastIndex(past => Math.Abs(Math.Log(past.Amplitude / system.Amplitude)) > ClearChange))].Amplitude >= history[^1].Amplitude;
    }

    private Ending? Shrunk(bool stuck)
    {
        if (stuck ? !IsShrinking() : system.Amplitude > Math.Min(Small, history[^2].Amplitude))
            return null;

        // Where the next term of the normal form is faint too, rounding stops an orbit that is not yet small, but with its parameters all but there.
        double reach = system.Amplitude > StuckReach * Small ? LastStretch : SamePlace;
        double Distance(Landmark mark) => FromHere(mark.Point.Parameters.AsSpan());
        foreach (Landmark mark in ends.Where(mark => Distance(mark) < reach && system.Nearness(mark.Point.State.AsSpan(), system.Extent.Mean) < CentreReach).OrderBy(Distance))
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
        IsAtRest && history[^1].Period > Lengthening * history[^RestingSteps].Period && Lingers()
            ? new(EndReason.Homoclinic, $"At {Problem.Where(station.U)} the parameters come to rest while the orbit takes ever longer: it ends in a loop through one or more equilibria.")
            : null;
}
