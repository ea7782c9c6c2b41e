using Continuation.Equilibria;

namespace Continuation.Reporting.Summaries;

/// <summary>Says what a summary leaves out because it is not physical, why, and how to see it.</summary>
internal static class LeftOut
{
    private const int MostReasons = 3;

    public static string[] Lines(DomainSplit split)
    {
        if (split.IsAllInside)
            return [];
        Diagram outside = split.Outside;
        int[] ids = [.. outside.Branches.Select(piece => piece.Id).Distinct()];
        int partly = ids.Count(id => split.Inside.Branches.Any(piece => piece.Id == id));
        var (one, many) = outside.Ranges.Length == 1 ? ("branch", "branches") : ("curve", "curves");
        string[] amounts =
        [
            .. Amount(ids.Length - partly, one, many),
            .. Amount(partly, one, many).Select(some => $"{(partly == 1 ? "part" : "parts")} of {some}"),
            .. Amount(split.OutsidePoints.Length, "special point"),
            .. Amount(outside.Diagnostics.Length - split.Inside.Diagnostics.Length, "warning"),
        ];
        return [$"left out {Words.Listed(amounts, int.MaxValue)}{Reasons(split)}; see plot --unphysical, the page or diagram.json"];
    }

    private static string[] Amount(int count, string one, string? many = null) => count == 0 ? [] : [Words.Counted(count, one, many)];

    // The commonest first.
    private static string Reasons(DomainSplit split)
    {
        var domain = new PhysicalDomain(split.Outside.Settled, split.Outside.Ranges);
        string[] clauses =
        [
            .. split.Outside.Branches.SelectMany(piece => piece.Points).Concat(split.OutsidePoints.Select(special => special.Point))
                .Where(point => !point.Physical).Select(point => domain.ViolationAt(point)?.Clause).OfType<string>()
                .CountBy(clause => clause).OrderByDescending(reason => reason.Value).Select(reason => reason.Key),
        ];
        return clauses.Length == 0 ? ""
            : $", where {string.Join(" or ", clauses.Take(MostReasons))}{(clauses.Length > MostReasons ? " or another quantity is out of bounds" : "")}";
    }
}
