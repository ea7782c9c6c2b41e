using Continuation.Identity;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Labels the special points in the order in which the branches meet them; period doublings by their parameter,
/// so that a cascade reads in order. A point where branches meet gets one label. A dot parts a resonance's order from its number: R2.1.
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
                    Distinct.Add((mark, index + 1));
            }
        }

        foreach (var (mark, branch) in Distinct.OrderBy(entry => entry.Mark.Kind == SpecialKind.PD ? entry.Mark.Point.Parameters[0] : 0))
        {
            labels[mark] = $"{mark.Kind}{(mark.Kind is >= SpecialKind.R1 and <= SpecialKind.R4 ? "." : "")}{1 + specialPoints.Count(other => other.Kind == mark.Kind)}";
            specialPoints.Add(ToSpecialPoint(mark, labels[mark], branch, problem));
        }
        foreach (var (mark, representative) in representatives)
            labels[mark] = labels[representative];
    }

    /// <summary>Each point once, with the id of the first branch that has it.</summary>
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
}
