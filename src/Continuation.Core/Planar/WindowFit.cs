using Continuation.Equilibria;
using Continuation.Simulation;

namespace Continuation.Planar;

/// <summary>
/// Chooses the window of a phase plane. It takes in the physical equilibria, the cycles, whichever trajectories and unstable
/// manifolds stay bounded, and the knees of the nullclines nearby. With only a state of rest to show, it adds the
/// responses to a kick either way, which bring out the excursion of an excitable system.
/// </summary>
internal static class WindowFit
{
    // In natural sizes: the kick, how far a path is followed, and the least extent that is more than a point.
    private const double Kick = 0.5, Reach = 6, Narrowest = 1e-3;

    // In windows: the margin, how far outside a knee is still taken in, and the least bend that is not rounding.
    private const double Margin = 0.1, KneeReach = 0.4, Flat = 1e-9;

    public static Window Choose(Portrait portrait, PathTracer tracer, IReadOnlyList<Point> starts)
    {
        double[] scales = portrait.Model.Field().NaturalScales();
        var domain = new PhysicalDomain(portrait.Model, []);
        Equilibrium[] physical = [.. portrait.Equilibria.Where(one => domain.Holds(one.State))];
        List<Point> points = [.. physical.Select(Portrait.PlaceOf), .. portrait.Cycles.SelectMany(cycle => cycle.Path), .. starts];
        Window found = Window.Around(points);
        var roomy = new Window(Widened(found.X, Reach * scales[0]), Widened(found.Y, Reach * scales[1]));
        Point rest = points[0];
        double[] kicks = portrait.Equilibria.Count > 1 || portrait.Cycles.Count > 0 ? [] : [-Kick, Kick];
        IEnumerable<Point> kicked = kicks.Select(kick => rest with { X = rest.X + (kick * scales[0]) });
        foreach (Point start in starts.Concat(kicked).Concat(Portrait.SeparatrixStarts(physical, roomy, stable: false)))
        {
            Point[] path = tracer.Follow(start, roomy);
            points.AddRange(Array.TrueForAll(path, roomy.Grown(1).Contains) ? path : [start]);
        }

        found = Window.Around(points);
        found = new(Sized(found.X, scales[0]), Sized(found.Y, scales[1]));
        var nearby = new Nullclines(portrait.Model.Field(), found.Grown(KneeReach));
        IEnumerable<Point> knees = nearby.Of(0).Concat(nearby.Of(1)).SelectMany(curve => Knees(curve, found));
        return Window.Around([found.At(0, 0), found.At(1, 1), .. knees]).Grown(Margin);
    }

    private static Bounds Widened(Bounds side, double by) => new(side.Low - by, side.High + by);

    private static Bounds Sized(Bounds side, double scale) => side.Width > Narrowest * scale ? side : Widened(side, Kick * Math.Max(scale, side.Magnitude));

    private static IEnumerable<Point> Knees(Point[] curve, Window window) => curve.Where((point, k) => k > 0 && k < curve.Length - 1
        && (Turns(curve[k - 1].X, point.X, curve[k + 1].X, window.X) || Turns(curve[k - 1].Y, point.Y, curve[k + 1].Y, window.Y)));

    private static bool Turns(double before, double here, double after, Bounds side) =>
        here - Math.Max(before, after) > Flat * side.Width || Math.Min(before, after) - here > Flat * side.Width;
}
