using Continuation.Cycles;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Coordinates for the points of a curve that do not depend on mesh, phase or truncation, so that two computations can be compared.</summary>
internal sealed class CurveShape(Problem problem, BranchKind kind)
{
    private const double SameEquilibrium = 1e-6;

    /// <summary>Two computations of one point agree to this.</summary>
    public double Same => kind is BranchKind.FoldCurve or BranchKind.HopfCurve ? SameEquilibrium : CycleShape.Same;

    /// <summary>Whether a shape lies on the curve through some others.</summary>
    public static bool IsOn(double[][] corners, double[] point) => corners.Skip(1).Where((corner, k) => CycleShape.Between(point, corners[k], corner)).Any();

    public double[] Of(BranchPoint point)
    {
        IEnumerable<double> Scaled(IEnumerable<double> state) => state.Select((value, i) => Math.Asinh(value / problem.Scales[i]));
        IEnumerable<double> place = point.Parameters.Select((value, k) => value / problem.Ranges[k].Width);
        return kind switch
        {
            BranchKind.FoldCurve or BranchKind.HopfCurve => [.. Scaled(point.State), .. place],
            BranchKind.HomoclinicCurve => [.. Scaled(point.State), .. Scaled(point.Cycle?.Minimum ?? point.State), .. Scaled(point.Cycle?.Maximum ?? point.State), .. place],
            _ => CycleShape.Of(point, problem),
        };
    }

    /// <summary>Cuts off each end of a trace from where it runs along an earlier one. False if its origin does, so that nothing is new.</summary>
    public bool CutOverlap(Trace trace, BranchPoint origin, Trace earlier)
    {
        double[][] corners = [.. earlier.Stops.Select(stop => Of(stop.Point))];
        bool IsKnown(double[] point) => IsOn(corners, point);
        if (IsKnown(Of(origin)))
            return false;
        for (int end = 0; end < 2; end++, trace.Reverse())
        {
            int start = trace.Stops.FindIndex(stop => ReferenceEquals(stop.Point, origin)), known = trace.Stops.FindIndex(start, stop => IsKnown(Of(stop.Point)));
            if (known < 0)
                continue;
            trace.Stops.RemoveRange(known + 1, trace.Stops.Count - known - 1);
            trace.End = new(EndReason.Joined);
        }
        return true;
    }
}
