using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>Cuts a cycle that dwells at several saddles into the heteroclinic orbits between them.</summary>
internal static class Connections
{
    // Relative to the amplitude: a cycle this near an equilibrium dwells at it.
    private const double Near = 0.02;

    // A connection is cut off this near its saddles.
    private const double Tail = 1e-4;

    // A population below this part of its size on the whole cycle is absent.
    private const double Absent = 1e-2;

    /// <summary>
    /// Null if the cycle passes only one saddle. Left out are the connections along which a population is absent: they lie in an
    /// invariant subspace, and exist at any parameters.
    /// </summary>
    public static IEnumerable<double[]>? Of(OrbitFrame cycle)
    {
        PiecewiseOrbit orbit = cycle.Orbit;
        VectorField field = cycle.Problem.NewField();
        field.SetFree(orbit.Parameters);
        var finder = new RootFinder(field, cycle.Scales);
        List<(int Interval, double[] Saddle, double Nearness)> dwelling = [];
        for (int j = 0; j < orbit.Intervals; j++)
        {
            if (finder.Find(orbit.MeshPoint(j)) is { } saddle && cycle.Nearness(saddle, orbit.MeshPoint(j)) is < Near and var nearness)
                dwelling.Add((j, saddle, nearness));
        }

        (int Interval, double[] Saddle, double Nearness) At(int k) => dwelling[(k + dwelling.Count) % dwelling.Count];
        bool AreAtOne(int k, int other) => cycle.Nearness(At(k).Saddle, At(other).Saddle) < Near;
        int Closest(int k, int way) => At(k).Nearness > Tail && AreAtOne(k, k + way) && At(k + way).Nearness < At(k).Nearness
            ? Closest((k + way + dwelling.Count) % dwelling.Count, way)
            : At(k).Interval;
        double[] Cut(int first, int last)
        {
            int span = (last - first + orbit.Intervals) % orbit.Intervals, count = Math.Max(MeshMonitor.FewestIntervals, ((span / Simd.Width) + 1) * Simd.Width);
            return orbit.Resample(PiecewiseOrbit.EvenPositions(count, (double)span / count, first));
        }

        double[][] pieces = [.. Enumerable.Range(0, dwelling.Count).Where(k => !AreAtOne(k, k + 1)).Select(k => Cut(Closest(k, -1), Closest(k + 1, 1)))];
        bool LacksPopulation(OrbitExtent piece) => cycle.Populations.Any(i => Math.Max(piece.Maximum[i], -piece.Minimum[i]) < Absent * cycle.Scales[i]);
        return pieces.Length == 0 ? null : pieces.Where(piece => !LacksPopulation(new OrbitFrame(cycle.Problem, piece).Extent));
    }

    /// <summary>A connection of a problem in one parameter, solved for, as a special point. Null if it does not converge.</summary>
    public static Bifurcation? Solve(Problem problem, double[] guess)
    {
        var system = new HomoclinicSystem(problem, isHeteroclinic: true);
        return system.FrameAt(guess) is { } frame && system.Solve(frame) is { } u && system.FrameAt(u) is { } solved && system.Examine(u, solved) is { } spectrum
            ? new(new(SpecialKind.HC, HomoclinicSystem.ToPoint(solved, spectrum, withOrbit: true), 0), u, [])
            : null;
    }
}
