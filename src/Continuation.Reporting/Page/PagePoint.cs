using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Page;

/// <summary>A point as a page lists it: on a piece of a branch, or on none in the list of special points.</summary>
internal sealed record PagePoint(RouteVertex Vertex, Branch? Piece)
{
    public BranchPoint Point => Vertex.Point;

    /// <summary>Whether its cycle is the computed part of a loop, whose true period is infinite.</summary>
    public bool IsLoop => Vertex.IsHomoclinic || Piece?.Kind == BranchKind.HomoclinicCurve
        || Vertex.Special?.Kind is SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF;
}
