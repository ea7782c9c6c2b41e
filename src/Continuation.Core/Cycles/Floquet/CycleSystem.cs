using Continuation.Cycles.Collocation;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>Periodic orbits, with their Floquet multipliers.</summary>
internal class CycleSystem : CollocationSystem
{
    // A change of scale that alters every rounding, and nothing else.
    private const double Perturbation = 1e-9;

    private readonly IFloquetAnalysis floquet;

    public CycleSystem(Problem problem)
        : base(problem, new Periodicity()) =>
        floquet = CollocationScheme.IsLarge(problem.Dimension) ? new LeadingMultipliers(Field, StageSolver)
            : new FloquetAnalysis(Field, StageSolver, fastModesAreSpurious: problem.Formulation?.Delays is not null);

    /// <summary>A cycle as a result, sampled so many times in each interval. So many of its multipliers are critical, and do not count.</summary>
    public static BranchPoint ToPoint(OrbitFrame frame, FloquetSpectrum spectrum, int samplesPerInterval, int critical = 0)
    {
        Cycle cycle = frame.Describe(samplesPerInterval) with { Multipliers = spectrum.Multipliers, MultiplierError = spectrum.Error };
        if (critical == 0)
            cycle = cycle with { Error = Math.Max(cycle.Error, Math.Min(spectrum.PeriodError, 1)) };
        IEnumerable<double> state = frame.Orbit.MeshPoint(0).Select((value, i) => frame.Problem.Logged.Contains(i) ? Math.Exp(value) : value);
        IEnumerable<Mode> modes = critical == 0 ? spectrum.Bounds : new Spectrum(spectrum.Bounds, []).Without(critical);
        return Mode.WithStability(new([.. frame.Orbit.Parameters], [.. state], 0) { Cycle = cycle }, modes);
    }

    public static BranchPoint Describe(ContinuationPoint point, bool withOrbit) =>
        ToPoint(OrbitFrame.Of(point), FloquetSpectrum.Of(point), withOrbit ? 1 : 0);

    public override OrbitFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) =>
        new(Problem, u) { Symmetry = (near as OrbitFrame)?.Symmetry };

    public override FloquetSpectrum? Examine(double[] u, Frame frame)
    {
        var orbit = (OrbitFrame)frame;
        if (floquet.Examine(u, orbit, orbit.Scales) is not { } spectrum)
            return null;
        var (period, offBranch) = Problem.Ranges.Length == 1 ? AmplifiedErrors(orbit) : default;
        return spectrum with { PeriodError = period, BranchError = offBranch };
    }

    /// <summary>Whether rounding decides a point's orientation, as where two canards on one orbit make the system singular to working precision.</summary>
    public bool HasNoisyOrientation(ContinuationPoint point, OrbitFrame frame)
    {
        // Near a true branch point the corrector's tolerance moves the logarithm by far less.
        const double MostNoise = 0.1;
        var perturbed = new OrbitFrame(Problem, Vectors.Times(1 + Perturbation, frame.U));
        return !Linearize(point.U, perturbed) || !(Math.Abs(Kernel(new double[point.U.Length]).Log - point.Orientation.Log) < MostNoise);
    }

    /// <summary>A point's spectrum, with bounds that also cover what rounding alone does to it.</summary>
    public FloquetSpectrum WithRounding(ContinuationPoint point, OrbitFrame frame)
    {
        double[] perturbed = [.. frame.Scales.Select((scale, i) => scale * (1 + (Perturbation * (i + 1))))];
        return FloquetSpectrum.Of(point).ComparedWith(floquet.Examine(point.U, frame, perturbed));
    }

    /// <summary>For a small perturbation of the orbit last examined, on the same mesh.</summary>
    protected FloquetSpectrum? ExamineBeside(double[] u, OrbitFrame frame) => floquet.ExamineBeside(u, frame);

    /// <summary>
    /// In two parameters the cycles form a surface. Writes an orthonormal basis of its tangent plane, from the last Jacobian, and
    /// returns the determinant that goes with the first vector.
    /// </summary>
    protected SignedLog TangentPlane(OrbitFrame frame, double[] first, double[] second)
    {
        SignedLog determinant = base.Kernel(first);
        Kernel(second, 1);
        frame.Symmetry?.Symmetrize(second, frame.Layout, isChange: true);
        Vectors.AddScaled(second, -frame.Inner(second, first), first);
        frame.Normalize(second);
        return determinant;
    }
}
