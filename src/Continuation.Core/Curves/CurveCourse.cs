using Continuation.Cycles;

namespace Continuation.Curves;

/// <summary>The points that a curve of cycles has been through, both ways from its origin, so that it runs through none again.</summary>
internal sealed class CurveCourse
{
    // A point is left behind once the curve has been this far from it.
    private const double Behind = 5 * CycleShape.Same;

    private readonly List<(BranchPoint Point, double[] Shape)> recent = [], behind = [];

    /// <summary>Starts one way from the origin. The first points of the other way lie beside it, and are forgotten.</summary>
    public void Leave(BranchPoint point, double[] shape)
    {
        behind.AddRange(recent);
        recent.Clear();
        behind.RemoveAll(past => CycleShape.Distance(past.Shape, shape) < Behind);
        recent.Add((point, shape));
    }

    public void Add(BranchPoint point, double[] shape)
    {
        bool IsBehind((BranchPoint Point, double[] Shape) past) => CycleShape.Distance(past.Shape, shape) > Behind;
        behind.AddRange(recent.Where(IsBehind));
        recent.RemoveAll(IsBehind);
        recent.Add((point, shape));
    }

    /// <summary>Of the points left behind that seem to lie within a step, the first.</summary>
    public (BranchPoint Point, double[] Shape)? Revisited(double[] from, double[] to) => behind
        .Where(past => CycleShape.Between(past.Shape, from, to)).OrderBy(past => CycleShape.Distance(past.Shape, from)).Select(past => ((BranchPoint, double[])?)past).FirstOrDefault();
}
