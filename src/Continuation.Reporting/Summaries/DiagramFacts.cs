using Continuation.Equilibria;

namespace Continuation.Reporting.Summaries;

/// <summary>An interval of the parameter in which a branch is stable.</summary>
internal sealed record StableRange(Branch Branch, Station Low, Station High)
{
    /// <summary>A variable that is negative here, though the equations keep it positive.</summary>
    public int? Negative { get; init; }
}

/// <summary>An interval of the parameter in which two or more attractors coexist, and how many of them have a negative variable that should be positive.</summary>
internal sealed record BistableWindow(Station Low, Station High, int Equilibria, int Cycles, int Negative);

/// <summary>
/// An edge of the stable cycles. The type is "I" where the frequency starts from zero and "II" where it jumps. It is
/// null at a doubling, torus or branch point, beyond which the oscillation may go on in another form.
/// </summary>
internal sealed record Onset(SpecialPoint Point, bool FiresAbove, double Frequency, string? Type);

/// <summary>Successive period doublings, and the ratio of each gap between them to the next.</summary>
internal sealed record Cascade(IReadOnlyList<SpecialPoint> Points)
{
    public IEnumerable<(double Ratio, double Error)> Ratios
    {
        get
        {
            for (int i = 2; i < Points.Count; i++)
            {
                SpecialPoint a = Points[i - 2], b = Points[i - 1], c = Points[i];
                double wide = b.Parameters[0] - a.Parameters[0], narrow = c.Parameters[0] - b.Parameters[0], ratio = wide / narrow;
                yield return (ratio, (a.Error + b.Error + (Math.Abs(ratio) * (b.Error + c.Error))) / Math.Abs(narrow));
            }
        }
    }
}

/// <summary>What a one-parameter diagram says about the model's behaviour. For two parameters every list is empty.</summary>
internal sealed class DiagramFacts
{
    /// <summary>Ends that are one point in theory, such as a SNIC and its fold, may differ by this fraction of the range.</summary>
    public const double SamePlace = 1e-10;

    /// <summary>Cycles that attract by less than this in a period count as neutral: on a truly neutral family, the orbits' errors leave a fifth as much.</summary>
    public const double LeastAttraction = 1e-5;

    // A narrower gap between stable ranges, as a fraction of the range, may be no more than their ends' errors.
    private const double NarrowestVoid = 1e-5;

    private readonly double resolution;

    public DiagramFacts(Diagram diagram)
    {
        resolution = SamePlace * diagram.Ranges[0].Width;
        Route[] routes = diagram.Ranges.Length == 1 ? [.. Route.All(diagram).Select(route => route.WithoutRepeats())] : [];
        var orthant = new Orthant(diagram.Model, diagram.Ranges);
        (StableRange Range, bool Neutral)[] stretches = [.. routes.SelectMany(route => FindStableStretches(route, orthant))];
        StableRanges = [.. stretches.Where(stretch => !stretch.Neutral).Select(stretch => stretch.Range).Where(range => Apart(range.Low, range.High)).OrderBy(range => range.Low.Parameter)];
        NeutralBranches = [.. stretches.Where(stretch => stretch.Neutral).Select(stretch => stretch.Range.Branch.Id).Distinct()];
        Windows = FindWindows();
        Voids = diagram is { Ranges: [var range], Options.Cycles: true, Interrupted: false } ? FindVoids(range, stretches.Select(stretch => stretch.Range)) : [];
        Onsets = FindOnsets();
        Cascades = FindCascades(routes);
    }

    /// <summary>By their lower ends.</summary>
    public IReadOnlyList<StableRange> StableRanges { get; }

    /// <summary>The ids of branches with a stretch of cycles that neither attract nor repel, and so is no stable range.</summary>
    public IReadOnlyList<int> NeutralBranches { get; }

    /// <summary>By rising parameter.</summary>
    public IReadOnlyList<BistableWindow> Windows { get; }

    /// <summary>The intervals in which nothing stable was found, by rising parameter. Null stands for an edge of the range.</summary>
    public IReadOnlyList<(Station? Low, Station? High)> Voids { get; }

    /// <summary>By rising parameter.</summary>
    public IReadOnlyList<Onset> Onsets { get; }

    /// <summary>Those of three or more doublings.</summary>
    public IReadOnlyList<Cascade> Cascades { get; }

    private static List<Cascade> FindCascades(Route[] routes)
    {
        var cascades = new List<Cascade>();
        foreach (SpecialPoint first in routes.Where(route => route.Branch.Doublings == 0).SelectMany(Specials).Where(IsDoubling))
        {
            List<SpecialPoint> chain = [first];
            while (NextDoubling(routes, chain[^1], chain.Count) is { } next)
                chain.Add(next);
            if (chain.Count >= 3)
                cascades.Add(new(chain));
        }

        return cascades;
    }

