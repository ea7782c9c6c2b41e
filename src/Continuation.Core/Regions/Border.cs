namespace Continuation.Regions;

/// <summary>What crossing a border does to the stable solutions.</summary>
internal enum Change
{
    /// <summary>Perhaps nothing: a loop may give birth to an unstable cycle, and a bridge is no curve at all.</summary>
    Possible,

    /// <summary>They change, though their numbers need not, as at a period doubling.</summary>
    OfKind,

    /// <summary>The number of stable equilibria or of stable cycles changes.</summary>
    OfCount,
}

/// <summary>A polyline that divides the plane.</summary>
/// <param name="Corners">Its corners, each with a bound on how far the true curve lies from the side that ends there.</param>
/// <param name="Change">What crossing it does.</param>
internal sealed record Border(List<(Spot At, double Error)> Corners, Change Change)
{
    public static Border Exact(params Spot[] corners) => new([.. corners.Select(corner => (corner, 0.0))], Change.Possible);
}
