namespace Continuation.Reporting.Scans;

/// <summary>Tells which points of a scan of initial values reach the same attractor, by its kind, its period and its extremes.</summary>
internal static class Basins
{
    // A model with more attractors than this has a continuum of them.
    public const int Most = 200;

    // Extremes that are solved for agree to this part of a variable's whole span, and periods to this part of themselves.
    private const double Solved = 1e-3;

    // The same for the sampled extremes of a torus or of chaos.
    private const double Sampled = 0.1;

    // A span below this part of a variable's size is the error of the solutions.
    private const double Noise = 1e-3;

    /// <summary>The points with their attractors' numbers; without any if there are too many.</summary>
    public static ScanPoint[] Number(ScanPoint[] points, ScanGrid grid)
    {
        static bool Settles(ScanPoint point) =>
            point.Kind is AttractorKind.Equilibrium or AttractorKind.Periodic or AttractorKind.Quasiperiodic or AttractorKind.Chaotic;
        double Span(string name, int i)
        {
            // At a lone equilibrium in the origin only the range of the starts gives a size.
            double[] seen = [.. points.Where(Settles).SelectMany(point => new[] { point.Minimum[i], point.Maximum[i] })
                .Where(double.IsFinite).DefaultIfEmpty()];
            double size = grid.Axes.Where(axis => axis.Name == name).SelectMany(axis => axis.Values).Concat(seen).Max(Math.Abs);
            return Math.Max(seen.Max() - seen.Min(), Noise * Math.Max(size, Noise));
        }

        double[] spans = [.. grid.Variables.Select(Span)];
        bool Same(ScanPoint one, ScanPoint other)
        {
            double part = one.Kind is AttractorKind.Equilibrium or AttractorKind.Periodic ? Solved : Sampled;
            bool periodsDiffer = Math.Abs(one.Period - other.Period ?? 0) > Solved * one.Period;
            bool Differs(double span, int i) =>
                Math.Max(Math.Abs(one.Minimum[i] - other.Minimum[i]), Math.Abs(one.Maximum[i] - other.Maximum[i])) > part * span;
            return one.Kind == other.Kind && !periodsDiffer && !spans.Where(Differs).Any();
        }

        List<List<int>> basins = [];
        foreach (int k in Enumerable.Range(0, points.Length).Where(k => Settles(points[k])))
        {
            if (basins.Find(basin => Same(points[basin[0]], points[k])) is { } known)
                known.Add(k);
            else if (basins.Count < Most)
                basins.Add([k]);
            else
                return points;
        }

        foreach (var (rank, basin) in basins.OrderByDescending(basin => basin.Count).Index())
            basin.ForEach(k => points[k] = points[k] with { Attractor = rank + 1 });
        return points;
    }
}
