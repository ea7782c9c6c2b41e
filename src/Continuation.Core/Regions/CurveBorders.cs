using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Regions;

/// <summary>The stretches of a plane's curves across which a stable solution can change, as polylines along the splines that pictures draw.</summary>
internal static class CurveBorders
{
    // A polyline strays from its spline by about this part of the plane, which a close view hardly shows.
    private const double Straying = 5e-6;

    // A spline strays from its curve by less than this part of what the chord does.
    private const double SplineError = 0.1;

    // Points this near each other, as along a canard, make one corner.
    private const double SameCorner = 1e-7;

    private const int MostPieces = 16;

    public static IEnumerable<Border> Of(TracedBranch curve, Problem problem, Func<BranchPoint, bool> isPhysical)
    {
        BranchPoint[] points = [.. curve.Points];
        if (points.Length < 2)
            yield break;
        PlanePoint[] spots = [.. points.Select(point => PlanePoint.Of(problem, point))];
        double[] lengths = ArcLengths.Of([.. points.Zip(spots, Measures)], 2);
        Spline x = new(lengths, [.. spots.Select(spot => spot.X)], false), y = new(lengths, [.. spots.Select(spot => spot.Y)], false);
        PlanePoint At(double length) => new(x.At(length), y.At(length));
        bool[] physical = [.. points.Select(isPhysical)], matters = [.. points.Select((point, k) => physical[k] && MayBoundStability(curve, point))];
        bool guides = Array.Exists(matters, stable => stable) && !IsLoop(curve, points[1]) && points[1].Cycle is not null;

        Border? border = null;
        for (int k = 1; k < points.Length; k++)
        {
            Change? change = matters[k - 1] || matters[k] ? ChangeAcross(curve, points[k - 1], points[k], matters[k - 1] && matters[k])
                : guides && physical[k] ? Change.None
                : null;
            if (change is null && border is { Corners.Count: > 1 })
                yield return border;
            border = change is null ? null : border ?? new([new(spots[k - 1])]);
            if (border is not null)
                Extend(border, change!.Value, part => At(double.Lerp(lengths[k - 1], lengths[k], part)));
        }
        if (border is { Corners.Count: > 1 })
            yield return border;
    }

    /// <summary>The critical modes do not count as unstable. A loop's modes are its saddle's, which do not tell whether its cycle attracts.</summary>
    public static bool MayBoundStability(TracedBranch curve, BranchPoint point) => point.UnstableDimension <= (IsLoop(curve, point) ? 1 : 0);

    private static bool IsLoop(TracedBranch curve, BranchPoint point) =>
        curve.Kind == BranchKind.HomoclinicCurve || point is { Cycle: not null, Eigenvalues.IsEmpty: false };

    private static Change ChangeAcross(TracedBranch curve, BranchPoint from, BranchPoint to, bool mattersThroughout) =>
        IsLoop(curve, from) || !mattersThroughout || !from.Stable || !to.Stable ? Change.Possible
        : curve.Kind is BranchKind.FoldCurve or BranchKind.HopfCurve or BranchKind.CycleFoldCurve ? Change.OfCount
        : Change.OfKind;

    private static double[] Measures(BranchPoint point, PlanePoint spot) =>
        point.Cycle is { } cycle ? [spot.X, spot.Y, .. cycle.Maximum, .. cycle.Minimum, cycle.Frequency] : [spot.X, spot.Y, .. point.State];

    /// <summary>Adds one step of the curve. A chord's distance from its arc falls with the square of the number of pieces.</summary>
    private static void Extend(Border border, Change change, Func<double, PlanePoint> along)
    {
        double sag = ((double[])[0.25, 0.5, 0.75]).Max(part => along(part).DistanceTo(along(part).FootOn(along(0), along(1))));
        int pieces = (int)Math.Clamp(Math.Ceiling(Math.Sqrt(sag / Straying)), 1, MostPieces);
        foreach (PlanePoint corner in Enumerable.Range(1, pieces).Select(piece => along((double)piece / pieces)))
        {
            if (corner.DistanceTo(border.Corners[^1].At) > SameCorner)
                border.Corners.Add(new(corner, sag * (SplineError + (1.0 / (pieces * pieces))), change));
        }
    }
}
