using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Keeps the mesh fit for the orbit as a branch is followed. Its points slide with the orbit, so it is rebuilt only now and then.</summary>
/// <param name="system">The system whose mesh it is.</param>
/// <param name="corrector">The corrector of the branch, whose system may extend that one.</param>
/// <param name="usualLoad">The load of an interval, unless the mesh has been tightened.</param>
internal sealed class MeshKeeper(OrbitSystem system, Corrector corrector, double usualLoad = OrbitSystem.UsualLoad)
{
    // A mesh is rebuilt when an interval carries this much more than intended, or when far fewer intervals would do.
    private const double Overload = 1.3, Surplus = 1.4;

    // Each tightening gives half as many intervals again, and 25 times the accuracy.
    private const double Tightening = 1.5, LightestLoad = 0.2;

    // A new mesh may not fit as estimated; it is then given some steps before it is judged again.
    private const int StepsBetweenRebuilds = 2;

    // No step changes an interval's duration by more than a factor e to this power.
    private const double LargestStretch = 0.5;

    // A step may change an orbit by this part of its amplitude; a small one may double, up to the second figure.
    private const double RelativeStep = 0.3, SmallOrbitStep = 0.15;

    // The solver's storage is about 100 n² bytes an interval; these bounds keep it near 400 MB at most.
    private const int MostIntervals = 12_000, MostEntries = 4_000_000;

    // A guess that Newton's method has shrunk below this was a slow spiral into an equilibrium.
    private const double LeastAmplitude = 1e-5;

    // Errors in scaled variables. With the second, a solution on the mesh need not be near any true cycle.
    private const double PoorError = 1e-5, UselessError = 1e-3;

    private readonly double heaviestLoad = usualLoad;
    private int stepsSinceRebuild = StepsBetweenRebuilds;

    public double Load { get; private set; } = usualLoad;

    public int IntervalBudget => Math.Clamp(MostEntries / (system.Problem.Dimension * system.Problem.Dimension), 40, MostIntervals);

    public bool OverBudget => system.Monitor.IntervalsFor(Load) > IntervalBudget;

    /// <summary>Asks for a finer mesh from now on. False if it is as fine as it gets.</summary>
    public bool Tighten(double lightestLoad = LightestLoad)
    {
        if (Load / Tightening < lightestLoad || system.Monitor.IntervalsFor(Load / Tightening) > IntervalBudget)
            return false;
        (Load, stepsSinceRebuild) = (Load / Tightening, StepsBetweenRebuilds);
        return true;
    }

    public void Relax() => Load = Math.Min(heaviestLoad, Load * Math.Sqrt(Math.Sqrt(Tightening)));

    public double LongestStep(Station from)
    {
        double fastest = 0;
        for (int group = 0; group < system.Layout.Groups; group++)
            fastest = Math.Max(fastest, Simd.Largest(Vector256.Abs(system.Layout.LogDurations(from.Tangent, group))));
        double byAmplitude = Math.Max(RelativeStep * system.Amplitude, Math.Min(system.Amplitude, SmallOrbitStep));
        return Math.Min(byAmplitude, LargestStretch * system.Norm(from.Tangent) / fastest);
    }

    /// <summary>Rebuilds the mesh if need be. False if that failed and the old one is useless. The system must be fitted to the tracer's current station.</summary>
    public bool Maintain(Tracer tracer)
    {
        MeshMonitor monitor = system.Monitor;
        bool unfit = monitor.HeaviestLoad > Overload * Load || Surplus * monitor.IntervalsFor(Load) < system.Orbit.Intervals;
        return ++stepsSinceRebuild < StepsBetweenRebuilds || !unfit || Rebuild(tracer) || monitor.Error < UselessError;
    }

    /// <summary>Moves the tracer to a new mesh. Its reading is kept, so that no crossing is lost or met twice.</summary>
    public bool Rebuild(Tracer tracer, int? intervals = null)
    {
        Station old = tracer.Current;
        double[] positions = system.Monitor.Equidistribute(intervals ?? system.Monitor.IntervalsFor(Load));

        // From a poor mesh the way to the new solution is long. From a good one, slow convergence leads to some other solution.
        bool poor = system.Monitor.Error > PoorError;
        var (u, heading) = system.Remesh(old.U, old.Tangent, positions);
        stepsSinceRebuild = 0;
        if (!corrector.Converge(u, heading, Corrector.StepTolerance, patient: poor) || (poor && IsUseless(u)))
        {
            system.Fit(old.U);
            return false;
        }
        tracer.Replace(corrector.StationAt(u, heading, old.Reading), tracer.Previous is null ? null : system.AsOrbit(tracer.Previous).Resample(positions));
        return true;
    }

    /// <summary>Corrects a rough orbit at its own parameter value, improving the mesh as it goes. Leaves the system fitted to the result.</summary>
    public Station? Settle(double[] guess)
    {
        const int Passes = 3;
        double[] u = guess;
        for (int pass = 0; pass < Passes; pass++)
        {
            system.Fit(u);
            if (!corrector.Converge(u, Corrector.Axis(u.Length, ^1), Corrector.StepTolerance, patient: true))
                return null;
            system.Fit(u);
            if (!(system.Amplitude > LeastAmplitude) || OverBudget)
                return null;
            if (pass < Passes - 1)
                u = system.Orbit.Resample(system.Monitor.Equidistribute(system.Monitor.IntervalsFor(Load)));
        }
        return corrector.Settle(u, Corrector.Axis(u.Length, ^1), Corrector.FineTolerance);
    }

    private bool IsUseless(double[] u)
    {
        system.Fit(u);
        return !(system.Monitor.Error < UselessError);
    }
}
