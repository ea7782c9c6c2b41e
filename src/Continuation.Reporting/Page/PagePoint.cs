using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Page;

/// <summary>A point as a page lists it: on a piece of a branch, or on none in the list of special points.</summary>
internal sealed record PagePoint(Station Station, Branch? Piece)
{
    public BranchPoint Point => Station.Point;

    /// <summary>Whether its cycle is the computed part of a loop, whose true period is infinite.</summary>
    public bool IsLoop => Station.IsHomoclinic || Piece?.Kind == BranchKind.HomoclinicCurve
        || Station.Special?.Kind is SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF;
}
