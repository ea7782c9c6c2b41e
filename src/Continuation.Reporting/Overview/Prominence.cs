namespace Continuation.Reporting.Overview;

/// <summary>Special points that a reader takes as one thing.</summary>
/// <param name="Points">The points.</param>
/// <param name="Cascade">Set if they are a cascade's doublings. Otherwise they add peaks to a burst.</param>
internal sealed record Family(IReadOnlyList<SpecialPoint> Points, Cascade? Cascade = null);

/// <summary>Decides what a reader should meet first: the regimes, the points that matter, and the families among the rest.</summary>
internal sealed class Prominence
{
    private const int LeastInFamily = 3;

    private readonly HashSet<string> bounding;

    public Prominence(Diagram diagram, DiagramFacts facts)
    {
        Regimes = Overview.Regimes.Of(diagram, facts);
        bool IsVisible(BranchRange stable) =>
            Figures.Scale.Share(diagram.Ranges[0], stable.Low.Parameter, stable.High.Parameter) >= Overview.Regimes.Microscopic;
        HashSet<string> borders = [.. Regimes.Select(regime => regime.High.Special?.Label).OfType<string>()];
        HashSet<string> visible = Edges(facts.StableRanges.Where(IsVisible));
        bounding = Edges(facts.StableRanges);

        // The ends of stable bursts, but for those that are the borders of regimes.
        HashSet<string> ofBursts =
        [
            .. from regime in Regimes
               from one in regime.Options.SelectMany(option => option.Pieces).Concat(regime.Narrow)
               where one.IsBurst
               from end in new[] { one.Low.Special, one.High.Special }.OfType<SpecialPoint>()
               where !borders.Contains(end.Label)
               select end.Label,
        ];
        Family[] adding = ofBursts.Count < LeastInFamily ? [] : [new([.. diagram.SpecialPoints.Where(special => ofBursts.Contains(special.Label))])];
        HashSet<string> inFamily = [.. adding.SelectMany(family => family.Points).Select(special => special.Label)];
        bool StandsOut(SpecialPoint first) => visible.Contains(first.Label) && !inFamily.Contains(first.Label);
        Cascade[] cascades = [.. facts.Cascades.Where(cascade => StandsOut(cascade.Points[0]))];
        inFamily.UnionWith(cascades.SelectMany(cascade => cascade.Points.Skip(1)).Select(special => special.Label));
        Families = [.. adding.Concat(cascades.Select(cascade => new Family(cascade.Points, cascade))).OrderBy(family => family.Points.Min(Place))];

        static bool IsOfEquilibria(Branch branch) => branch.Kind is BranchKind.Equilibrium or BranchKind.FoldCurve or BranchKind.HopfCurve;
        HashSet<int> ofEquilibria = [.. diagram.Branches.Where(IsOfEquilibria).Select(branch => branch.Id)];
        int? Rank(SpecialPoint special) => special switch
        {
            _ when inFamily.Contains(special.Label) => null,
            _ when borders.Contains(special.Label) => 0,
            _ when ofEquilibria.Contains(special.Branch) => visible.Contains(special.Label) ? 1 : 3,
            _ when visible.Contains(special.Label) => 2,
            { Kind: SpecialKind.HC or SpecialKind.SNIC } => 4,
            _ => diagram.Ranges.Length == 2 ? 5 : null,
        };
        Major = [.. diagram.SpecialPoints.Where(special => Rank(special) is not null).OrderBy(Rank).ThenBy(Place)];
        Points = [.. Major, .. diagram.SpecialPoints.Except(Major).OrderByDescending(special => bounding.Contains(special.Label)).ThenBy(Place)];
    }

    public IReadOnlyList<Regime> Regimes { get; }

    /// <summary>
    /// The points that matter, the most important first: the borders of regimes, the ends of visible stable ranges, the other
    /// points of equilibria, and homoclinic ends.
    /// </summary>
    public IReadOnlyList<SpecialPoint> Major { get; }

    public IReadOnlyList<Family> Families { get; }

    /// <summary>All special points: the major ones, then the other ends of stable ranges, then the rest.</summary>
    public IReadOnlyList<SpecialPoint> Points { get; }

    public static double Place(SpecialPoint special) => special.Parameters[0];

    public bool BoundsStable(SpecialPoint special) => bounding.Contains(special.Label);

    /// <summary>Whether a crowded picture names a point: it is major, or one of a cascade.</summary>
    public bool IsNamed(SpecialPoint special) =>
        Major.Contains(special) || Families.Any(family => family.Cascade is not null && family.Points.Contains(special));

    private static HashSet<string> Edges(IEnumerable<BranchRange> ranges) =>
        [.. ranges.SelectMany(stretch => new[] { stretch.Low.Special?.Label, stretch.High.Special?.Label }).OfType<string>()];
}
