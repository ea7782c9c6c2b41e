namespace Continuation.Identity;

/// <summary>The polygon through the points of a curve. Lying on it makes a point a candidate for lying on the curve, and proves nothing.</summary>
internal static class Polygon
{
    // The polygon strays from its curve by less than this part of a side.
    private const double Sag = 0.2;

    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double square = 0;
        for (int i = 0; i < a.Length; i++)
            square += (a[i] - b[i]) * (a[i] - b[i]);
        return Math.Sqrt(square);
    }

    /// <summary>Whether a point may lie on the piece of curve between two others, if all are known only to the slack.</summary>
    public static bool IsOnSide(double[] point, double[] from, double[] to, double slack)
    {
        double length = Distance(from, to);
        if (!(Distance(point, from) < ((1 + Sag) * length) + slack))
            return false;
        double along = 0, square = 0;
        for (int i = 0; i < point.Length; i++)
            along += (point[i] - from[i]) * (to[i] - from[i]);
        double fraction = length > 0 ? Math.Clamp(along / (length * length), 0, 1) : 0;
        for (int i = 0; i < point.Length; i++)
            square += Math.Pow(point[i] - from[i] - (fraction * (to[i] - from[i])), 2);
        return Math.Sqrt(square) < (Sag * length) + slack;
    }

    public static bool Holds(IReadOnlyList<double[]> corners, double[] point, double slack) =>
        corners.Skip(1).Where((corner, k) => IsOnSide(point, corners[k], corner, slack)).Any();

    /// <summary>Whether an orbit may pass through a state, with each variable in its own unit.</summary>
    public static bool Holds(Orbit orbit, IReadOnlyList<double> state, double[] units, double slack)
    {
        double[] Scaled(Func<int, double> value) => [.. units.Select((unit, i) => value(i) / unit)];
        return Holds([.. orbit.Times.Select((_, k) => Scaled(i => orbit.Values[i][k]))], Scaled(i => state[i]), slack);
    }
}
