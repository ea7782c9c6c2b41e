using Continuation.Simulation;

namespace Continuation.Planar;

/// <summary>A point of the plane, in the order of the model's two variables.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double this[int variable] => variable == 0 ? X : Y;

    public Point Toward(Point other, double share) => new(X + (share * (other.X - X)), Y + (share * (other.Y - Y)));
}

/// <summary>A rectangle of the plane. Distances are measured in its own width and height, as the eye does.</summary>
internal readonly record struct Window(Bounds X, Bounds Y)
{
    public static Window Around(IEnumerable<Point> points)
    {
        var empty = new Window(Bounds.Point(double.NaN), Bounds.Point(double.NaN));
        return points.Aggregate(empty, (window, point) => new(window.X.Including(point.X), window.Y.Including(point.Y)));
    }

    public Point At(double across, double up) => new(X.Low + (across * X.Width), Y.Low + (up * Y.Width));

    public bool Contains(Point point) => X.Contains(point.X) && Y.Contains(point.Y);

    public double Distance(Point a, Point b) => double.Hypot((a.X - b.X) / X.Width, (a.Y - b.Y) / Y.Width);

    /// <summary>The distance from a point to the segment between two others.</summary>
    public double Distance(Point point, Point from, Point to)
    {
        double dx = (to.X - from.X) / X.Width, dy = (to.Y - from.Y) / Y.Width;
        double share = (((point.X - from.X) / X.Width * dx) + ((point.Y - from.Y) / Y.Width * dy)) / ((dx * dx) + (dy * dy));
        return Distance(point, from.Toward(to, share > 0 ? Math.Min(share, 1) : 0));
    }

    /// <summary>The window with a share of its size added on each side.</summary>
    public Window Grown(double share) => Around([At(-share, -share), At(1 + share, 1 + share)]);
}
