using Continuation.Reporting.Figures;

namespace Continuation.Reporting.Summaries;

/// <summary>Decides what a reader should meet first: the stable ranges wide enough to matter, and the special points that bound them.</summary>
internal sealed class Prominence
{
    // A window narrower than this share of the range is far thinner than a line in its picture.
    private const double Microscopic = 1e-4;

    private readonly ParameterRange range;
    private readonly HashSet<string> leading, bounding;

    public Prominence(Diagram diagram, DiagramFacts facts)
    {
        range = diagram.Ranges[0];
        leading = [.. Edges(facts.StableRanges.Where(stable => !IsMicroscopic(stable.Low.Parameter, stable.High.Parameter)))];

        // The windows of a cascade shrink by their nature, and are what it is computed for.
        foreach (Cascade cascade in facts.Cascades.Where(cascade => Leads(cascade.Points[0])))
            leading.UnionWith(cascade.Points.Select(point => point.Label));
        bounding = [.. Edges([.. facts.StableRanges, .. facts.DoubtfulRanges])];
        Points = [.. diagram.SpecialPoints.OrderByDescending(Leads).ThenBy(IsAmidUnstable)];
    }

    /// <summary>The special points: the leading ones, then the other edges of what may be stable, then the rest.</summary>
    public IReadOnlyList<SpecialPoint> Points { get; }

    /// <summary>Whether the point bounds a stable range that is not microscopic, or belongs to a cascade that starts from one.</summary>
    public bool Leads(SpecialPoint special) => leading.Contains(special.Label);

    public bool IsAmidUnstable(SpecialPoint special) => !bounding.Contains(special.Label);

    public bool IsMicroscopic(double low, double high) => Scale.Share(range, low, high) < Microscopic;

    /// <summary>Whether a stable range is microscopic, and no part of a leading cascade.</summary>
    public bool IsMinor(BranchRange stable) => IsMicroscopic(stable.Low.Parameter, stable.High.Parameter)
        && !(stable.Branch.Doublings > 0 && Edges([stable]).Any(leading.Contains));

    private static IEnumerable<string> Edges(IEnumerable<BranchRange> ranges) =>
        ranges.SelectMany(stretch => new[] { stretch.Low.Special?.Label, stretch.High.Special?.Label }).OfType<string>();
}
