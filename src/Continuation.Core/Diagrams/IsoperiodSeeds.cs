using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Finds the cycles of a given period on a branch, from the nearest that has been stored.</summary>
internal static class IsoperiodSeeds
{
    public static readonly Cause Absent = new(
        DiagnosticCode.BranchNotFollowed, Impact.None, "No cycle of period {detail} was found in the plane, so it has no curve of that period.");

    private const int MostSteps = 20;

    // In the cycle's frame, as a part of its amplitude.
    private const double LongestStep = 0.15, Nudge = 1e-6;

    // The curve's own corrector does the rest.
    private const double Near = 1e-6;

    /// <summary>Each has no kind of its own, and only carries its solution.</summary>
    public static IEnumerable<Bifurcation> On(TracedBranch branch, Problem line, double period)
    {
        bool Passes(int k) =>
            branch.Vertices[k - 1].Point.Cycle is { } from && branch.Vertices[k].Point.Cycle is { } to && from.Period < period != to.Period < period;
        foreach (int k in Enumerable.Range(1, Math.Max(0, branch.Vertices.Count - 1)).Where(Passes))
        {
            BranchPoint? stored = branch.Vertices.Index()
                .Where(entry => entry.Item is { Bifurcation: null, Point.Cycle: { Orbit: not null } or { Segments: not null } })
                .OrderBy(entry => Math.Abs(entry.Index + 0.5 - k)).Select(entry => entry.Item.Point).FirstOrDefault();
            if (stored is not null && Solve(stored, line, period) is var (u, point))
                yield return new(new(default, point, 0), u, []);
        }
    }

    /// <summary>Newton's method along the branch.</summary>
    private static (double[] U, BranchPoint Point)? Solve(BranchPoint stored, Problem line, double period)
    {
        var map = new ReturnMap(line);
        PeriodicFamily? family = stored.Cycle!.Segments is null ? null : new PeriodicFamilies(map).Of(MapProblem.Solution(stored, 0));
        var cycles = new CycleBranch(line, []);
        double[] guess = family is null ? OrbitSamples.Guess(stored.Cycle.Orbit!, stored.Parameters.AsSpan())
            : MapProblem.Solution(stored, stored.Parameters[0]);
        double Excess(double[] u) => Math.Log((family is null ? new PiecewiseOrbit(u, line.Dimension, 1).Period : map.DurationOf(u)) / period);
        for (int step = 0; step < MostSteps && (family is null ? cycles.Correct(guess, fixesParameter: false) : family.Nearest(guess)) is { } cycle; step++)
        {
            double[] InModelVariables(double[] u) => family is null ? new OrbitFrame(OrbitFrame.Of(cycle).Problem, u).InModelVariables().U : u;
            double excess = Excess(cycle.U), reach = LongestStep * (family is null ? OrbitFrame.Of(cycle).Amplitude : 1);
            if (Math.Abs(excess) < Near)
                return (InModelVariables(cycle.U), (family?.Definition ?? cycles.Definition).Describe(cycle, true));
            double slope = (Excess(Vectors.Along(cycle.U, Nudge, cycle.Tangent)) - excess) / Nudge;
            guess = InModelVariables(Vectors.Along(cycle.U, Math.Clamp(-excess / slope, -reach, reach), cycle.Tangent));
        }

        return null;
    }
}
