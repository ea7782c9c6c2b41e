using Continuation.Cycles;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Labels the special points in the order in which the branches meet them. A point where branches meet gets one label.</summary>
internal sealed class LandmarkRegister
{
    // Two computations of one equilibrium agree far better than this, even at a branch point.
    private const double SameEquilibrium = 1e-5;

    private readonly Dictionary<Landmark, string> labels = [];
    private readonly List<SpecialPoint> specialPoints = [];

    public LandmarkRegister(Problem problem, IReadOnlyList<Trace> traces)
    {
        List<Landmark> distinct = [];
        for (int index = 0; index < traces.Count; index++)
        {
            foreach (Landmark mark in traces[index].Landmarks.Where(mark => !labels.ContainsKey(mark)))
            {
                if (distinct.Find(other => AreOne(problem, mark, other)) is { } twin)
                {
                    labels[mark] = labels[twin];
                    continue;
                }
                distinct.Add(mark);
                string label = labels[mark] = $"{mark.Kind}{distinct.Count(other => other.Kind == mark.Kind)}";
                specialPoints.Add(mark.Special with { Label = label, Branch = index + 1, Point = mark.Point with { Label = label } });
            }
        }
    }

    public IReadOnlyList<SpecialPoint> SpecialPoints => specialPoints;

    /// <summary>Whether two landmarks are one point, met on two branches. The other kinds lie on one branch only, however close two of them are.</summary>
    public static bool AreOne(Problem problem, Landmark a, Landmark b) => a.Kind == b.Kind && a.Kind switch
    {
        SpecialKind.BPC => CycleShape.Distance(CycleShape.Of(a.Point, problem), CycleShape.Of(b.Point, problem)) < CycleShape.Same,
        SpecialKind.BP or >= SpecialKind.BT => Vectors.ScaledDistance(
            [.. a.Point.State, .. a.Point.Parameters],
            [.. b.Point.State, .. b.Point.Parameters],
            [.. problem.Scales.Select((scale, i) => Math.Max(scale, Math.Abs(a.Point.State[i]))), .. problem.Ranges.Select(range => range.Width)]) < SameEquilibrium,
        _ => false,
    };

    public string? Of(Landmark? mark) => mark is null ? null : labels.GetValueOrDefault(mark);
}
