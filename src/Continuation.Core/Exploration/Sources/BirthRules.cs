using Continuation.Cycles.Detectors;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Which of the branches that are born at bifurcations of cycles are worth following, and what is said of the others.
/// </summary>
internal static class BirthRules
{
    public static readonly Cause TooDeep = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "Doubled cycles beyond period {detail} are not followed, such as those born at {place}. "
        + "A greater --doublings follows them.");

    public static readonly Cause TooUnstable = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "No branch is followed from period doublings or branch points amid multipliers beyond 1e10, "
        + "or too steep to resolve. There are {count}.");

    public static readonly Cause OnCanard = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "No branch is followed from period doublings on canards, as at {place} ({count} in all): "
        + "it would live within a microscopic window.");

    public static readonly Cause InPassage = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "No branch could be started at {place} ({count} in all), "
        + "where a slow passage through a Hopf point amplifies rounding.");

    public static readonly Cause BesideLoop = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "No branch is followed from the bifurcations within a millionth of the range of a homoclinic end, as at {place}.");

    // No branch is started amid multipliers this large: it would be thinner than the mesh's error.
    private const double HugeMultiplier = 1e10;

    // Nor this near a homoclinic orbit, as a part of the range.
    private const double LoopNearness = 1e-6;

    // A stretch of less than this part of the range cannot be seen.
    private const double Visible = 1e-5;

    // On a canard the parameter, as a part of the range, changes so much more slowly than the logarithm of the period.
    private const double Vertical = 1e-4;

    /// <summary>
    /// Why no branch is to be followed from a point, if so. Where it ends a stable stretch, <see cref="Losses"/> simulates
    /// past it.
    /// </summary>
    public static Note? Objection(Bifurcation bifurcation, TracedBranch branch, Problem problem, int doublings) =>
        IsBesideLoop(bifurcation, branch, problem.Ranges[0]) ? BesideLoop.At(bifurcation.Point)
        : IsTooUnstable(bifurcation) ? TooUnstable.At(bifurcation.Point)
        : IsOnCanard(bifurcation, branch, problem) ? OnCanard.At(bifurcation.Point)
        : bifurcation.Kind == SpecialKind.PD && branch.Doublings >= doublings ? TooDeep.At(bifurcation.Point, 1 << doublings)
        : null;

    /// <summary>
    /// Whether a bifurcation is too near a homoclinic end of its branch for what is born there to be told from the loop.
    /// </summary>
    public static bool IsBesideLoop(Bifurcation bifurcation, TracedBranch branch, ParameterRange range) => branch.Ends.Any(end =>
        end.Bifurcation is { Kind: SpecialKind.HC } loop && loop != bifurcation
            && Math.Abs(bifurcation.Point.Parameters[0] - loop.Point.Parameters[0]) < LoopNearness * range.WidthAt(loop.Point.Parameters[0]));

    /// <summary>
    /// A branch born where multipliers are huge cannot be told from its parent in double precision, and no orbit would stay
    /// on it.
    /// </summary>
    private static bool IsTooUnstable(Bifurcation bifurcation) => bifurcation.Point.Cycle!.Multipliers[0].LogModulus > Math.Log(HugeMultiplier)
        || bifurcation.Remarks.Contains(CycleDetector.Inseparable) || bifurcation.Remarks.Contains(CycleDetector.TooSteep);

    /// <summary>
    /// Whether a period doubling lies where its branch is vertical: a burst gains a spike there, or a small cycle explodes.
    /// </summary>
    private static bool IsOnCanard(Bifurcation bifurcation, TracedBranch branch, Problem problem)
    {
        bool IsVertical(IEnumerable<Vertex> way) => way.FirstOrDefault(vertex => vertex.Bifurcation is null).Point is { Cycle: { } cycle } next
            && Distance(next, bifurcation, problem) < Vertical * Math.Abs(Math.Log(cycle.Period / bifurcation.Point.Cycle!.Period));
        return bifurcation.Kind == SpecialKind.PD && WaysFrom(bifurcation, branch).Any(IsVertical);
    }

    /// <summary>
    /// Whether a doubled branch has proved to be on a canard: its period moved and its parameter did not, until it could go
    /// no further.
    /// </summary>
    public static bool IsMicroscopicFailure(TracedBranch branch, Problem problem)
    {
        if (branch is not { Start.Bifurcation: { Kind: SpecialKind.PD } birth, End.Reason: EndReason.Failed, Vertices: [var first, .., var last] })
            return false;
        double periodChange = Math.Abs(Math.Log(last.Point.Cycle!.Period / first.Point.Cycle!.Period));
        return branch.Points.Max(point => Distance(point, birth, problem)) < Vertical * periodChange;
    }

    /// <summary>Whether a bifurcation ends a stable stretch that is wide enough to see.</summary>
    public static bool EndsStableStretch(Bifurcation bifurcation, TracedBranch branch, Problem problem, double visible = Visible) =>
        WaysFrom(bifurcation, branch)
            .Any(way => way.TakeWhile(vertex => vertex.Point.Stable).Any(vertex => Distance(vertex.Point, bifurcation, problem) > visible));

    private static double Distance(BranchPoint point, Bifurcation bifurcation, Problem problem) =>
        problem.ParameterDistance(point.Parameters.AsSpan(), bifurcation.Point.Parameters.AsSpan());

    private static IEnumerable<Vertex>[] WaysFrom(Bifurcation bifurcation, TracedBranch branch)
    {
        int index = branch.Vertices.FindIndex(vertex => vertex.Bifurcation == bifurcation);
        var (after, before) = (branch.Vertices.Skip(index + 1), branch.Vertices.Take(index));
        return branch.End.Reason == EndReason.Closed ? [after.Concat(before), after.Concat(before).Reverse()] : [after, before.Reverse()];
    }
}
