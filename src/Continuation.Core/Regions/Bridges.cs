namespace Continuation.Regions;

/// <summary>
/// Closes the gaps at the ends of borders. A curve that ends on another only touches it, and a curve of orbits stops a little short
/// of its true end. Each end is joined to every border nearby by a path that is sure to cross that border.
/// </summary>
internal static class Bridges
{
    /// <summary>A little more than any curve stops short of its true end, as a part of the plane.</summary>
    public const double Reach = 0.006;

    // A bridge goes this far beyond the border: well above rounding and the arrangement's jitter, and below any region's width.
    private const double Overshoot = 5e-8;

    public static IEnumerable<Border> Between(IReadOnlyList<Border> curves, IReadOnlyList<Border> frame) =>
        from border in curves
        from atStart in (bool[])[true, false]
        let end = border.Corners[atStart ? 0 : ^1].At
        where end is { X: > 0 and < 1, Y: > 0 and < 1 }
        from other in curves.Concat(frame)
        let bridge = To(end, ReferenceEquals(other, border) ? FarPart(border, atStart) : [.. other.Corners.Select(corner => corner.At)])
        where bridge is not null
        select bridge;

    /// <summary>What is left of a border once it has gone out of its own end's reach. A closed curve comes back.</summary>
    private static PlanePoint[] FarPart(Border border, bool fromStart)
    {
        PlanePoint[] corners = [.. border.Corners.Select(corner => corner.At)];
        if (!fromStart)
            Array.Reverse(corners);
        return [.. corners.SkipWhile(corner => corner.DistanceTo(corners[0]) < 2 * Reach)];
    }

    private static Border? To(PlanePoint end, PlanePoint[] corners)
    {
        var (nearest, least) = (0, Reach);
        for (int k = 1; k < corners.Length; k++)
        {
            double distance = end.DistanceTo(end.FootOn(corners[k - 1], corners[k]));
            if (distance < least)
                (nearest, least) = (k, distance);
        }
        if (nearest == 0)
            return null;
        var (from, to) = (corners[nearest - 1], corners[nearest]);
        PlanePoint foot = end.FootOn(from, to, Math.Min(0.5, Overshoot / from.DistanceTo(to))), across = Overshoot * (to - from).Normal;
        return Border.Exact(end, foot + across, foot - across);
    }
}
