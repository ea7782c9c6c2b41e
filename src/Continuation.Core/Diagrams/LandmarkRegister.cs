using Continuation.Cycles;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Labels the special points in the order in which the branches meet them; period doublings by their parameter,
/// so that a cascade reads in order. A point where branches meet gets one label.
/// </summary>
internal sealed class LandmarkRegister
{
    // Two computations of one equilibrium agree far better than this. At a multiple branch point the state is known less well.
    private const double SameEquilibrium = 1e-5, StateSlack = 50;

    private readonly Dictionary<Landmark, string> labels = [];
    private readonly List<SpecialPoint> specialPoints = [];

    public LandmarkRegister(Problem problem, IReadOnlyList<Trace> traces)
    {
        List<(Landmark Mark, int Branch)> distinct = [];
        Dictionary<Landmark, Landmark> representatives = [];
        for (int index = 0; index < traces.Count; index++)
        {
            foreach (Landmark mark in traces[index].Landmarks.Where(mark => !representatives.ContainsKey(mark)))
            {
                representatives[mark] = distinct.Find(other => AreOne(problem, mark, other.Mark)).Mark ?? mark;
                if (representatives[mark] == mark)
                    distinct.Add((mark, index + 1));
            }
        }

        foreach (var (mark, branch) in distinct.OrderBy(entry => entry.Mark.Kind == SpecialKind.PD ? entry.Mark.Point.Parameters[0] : 0))
        {
            string label = labels[mark] = $"{mark.Kind}{1 + specialPoints.Count(other => other.Kind == mark.Kind)}";
            specialPoints.Add(mark.Special with { Label = label, Branch = branch, Point = mark.Point with { Label = label } });
        }
        foreach (var (mark, representative) in representatives)
            labels[mark] = labels[representative];
    }

    public IReadOnlyList<SpecialPoint> SpecialPoints => specialPoints;

    /// <summary>Whether two landmarks are one point, met on two branches. The other kinds lie on one branch only, however close two of them are.</summary>
    public static bool AreOne(Problem problem, Landmark a, Landmark b) => a.Kind == b.Kind && a.Kind switch
    {
        SpecialKind.BPC => CycleShape.Distance(CycleShape.Of(a.Point, problem), CycleShape.Of(b.Point, problem)) < CycleShape.Same,
        SpecialKind.BP or >= SpecialKind.BT => Vectors.ScaledDistance(
            [.. a.Point.State, .. a.Point.Parameters],
            [.. b.Point.State, .. b.Point.Parameters],
            [.. problem.Scales.Select((scale, i) => StateSlack * Math.Max(scale, Math.Abs(a.Point.State[i]))), .. problem.Ranges.Select(range => range.Width)]) < SameEquilibrium,
        _ => false,
    };

    public string? Of(Landmark? mark) => mark is null ? null : labels.GetValueOrDefault(mark);
}