    // The doubled branch may have been traced from either end. The cascade goes on if a doubling of its own comes first on it.
    private static SpecialPoint? NextDoubling(Route[] routes, SpecialPoint birth, int doublings)
    {
        Route? doubled = Array.Find(routes, route => route.Branch.Doublings == doublings && (route.Branch.Start.Label == birth.Label || route.Branch.End.Label == birth.Label));
        if (doubled is null)
            return null;
        var ahead = doubled.Branch.Start.Label == birth.Label ? Specials(doubled) : Specials(doubled).Reverse();
        SpecialPoint? next = ahead.FirstOrDefault(special => special.Label != birth.Label);
        return next is not null && IsDoubling(next) && next.Branch == doubled.Branch.Id ? next : null;
    }

    private static IEnumerable<SpecialPoint> Specials(Route route) => route.Stations.Select(station => station.Special).OfType<SpecialPoint>();

    private static bool IsDoubling(SpecialPoint special) => special.Kind == SpecialKind.PD;

    // A stable stretch cannot turn back in the parameter except at a special point, so its ends bound it.
    private static IEnumerable<(StableRange Range, bool Neutral)> FindStableStretches(Route route, Orthant orthant)
    {
        var stations = route.Stations;
        for (int start = 0, i = 1; i < stations.Count; i++)
        {
            bool stable = route.StableAfter(i - 1);
            if (stable && i + 1 < stations.Count && stations[i].Special is null && route.StableAfter(i))
                continue;
            var (low, high) = stations[start].Parameter < stations[i].Parameter ? (stations[start], stations[i]) : (stations[i], stations[start]);
            if (stable)
                yield return (new(route.Branch, low, high) { Negative = orthant.NegativeAt(stations[(start + i + 1) / 2].Point) }, AreNeutral(stations.Take(start..(i + 1))));
            start = i;
        }
    }

    // Every bifurcation has a critical multiplier, so only the ordinary points can tell.
    private static bool AreNeutral(IEnumerable<Station> stretch) =>
        stretch.Where(station => station.Special is null).ToArray() is [_, ..] ordinary
        && ordinary.All(station => station.Point.Cycle?.Multipliers is [{ LogModulus: > -LeastAttraction }, ..]);

    private static List<(Station? Low, Station? High)> FindVoids(ParameterRange range, IEnumerable<StableRange> covered)
    {
        List<(Station?, Station?)> voids = [];
        Station? reached = null;
        foreach (StableRange next in covered.OrderBy(stretch => stretch.Low.Parameter))
        {
            if (next.Low.Parameter - (reached?.Parameter ?? range.Low) > NarrowestVoid * range.Width)
                voids.Add((reached, next.Low));
            reached = reached?.Parameter > next.High.Parameter ? reached : next.High;
        }

        if (range.High - (reached?.Parameter ?? range.Low) > NarrowestVoid * range.Width)
            voids.Add((reached, null));
        return voids;
    }

    private List<BistableWindow> FindWindows()
    {
        var windows = new List<BistableWindow>();
        Station[] edges = [.. StableRanges.SelectMany(range => new[] { range.Low, range.High }).OrderBy(edge => edge.Parameter)];
        for (int i = 1; i < edges.Length; i++)
        {
            double middle = (edges[i - 1].Parameter + edges[i].Parameter) / 2;
            StableRange[] present = [.. StableRanges.Where(range => range.Low.Parameter < middle && middle < range.High.Parameter)];
            if (present.Length < 2 || !Apart(edges[i - 1], edges[i]))
                continue;

            int cycles = present.Count(range => range.Branch.Kind == BranchKind.Cycle);
            var window = new BistableWindow(edges[i - 1], edges[i], present.Length - cycles, cycles, present.Count(range => range.Negative is not null));
            if (windows is [.., var last] && (last.Equilibria, last.Cycles, last.Negative) == (window.Equilibria, cycles, window.Negative) && !Apart(last.High, window.Low))
                windows[^1] = last with { High = window.High };
            else
                windows.Add(window);
        }

        return windows;
    }

    private List<Onset> FindOnsets()
    {
        var onsets = new List<Onset>();
        foreach (StableRange range in StableRanges.Where(range => range.Branch.Kind == BranchKind.Cycle))
        {
            Add(range.Low, firesAbove: true);
            Add(range.High, firesAbove: false);
        }

        // Where one stable cycle hands over to another, firing neither starts nor stops.
        return [.. onsets
            .Where(onset => !onsets.Exists(other => other.Point.Label == onset.Point.Label && other.FiresAbove != onset.FiresAbove))
            .DistinctBy(onset => onset.Point.Label)
            .OrderBy(onset => onset.Point.Parameters[0])];

        void Add(Station edge, bool firesAbove)
        {
            if (edge is { IsHomoclinic: true, Special: { } loop })
                onsets.Add(new(loop, firesAbove, 0, "I"));
            else if (edge is { Special: { } special, Point.Cycle: { } cycle })
                onsets.Add(new(special, firesAbove, cycle.Frequency, special.Kind is SpecialKind.HB or SpecialKind.SNC ? "II" : null));
        }
    }

    private bool Apart(Station low, Station high) => high.Parameter - low.Parameter > resolution;
}
