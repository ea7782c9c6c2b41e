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
    // The first distance tried from a Hopf point, in scaled variables; no first cycle is further from its bifurcation.
    private const double LargestOffset = 0.02;

    // The first distance tried from a cycle, as a part of its amplitude.
    private const double BranchOffset = 2e-3;

    // The offset grows or shrinks by this factor from one attempt to the next.
    private const double OffsetRatio = 4;

    // The logarithm of the multiplier that was 1 should be between these.
    private const double TooNear = 1e-3, TooFar = 0.25;

    // Where that logarithm stays this large as the offset shrinks, it leaves 0 faster than any step could follow.
    private const double TooSteep = 10;

    // A first cycle within so many offsets of the guess is on the new branch.
    private const double SafeDistance = 10;

    // On a line from the bifurcation the tangent's slope is the chord's, and on the parent's parabola twice that.
    private const double StraightSlope = 1.4;

    private const int MostAttempts = 7, MostRefinements = 2;

    /// <summary>What a first cycle's critical multiplier says of its offset.</summary>
    private enum Verdict
    {
        Good,
        TooShort,
        TooLong,
    }

    /// <summary>Whether the nearest cycle that was found lies outside the range: the bifurcation is on its edge.</summary>
    public bool LeavesRange { get; private set; }

    /// <summary>The critical mode of a Hopf point as an orbit, with a size in the model's own units.</summary>
    public static double[] Ellipse(HopfPoint hopf, double size, double[] mesh) => PiecewiseOrbit.Discretize(
        (time, state) =>
        {
            for (int i = 0; i < state.Length; i++)
                state[i] = hopf.U[i] + (size * (hopf.Form.Mode[i] * Complex.FromPolarCoordinates(1, hopf.Form.Frequency * time)).Real);
        },
        hopf.Form.Mode.Length,
        mesh,
        hopf.Point.Parameters.AsSpan());

    /// <summary>Whether a first cycle's critical multiplier is clearly on the other side than the Lyapunov coefficient says.</summary>
    public static bool IsPastFold(HopfPoint hopf, ContinuationPoint first)
    {
        double log = FloquetSpectrum.Of(first).NearestToOne;
        return first.Spectrum.IsClear && double.IsFinite(log) && log * hopf.Form.FirstLyapunov < 0;
    }

    /// <summary>The first cycle and its distance from the bifurcation, or null if none converges.</summary>
    public (ContinuationPoint First, double Offset)? FromHopf(HopfPoint hopf)
    {
        var (frequency, mode, lyapunov) = hopf.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(MeshMonitor.FewestIntervals, Math.Tau / frequency / MeshMonitor.FewestIntervals);
        double[] origin = Ellipse(hopf, 0, mesh);
        double size = 1 / mode.Select((value, i) => value.Magnitude / system.Problem.Scales[i]).Max();

        // A first cycle on the other side than the Lyapunov coefficient says has already passed a fold.
        Verdict Judge(double log) => Math.Abs(log) > TooFar || log * lyapunov < 0 ? Verdict.TooLong : Verdict.Good;
        double[] direction = Vectors.Difference(Ellipse(hopf, size, mesh), origin);
        return FindFirst(offset => new(system.Problem, origin, offset), direction, LargestOffset, Judge, givesUpIfSteep: false);
    }

    /// <summary>
    /// At a period doubling the cycle run through twice is at a branch point, and is left like any other. A mesh displaces
    /// that point a little, so it is made finer while the first cycle is missing or could be on the wrong side.
    /// </summary>
    public (ContinuationPoint First, double Offset)? FromCycle(Bifurcation bifurcation, int side, MeshController mesh)
    {
        OrbitFrame frame = system.FrameAt(bifurcation.U);
        var found = FromCycle(bifurcation, frame, side, mesh);
        for (int retries = 0; retries < MostRefinements && bifurcation.Kind == SpecialKind.PD; retries++)
        {
            if (LeavesRange || IsClear(found?.First) || !mesh.Tighten(frame))
                break;
            found = FromCycle(bifurcation, frame, side, mesh) ?? found;
        }
        return found;
    }

    private static bool IsClear(ContinuationPoint? first) =>
        first is not null && Math.Abs(FloquetSpectrum.Of(first).NearestToOne) is >= TooNear and <= TooFar;

    /// <summary>
    /// A transcritical branch may leave at so shallow an angle that the corrector must go far, and could reach the parent instead.
    /// The slope tells the two apart.
    /// </summary>
    private static bool IsOnNewBranch(ContinuationPoint first, OrbitFrame origin, double[] direction, double offset)
    {
        double distance = origin.Distance(first.U, origin.U);
        return distance < SafeDistance * offset
            || (distance < origin.Amplitude / 4 && origin.Inner(first.Tangent, direction) < StraightSlope * offset / distance);
    }

    /// <summary>Half a period is two lanes. A direction that changes sign under that shift is exactly across the parent branch.</summary>
    private static void KeepAntisymmetricPart(double[] direction)
    {
        foreach (ref Lanes value in MemoryMarshal.Cast<double, Lanes>(direction.AsSpan()))
            value -= Simd.SwapHalves(value);
        direction[^1] = 0;
    }

    private (ContinuationPoint First, double Offset)? FromCycle(Bifurcation bifurcation, OrbitFrame parent, int side, MeshController mesh)
    {
        var (frame, tangent) = bifurcation.Kind == SpecialKind.PD ? Doubled(parent, bifurcation.Tangent, mesh) : (parent, bifurcation.Tangent);
        if (corrector.SecondDirection(frame.U, frame, tangent) is not { } direction)
            return null;
        system.RemoveSliding(direction);
        if (bifurcation.Kind == SpecialKind.PD)
            KeepAntisymmetricPart(direction);
        Vectors.Scale(direction, side);
        static Verdict Judge(double log) =>
            Math.Abs(log) > TooFar ? Verdict.TooLong : Math.Abs(log) < TooNear ? Verdict.TooShort : Verdict.Good;
        return FindFirst(_ => frame, direction, BranchOffset * frame.Amplitude, Judge, givesUpIfSteep: true);
    }

    /// <summary>The new branch's mesh is made before doubling, so that its halves are alike and the branch point stays a true one.</summary>
    private (OrbitFrame Frame, double[] Tangent) Doubled(OrbitFrame parent, double[] tangent, MeshController mesh)
    {
        var (remeshed, heading) = system.Remesh(parent, tangent, mesh.MeshFor(parent))!.Value;
        if (corrector.Solve(remeshed.U, remeshed, heading, Corrector.FineTolerance) is { } solution)
            (parent, tangent) = (system.FrameAt(solution.U), heading);
        return system.Remesh(parent, tangent, PiecewiseOrbit.EvenPositions(2 * parent.Layout.Intervals, 1))!.Value;
    }

    /// <summary>Tries offsets along a direction until the verdict on the logarithm of the critical multiplier is good.</summary>
    private (ContinuationPoint First, double Offset)? FindFirst(
        Func<double, OrbitFrame> originFor, double[] direction, double offset, Func<double, Verdict> judge, bool givesUpIfSteep)
    {
        (ContinuationPoint, double)? fallback = null;
        bool shrinking = false;
        for (int attempt = 0; attempt < MostAttempts && !system.Problem.Cancellation.IsCancellationRequested; attempt++)
        {
            OrbitFrame frame = originFor(offset);
            frame.Normalize(direction);
            double[] guess = Vectors.Along(frame.U, offset, direction);
            Verdict verdict = Verdict.TooLong;
            ContinuationPoint? first = corrector.Correct(guess, frame, direction, Corrector.StepTolerance, lenient: true);
            if (first is not null && IsOnNewBranch(first, frame, direction, offset))
                LeavesRange = !system.Problem.Contains(first.U);
            else
                first = null;
            if (first is not null && !LeavesRange)
            {
                double critical = FloquetSpectrum.Of(first).NearestToOne;
                if (givesUpIfSteep && attempt > 1 && fallback is not null && Math.Abs(critical) > TooSteep)
                    break;
                verdict = judge(critical);
                bool cannotGrow = shrinking || offset * OffsetRatio > LargestOffset;
                if (verdict == Verdict.Good || (verdict == Verdict.TooShort && cannotGrow))
                    return (first, offset);
                fallback ??= (first, offset);
            }
            shrinking |= verdict == Verdict.TooLong;
            offset = verdict == Verdict.TooLong ? offset / OffsetRatio : offset * OffsetRatio;
        }
        return fallback;
    }
}
