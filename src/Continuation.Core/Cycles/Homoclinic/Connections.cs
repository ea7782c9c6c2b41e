using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>Cuts a cycle that dwells at several saddles into the heteroclinic orbits between them.</summary>
internal static class Connections
{
    // Relative to the amplitude: a cycle this near an equilibrium dwells at it.
    private const double Near = 0.02;

    // A connection is cut off this near its saddles.
    private const double Tail = 1e-4;

    // As parts of the range: a connection lies this near its cycle's parameter, and is solved for again from this far beside it.
    private const double Agreement = 1e-3;

    // The two solutions agree to this.
    private const double Isolated = 1e-7;

    /// <summary>Rough connections; none if the cycle passes only one saddle.</summary>
    public static double[][] Of(OrbitFrame cycle)
    {
        PiecewiseOrbit orbit = cycle.Orbit;
        VectorField field = cycle.Problem.NewField();
        field.SetFree(orbit.Parameters);
        var finder = new RootFinder(field, cycle.Scales);
        List<(int Interval, double[] Saddle, double Nearness)> dwelling = [];
        for (int j = 0; j < orbit.Intervals; j++)
        {
            if (finder.Find(orbit.MeshPoint(j)) is not { } saddle)
                continue;
            double nearness = cycle.RelativeDistance(saddle, orbit.MeshPoint(j));
            if (nearness < Near)
                dwelling.Add((j, saddle, nearness));
        }

        (int Interval, double[] Saddle, double Nearness) At(int k) => dwelling[(k + dwelling.Count) % dwelling.Count];
        bool AreAtOne(int k, int other) => cycle.RelativeDistance(At(k).Saddle, At(other).Saddle) < Near;
        int Closest(int k, int way) => At(k).Nearness > Tail && AreAtOne(k, k + way) && At(k + way).Nearness < At(k).Nearness
            ? Closest((k + way + dwelling.Count) % dwelling.Count, way)
            : At(k).Interval;
        double[] Cut(int first, int last) => orbit.Section(first, (last - first + orbit.Intervals) % orbit.Intervals);

        return [.. Enumerable.Range(0, dwelling.Count).Where(k => !AreAtOne(k, k + 1)).Select(k => Cut(Closest(k, -1), Closest(k + 1, 1)))];
    }

    /// <summary>
    /// A connection of a problem in one parameter, as a special point, if it exists at one value only. One that lies in an invariant
    /// subspace exists at all values, and is no bifurcation.
    /// </summary>
    public static Bifurcation? Solve(Problem problem, double[] guess)
    {
        if (!HomoclinicSystem.Suits(problem))
            return null;
        var system = new HomoclinicSystem(problem, isHeteroclinic: true);
        double[]? From(double[] start) => system.FrameAt(start) is { } frame ? system.Solve(frame) : null;
        if (From(guess) is not { } u || !(problem.ParameterDistance(u, guess) < Agreement))
            return null;
        double beside = u[^1] + (Agreement * problem.Ranges[0].WidthAt(u[^1]));
        if (From([.. u[..^1], beside]) is not { } again || !(problem.ParameterDistance(u, again) < Isolated))
            return null;
        return system.FrameAt(u) is { } solved && system.Examine(u, solved) is { } spectrum
            ? new(new(SpecialKind.HC, HomoclinicSystem.ToPoint(solved, spectrum, withOrbit: true), 0), u, [])
            : null;
    }
}
