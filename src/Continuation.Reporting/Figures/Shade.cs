using Continuation.Regions;
using OxyPlot;

namespace Continuation.Reporting.Figures;

/// <summary>An area that is filled under everything else.</summary>
/// <param name="Rings">Closed polygons. Those round holes run the other way.</param>
/// <param name="Colour">The fill.</param>
/// <param name="Legend">The entry in the legend. Equal entries are shown once.</param>
internal sealed record Shade(IReadOnlyList<PlanePoint[]> Rings, OxyColor Colour, string Legend)
{
    // A smaller part of the frame, some ten square points, is hidden by the lines round it.
    private const double LeastSeen = 1e-4;

    /// <summary>Text that is written inside, if there is room.</summary>
    public string? Label { get; init; }

    /// <summary>Whether the rings are rectangles of a map, which must meet their neighbours without a seam.</summary>
    public bool IsTiled { get; init; }

    /// <summary>What lies in the window, in fractions of it.</summary>
    public PlanePoint[][] Within(Interval x, Interval y) =>
    [
        .. Rings.Select(ring => OnScale(OnScale(ring, x, spot => spot.X), y, spot => spot.Y))
            .Select(ring => Array.ConvertAll(ring, corner => new PlanePoint(x.Fraction(corner.X), y.Fraction(corner.Y))))
            .Select(ring => Cut(Cut(Cut(Cut(ring, spot => spot.X), spot => 1 - spot.X), spot => spot.Y), spot => 1 - spot.Y)).Where(ring => ring.Length > 2),
    ];

    public double ShareOf(Interval x, Interval y) => Within(x, y).Sum(Face.AreaOf);

    public bool IsSeenIn(PanelView view) => IsTiled || ShareOf(view.X, view.Y) > LeastSeen;

    // What lies across zero has no place on a logarithmic axis, so it is cut off before it is given one.
    private static PlanePoint[] OnScale(PlanePoint[] ring, Interval axis, Func<PlanePoint, double> value)
    {
        double edge = (axis.Scale.Side > 0 ? axis.Low : axis.High) / 2;
        return Array.TrueForAll(ring, spot => axis.Scale.Holds(value(spot))) ? ring : Cut(ring, spot => axis.Scale.Side * (value(spot) - edge));
    }

    /// <summary>The part of a polygon where a linear function is not negative (Sutherland and Hodgman).</summary>
    private static PlanePoint[] Cut(PlanePoint[] ring, Func<PlanePoint, double> depth)
    {
        List<PlanePoint> kept = [];
        for (int k = 0, before = ring.Length - 1; k < ring.Length; before = k++)
        {
            double from = depth(ring[before]), to = depth(ring[k]);
            if (from < 0 != to < 0)
                kept.Add(ring[before] + (from / (from - to) * (ring[k] - ring[before])));
            if (to >= 0)
                kept.Add(ring[k]);
        }
        return [.. kept];
    }
}
