using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>Where a label goes, and whether a line must lead from there to its point.</summary>
internal sealed record Placement(ScreenPoint Anchor, OxyRect Box, bool HasLeader)
{
    /// <summary>The point of the box nearest to the anchor.</summary>
    public ScreenPoint Foot => LabelPlacer.Nearest(Box, Anchor);
}

/// <summary>
/// Places labels one at a time, each at the cheapest of some positions on rings round its point, and
/// then lets each move again in view of the others. Labels never overlap and leaders never cross: a label with no room is left out.
/// </summary>
internal static class LabelPlacer
{
    private const int Directions = 24;
    private const int Passes = 3;

    // More labels than this cannot be read in one panel.
    private const int MostLabels = 120;

    // White space round a label, and the distance up to which it needs no leader, in points.
    private const double Clearance = 1.5;
    private const double Adjacent = 7;

    // Costs, in points of distance from the anchor.
    private const double CoversInk = 150;
    private const double LeaderOnInk = 2.5;

    private static readonly double[] Rings = [4, 7, 13, 19, 26, 34, 44, 56, 70, 90, 115];

    public static Placement?[] Place(IReadOnlyList<(ScreenPoint Anchor, OxySize Size)> labels, OxyRect area, InkMap ink)
    {
        var placed = new Placement?[labels.Count];
        ScreenPoint[] anchors = [.. labels.Take(MostLabels).Select(label => label.Anchor)];
        for (int pass = 0; pass < Passes; pass++)
        {
            for (int i = 0; i < anchors.Length; i++)
            {
                placed[i] = null;
                placed[i] = Cheapest(Candidates(anchors[i], labels[i].Size, area, anchors), [.. placed.OfType<Placement>()], ink);
            }
        }

        return placed;
    }

    public static ScreenPoint Nearest(OxyRect box, ScreenPoint point) =>
        new(Math.Clamp(point.X, box.Left, box.Right), Math.Clamp(point.Y, box.Top, box.Bottom));

    private static IEnumerable<(Placement Place, double Distance)> Candidates(ScreenPoint anchor, OxySize size, OxyRect area, ScreenPoint[] anchors)
    {
        foreach (double ring in Rings)
        {
            for (int k = 0; k < Directions; k++)
            {
                // The first direction, which wins a tie, is up and to the right.
                var (sin, cos) = Math.SinCos((2 * Math.PI * k / Directions) - (Math.PI / 4));
                double x = anchor.X + (ring * cos) + (Math.Clamp(2 * cos, -1, 1) * size.Width / 2);
                double y = anchor.Y + (ring * sin) + (Math.Clamp(2 * sin, -1, 1) * size.Height / 2);
                var box = new OxyRect(x - (size.Width / 2), y - (size.Height / 2), size.Width, size.Height);
                if (!area.Contains(box.TopLeft) || !area.Contains(box.BottomRight))
                    continue;

                // Without a leader, a label must be plainly nearer to its own point than to any other.
                bool ambiguous = anchors.Count(other => Nearest(box, other).DistanceTo(other) < ring + 4) > 1;
                if (ring > Adjacent || !ambiguous)
                    yield return (new(anchor, box, ring > Adjacent), ring);
            }
        }
    }

    private static Placement? Cheapest(IEnumerable<(Placement Place, double Distance)> candidates, Placement[] others, InkMap ink)
    {
        Placement? best = null;
        double least = double.PositiveInfinity;
        foreach (var (place, distance) in candidates.TakeWhile(candidate => candidate.Distance < least))
        {
            OxyRect room = place.Box.Inflate(Clearance, Clearance);
            if (others.Any(other => Overlap(room, other.Box) || Cross(place, other)))
                continue;

            int covered = ink.Under(room);
            double cost = distance + (covered > 0 ? CoversInk + covered : 0);
            if (place.HasLeader)
                cost += LeaderOnInk * ink.Under(place.Anchor + ((place.Foot - place.Anchor) * (5 / distance)), place.Foot);
            if (cost < least)
                (best, least) = (place, cost);
        }

        return best;
    }

    private static bool Cross(Placement a, Placement b) =>
        Pierces(a, b.Box) || Pierces(b, a.Box) || (a.HasLeader && b.HasLeader && Cross(a.Anchor, a.Foot, b.Anchor, b.Foot));

    private static bool Pierces(Placement leader, OxyRect box) => leader.HasLeader
        && (Cross(leader.Anchor, leader.Foot, box.TopLeft, box.BottomRight) || Cross(leader.Anchor, leader.Foot, box.TopRight, box.BottomLeft));

    private static bool Overlap(OxyRect a, OxyRect b) => a.Left < b.Right && b.Left < a.Right && a.Top < b.Bottom && b.Top < a.Bottom;

    private static bool Cross(ScreenPoint a, ScreenPoint b, ScreenPoint c, ScreenPoint d) =>
        Side(a, b, c) * Side(a, b, d) < 0 && Side(c, d, a) * Side(c, d, b) < 0;

    private static double Side(ScreenPoint from, ScreenPoint to, ScreenPoint point) =>
        ((to.X - from.X) * (point.Y - from.Y)) - ((to.Y - from.Y) * (point.X - from.X));
}
