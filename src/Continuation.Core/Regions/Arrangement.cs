using Continuation.Numerics;

namespace Continuation.Regions;

/// <summary>
/// The faces into which borders divide the unit square. The borders are cut wherever they cross, and each face is found by walking
/// along its edges and always taking the sharpest turn to the left. Every corner is first moved a little at random, so that borders
/// that coincide, as mirror images do, cross properly and leave only slivers. Corners that are exactly equal stay one.
/// </summary>
internal sealed class Arrangement
{
    // Far above rounding, and far below the accuracy of a curve.
    private const double Jitter = 1e-9;

    // The frame lies this far inside the square, so that a curve that ends on an edge crosses it.
    private const double Inset = 1e-7;

    // Smaller faces are slivers between borders that are one to within their accuracy.
    private const double LeastArea = 1e-12;

    private readonly List<PlanePoint> nodes = [];
    private readonly List<Side> sides = [];

    // Edges 2k and 2k + 1 are the same piece of a side, in its two directions.
    private readonly List<(int From, int To, Side Side)> edges = [];

    private Arrangement(IEnumerable<Border> borders)
    {
        var random = new SeededRandom(1);
        Dictionary<PlanePoint, int> known = [];
        int Node(PlanePoint spot)
        {
            if (known.TryAdd(spot, nodes.Count))
                nodes.Add(spot + (Jitter * new PlanePoint(random.NextSigned(), random.NextSigned())));
            return known[spot];
        }

        foreach (Border border in borders)
        {
            foreach (var (from, to) in border.Corners.Zip(border.Corners.Skip(1)).Where(pair => pair.First.At != pair.Second.At))
                sides.Add(new(Node(from.At), Node(to.At), to.Error, to.Change));
        }
        sides = [.. sides.DistinctBy(side => (Math.Min(side.From, side.To), Math.Max(side.From, side.To)))];
    }

    /// <summary>The faces that are more than slivers, largest first.</summary>
    public static List<Face> Divide(IReadOnlyList<Border> curves)
    {
        const double Low = Inset, High = 1 - Inset;
        PlanePoint[] corners = [new(Low, Low), new(High, Low), new(High, High), new(Low, High)];
        Border[] frame = [.. corners.Select((corner, k) => Border.Exact(corner, corners[(k + 1) % corners.Length]))];
        var arrangement = new Arrangement([.. frame, .. curves, .. Bridges.Between(curves, frame)]);
        arrangement.CutAtCrossings();
        return [.. arrangement.Faces().Where(face => face.Centre.IsInside([corners])).OrderByDescending(face => face.Area)];
    }

    private void CutAtCrossings()
    {
        double Left(Side side) => Math.Min(nodes[side.From].X, nodes[side.To].X);
        Side[] sorted = [.. sides.OrderBy(Left)];
        for (int k = 0; k < sorted.Length; k++)
        {
            double right = Math.Max(nodes[sorted[k].From].X, nodes[sorted[k].To].X);
            for (int other = k + 1; other < sorted.Length && Left(sorted[other]) <= right; other++)
                Cross(sorted[k], sorted[other]);
        }
        foreach (Side side in sides)
        {
            int[] chain = [side.From, .. side.Cuts.OrderBy(cut => cut.Part).Select(cut => cut.Node), side.To];
            for (int k = 1; k < chain.Length; k++)
                edges.AddRange([(chain[k - 1], chain[k], side), (chain[k], chain[k - 1], side)]);
        }
    }

    private void Cross(Side a, Side b)
    {
        if (a.From == b.From || a.From == b.To || a.To == b.From || a.To == b.To)
            return;
        PlanePoint alongA = Way(a), alongB = Way(b), apart = nodes[b.From] - nodes[a.From];
        double turn = alongA.Cross(alongB), onA = apart.Cross(alongB) / turn, onB = apart.Cross(alongA) / turn;
        if (!(onA is > 0 and < 1 && onB is > 0 and < 1))
            return;
        a.Cuts.Add((onA, nodes.Count));
        b.Cuts.Add((onB, nodes.Count));
        nodes.Add(nodes[a.From] + (onA * alongA));
    }

