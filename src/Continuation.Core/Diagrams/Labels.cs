using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Labels the special points in the order in which the branches meet them. The doublings of a cascade lie on a branch each,
/// and come first, so that the longest cascade begins with PD1. A point where branches meet gets one label. A dot parts a
/// resonance's order from its number: R2.1.
/// </summary>
internal sealed class Labels
{
    private readonly Dictionary<Bifurcation, string> labels = [];
    private readonly List<SpecialPoint> specialPoints = [];

    public Labels(Problem problem, IReadOnlyList<TracedBranch> branches)
    {
        Dictionary<Bifurcation, Bifurcation> representatives = [];
        for (int index = 0; index < branches.Count; index++)
        {
            foreach (Bifurcation mark in branches[index].Bifurcations.Where(mark => !representatives.ContainsKey(mark)))
            {
                representatives[mark] = Distinct.Find(other => mark.IsJunction && Signature.AreOne(mark, other.Mark, problem)).Mark ?? mark;
                if (representatives[mark] == mark)
                    Distinct.Add((mark, 1 + (mark.Kind == SpecialKind.PD ? Parent(mark, branches) : index)));
            }
        }

        List<Bifurcation> cascaded = [.. StableCascades(branches, representatives).SelectMany(cascade => cascade)];
        foreach (var (mark, branch) in Distinct.OrderBy(entry => cascaded.IndexOf(entry.Mark) is >= 0 and int k ? k : cascaded.Count))
        {
            int number = 1 + specialPoints.Count(other => other.Kind == mark.Kind);
            labels[mark] = $"{mark.Kind}{(mark.Kind.IsStrongResonance ? "." : "")}{number}";
            specialPoints.Add(ToSpecialPoint(mark, labels[mark], branch, problem));
        }
        foreach (var (mark, representative) in representatives)
            labels[mark] = labels[representative];
    }

    /// <summary>Each point once, with the id of the first branch that has it or, for a doubling, of the one that doubles.</summary>
    public List<(Bifurcation Mark, int Branch)> Distinct { get; } = [];

    public IReadOnlyList<SpecialPoint> SpecialPoints => specialPoints;

    public static SpecialPoint ToSpecialPoint(Bifurcation mark, string label, int branch, Problem problem) => mark.Special with
    {
        Label = label,
        Branch = branch,
        Accumulation = mark.Accumulation,
        Point = mark.Point with { Label = label },
        Note = mark.Remarks.IsEmpty ? null : string.Join(' ', mark.Notes.Select(note => note.Text(problem))),
    };

    public string? Of(Bifurcation? mark) => mark is null ? null : labels.GetValueOrDefault(mark);

    // A branch that was taken up again is listed after those that are born from it.
    private static int Parent(Bifurcation doubling, IReadOnlyList<TracedBranch> branches) =>
        branches.Index().Where(entry => entry.Item.Bifurcations.Contains(doubling)).MinBy(entry => entry.Item.Doublings).Index;

    /// <summary>The runs of two or more doublings with a stable branch from each to the next. The longest and widest is first.</summary>
    private static IEnumerable<List<Bifurcation>> StableCascades(
        IReadOnlyList<TracedBranch> branches, Dictionary<Bifurcation, Bifurcation> representatives)
    {
        Dictionary<(Bifurcation Birth, int Doublings), Bifurcation> next = [];
        void Link(Stop[] stops, int doublings)
        {
            int second = stops is [{ Mark.Kind: SpecialKind.PD }, _, ..] ? Array.FindIndex(stops, 1, stop => stop.Mark is not null) : -1;
            if (second > 0 && stops[second].Mark is { Kind: SpecialKind.PD } mark && stops[1..second].Any(stop => stop.Point.Stable))
                next.TryAdd((representatives[stops[0].Mark!], doublings), representatives[mark]);
        }

        // A doubled branch may have been traced from either end.
        foreach (TracedBranch branch in branches.Where(branch => branch.Doublings > 0))
        {
            Link([.. branch.Stops], branch.Doublings);
            Link([.. Enumerable.Reverse(branch.Stops)], branch.Doublings);
        }

        List<Bifurcation> From(Bifurcation birth, int doublings) =>
            next.TryGetValue((birth, doublings), out var mark) ? [birth, .. From(mark, doublings + 1)] : [birth];

        // A doubled branch that joins two doublings of one branch is no step of a cascade.
        Bifurcation[] primary =
            [.. branches.Where(branch => branch.Doublings == 0).SelectMany(branch => branch.Bifurcations).Select(mark => representatives[mark])];
        return primary.Select(mark => From(mark, 1))
            .Where(cascade => cascade is [_, var second, ..] && !primary.Contains(second))
            .OrderByDescending(cascade => cascade.Count)
            .ThenByDescending(cascade => Math.Abs(cascade[1].Point.Parameters[0] - cascade[0].Point.Parameters[0]));
    }
}
