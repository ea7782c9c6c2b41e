using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Locates the end of a curve of homoclinic orbits on a curve of folds. No truncated orbit reaches it, as its tail grows without bound.
/// But saddle and parameters are smooth functions of the eigenvalue that vanishes there, so they are extrapolated in it, by Neville's
/// scheme. That the result lies on the fold curve is a check, since that is solved for apart.
/// </summary>
internal sealed class SaddleNodeLoop(Problem problem)
{
    // The points that are used differ by this factor in their eigenvalue, which keeps their errors from being amplified much.
    private const double Spacing = 1.5;

    // By this, if the eigenvalue has not been much greater.
    private const double LeastSpacing = 1.1;

    private const int MostPoints = 4;

    // With a greater error, as a part of the plane, the point is not listed.
    private const double LargestError = 1e-3;

    private readonly List<(double Rate, double[] Place)> history = [];

    public void Add(ContinuationPoint point)
    {
        double rate = EquilibriumSpectrum.Of(point).Eigenvalues.Min(value => value.Magnitude);
        history.Add((rate, [.. ((LoopFrame)point.Frame).Anchor.Saddle, .. point.U[^2..]]));
    }

    /// <summary>The point, with the last loop standing for its own; null if it cannot be placed.</summary>
    public Bifurcation? Beyond(ContinuationPoint last)
    {
        List<(double Rate, double[] Place)> used = [history[^1]];
        double spacing = Math.Clamp(Math.Pow(history.Max(past => past.Rate) / history[^1].Rate, 1.0 / MostPoints), LeastSpacing, Spacing);
        for (int k = history.Count - 2; k >= 0 && used.Count < MostPoints && history[k].Rate > used[^1].Rate / LeastSpacing; k--)
        {
            if (history[k].Rate > spacing * used[^1].Rate)
                used.Add(history[k]);
        }

        var fold = new FoldSystem(problem);
        double[] best = Extrapolate(used);
        if (used.Count < 2 || fold.Across(best) is not { } u || fold.Examine(u, fold.FrameAt(u)) is not { } spectrum || !problem.Contains(u))
            return null;
        double error = problem.ParameterDistance(best, Extrapolate(used[..^1])) + problem.ParameterDistance(best, u);
        BranchPoint point = spectrum.ToPoint(u) with { Cycle = ((LoopFrame)last.Frame).Describe(1) };
        return error < LargestError ? new(new(SpecialKind.SNL, point, error * problem.Ranges[0].WidthAt(u[^2])), last.U, last.Tangent) : null;
    }

    private static double[] Extrapolate(List<(double Rate, double[] Place)> points)
    {
        if (points is [var only])
            return only.Place;
        double[] near = Extrapolate(points[..^1]), far = Extrapolate(points[1..]);
        return Vectors.Along(near, points[0].Rate / (points[^1].Rate - points[0].Rate), Vectors.Difference(near, far));
    }
}
