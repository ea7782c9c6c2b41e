using Continuation.Reporting.Json;
using Continuation.Reporting.Page;

namespace Continuation.Reporting.Explore;

/// <summary>A diagram that a page has been sent, with its points in the page's order.</summary>
/// <param name="diagram">The diagram.</param>
/// <param name="points">Its points.</param>
/// <param name="isPreview">Whether it has only the equilibria of the diagram that was asked for.</param>
internal sealed class ShownDiagram(Diagram diagram, IReadOnlyList<PagePoint> points, bool isPreview)
{
    // A click asks for its point's details and for a run from it, so the last one that was computed is kept.
    private Between? latest;

    public Diagram Diagram => diagram;

    public bool IsPreview => isPreview;

    /// <summary>
    /// The point that a request names by its number. With a value as well, it is the solution at that value of the parameter
    /// between that point and the next, or null if that cannot be computed.
    /// </summary>
    public PagePoint? Find(JsonInput asked, CancellationToken limit)
    {
        int number = asked["point"].Count;
        PagePoint listed = number < points.Count ? points[number] : throw asked["point"].Wrong("is no point of this diagram");
        if (asked.Optional("value")?.Number is not { } value)
            return listed;
        if (latest is { } known && (known.Number, known.Value) == (number, value))
            return known.Found;
        BranchPoint? found = listed.Piece is { } piece ? Recovery.After(diagram, piece, listed.Point, value, limit) : null;
        Between between = new(number, value, found is null ? null : listed with { Vertex = new(found, null) });
        latest = between;
        return between.Found;
    }

    /// <summary>The same, with its orbit if it is a cycle whose orbit is stored or can be computed.</summary>
    public PagePoint? FindWithOrbit(JsonInput asked, CancellationToken limit)
    {
        PagePoint? listed = Find(asked, limit);
        if (listed is not { IsLoop: false, Point: { Cycle: { Orbit: null } cycle, Eigenvalues.IsEmpty: true } point })
            return listed;
        Orbit? orbit = Recovery.OrbitOf(diagram, listed.Piece, point, limit);
        return listed with { Vertex = listed.Vertex with { Point = point with { Cycle = cycle with { Orbit = orbit } } } };
    }

    private sealed record Between(int Number, double Value, PagePoint? Found);
}