    private PlanePoint Way(Side side) => nodes[side.To] - nodes[side.From];

    /// <summary>The closed walks, each with its face on the left. Directions are those of whole sides, since a short piece has none to speak of.</summary>
    private List<int[]> Walks()
    {
        static double Angle(PlanePoint way) => Math.Atan2(way.Y, way.X);
        double Heading(int edge) => Angle((edge % 2 == 0 ? 1 : -1) * Way(edges[edge].Side));
        var next = new int[edges.Count];
        foreach (var leaving in Enumerable.Range(0, edges.Count).GroupBy(edge => edges[edge].From))
        {
            int[] fan = [.. leaving.OrderBy(Heading)];
            for (int k = 0; k < fan.Length; k++)
                next[fan[k] ^ 1] = fan[(k + fan.Length - 1) % fan.Length];
        }

        List<int[]> walks = [];
        var seen = new bool[edges.Count];
        for (int first = 0; first < edges.Count; first++)
        {
            List<int> walk = [];
            for (int edge = first; !seen[edge]; edge = next[edge])
            {
                seen[edge] = true;
                walk.Add(edge);
            }
            if (walk.Count > 0)
                walks.Add([.. walk]);
        }
        return walks;
    }

    /// <summary>Each connected set of borders has one walk round its outside, which is a hole in the least face of another set that holds it.</summary>
    private List<Face> Faces()
    {
        var groups = new Partition(nodes.Count);
        edges.ForEach(edge => groups.Join(edge.From, edge.To));
        var rings = Walks().ConvertAll(walk => (Walk: walk, Corners: Corners(walk), Group: groups.Find(edges[walk[0]].From)))
            .ConvertAll(ring => (ring.Walk, ring.Corners, ring.Group, Area: Face.AreaOf(ring.Corners)));
        var outsides = rings.GroupBy(ring => ring.Group).Select(group => group.MinBy(ring => ring.Area)).ToList();
        var insides = rings.Except(outsides).Where(ring => ring.Area > LeastArea).OrderBy(ring => ring.Area).ToList();
        ILookup<int, int[]> holes = outsides.ToLookup(
            hole => insides.FindIndex(ring => ring.Group != hole.Group && hole.Corners[0].IsInside([ring.Corners])), hole => hole.Walk);

        List<int[][]> walks = [.. insides.Select((ring, k) => holes[k].Prepend(ring.Walk).ToArray())];
        List<Face> faces = walks.ConvertAll(own => new Face([.. own.Select(WithoutSpurs).Where(walk => walk.Length > 2).Select(Corners)]));
        var owners = new Face?[edges.Count];
        foreach (var (face, own) in faces.Zip(walks))
            Array.ForEach([.. own.SelectMany(walk => walk)], edge => owners[edge] = face);
        foreach (var (edge, (from, to, side)) in edges.Index())
            owners[edge]?.Edges.Add(new(nodes[from], nodes[to], side.Error, side.Change, owners[edge ^ 1]));
        return faces;
    }

    private PlanePoint[] Corners(int[] walk) => Array.ConvertAll(walk, edge => nodes[edges[edge].From]);

    /// <summary>A walk without its ways to loose ends and back.</summary>
    private static int[] WithoutSpurs(int[] walk)
    {
        List<int> kept = [];
        foreach (int edge in walk)
        {
            if (kept.Count > 0 && kept[^1] == (edge ^ 1))
                kept.RemoveAt(kept.Count - 1);
            else
                kept.Add(edge);
        }
        return [.. kept];
    }

    private sealed record Side(int From, int To, double Error, Change Change)
    {
        public List<(double Part, int Node)> Cuts { get; } = [];
    }
}
