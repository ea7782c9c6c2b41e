namespace Continuation.Regions;

/// <summary>A piece of a face's boundary, with the face on its left.</summary>
/// <param name="From">Its start.</param>
/// <param name="To">Its end.</param>
/// <param name="Error">A bound on its distance from the true curve.</param>
/// <param name="Change">What crossing it does.</param>
/// <param name="Beyond">The face on its right: the same one along a curve with a loose end, and null for a sliver or the outside.</param>
internal sealed record Edge(PlanePoint From, PlanePoint To, double Error, Change Change, Face? Beyond)
{
    public double Length => From.DistanceTo(To);
}

/// <summary>A part of the unit square that no border divides, and the places in it that are worth examining.</summary>
/// <param name="rings">Its outer boundary, anticlockwise, and then those of its holes.</param>
internal sealed class Face(PlanePoint[][] rings)
{
    // Candidates for places lie on so many lines in each direction.
    private const int Lines = 14;

    // And at most this far apart along each.
    private const double Spacing = 0.07;

    // Further places keep this far from the boundary, where solutions settle slowly; in a thin face, this part of what the centre does.
    private const double Margin = 0.012, ThinMargin = 0.4;

    // Places nearer each other than this would tell the same.
    private const double Apart = 0.03;

    public PlanePoint[][] Rings => rings;

    public List<Edge> Edges { get; } = [];

    public double Area { get; } = rings.Sum(AreaOf);

    public double Perimeter => Edges.Sum(edge => edge.Length);

    /// <summary>The place furthest from the boundary.</summary>
    public PlanePoint Centre => Candidates[0].At;

    /// <summary>How far the centre surely is from every true curve. Not positive if the face may be an error of interpolation.</summary>
    public double Clearance => Candidates[0].Clearance;

    private (PlanePoint At, double Clearance)[] Candidates => field ??=
    [
        .. Across(spot => spot).Concat(Across(spot => new(spot.Y, spot.X))).Append(Edges[0].From)
            .Select(spot => (At: spot, Clearance: ClearanceAt(spot))).OrderByDescending(candidate => candidate.Clearance),
    ];

    public static double AreaOf(PlanePoint[] ring) =>
        Enumerable.Range(1, Math.Max(0, ring.Length - 2)).Sum(k => (ring[k] - ring[0]).Cross(ring[k + 1] - ring[0])) / 2;

    /// <summary>The centre, places beside a doubtful boundary, and up to so many more, each as far as can be from those before.</summary>
    public List<PlanePoint> Places(int more)
    {
        List<PlanePoint> places = [Centre, .. BesideLooseEnd(), .. BesideGuide()];
        PlanePoint[] clear = [.. Candidates.Where(candidate => candidate.Clearance >= Math.Min(Margin, ThinMargin * Clearance)).Select(candidate => candidate.At)];
        double Gap(PlanePoint spot) => places.Min(spot.DistanceTo);
        for (int k = 0; k < more; k++)
        {
            PlanePoint furthest = clear.MaxBy(Gap);
            if (!(Gap(furthest) > Apart))
                break;
            places.Add(furthest);
        }
        return places;
    }

    /// <summary>A curve with this face on both sides has stopped short, and its two sides should differ.</summary>
    private PlanePoint[] BesideLooseEnd()
    {
        Edge[] loose = [.. Edges.Where(edge => edge.Beyond == this && edge.Change.IsCertain)];
        if (loose.Sum(edge => edge.Length) < 4 * Bridges.Reach)
            return [];
        PlanePoint[] Pair(Edge edge) => [edge.From + Inward(edge), edge.From - Inward(edge)];
        return loose.Where((_, k) => k % (1 + (loose.Length / Lines)) == 0).Select(Pair).FirstOrDefault(pair => pair.All(IsWellInside), []);
    }

    /// <summary>If a border that changes nothing stands in for a missing curve, what is stable must hold right up to it.</summary>
    private IEnumerable<PlanePoint> BesideGuide()
    {
        Edge[] guide = [.. Edges.Where(edge => edge.Change == Change.None && edge.Beyond != this)];
        IEnumerable<Edge> fromMiddle = guide.Index().OrderBy(edge => Math.Abs((2 * edge.Index) - guide.Length)).Select(edge => edge.Item);
        return fromMiddle.Take(Clearance > 2 * Margin ? Lines : 0).Select(edge => edge.From + Inward(edge)).Where(IsWellInside).Take(1);
    }

    private static PlanePoint Inward(Edge edge) => Margin * (edge.To - edge.From).Normal;

    private bool IsWellInside(PlanePoint spot) => spot.IsInside(rings) && ClearanceAt(spot) > Margin / 2;

    private double ClearanceAt(PlanePoint spot)
    {
        double least = double.PositiveInfinity;
        foreach (Edge edge in Edges)
            least = Math.Min(least, spot.DistanceTo(spot.FootOn(edge.From, edge.To)) - edge.Error);
        return least;
    }

    /// <summary>Places on horizontal lines through the face, after a reflection that is its own inverse.</summary>
    private IEnumerable<PlanePoint> Across(Func<PlanePoint, PlanePoint> reflect)
    {
        (PlanePoint From, PlanePoint To)[] sides = [.. Edges.Select(edge => (reflect(edge.From), reflect(edge.To)))];
        double low = sides.Min(side => side.From.Y), high = sides.Max(side => side.From.Y);
        for (int line = 0; line < Lines; line++)
        {
            // Round fractions would hit special values of the parameters.
            double y = double.Lerp(low, high, (line + 0.47) / Lines);
            double[] cuts = [.. sides.Where(side => side.From.Y > y != side.To.Y > y)
                .Select(side => double.Lerp(side.From.X, side.To.X, (y - side.From.Y) / (side.To.Y - side.From.Y))).Order()];
            for (int k = 1; k < cuts.Length; k += 2)
            {
                int count = 1 + (2 * (int)((cuts[k] - cuts[k - 1]) / (2 * Spacing)));
                for (int place = 0; place < count; place++)
                    yield return reflect(new(double.Lerp(cuts[k - 1], cuts[k], (place + 0.49) / count), y));
            }
        }
    }
}
