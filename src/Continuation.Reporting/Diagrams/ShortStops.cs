using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Diagrams;

/// <summary>The ends at which the computation stops though the solutions may go on.</summary>
internal static class ShortStops
{
    public const string Legend = "branch stops short";

    /// <summary>The indices of the route's vertices at such ends. An unstable branch that was left by choice is not marked.</summary>
    public static IEnumerable<int> Along(Route route) => new[] { (End: route.Branch.Start, Index: 0), (route.Branch.End, Index: route.Vertices.Count - 1) }
        .Where(end => route.Vertices.Count > 0 && end.End.Reason is EndReason.Limit or EndReason.Failed or EndReason.Degenerate)
        .Where(end => route.IsInDoubt || end.End.Reason == EndReason.Failed || route.Vertices[end.Index].Point.UnstableDimension == 0)
        .Select(end => end.Index)
        .Distinct();

    /// <summary>A cross where each curve ends: at the outermost vertex that has a height, since not all keep the orbit that peaks need.</summary>
    public static IEnumerable<Marker> Markers(Route route, Func<RouteVertex, double[]> heights)
    {
        IEnumerable<Marker> Crosses(IEnumerable<RouteVertex> inward) =>
            from vertex in inward
            from height in heights(vertex).Take(1)
            select new Marker(vertex.Parameter, height) { Shape = MarkerShape.Cross, Colour = Palette.Red, Radius = 4.5, Legend = Legend };
        return Along(route).SelectMany(index => Crosses(index == 0 ? route.Vertices : route.Vertices.Reverse()).Take(1));
    }
}
