namespace Continuation.Identity;

/// <summary>The points that a branch has left behind, so that it can tell when it comes to one again.</summary>
internal sealed class VisitedPoints
{
    // A point is left behind once the branch has been so many tolerances away from it.
    private const double Departure = 5;

    private readonly Signature signature;
    private readonly List<(BranchPoint Point, double[] Place)> recent = [], behind = [];

    /// <summary>Sets out from the last of some points. The others that lie beside it are forgotten.</summary>
    public VisitedPoints(Signature signature, IReadOnlyList<BranchPoint> points)
    {
        this.signature = signature;
        recent.AddRange(points.SkipLast(1).Select(point => (point, signature.Of(point))));
        Add(points[^1], signature.Of(points[^1]));
        recent.RemoveRange(0, recent.Count - 1);
    }

    public void Add(BranchPoint point, double[] place)
    {
        for (int k = recent.Count - 1; k >= 0; k--)
        {
            if (Polygon.Distance(recent[k].Place, place) > Departure * signature.Same)
            {
                behind.Add(recent[k]);
                recent.RemoveAt(k);
            }
        }
        recent.Add((point, place));
    }

    public bool HasLeft(BranchPoint point) => !recent.Exists(past => ReferenceEquals(past.Point, point));

    /// <summary>Of the points left behind that seem to lie within a step, the first.</summary>
    public BranchPoint? FirstAlong(double[] from, double[] to)
    {
        (BranchPoint? Point, double Distance) first = (null, (2 * Polygon.Distance(from, to)) + signature.Same);
        foreach (var (point, place) in behind)
        {
            if (!(Math.Abs(place[^1] - from[^1]) < first.Distance))
                continue;
            double distance = Polygon.Distance(place, from);
            if (distance < first.Distance && Polygon.IsOnSide(place, from, to, signature.Same))
                first = (point, distance);
        }
        return first.Point;
    }
}
