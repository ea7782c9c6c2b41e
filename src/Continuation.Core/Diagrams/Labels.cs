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
            foreach (Bifurcation bifurcation in branches[index].Bifurcations.Where(bifurcation => !representatives.ContainsKey(bifurcation)))
            {
                Bifurcation? known = Distinct.Find(other => bifurcation.IsJunction && Signature.AreSame(bifurcation, other.Bifurcation, problem)).Bifurcation;
                representatives[bifurcation] = known ?? bifurcation;
                if (known is null)
                    Distinct.Add((bifurcation, 1 + (bifurcation.Kind == SpecialKind.PD ? Parent(bifurcation, branches) : index)));
            }
        }

        List<Bifurcation> cascaded = [.. StableCascades(branches, representatives).SelectMany(cascade => cascade)];
        foreach (var (bifurcation, branch) in Distinct.OrderBy(entry => cascaded.IndexOf(entry.Bifurcation) is >= 0 and int k ? k : cascaded.Count))
        {
            int number = 1 + specialPoints.Count(other => other.Kind == bifurcation.Kind);
            labels[bifurcation] = $"{bifurcation.Kind}{(bifurcation.Kind.IsStrongResonance ? "." : "")}{number}";
            specialPoints.Add(ToSpecialPoint(bifurcation, labels[bifurcation], branch, problem));
        }
        foreach (var (bifurcation, representative) in representatives)
            labels[bifurcation] = labels[representative];
    }

    /// <summary>Each point once, with the id of the first branch that has it or, for a doubling, of the one that doubles.</summary>
    public List<(Bifurcation Bifurcation, int Branch)> Distinct { get; } = [];

    public IReadOnlyList<SpecialPoint> SpecialPoints => specialPoints;

    public static SpecialPoint ToSpecialPoint(Bifurcation bifurcation, string label, int branch, Problem problem) => bifurcation.Special with
    {
        Label = label,
        Branch = branch,
        Accumulation = bifurcation.Accumulation,
        Point = bifurcation.Point with { Label = label },
        Note = bifurcation.Remarks.IsEmpty ? null : string.Join(' ', bifurcation.Notes.Select(note => note.Text(problem))),
    };

    public string? Of(Bifurcation? bifurcation) => bifurcation is null ? null : labels.GetValueOrDefault(bifurcation);

    // A branch that was taken up again is listed after those that are born from it.
    private static int Parent(Bifurcation doubling, IReadOnlyList<TracedBranch> branches) =>
        branches.Index().Where(entry => entry.Item.Bifurcations.Contains(doubling)).MinBy(entry => entry.Item.Doublings).Index;

    /// <summary>The runs of two or more doublings with a stable branch from each to the next. The longest and widest is first.</summary>
    private static IEnumerable<List<Bifurcation>> StableCascades(
        IReadOnlyList<TracedBranch> branches, Dictionary<Bifurcation, Bifurcation> representatives)
    {
        Dictionary<(Bifurcation Birth, int Doublings), Bifurcation> next = [];
        void Link(Vertex[] vertices, int doublings)
        {
            if (vertices is not [{ Bifurcation.Kind: SpecialKind.PD }, _, ..])
                return;
            int second = Array.FindIndex(vertices, 1, vertex => vertex.Bifurcation is not null);
            if (second > 0 && vertices[second].Bifurcation is { Kind: SpecialKind.PD } bifurcation && vertices[1..second].Any(vertex => vertex.Point.Stable))
                next.TryAdd((representatives[vertices[0].Bifurcation!], doublings), representatives[bifurcation]);
        }

        // A doubled branch may have been traced from either end.
        foreach (TracedBranch branch in branches.Where(branch => branch.Doublings > 0))
        {
            Link([.. branch.Vertices], branch.Doublings);
            Link([.. Enumerable.Reverse(branch.Vertices)], branch.Doublings);
        }

        List<Bifurcation> From(Bifurcation birth, int doublings) =>
            next.TryGetValue((birth, doublings), out var bifurcation) ? [birth, .. From(bifurcation, doublings + 1)] : [birth];

        // A doubled branch that joins two doublings of one branch is no step of a cascade.
        Bifurcation[] primary =
            [.. branches.Where(branch => branch.Doublings == 0).SelectMany(branch => branch.Bifurcations).Select(bifurcation => representatives[bifurcation])];
        return primary.Select(bifurcation => From(bifurcation, 1))
            .Where(cascade => cascade is [_, var second, ..] && !primary.Contains(second))
            .OrderByDescending(cascade => cascade.Count)
            .ThenByDescending(cascade => Math.Abs(cascade[1].Point.Parameters[0] - cascade[0].Point.Parameters[0]));
    }
}
