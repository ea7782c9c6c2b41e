using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Periodic orbits, with their Floquet multipliers.</summary>
internal sealed class CycleSystem : OrbitSystem
{
    private readonly FloquetAnalysis floquet;

    public CycleSystem(Problem problem)
        : base(problem, new Periodicity()) => floquet = new(Field, StageSolver);

    public override CycleReading? Examine(ReadOnlySpan<double> u) => floquet.Examine(u, Layout, Scales);

    /// <summary>The fitted orbit as a point of a branch.</summary>
    public BranchPoint ToPoint(CycleReading reading, int samplesPerInterval)
    {
        Cycle cycle = Describe(samplesPerInterval);
        return new([.. Orbit.Parameters], [.. Orbit.MeshPoint(0)], reading.ClearlyUnstable)
        {
            Cycle = cycle with { Multipliers = reading.Multipliers, MultiplierError = Math.Max(reading.MeshDefect, reading.LiouvilleDefect) },
        };
    }

    /// <summary>
    /// How much the fitted orbit differs from itself half a period later, relative to its amplitude.
    /// It is zero for a shorter cycle run through twice.
    /// </summary>
    public double Asymmetry()
    {
        const int Samples = 24;
        PiecewiseOrbit.Course course = Orbit.AsCourse();
        var later = new double[Orbit.Dimension];
        double squares = 0;
        for (int k = 0; k < Samples; k++)
        {
            int j = k * Orbit.Intervals / Samples;
            course(Orbit.Times[j] + (Orbit.Period / 2), later);
            for (int i = 0; i < later.Length; i++)
                squares += Math.Pow((later[i] - Orbit.Polynomial(j, i)[0]) / Scales[i], 2);
        }
        return Math.Sqrt(squares / Samples) / Amplitude;
    }
}
