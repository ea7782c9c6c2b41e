using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting;

/// <summary>What a one-parameter diagram says about the model's behaviour inside its physical domain. For two parameters every list is empty.</summary>
public sealed class DiagramFacts
{
    /// <summary>Ends that are one point in theory, such as a SNIC and its fold, may differ by this fraction of the range.</summary>
    internal const double SamePlace = 1e-10;

    // A narrower gap between stable ranges, as a fraction of the range, may be no more than their ends' errors.
    private const double NarrowestVoid = 1e-5;

    private readonly ParameterRange varied;

    /// <summary>Reads the facts off a diagram.</summary>
    public DiagramFacts(Diagram diagram)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        varied = diagram.Ranges[0];
        var (split, domain) = (new DomainSplit(diagram), new PhysicalDomain(diagram.Settled, diagram.Ranges));
        Route[] RoutesOf(Diagram part) => diagram.Ranges.Length == 1 ? [.. Route.All(part).Select(route => route.WithoutRepeats())] : [];
        BranchRange[] StretchesOf(Route[] part) => [.. part.SelectMany(route => FindStretches(route, split, domain)).OrderBy(range => range.Low.Parameter)];
        Route[] routes = RoutesOf(split.Inside);
        BranchRange[] stretches = StretchesOf(routes);
        UnphysicalRanges = [.. StretchesOf(RoutesOf(split.Outside)).Where(range => range.Stability == Stability.Stable && Apart(range.Low, range.High))];
        StableRanges = [.. stretches.Where(range => range.Stability == Stability.Stable && Apart(range.Low, range.High))];
        DoubtfulRanges = [.. stretches.Where(range => range.Stability != Stability.Stable)];
        Windows = [.. FindWindows()];
        Voids = diagram is { Ranges: [var range], Options.Cycles: true, Interrupted: false } ? FindVoids(range, stretches) : [];
        Onsets = diagram.Model.IsMap ? [] : FindOnsets();
        Cascades = [.. FindCascades(routes)];
    }

    /// <summary>Where each branch is stable, by rising lower edge.</summary>
    public ImmutableArray<BranchRange> StableRanges { get; }

    /// <summary>Where a branch is stable but not physical, by rising lower edge. These count towards nothing else.</summary>
    public ImmutableArray<BranchRange> UnphysicalRanges { get; }

    /// <summary>Where a branch is neutral or undecided, by rising lower edge. These count towards no window and no onset.</summary>
    public ImmutableArray<BranchRange> DoubtfulRanges { get; }

    /// <summary>Where stable solutions coexist, by rising parameter.</summary>
    public ImmutableArray<BistableWindow> Windows { get; }

    /// <summary>The edges of the stable cycles, by rising parameter. Empty for a map.</summary>
    public ImmutableArray<Onset> Onsets { get; }

    /// <summary>The runs of three or more period doublings.</summary>
    public ImmutableArray<Cascade> Cascades { get; }

    /// <summary>The intervals in which all that was found is unstable, by rising parameter. Null stands for an edge of the range.</summary>
    internal IReadOnlyList<(RangeEdge? Low, RangeEdge? High)> Voids { get; }

    /// <summary>Unlike the cascades that decide the order of the labels, these need not be stable, and must be physical.</summary>
    private static List<Cascade> FindCascades(Route[] routes)
    {
        var cascades = new List<Cascade>();
        foreach (SpecialPoint first in routes.Where(route => route.Branch.Doublings == 0).SelectMany(Specials).Where(IsDoubling))
        {
            List<SpecialPoint> chain = [first];
            while (NextDoubling(routes, chain[^1], chain.Count) is { } next)
                chain.Add(next);
            if (chain.Count >= 3)
                cascades.Add(new([.. chain]));
        }

        return cascades;
    }

    // The doubled branch may have been traced from either end. The cascade goes on if a doubling of its own comes first on it.
    private static SpecialPoint? NextDoubling(Route[] routes, SpecialPoint birth, int doublings)
    {
        Route? doubled = Array.Find(
            routes, route => route.Branch.Doublings == doublings && (route.Branch.Start.Label == birth.Label || route.Branch.End.Label == birth.Label));
        if (doubled is null)
            return null;
        var ahead = doubled.Branch.Start.Label == birth.Label ? Specials(doubled) : Specials(doubled).Reverse();
        SpecialPoint? next = ahead.FirstOrDefault(special => special.Label != birth.Label);
        return next is not null && IsDoubling(next) && next.Branch == doubled.Branch.Id ? next : null;
    }

    private static IEnumerable<SpecialPoint> Specials(Route route) => route.Vertices.Select(vertex => vertex.Special).OfType<SpecialPoint>();

    private static bool IsDoubling(SpecialPoint special) => special.Kind == SpecialKind.PD;

    // The stretches that are not unstable. A stable one turns back only at a special point, but in the others a fold can go unnamed.
    private static IEnumerable<BranchRange> FindStretches(Route route, DomainSplit split, PhysicalDomain domain)
    {
        var vertices = route.Vertices;
        for (int start = 0, i = 1; i < vertices.Count; i++)
        {
            Stability stability = route.StabilityAfter(i - 1);
            if (i + 1 < vertices.Count && vertices[i].Special is null && route.StabilityAfter(i) == stability)
                continue;
            if (stability != Stability.Unstable)
            {
                double from = vertices[start].Parameter, to = vertices[i].Parameter, slack = NarrowestVoid * split.Inside.Ranges[0].Width;
                bool Overshoots(RouteVertex vertex) => vertex.Parameter < Math.Min(from, to) - slack || vertex.Parameter > Math.Max(from, to) + slack;
                RouteVertex[] bounds = [vertices[start], vertices[i], .. stability == Stability.Stable ? [] : vertices.Take(start..i).Where(Overshoots)];
                var ordinary = vertices.Take(start..(i + 1)).Where(vertex => vertex.Special is null && vertex.Point.Stability == stability);
                yield return new(split.WholeOf(route.Branch), stability, Edge(bounds.MinBy(end => end.Parameter)!), Edge(bounds.MaxBy(end => end.Parameter)!))
                {
                    Inside = [.. ordinary.Select(vertex => vertex.Point).OrderBy(point => point.Parameters[0])],
                    NegativeVariable = vertices.Take(start..(i + 1)).Where(vertex => !vertex.Point.Physical).Select(vertex => domain.ViolationAt(vertex.Point))
                        .FirstOrDefault(violation => violation is { IsNegative: true })?.Quantity,
                };
            }

            start = i;
        }

        static RangeEdge Edge(RouteVertex vertex) => new(vertex.Parameter, vertex.Point, vertex.Special);
    }

    private static List<(RangeEdge? Low, RangeEdge? High)> FindVoids(ParameterRange range, BranchRange[] covered)
    {
        List<(RangeEdge?, RangeEdge?)> voids = [];
        RangeEdge? reached = null;
        foreach (BranchRange next in covered)
        {
            if (Scale.Share(range, reached?.Parameter ?? range.Low, next.Low.Parameter) > NarrowestVoid)
                voids.Add((reached, next.Low));
            reached = reached is not null && Scale.Share(range, reached.Parameter, next.High.Parameter) < SamePlace ? reached : next.High;
        }

        if (Scale.Share(range, reached?.Parameter ?? range.Low, range.High) > NarrowestVoid)
            voids.Add((reached, null));
        return voids;
    }

    private List<BistableWindow> FindWindows()
    {
        var windows = new List<BistableWindow>();
        RangeEdge[] edges = [.. StableRanges.SelectMany(range => new[] { range.Low, range.High }).OrderBy(edge => edge.Parameter)];
        for (int i = 1; i < edges.Length; i++)
        {
            double middle = (edges[i - 1].Parameter + edges[i].Parameter) / 2;
            BranchRange[] present = [.. StableRanges.Where(range => range.Low.Parameter < middle && middle < range.High.Parameter)];
            if (present.Length < 2 || !Apart(edges[i - 1], edges[i]))
                continue;

            var window = new BistableWindow(edges[i - 1], edges[i], present);
            if (windows is [.., var last] && Counts(last) == Counts(window) && !Apart(last.High, window.Low))
                windows[^1] = new(last.Low, window.High, present);
            else
                windows.Add(window);
        }

        return windows;

        static (int, int) Counts(BistableWindow window) => (window.Equilibria, window.Cycles);
    }

    private ImmutableArray<Onset> FindOnsets()
    {
        var onsets = new List<Onset>();
        foreach (BranchRange range in StableRanges.Where(range => range.Branch.Kind == BranchKind.Cycle))
        {
            Add(range.Low, firesAbove: true);
            Add(range.High, firesAbove: false);
        }

        // Where one stable cycle hands over to another, firing neither starts nor stops.
        return [.. onsets
            .Where(onset => !onsets.Exists(other => other.Point.Label == onset.Point.Label && other.FiresAbove != onset.FiresAbove))
            .DistinctBy(onset => onset.Point.Label)
            .OrderBy(onset => onset.Point.Parameters[0])];

        void Add(RangeEdge edge, bool firesAbove)
        {
            if (edge.Special is { Kind: SpecialKind.HC or SpecialKind.SNIC } loop)
                onsets.Add(new(loop, firesAbove, Excitability.TypeOne, null));
            else if (edge is { Special: { } special, Point.Cycle: { } cycle })
                onsets.Add(new(special, firesAbove, special.Kind is SpecialKind.HB or SpecialKind.SNC ? Excitability.TypeTwo : Excitability.Unknown, cycle));
        }
    }

    private bool Apart(RangeEdge low, RangeEdge high) => Scale.Share(varied, low.Parameter, high.Parameter) > SamePlace;
}
