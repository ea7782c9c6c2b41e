using Continuation.Responses;

namespace Continuation.Reporting.Page;

/// <summary>The phase responses of a page's cycles. They are worked out when the page is written, for as many as a fixed amount of work allows.</summary>
internal sealed class PageResponses
{
    /// <summary>Stands for the place in the page's list where a cycle has no finite response, or it could not be computed.</summary>
    public const int None = -1;

    // Mesh intervals times the work of each, for all cycles together: a few tenths of a second's worth.
    private const double Budget = 3e6;

    // The work of an interval is the cube of the dimension, and this much besides.
    private const double Overhead = 250;

    private readonly Dictionary<Orbit, Orbit?> responses = [];

    public PageResponses(Diagram diagram)
    {
        BranchPoint[] cycles = [.. diagram.Branches.Where(branch => branch.Kind != BranchKind.HomoclinicCurve).SelectMany(branch => branch.Points)
            .Where(DiagramResponses.IsCycle).DistinctBy(point => point.Cycle!.Orbit)];

        // Who has interrupted a diagram does not want to wait for more.
        if (diagram.Model.IsMap || diagram.Model.UsesTime || diagram.Interrupted || cycles.Length == 0)
            return;
        double Work(BranchPoint point) => point.Cycle!.Orbit!.Times.Length * (Math.Pow(diagram.Model.Variables.Length, 3) + Overhead);
        var source = new DiagramResponses(diagram);
        ILookup<bool, BranchPoint> byFold = cycles.ToLookup(source.IsFold);

        // Stable cycles are what responses are wanted of, so they get the larger share.
        BranchPoint[] stable = [.. Affordable([.. byFold[false].Where(point => point.Stable)], Work, Budget * 2 / 3)];
        BranchPoint[] chosen = [.. stable, .. Affordable([.. byFold[false].Where(point => !point.Stable)], Work, Budget - stable.Sum(Work))];
        foreach (var (point, response) in chosen.Select(point => (point, source.Sketch(point))).Concat(byFold[true].Select(point => (point, (Orbit?)null))))
            responses[point.Cycle!.Orbit!] = response;
    }

    public PageOrbits Packed { get; } = new();

    /// <summary>The response's place in the page's list, or null if it was not worked out.</summary>
    public int? Add(BranchPoint point, bool special) => point.Cycle?.Orbit is { } orbit && responses.TryGetValue(orbit, out Orbit? response)
        ? response is null ? None : Packed.Add(response, special)
        : null;

    /// <summary>Points at even intervals of their work.</summary>
    private static IEnumerable<BranchPoint> Affordable(BranchPoint[] points, Func<BranchPoint, double> work, double budget)
    {
        double share = budget / points.Sum(work), credit = 0;
        foreach (BranchPoint point in points)
        {
            credit += share * work(point);
            if (credit < work(point))
                continue;
            credit -= work(point);
            yield return point;
        }
    }
}
