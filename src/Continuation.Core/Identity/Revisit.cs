using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Identity;

/// <summary>Ends a branch where it comes to a point that has been traced before: its origin, another of its own, or one in the atlas.</summary>
internal sealed class Revisit : EndRule
{
    public static readonly Cause Repeats = Cause.Remark("From here on the branch repeats itself, shifted by a period of the equations.");

    public static readonly Cause IntoItself = new(
        DiagnosticCode.BranchJump,
        Impact.IfOneCrossingAway,
        "Near {place} the branch runs into a part of itself. It has passed where two branches meet or all but meet, and may have changed to the other.");

    // A special point met again after so many points, or after another of its kind, is a second lap, and not a close neighbour.
    private const int ShortestLap = 8;

    private readonly PassageFinder finder;
    private readonly TracedBranch branch;
    private readonly Atlas? atlas;
    private readonly VisitedPoints visited;
    private readonly bool returning;

    public Revisit(PassageFinder finder, TracedBranch branch, Atlas? atlas = null)
    {
        (this.finder, this.branch, this.atlas) = (finder, branch, atlas);
        visited = new(Signature, [.. branch.Vertices.Where(vertex => vertex.Bifurcation is null).Select(vertex => vertex.Point)]);
        returning = branch.IsReturning;
    }

    private Signature Signature => finder.Signature;

    public override (Ending Ending, double Fraction)? Within(Step step, BranchPoint from, BranchPoint to)
    {
        double[] start = Signature.Of(from), end = Signature.Of(to);
        var cut = returning
            ? AtOwnPoint(step, start, end) ?? AtOrigin(step, from, to) ?? AtKnownPoint(step, start, end)
            : AtOrigin(step, from, to) ?? AtOwnPoint(step, start, end) ?? AtKnownPoint(step, start, end);
        visited.Add(to, end);
        return cut;
    }

    /// <summary>A branch born at a branch point closes there, on its way back along its mirror image.</summary>
    public override Ending? Meet(Bifurcation bifurcation)
    {
        bool IsMet(Bifurcation? earlier) => earlier is not null && Signature.AreSame(bifurcation, earlier, Signature.Problem);
        if (bifurcation.IsJunction)
            return branch.Origin is null && IsMet(branch.Start.Bifurcation) ? Ending.At(EndReason.Closed, branch.Start.Bifurcation!) : null;
        int lastOfKind = branch.Vertices.FindLastIndex(vertex => vertex.Bifurcation?.Kind == bifurcation.Kind && !IsMet(vertex.Bifurcation));
        int index = branch.Vertices.FindIndex(0, Math.Max(0, Math.Max(lastOfKind, branch.Vertices.Count - ShortestLap)), vertex => IsMet(vertex.Bifurcation));
        return index < 0 ? null : Rejoin(index, 0);
    }

    private (Ending, double)? AtOrigin(Step step, BranchPoint from, BranchPoint to)
    {
        if (branch.Origin is not { } origin || !visited.HasLeft(origin) || finder.Reaches(step, from, to, origin) is not var (fraction, reached))
            return null;

        // A loop that has gained a pulse comes back all but along its own path. Only one that arrives the way it set out has closed.
        double[] Way(BranchPoint start, BranchPoint end) => Vectors.Difference(Signature.Of(end), Signature.Of(start));
        if (!Signature.CanProve && (returning || Vectors.Dot(Way(origin, branch.Vertices[1].Point), Way(from, to)) < 0))
            return null;
        Ending ending = returning ? IntoItself.Explains(EndReason.Joined)
            : ReferenceEquals(reached, origin) ? Ending.Closed
            : Repeats.Explains(EndReason.Closed);
        return (ending with { Last = reached }, fraction);
    }

    private (Ending, double)? AtOwnPoint(Step step, double[] from, double[] to) =>
        Signature.CanProve && visited.FirstAlong(from, to) is { } point && finder.Proves(step, from, to, point) is { } fraction
            ? (Rejoin(branch.Vertices.FindIndex(vertex => ReferenceEquals(vertex.Point, point)), Polygon.Distance(from, to)), fraction)
            : null;

    private (Ending, double)? AtKnownPoint(Step step, double[] from, double[] to)
    {
        if (atlas?.FirstAlong(from, to) is not var (known, point) || finder.Proves(step, from, to, point) is not { } fraction)
            return null;
        bool retraces = branch.Vertices.TrueForAll(vertex => vertex.Bifurcation is not null || atlas.SeemsToHold(known, vertex.Point));
        return (new(EndReason.Joined) { Last = point, Retraces = retraces }, fraction);
    }

    /// <summary>The end at one of the branch's own points. It is a closed loop if what leads up to that point has been covered again.</summary>
    private Ending Rejoin(int index, double stride)
    {
        BranchPoint point = branch.Vertices[index].Point;
        double[][] loop = [.. branch.Vertices.Skip(index).Select(vertex => vertex.Point).Append(point).Select(Signature.Of)];

        // The other way may have stuck at a singular point, which this one has stepped past.
        bool IsCovered(double[] place) => Polygon.Holds(loop, place, Signature.Same) || loop.Any(corner => Polygon.Distance(corner, place) < stride);
        bool closes = branch.Origin is null
            ? branch.Start.Bifurcation?.IsJunction == true
            : branch.Vertices.Take(index).All(vertex => vertex.Bifurcation is null && IsCovered(Signature.Of(vertex.Point)));
        return (closes ? Ending.Closed with { LeadIn = returning ? index : 0 } : IntoItself.Explains(EndReason.Joined)) with { Last = point };
    }
}
