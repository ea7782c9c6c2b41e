using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The ends of a curve of cycles at an orbit of infinite period.</summary>
internal sealed class CurveLimit(Problem problem) : OrbitLimit
{
    public static readonly Cause AtLoop = Cause.Remark("Beyond {place} the curve cannot be told from a curve of homoclinic orbits.");

    public static readonly Cause AtFold = Cause.Remark("Near {place} the period grows without bound, at a fold of equilibria.");

    // So near a saddle, relative to the amplitude, a cycle's parameters are those of the homoclinic orbit to about as many digits.
    private const double AtSaddle = 1e-6;

    // The same for a curve that can go no further.
    private const double NearSaddle = 0.02;

    private readonly VectorField field = problem.NewField();
    private readonly FoldArrival fold = new(problem, AtFold);

    public override Ending? Identify(ContinuationPoint point, PeriodHistory history, bool isStuck)
    {
        var frame = OrbitFrame.Of(point);
        if (frame.Slowest() is not (var interval, < UnboundedPeriod.Dwelling))
            return null;
        double[] slowest = frame.Orbit.MeshPoint(interval);
        field.SetFree(frame.Orbit.Parameters);
        double[]? saddle = new RootFinder(field, frame.Scales).Find(slowest);
        if (saddle is null || !(frame.RelativeDistance(saddle, slowest) < (isStuck ? NearSaddle : AtSaddle)))
            return fold.At(frame, slowest, history.Frequency, isStuck);
        var loop = new BranchPoint([.. frame.Orbit.Parameters], [.. saddle], 0) { Cycle = frame.Describe(0) };
        double[] fromSaddle = frame.Orbit.StartingAt(interval);
        return AtLoop.Explains(EndReason.Homoclinic) with { Loop = new(new(SpecialKind.HC, loop, 0), fromSaddle[..^1], []) };
    }
}
