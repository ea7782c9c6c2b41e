using Continuation.Reporting.Json;
using Continuation.Responses;

namespace Continuation.Reporting.Page;

/// <summary>
/// The phase responses of a page's cycles. One costs as much as a few steps along its branch, so on a saved page only the
/// cycles that keep their orbits get one, and of those as many as a fixed amount of work allows.
/// </summary>
internal sealed class PageResponses
{
    /// <summary>Stands for the place in the page's list where a cycle has no finite response, or it could not be computed.</summary>
    public const int None = -1;

    // Mesh intervals times the work of each, for all cycles together: a few tenths of a second's worth.
    private const double Budget = 3e6;

    // For one cycle that has been clicked: some seconds' worth.
    private const double BudgetOfOne = 100 * Budget;

    // The work of an interval is the cube of the dimension, and this much besides.
    private const double Overhead = 250;

    private readonly Dictionary<object, Orbit?> responses = new(ReferenceEqualityComparer.Instance);
    private readonly PageOrbits packed = new();

    // What must be said beside every response, if anything.
    private string? remark;

    private PageResponses()
    {
    }

    /// <summary>Whether the model's cycles have responses at all.</summary>
    public static bool Exist(Diagram diagram) => diagram is { Model: { IsMap: false, HasDelays: false, Constraints: null }, IsForced: false };

    public static PageResponses Of(Diagram diagram)
    {
        var page = new PageResponses();
        BranchPoint[] points =
            [.. diagram.Branches.Where(branch => branch.Kind != BranchKind.HomoclinicCurve).SelectMany(branch => branch.Points)];
        BranchPoint[] stored = [.. points.Where(DiagramResponses.IsCycle).DistinctBy(KeyOf, ReferenceEqualityComparer.Instance)];

        // An interrupted diagram gets none, so that the command ends sooner.
        if (!Exist(diagram) || diagram.Interrupted || !stored.Any(point => Work(point) <= Budget / 2))
            return page;
        var source = new DiagramResponses(diagram);
        page.remark = source.RemarkOnTotals;
        foreach (BranchPoint fold in points.Where(point => point.Cycle is not null && source.IsFold(point)))
            page.responses[KeyOf(fold)] = null;

        // Special points are clicked first, and stable cycles next. Each group may use a share of the work that is left.
        double left = Budget;
        Spend(point => point is { Label: not null, Stable: true }, Cheapest, 0.25);
        Spend(point => point.Stable, Spread, 0.5);
        Spend(point => !point.Stable, Spread, 0.5);
        return page;

        void Spend(Func<BranchPoint, bool> belongs, Func<BranchPoint[], double, IEnumerable<BranchPoint>> choose, double share)
        {
            BranchPoint[] waiting = [.. stored.Where(point => belongs(point) && !page.responses.ContainsKey(KeyOf(point)))];
            foreach (BranchPoint point in choose(waiting, share * left))
            {
                left -= Work(point);
                page.responses[KeyOf(point)] = source.Sketch(point);
            }
        }
    }

    /// <summary>That of one point alone.</summary>
    public static PageResponses Of(Diagram diagram, BranchPoint point, CancellationToken cancellation)
    {
        var page = new PageResponses();
        if (!Exist(diagram) || !DiagramResponses.IsCycle(point) || Work(point) > BudgetOfOne)
            return page;
        var source = new DiagramResponses(diagram, cancellation);
        (page.remark, page.responses[KeyOf(point)]) = (source.RemarkOnTotals, source.Sketch(point));
        return page;
    }

    /// <summary>The response's place in the page's list, or null if it was not worked out.</summary>
    public int? Add(BranchPoint point, bool special) => responses.TryGetValue(KeyOf(point), out Orbit? response)
        ? response is null ? None : packed.Add(response, special)
        : null;

    public void Write(JsonOutput json, int budget)
    {
        json.Add("remark", remark);
        packed.Write(json, budget);
    }

    // A special point shares its orbit with its copies on the branches.
    private static object KeyOf(BranchPoint point) => point.Cycle?.Orbit ?? (object)point;

    private static double Work(BranchPoint point) => point.Cycle!.Orbit!.Times.Length * (Math.Pow(point.State.Length, 3) + Overhead);

    private static IEnumerable<BranchPoint> Cheapest(BranchPoint[] points, double budget) =>
        points.OrderBy(Work).TakeWhile(point => (budget -= Work(point)) >= 0);

    /// <summary>Points at even intervals of their work.</summary>
    private static IEnumerable<BranchPoint> Spread(BranchPoint[] points, double budget)
    {
        double share = budget / points.Sum(Work), credit = 0;
        foreach (BranchPoint point in points)
        {
            credit += share * Work(point);
            if (credit < Work(point))
                continue;
            credit -= Work(point);
            yield return point;
        }
    }
}
