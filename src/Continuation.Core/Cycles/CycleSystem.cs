using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Periodic orbits, with their Floquet multipliers.</summary>
internal class CycleSystem : OrbitSystem
{
    // A cycle that repeats within itself to this part of its amplitude is a shorter one. Simulation finds at most so many turns of it.
    private const double Repeats = 1e-3;
    private const int MostTurns = 32;

    // A change of scale that alters every rounding, and nothing else.
    private const double Jitter = 1e-9;

    private readonly FloquetAnalysis floquet;

    public CycleSystem(Problem problem)
        : base(problem, new Periodicity()) => floquet = new(Field, StageSolver);

    public override long Work => base.Work + floquet.Work;

    public override CycleReading? Examine(ReadOnlySpan<double> u) => floquet.Examine(u, Layout, Scales);

    /// <summary>
    /// How far rounding alone moves the multipliers that decide stability. An orbit that damps a mode below the rounding
    /// of the others, and then amplifies what is left, has a multiplier of noise on every mesh.
    /// The system must be fitted as it was when the station was read.
    /// </summary>
    public double RoundingDefect(Station station)
    {
        double[] jittered = [.. Scales.Select((scale, i) => scale * (1 + (Jitter * (i + 1))))];
        return floquet.Examine(station.U, Layout, jittered)?.DistanceTo((CycleReading)station.Reading) ?? double.PositiveInfinity;
    }

    /// <summary>The fitted orbit as a point of a branch.</summary>
    public BranchPoint ToPoint(CycleReading reading, int samplesPerInterval, double roundingDefect = 0)
    {
        Cycle cycle = Describe(samplesPerInterval);
        return new([.. Orbit.Parameters], [.. Orbit.MeshPoint(0)], double.IsFinite(reading.Noise) ? reading.ClearlyUnstable : reading.Unstable)
        {
            Cycle = cycle with { Multipliers = reading.Multipliers, MultiplierError = Math.Max(Math.Max(reading.MeshDefect, reading.LiouvilleDefect), roundingDefect) },
        };
    }

    /// <summary>Corrects a rough cycle at its own parameter value, and cuts it to its least period. Leaves the system fitted to it.</summary>
    public Station? Settle(double[] guess, MeshKeeper mesh)
    {
        if (mesh.Settle(guess) is not { } station)
            return null;
        int turns = Enumerable.Range(2, MostTurns - 1).LastOrDefault(parts => Asymmetry(parts) < Repeats);
        return turns == 0 ? station : mesh.Settle(FirstPart(turns));
    }

    /// <summary>The first of so many equal parts of the fitted orbit, as a guess for a cycle.</summary>
    public double[] FirstPart(int parts)
    {
        double end = Orbit.Period / parts;
        int last = Array.FindIndex(Orbit.Times, time => time > end) - 1;
        double position = last + ((end - Orbit.Times[last]) / Orbit.Durations[last]);
        int intervals = Math.Max(MeshMonitor.FewestIntervals, ((last / Simd.Width) + 1) * Simd.Width);
        return Orbit.Resample(PiecewiseOrbit.EvenPositions(intervals, position / intervals));
    }

    /// <summary>How much the fitted orbit differs from itself a part of the period later; see <see cref="OrbitGraph"/>.</summary>
    public double Asymmetry(int parts = 2) => new OrbitGraph(Orbit, Scales, Amplitude, parts).Asymmetry();
}
