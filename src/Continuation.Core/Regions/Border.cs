namespace Continuation.Regions;

/// <summary>What crossing a border does to the stable solutions.</summary>
internal enum Change
{
    /// <summary>Nothing, since its cycles are unstable. It continues a stable stretch, and stands in for any curve nearby that was not followed.</summary>
    None,

    /// <summary>Perhaps nothing: a loop may give birth to an unstable cycle, and a bridge is no curve at all.</summary>
    Possible,

    /// <summary>They change, though their numbers need not, as at a period doubling.</summary>
    OfKind,

    /// <summary>The number of stable equilibria or of stable cycles changes.</summary>
    OfCount,
}

internal static class Changes
{
    extension(Change change)
    {
        /// <summary>Whether the stable solutions on the two sides are sure to differ.</summary>
        public bool IsCertain => change is Change.OfKind or Change.OfCount;
    }
}

/// <summary>A corner of a border, and what holds along the side that ends there.</summary>
/// <param name="At">Its place.</param>
/// <param name="Error">A bound on the side's distance from the true curve.</param>
/// <param name="Change">What crossing the side does.</param>
internal readonly record struct Corner(PlanePoint At, double Error = 0, Change Change = Change.Possible);

/// <summary>A polyline that divides the plane.</summary>
internal sealed record Border(List<Corner> Corners)
{
    public static Border Exact(params PlanePoint[] corners) => new([.. corners.Select(corner => new Corner(corner))]);
}
