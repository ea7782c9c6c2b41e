using System.Numerics;
using System.Runtime.InteropServices;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>
/// Finds the first cycle of a branch that is born at a bifurcation. There one multiplier is exactly 1. The first cycle must
/// be far enough away for that multiplier to have a clear side, and so near that nothing else has happened yet.
/// </summary>
internal sealed class BranchSwitch(CycleSystem system, Corrector corrector)
{
    private const double HopfOffset = 0.02, BranchOffset = 2e-3, LargestOffset = 0.02, Factor = 4;
    private const int MostAttempts = 7, MostRefinements = 2;

    // Bounds on the logarithm of the multiplier that was 1.
    private const double TooNear = 1e-3, TooFar = 0.25;

    // Where that logarithm stays this large as the offset shrinks, it leaves 0 faster than any step could follow.
    private const double Hopeless = 10;

    // A transcritical branch may leave at a shallow angle, which puts its first cycle several offsets from the guess.
    private const double LargestDetour = 10;

    /// <summary>The critical mode of a Hopf point as an orbit, with a size in the model's own units.</summary>
    public static double[] Ellipse(HopfLandmark hopf, double size, double[] mesh) => PiecewiseOrbit.Discretize(
        (time, state) =>
        {
            for (int i = 0; i < state.Length; i++)
                state[i] = hopf.U[i] + (size * (hopf.Form.Mode[i] * Complex.FromPolarCoordinates(1, hopf.Form.Frequency * time)).Real);
        },
        hopf.Form.Mode.Length,
        mesh,
        hopf.Point.Parameters.AsSpan());

    /// <summary>Whether the nearest cycle that was found lies outside the range: the bifurcation is on its edge.</summary>
    public bool LeavesRange { get; private set; }

    /// <summary>The first station and its distance from the bifurcation, or null if no cycle converges.</summary>
    public (Station First, double Offset)? FromHopf(HopfLandmark hopf)
    {
        var (frequency, mode, lyapunov) = hopf.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(MeshMonitor.FewestIntervals, Math.Tau / frequency / MeshMonitor.FewestIntervals);
        double[] origin = Ellipse(hopf, 0, mesh);
        double[] direction = Vectors.Difference(Ellipse(hopf, 1 / mode.Select((value, i) => value.Magnitude / system.Problem.Scales[i]).Max(), mesh), origin);

        // A first cycle on the other side than the Lyapunov coefficient says has already passed a fold.
        return Leave(origin, direction, HopfOffset, fromPoint: true, log => Math.Abs(log) > TooFar || log * lyapunov < 0 ? -1 : 0);
    }

    /// <summary>
    /// At a period doubling the cycle run through twice is at a branch point, and is left like any other. A mesh displaces
    /// that point a little, so it is made finer while the first cycle is missing or could be on the wrong side.
    /// </summary>
    public (Station First, double Offset)? FromCycle(Landmark mark, int side, MeshKeeper mesh)
    {
        var found = FromCycle(mark, side, mesh.Load);
        for (int retries = 0; retries < MostRefinements && mark.Kind == SpecialKind.PD && !LeavesRange && !IsClear(found?.First) && mesh.Tighten(); retries++)
            found = FromCycle(mark, side, mesh.Load) ?? found;
        return found;
    }

    private static bool IsClear(Station? first) => first?.Reading is CycleReading reading && Math.Abs(reading.NearestToOne) is >= TooNear and <= TooFar;

    private (Station First, double Offset)? FromCycle(Landmark mark, int side, double load)
    {
        system.Fit(mark.U);
        var (origin, tangent) = mark.Kind == SpecialKind.PD ? Doubled(mark, load) : (mark.U, mark.Tangent);
        if (corrector.SecondDirection(origin, tangent) is not { } direction)
            return null;
        system.RemoveSliding(direction);
        if (mark.Kind == SpecialKind.PD)
            KeepAntisymmetricPart(direction);
        Vectors.Scale(direction, side);
        return Leave(origin, direction, BranchOffset * system.Amplitude, fromPoint: false, log => Math.Abs(log) > TooFar ? -1 : Math.Abs(log) < TooNear ? 1 : 0);
    }

    /// <summary>Half a period is two lanes. A direction that changes sign under that shift is exactly across the parent branch.</summary>
    private static void KeepAntisymmetricPart(double[] direction)
    {
        foreach (ref Lanes value in MemoryMarshal.Cast<double, Lanes>(direction.AsSpan()))
            value -= Simd.FromNext(Simd.FromNext(value));
        direction[^1] = 0;
    }

    /// <summary>The new branch's mesh is made before doubling, so that its halves are alike and the branch point stays a true one.</summary>
    private (double[] U, double[] Tangent) Doubled(Landmark mark, double load)
    {
        var (u, tangent) = system.Remesh(mark.U, mark.Tangent, system.Monitor.Equidistribute(system.Monitor.IntervalsFor(load)));
        if (!corrector.Converge(u, tangent, Corrector.FineTolerance))
            (u, tangent) = (mark.U, mark.Tangent);
        return system.Remesh(u, tangent, PiecewiseOrbit.EvenPositions(2 * system.AsOrbit(u).Intervals, 1));
    }

    /// <summary>The verdict on a cycle, from its critical multiplier: 0 will do, 1 asks for a longer step and -1 for a shorter one.</summary>
    private (Station First, double Offset)? Leave(double[] origin, double[] direction, double offset, bool fromPoint, Func<double, int> verdict)
    {
        (Station, double)? fallback = null;
        bool shrinking = false;
        for (int attempt = 0; attempt < MostAttempts && !system.Problem.Cancellation.IsCancellationRequested; attempt++)
        {
            system.Fit(origin, fromPoint ? offset : null);
            system.Normalize(direction);
            double[] guess = Vectors.Along(origin, offset, direction);
            int advice = -1;
            if (corrector.Settle([.. guess], direction, Corrector.StepTolerance, patient: true) is { } first
                && system.Distance(first.U, guess) < LargestDetour * offset && !(LeavesRange = !system.Problem.Contains(first.U)))
            {
                double critical = ((CycleReading)first.Reading).NearestToOne;
                if (!fromPoint && attempt > 1 && fallback is not null && Math.Abs(critical) > Hopeless)
                    break;
                advice = verdict(critical);
                if (advice == 0 || (advice > 0 && (shrinking || offset * Factor > LargestOffset)))
                    return (first, offset);
                fallback ??= (first, offset);
            }
            shrinking |= advice < 0;
            offset = advice < 0 ? offset / Factor : offset * Factor;
        }
        return fallback;
    }
}
