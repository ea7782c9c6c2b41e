using Continuation.Tracing;

namespace Continuation.Regions;

/// <summary>A point or a vector in a plane. A diagram's plane is the unit square.</summary>
internal readonly record struct PlanePoint(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The unit vector a quarter turn to the left.</summary>
    public PlanePoint Normal => 1 / Length * new PlanePoint(-Y, X);

    public static PlanePoint operator +(PlanePoint a, PlanePoint b) => new(a.X + b.X, a.Y + b.Y);

    public static PlanePoint operator -(PlanePoint a, PlanePoint b) => new(a.X - b.X, a.Y - b.Y);

    public static PlanePoint operator *(double factor, PlanePoint a) => new(factor * a.X, factor * a.Y);

    public static PlanePoint Of(Problem problem, BranchPoint point) =>
        new(problem.Ranges[0].Coordinate(point.Parameters[0]), problem.Ranges[1].Coordinate(point.Parameters[1]));

    public (double First, double Second) Parameters(Problem problem) => (problem.Ranges[0].AtCoordinate(X), problem.Ranges[1].AtCoordinate(Y));

    public double Dot(PlanePoint other) => (X * other.X) + (Y * other.Y);

    public double Cross(PlanePoint other) => (X * other.Y) - (Y * other.X);

    public double DistanceTo(PlanePoint other) => (this - other).Length;

    /// <summary>The nearest point of a segment, kept a part of its length away from its ends.</summary>
    public PlanePoint FootOn(PlanePoint from, PlanePoint to, double margin = 0)
    {
        PlanePoint way = to - from;
        double square = way.Dot(way);
        return square > 0 ? from + (Math.Clamp((this - from).Dot(way) / square, margin, 1 - margin) * way) : from;
    }

    /// <summary>Whether it lies inside closed polygons, by the parity of their crossings with a ray.</summary>
    public bool IsInside(IEnumerable<PlanePoint[]> rings)
    {
        bool inside = false;
        foreach (PlanePoint[] ring in rings)
        {
            for (int k = 0, before = ring.Length - 1; k < ring.Length; before = k++)
            {
                var (a, b) = (ring[before], ring[k]);
                inside ^= a.Y > Y != b.Y > Y && X < a.X + ((Y - a.Y) / (b.Y - a.Y) * (b.X - a.X));
            }
        }
        return inside;
    }
}
