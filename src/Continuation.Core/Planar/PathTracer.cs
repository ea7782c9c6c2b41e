using Continuation.Simulation;

namespace Continuation.Planar;

/// <summary>Follows trajectories of a planar model for as long as they add to a picture.</summary>
internal sealed class PathTracer(Model model, IReadOnlyList<Point[]> cycles, CancellationToken cancellation)
{
    // Enough to keep a separatrix on its side of a canard.
    private const double Tolerance = 1e-9;
    private const int MostSteps = 50_000;

    // In windows: a path is dropped this far outside, cut off at this length, and has points this close together.
    private const double Outside = 3, Longest = 25, Spacing = 2e-3;

    // A path within a line's width of a cycle, for this much of its length, has joined it.
    private const double Merged = 1.5e-3, MergedLength = 0.3;

    /// <summary>The path from a point, in order of travel.</summary>
    public Point[] Follow(Point start, Window window, bool backward = false)
    {
        var flow = new Flow(backward ? ModelCopy.Reversed(model) : model, Tolerance);
        flow.Start(0, [start.X, start.Y], double.PositiveInfinity);
        List<Point> path = [start];
        Window limit = window.Grown(Outside);
        double length = 0, merged = 0;
        bool AddsToPicture() => length < Longest && merged < MergedLength && limit.Contains(path[^1]);
        while (AddsToPicture() && flow.Steps < MostSteps && flow.Time < flow.Horizon && flow.Advance(flow.Horizon))
        {
            cancellation.ThrowIfCancellationRequested();
            StepCurve curve = flow.Curve;
            double distance = window.Distance(path[^1], new(flow.State[0], flow.State[1]));
            int pieces = flow.EndsAtEvent || distance >= Spacing ? (int)Math.Clamp(distance / Spacing, 1, 1 / Spacing) : 0;
            for (int piece = 1; piece <= pieces; piece++)
            {
                double time = curve.Start + ((curve.End - curve.Start) * piece / pieces);
                path.Add(new(curve.At(0, time), curve.At(1, time)));
            }
            if (pieces > 0)
                (length, merged) = (length + distance, cycles.Any(cycle => IsOn(cycle, path[^1], window)) ? merged + distance : 0);
            flow.ApplyEvents();
            if (flow.Fired.Count > 0)
                path.Add(new(flow.State[0], flow.State[1]));
        }
        path.Add(new(flow.State[0], flow.State[1]));
        if (backward)
            path.Reverse();
        return [.. path];
    }

    private static bool IsOn(Point[] cycle, Point point, Window window)
    {
        for (int k = 1; k < cycle.Length; k++)
        {
            if (window.Distance(point, cycle[k - 1], cycle[k]) < Merged)
                return true;
        }
        return false;
    }
}
