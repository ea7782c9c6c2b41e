using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>Solves for the equilibrium or the cycle that a simulation seems to have reached.</summary>
/// <param name="problem">The problem.</param>
/// <param name="field">Its equations, which the caller keeps at the parameter value of the moment.</param>
internal sealed class FlowSolver(Problem problem, VectorField field)
{
    // A population is followed to relative accuracy down to this part of its size.
    private const double Extinct = 1e-30;

    // One that stays below this part for a whole period is taken to die out.
    private const double Dying = 1e-12;

    private readonly RootFinder roots = new(field, problem.Scales);
    private readonly EigenvalueBounds eigenvalues = new(field);
    private readonly Thresholds? thresholds = Thresholds.Of(problem);

    /// <summary>The size below which each variable's errors are absolute.</summary>
    public static double[] ErrorScales(Problem problem) =>
        [.. problem.Scales.Select((scale, i) => problem.Populations.Contains(i) ? scale * Extinct : scale)];

    /// <summary>
    /// The same for a lasting motion. The time of the next outbreak depends on the troughs of whatever stays positive,
    /// however deep they are.
    /// </summary>
    public static double[] ErrorScales(Problem problem, Extent extent)
    {
        const double Underflow = 1e-250;

        // A variable with a source keeps no more digits than this of its usual size.
        const double Cancellation = 1e-9;
        bool StaysPositive(int i) => extent.Minimum[i] > -Dynamics.LeastSwing * extent.Swing(i);
        double Part(int i) => problem.Populations.Contains(i) ? Underflow : StaysPositive(i) ? Cancellation : 1;
        return [.. problem.Scales.Select((scale, i) => scale * Part(i))];
    }

    /// <summary>
    /// On a torus that is filled with cycles, a mesh's errors alone pick one, and leave it a multiplier all but 1.
    /// </summary>
    public static bool IsIsolated(ContinuationPoint cycle)
    {
        const double AllButOne = 1e-4;
        return FloquetSpectrum.Of(cycle).Multipliers
            .All(multiplier => Math.Abs(multiplier.LogModulus) + Math.Abs(multiplier.Argument) > AllButOne);
    }

    /// <summary>The equilibrium within a scaled distance of a state, with its stability.</summary>
    public BranchPoint? Equilibrium(double[] state, double parameter, double reach = double.PositiveInfinity)
    {
        if (roots.Find(state) is not { } root || thresholds?.Clearance([.. root, parameter]) < 0)
            return null;
        double[] u = [.. root, parameter];
        double[] sizes = [.. problem.SizesAt(root), problem.Ranges[0].WidthAt(parameter)];
        return Vectors.ScaledDistance(root, state, sizes.AsSpan(..^1)) < reach
            ? eigenvalues.At(u, sizes, () => null)?.ToPoint(u)
            : null;
    }

    /// <summary>The cycle near a collocation vector, if it is isolated and not unstable.</summary>
    public LimitSet? Cycle(double[] guess) => Cycle(guess, new(problem), out _);

    /// <summary>The same, but a known cycle is recognised as soon as it is roughly solved for.</summary>
    /// <param name="guess">The collocation vector.</param>
    /// <param name="known">The known solutions.</param>
    /// <param name="hasSlowPassage">Whether the orbit has a deep slow passage, which may be why there is no answer.</param>
    public LimitSet? Cycle(double[] guess, KnownSolutions known, out bool hasSlowPassage)
    {
        const int SamplesPerInterval = 2;
        LimitSet? recognised = null;
        bool IsKnown(OrbitFrame frame)
        {
            var extent = new Extent(frame.Extent.Minimum, frame.Extent.Maximum);
            if (known.HasRepeat(frame.Orbit.Period, extent))
                recognised = new(AttractorKind.Periodic, frame.Orbit.MeshPoint(0), extent) { IsKnown = true };
            return recognised is not null;
        }

        var branch = new CycleBranch(problem, []);
        ContinuationPoint? cycle = branch.Correct(guess, isUnwanted: IsKnown);
        hasSlowPassage = branch.Passage is { IsDeep: true };
        if (cycle is not { Spectrum.Unstable: 0 } || !IsIsolated(cycle))
            return recognised;
        BranchPoint point = CycleSystem.ToPoint(OrbitFrame.Of(cycle), FloquetSpectrum.Of(cycle), SamplesPerInterval);
        return LimitSet.OfCycle(point, cycle);
    }

    /// <summary>
    /// One turn from a repeat as a collocation vector, on the mesh that an accurate simulation chooses. Null if that fails.
    /// </summary>
    public double[]? Discretize(Repeat repeat, double parameter)
    {
        const double FineTolerance = 1e-6;
        const int StepsPerInterval = 2;
        const int MostSteps = 40_000;
        var fine = new Integrator(field, ErrorScales(problem, repeat.Extent), FineTolerance);

        // A population that is dying out is absent from the cycle, whose multipliers then tell whether it could come back.
        bool IsExtinct(int i) =>
            problem.Populations.Contains(i) && Math.Abs(repeat.Extent.Maximum[i]) < Dying * problem.Scales[i];
        fine.Start(0, [.. repeat.State.Select((value, i) => IsExtinct(i) ? 0 : value)]);
        var record = new StepRecord(fine);
        while (fine.Time < repeat.Period)
        {
            if (record.Steps > MostSteps || problem.Cancellation.IsCancellationRequested || !fine.Step(repeat.Period))
                return null;
            record.Add();
        }

        int intervals = Math.Max(MeshMonitor.FewestIntervals, record.Steps / StepsPerInterval / Simd.Width * Simd.Width);
        double[] mesh = [.. PiecewiseOrbit.EvenPositions(intervals, (double)record.Steps / intervals).Select(record.TimeAt)];
        return PiecewiseOrbit.Discretize(record.StateAt, problem.Dimension, mesh, [parameter]);
    }
}
