using System.Collections.Concurrent;
using Continuation.Tracing;

namespace Continuation.Identity;

/// <summary>
/// The branches of one kind that have been traced, each piece once. What a new branch shares with a known one is cut off, and what it
/// adds to one that stopped short is spliced on. Nearness only says how far an overlap reaches: that there is one is always proved by
/// a point that both branches have solved for.
/// </summary>
internal sealed class Atlas(Signature signature)
{
    private readonly List<TracedBranch> branches = [];
    private readonly Dictionary<TracedBranch, double[][]> polygons = [];
    private readonly Dictionary<TracedBranch, (double Low, double High)> spans = [];

    public IReadOnlyList<TracedBranch> Branches => branches;

    /// <summary>If set, it collects the steps that <see cref="FirstAlong"/> is asked about.</summary>
    public ConcurrentQueue<(double[] From, double[] To)>? Asked { get; init; }

    public IEnumerable<Bifurcation> Bifurcations => branches.SelectMany(branch => branch.Bifurcations);

    public IEnumerable<(BranchPoint From, BranchPoint To)> Sides => branches.SelectMany(branch => branch.Sides);

    /// <summary>The sides that come within some slack of a value of the last parameter.</summary>
    public IEnumerable<(BranchPoint From, BranchPoint To)> SidesNear(double value, double slack)
    {
        foreach (TracedBranch known in branches.Where(known => spans[known].Low - slack <= value && value <= spans[known].High + slack))
        {
            for (int k = 1; k < known.Vertices.Count; k++)
            {
                var (from, to) = (known.Vertices[k - 1].Point, known.Vertices[k].Point);
                if (Math.Min(from.Parameters[^1], to.Parameters[^1]) - slack <= value && value <= Math.Max(from.Parameters[^1], to.Parameters[^1]) + slack)
                    yield return (from, to);
            }
        }
    }

    public bool SeemsToHold(TracedBranch known, BranchPoint point) => Polygon.Holds(polygons[known], signature.Of(point), signature.Same);

    /// <summary>The first known point that seems to lie within a step. Branches may cross at special points and on the edge, so those do not count.</summary>
    public (TracedBranch Branch, BranchPoint Point)? FirstAlong(double[] from, double[] to)
    {
        Asked?.Enqueue((from, to));
        (TracedBranch, BranchPoint)? first = null;
        double nearest = double.PositiveInfinity, reach = (2 * Polygon.Distance(from, to)) + signature.Same;
        foreach (TracedBranch known in branches)
        {
            ParameterRange range = signature.Problem.Ranges[^1];
            if (from[^1] < range.Coordinate(spans[known].Low) - reach || from[^1] > range.Coordinate(spans[known].High) + reach)
                continue;
            double[][] corners = polygons[known];
            for (int k = 0; k < corners.Length; k++)
            {
                if (!(Math.Abs(corners[k][^1] - from[^1]) < reach))
                    continue;
                double distance = Polygon.Distance(corners[k], from);
                var (point, bifurcation) = known.Vertices[k];
                if (distance < nearest && Polygon.IsOnSide(corners[k], from, to, signature.Same) && bifurcation is null && !IsOnEdge(point))
                    (first, nearest) = ((known, point), distance);
            }
        }
        return first;
    }

    /// <summary>Takes in what is new of a branch, which is cut to that. Returns the branch that now holds it, or null if nothing is new.</summary>
    public TracedBranch? Add(TracedBranch branch)
    {
        if (Array.Exists(branch.Ends, end => end.Retraces) || !EachWay(branch, CutAtSharedPoint))
            return null;
        TracedBranch holder = SpliceEnds(branch) ?? branch;
        if (holder == branch)
            branches.Add(branch);
        return Redraw(holder);
    }

