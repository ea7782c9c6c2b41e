using Continuation.Cycles.Ends;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// Finds the notes on branches that simulation has answered. They stay in the result, but no longer make it incomplete.
/// </summary>
internal sealed class HarmlessNotes(Coverage coverage, ParameterRange view, double resolution)
{
    // A stretch of unclear stability that is narrower than this part of the resolution holds no window that could be seen.
    private const double Sliver = 0.01;

    // As a part of the range.
    private const double AtBirth = 1e-5;

    /// <summary>For the note of a special point. Where several branches meet, simulations past it have sought what is stable.</summary>
    public static Note Marked(Note note) =>
        note.Cause == BranchPointDetector.Multiple ? note with { IsHarmless = true } : note;

    public void Mark()
    {
        foreach (TracedBranch branch in coverage.Branches)
        {
            for (int k = 0; k < branch.Notes.Count; k++)
                branch.Notes[k] = Marked(branch.Notes[k], branch)!;
            branch.Start = branch.Start with { Note = Marked(branch.Start.Note, branch) };
            branch.End = branch.End with { Note = Marked(branch.End.Note, branch) };
        }
    }

    private static bool IsUnclear(Vertex vertex) => vertex.Point.Stability is Stability.Neutral or Stability.Undecided;

    private static IEnumerable<Vertex>? UnclearAround(BranchPoint point, TracedBranch branch) =>
        branch.Vertices.FindIndex(vertex => ReferenceEquals(vertex.Point, point)) is >= 0 and int at
            ? branch.Vertices.Skip(at).TakeWhile(IsUnclear).Concat(branch.Vertices.Take(at).Reverse().TakeWhile(IsUnclear))
            : null;

    private Note? Marked(Note? note, TracedBranch branch) =>
        note is { AffectsStable: true, Point: { } point } && IsAnswered(note.Cause, point, branch)
            ? note with { IsHarmless = true }
            : note;

    private bool IsAnswered(Cause cause, BranchPoint point, TracedBranch branch)
    {
        double value = point.Parameters[0];
        bool IsWithin(IEnumerable<Vertex> vertices, double part) =>
            vertices.All(vertex => Math.Abs(vertex.Point.Parameters[0] - value) < part * view.WidthAt(value));

        // Simulation has told whether a neutral equilibrium attracts.
        if (cause == StabilityLedger.Neutral && branch.Kind == BranchKind.Equilibrium)
            return true;

        // Simulation has searched each gap, and a branch that keeps within the resolution has no wide window to hide.
        if (cause == UnstableWorkLimit.SetAside)
            return coverage.IsInGap(value) || IsWithin(branch.Vertices, resolution);

        // Cycles that are far from stable might as well have been set aside there.
        if (cause.Impact == Impact.IfOneCrossingAway && point.Cycle is not null && !UnstableWorkLimit.SetAside.At(point).AffectsStable)
            return true;

        // Whichever way such a branch went, the same holds for what it may have missed.
        if (cause == Revisit.IntoItself)
            return IsWithin(branch.Vertices, resolution);

        // Right beside its birth a multiplier is all but 1, and simulation has looked past that point.
        bool IsBirth(Ending end) => end.Bifurcation is { Kind: SpecialKind.PD or SpecialKind.BPC } birth && IsWithin([new(birth.Point)], AtBirth);
        if (cause == StabilityLedger.Unexplained && branch.Ends.Any(IsBirth))
            return true;

        // Solutions that stop being isolated beside the edge, as when a coupling vanishes there, leave nothing wide unseen.
        bool losesIsolation = cause == Obstacle.NotIsolated || (branch.Kind == BranchKind.Cycle && branch.Vertices.Exists(IsUnclear)
            && (cause == StabilityLedger.Neutral || cause == StabilityLedger.Unexplained));
        if (losesIsolation && Math.Abs(view.Coordinate(value) - 0.5) > 0.5 - resolution)
            return true;

        // A family of neutral orbits at a single value, as at a centre.
        if (cause.Code == DiagnosticCode.Degenerate)
            return branch.Vertices.Exists(IsUnclear) && IsWithin(branch.Vertices, Sliver * resolution);
        return cause.Code is DiagnosticCode.NeutralMode or DiagnosticCode.StabilityUndecided
            && UnclearAround(point, branch) is { } unclear && IsWithin(unclear, Sliver * resolution);
    }
}
