using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Keeps both ends of a truncated homoclinic orbit at the right distance from its saddle, as the eigenvalues there change.</summary>
internal static class LoopTails
{
    // Relative to the amplitude. The parameters' error is of the order of the distance squared; nearer ends only cost intervals.
    private const double Nearest = 2e-6, Usual = 2e-5, Furthest = 1e-4;

    /// <summary>The slowest rates at which orbits leave the saddle and return to it.</summary>
    public static (double Leaving, double Returning) Rates(ContinuationPoint point) =>
        (point.Spectrum.Modes[point.Spectrum.Unstable - 1].Growth, -AtTarget(point).FirstOrDefault(value => value.Real <= 0).Real);

    /// <summary>The eigenvalues of the saddle that the orbit reaches.</summary>
    public static Complex[] AtTarget(ContinuationPoint point) =>
        point.Frame is LoopFrame { Anchor.IsHeteroclinic: true } frame ? frame.TargetEigenvalues : EquilibriumSpectrum.Of(point).Eigenvalues;

    /// <summary>Better ends for a loop, in units of its intervals and perhaps beyond them; null if the present ones will do.</summary>
    public static (double First, double Last)? Plan(ContinuationPoint point)
    {
        var frame = (LoopFrame)point.Frame;
        PiecewiseOrbit orbit = frame.Orbit;
        int count = orbit.Intervals;
        double[][] states = [.. Enumerable.Range(0, count).Select(orbit.MeshPoint), orbit.End];
        double[] fromStart = [.. states.Select(state => frame.RelativeDistance(state, frame.Anchor.Saddle))];
        double[] fromEnd = [.. Enumerable.Reverse(states).Select(state => frame.RelativeDistance(state, frame.Anchor.Target))];
        if (fromStart[0] is > Nearest and < Furthest && fromEnd[0] is > Nearest and < Furthest)
            return null;

        // The number of intervals to cut off; negative to add some, at most as many as there are.
        double Cut(double[] inward, double decayPerInterval) => inward[0] > Usual
            ? -Math.Min(count, Math.Log(inward[0] / Usual) / decayPerInterval)
            : Math.Max(0, Array.FindIndex(inward, distance => distance > Usual) - 1);
        var (leaving, returning) = Rates(point);
        return (Cut(fromStart, leaving * orbit.Durations[0]), count - Cut(fromEnd, returning * orbit.Durations[^1]));
    }

    /// <summary>The orbit between new ends. An added piece stays at the old end: so near the saddle, one Newton step puts it right.</summary>
    public static double[] Trim(PiecewiseOrbit orbit, (double First, double Last) ends)
    {
        int count = Simd.Width * (int)Math.Ceiling((ends.Last - ends.First) / Simd.Width);
        double[] mesh = [.. PiecewiseOrbit.EvenPositions(count, (ends.Last - ends.First) / count, ends.First).Select(orbit.TimeAt)];
        PiecewiseOrbit.Interpolant course = orbit.AsInterpolant();
        double latest = orbit.Period * (1 - 1e-12);
        return PiecewiseOrbit.Discretize((time, state) => course(Math.Clamp(time, 0, latest), state), orbit.Dimension, mesh, orbit.Parameters);
    }
}