    /// <summary>Lets a known branch grow at each end in turn, and hides it from searches meanwhile. Returns the branch that holds it after that.</summary>
    public TracedBranch Extend(TracedBranch branch, Action growEnd)
    {
        polygons[branch] = [];
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            int last = branch.Vertices.Count - 1;
            growEnd();
            CutAtSharedPoint(branch, last);
        }
        if (SpliceEnds(branch) is not { } holder)
            return Redraw(branch);
        Remove(branch);
        return Redraw(holder);
    }

    public void Remove(TracedBranch branch)
    {
        branches.Remove(branch);
        polygons.Remove(branch);
        spans.Remove(branch);
    }

    /// <summary>Cuts each end of a branch from where it runs along a known one that it is proved to meet. False if nothing of its own is left.</summary>
    public bool CutOverlap(TracedBranch branch, TracedBranch known) => !SeemsToHold(known, branch.Origin!) && EachWay(branch, (_, origin) =>
    {
        if (branch.Vertices.FindIndex(origin, vertex => SeemsToHold(known, vertex.Point)) is >= 0 and int first)
            CutAfter(branch, first);
        return true;
    });

    /// <summary>Takes in a change of a known branch's points.</summary>
    public TracedBranch Redraw(TracedBranch branch)
    {
        polygons[branch] = [.. branch.Points.Select(signature.Of)];
        spans[branch] = (branch.Vertices.Min(vertex => vertex.Point.Parameters[^1]), branch.Vertices.Max(vertex => vertex.Point.Parameters[^1]));
        return branch;
    }

    private TracedBranch? SpliceEnds(TracedBranch branch)
    {
        // A branch that was found in its middle does not know yet that it is a doubled one.
        bool MayContinue(TracedBranch known) => known.Doublings == branch.Doublings
            || (branch.End.ShorterCycle is null && (known.Doublings < branch.Doublings ? known : branch) is { Doublings: 0, Origin: not null });
        TracedBranch? holder = null;
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (holder is null && branch is { End: { Reason: EndReason.Joined, Bifurcation: null }, Vertices.Count: > 1 })
                holder = branches.Find(known => known != branch && MayContinue(known) && Splice(known, branch));
        }
        return holder;
    }

    /// <summary>Applies a cut to the part after the origin, and then to the part before it. A branch that is born at a point has no second part.</summary>
    private static bool EachWay(TracedBranch branch, Func<TracedBranch, int, bool> cut)
    {
        if (branch.Origin is null)
            return cut(branch, 0);
        bool left = true;
        for (int end = 0; end < 2; end++, branch.Reverse())
            left &= cut(branch, Math.Max(0, branch.Vertices.FindIndex(vertex => ReferenceEquals(vertex.Point, branch.Origin))));
        return left;
    }

    private void CutAfter(TracedBranch branch, int last)
    {
        branch.Vertices.RemoveRange(last + 1, branch.Vertices.Count - last - 1);
        branch.Vertices[last] = new(branch.Vertices[last].Point);
        branch.End = new(EndReason.Joined);
        branch.FocusTransitions.RemoveAll(transition => branches.Exists(known => known.FocusTransitions.Exists(other =>
            signature.Problem.ParameterDistance([other.Parameter], [transition.Parameter]) < signature.Same)));
    }

    /// <summary>A branch can slip onto a known one where the two cross, or run on into one that stopped short.</summary>
    private bool CutAtSharedPoint(TracedBranch branch, int origin)
    {
        for (int shared = origin + 1; shared < branch.Vertices.Count; shared++)
        {
            Vertex vertex = branch.Vertices[shared];
            bool isCandidate = vertex.Bifurcation is { } bifurcation ? !bifurcation.IsJunction && bifurcation != branch.Start.Bifurcation : IsOnEdge(vertex.Point);
            if (!isCandidate || branches.Find(other => other != branch && Has(other, vertex, vertex.Bifurcation == branch.End.Bifurcation)) is not { } known)
                continue;

            // Two branches that only end at one point of the edge, or pass one degenerate point, share nothing else.
            int first = shared;
            while (first > origin && SeemsToHold(known, branch.Vertices[first - 1].Point))
                first--;
            if (first == shared && vertex.Bifurcation is null)
                continue;
            if (first <= (branch.Origin is null ? 1 : origin))
                return false;
            CutAfter(branch, first);
            break;
        }
        return true;
    }

    /// <summary>A doubled branch ends at a point inside its parent, so an end is shared only with a branch that ends there too.</summary>
    private bool Has(TracedBranch known, Vertex vertex, bool isEnd)
    {
        if (vertex.Bifurcation is { } bifurcation)
        {
            IEnumerable<Bifurcation?> others = isEnd ? known.Ends.Select(end => end.Bifurcation) : known.Bifurcations;
            return others.Any(other => other is not null && Signature.AreSame(bifurcation, other, signature.Problem));
        }

        return vertex.Point.Cycle is not null && signature.CanProve
            && (signature.AreSame(vertex.Point, known.Vertices[0].Point) || signature.AreSame(vertex.Point, known.Vertices[^1].Point));
    }

    private bool IsOnEdge(BranchPoint point) =>
        signature.Problem.Ranges.Where((range, k) => point.Parameters[k] == range.Low || point.Parameters[k] == range.High).Any();

    /// <summary>Goes on with a known branch along a new one, if the new one's last step comes in over an end where it stopped short.</summary>
    private bool Splice(TracedBranch known, TracedBranch branch)
    {
        double[] before = signature.Of(branch.Vertices[^2].Point), last = signature.Of(branch.Vertices[^1].Point);
        bool spliced = false;
        for (int end = 0; end < 2; end++, known.Reverse())
        {
            if (spliced || !known.End.StopsShort || !Polygon.IsOnSide(signature.Of(known.Vertices[^1].Point), before, last, signature.Same))
                continue;
            known.Vertices.AddRange(Enumerable.Reverse(branch.Vertices).Skip(1));
            known.FocusTransitions.AddRange(Enumerable.Reverse(branch.FocusTransitions));
            known.Notes.AddRange(branch.Notes);
            known.Doublings = Math.Max(known.Doublings, branch.Doublings);
            (known.End, spliced) = (branch.Start, true);
        }
        return spliced;
    }
}
