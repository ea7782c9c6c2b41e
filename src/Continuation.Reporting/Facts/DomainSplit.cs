using System.Collections.Immutable;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting;

/// <summary>
/// A diagram in two parts, inside and outside the physical domain. A branch that crosses the boundary is cut at its last physical point,
/// which its pieces on both sides hold. Pieces keep their branch's id.
/// </summary>
internal sealed class DomainSplit
{
    private static readonly BranchEnd Cut = new(EndReason.Domain);

    private readonly Diagram whole;

    public DomainSplit(Diagram diagram)
    {
        whole = diagram;
        Branch[] pieces = [.. diagram.Branches.SelectMany(Pieces)];
        Branch[] inside = [.. pieces.Where(IsInside)];
        Outside = diagram with { Branches = [.. pieces.Where(piece => !IsInside(piece))] };
        OutsidePoints = [.. diagram.SpecialPoints.Where(special => !special.Point.Physical)];
        Inside = IsAllInside ? diagram : diagram with
        {
            Branches = [.. inside],
            SpecialPoints = [.. diagram.SpecialPoints.Where(special => special.Point.Physical)],
            FocusTransitions = [.. diagram.FocusTransitions.Where(IsInside)],
            Diagnostics = [.. diagram.Diagnostics.Where(diagnostic => diagnostic.AffectsStable || !IsOutside(diagnostic))],
        };
    }

    public Diagram Inside { get; }

    /// <summary>It keeps every special point, since its pieces may end at physical ones.</summary>
    public Diagram Outside { get; }

    public ImmutableArray<SpecialPoint> OutsidePoints { get; }

    public bool IsAllInside => Outside.Branches.IsEmpty && OutsidePoints.IsEmpty;

    public static bool IsInside(Branch piece) => piece.Points.All(point => point.Physical);

    public static bool IsCut(BranchEnd end) => ReferenceEquals(end, Cut);

    /// <summary>Whether a point is the last physical one before its branch leaves the domain.</summary>
    public bool IsLastInside(BranchPoint point) => Inside.Branches.Any(piece =>
        (IsCut(piece.Start) && ReferenceEquals(piece.Points[0], point)) || (IsCut(piece.End) && ReferenceEquals(piece.Points[^1], point)));

    public Branch WholeOf(Branch piece) => IsAllInside ? piece : whole.Branches.First(branch => branch.Id == piece.Id);

    private static IEnumerable<Branch> Pieces(Branch branch)
    {
        ImmutableArray<BranchPoint> points = branch.Points;
        if (IsInside(branch) || !points.Any(point => point.Physical))
            return [branch];

        // A loop is opened outside the domain, so that no physical stretch is cut in two.
        int opening = points.TakeWhile(point => point.Physical).Count();
        if (Route.IsLoop(branch) && opening < points.Length - 1)
            points = [.. points[opening..^1], .. points[..(opening + 1)]];
        BranchEnd End(BranchEnd own, bool isOutermost) => isOutermost && own.Reason != EndReason.Closed ? own : Cut;

        List<Branch> pieces = [];
        for (int start = 0, next = 1; next <= points.Length; next++)
        {
            if (next < points.Length && points[next].Physical == points[start].Physical)
                continue;
            var (from, to) = points[start].Physical ? (start, next) : (Math.Max(start - 1, 0), Math.Min(next + 1, points.Length));

            // A branch that only touches the domain has no stretch in it.
            if (to - from > 1)
                pieces.Add(branch with { Points = points[from..to], Start = End(branch.Start, from == 0), End = End(branch.End, to == points.Length) });
            start = next;
        }

        return pieces;
    }

    // Its branch is unphysical throughout, or at the place that it names.
    private bool IsOutside(Diagnostic diagnostic)
    {
        BranchPoint[] points = [.. whole.Branches.Where(branch => branch.Id == diagnostic.Branch).SelectMany(branch => branch.Points)];
        BranchPoint[] there = Array.FindAll(points, point => point.Parameters.SequenceEqual(diagnostic.Parameters));
        return points.Length > 0 && !Array.Exists(there.Length > 0 ? there : points, point => point.Physical);
    }

    // A transition is no point of its branch, so the nearest point decides.
    private bool IsInside(FocusTransition transition) => whole.Branches.Where(branch => branch.Id == transition.Branch).SelectMany(branch => branch.Points)
        .MinBy(point => Math.Abs((point.Parameters[0] - transition.Parameter) / whole.Ranges[0].Width) + point.State.Zip(transition.State, Apart).Sum())
        ?.Physical != false;

    private static double Apart(double a, double b) => a == b ? 0 : Math.Abs(a - b) / (Math.Abs(a) + Math.Abs(b));
}
