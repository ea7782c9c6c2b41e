using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>Collocation knows nothing of resets and jumps, so its cycles are the model's only while they meet none.</summary>
internal static class SmoothCycles
{
    /// <summary>The same branch or curve, but ending where its cycle grazes one.</summary>
    public static BranchDefinition UntilGrazing(BranchDefinition definition) =>
        Thresholds.Of(definition.Problem) is { } thresholds ? AtThreshold.AddedTo(definition, point => Clearance(thresholds, point)) : definition;

    public static bool MeetsEvent(ContinuationPoint cycle) =>
        Thresholds.Of(OrbitFrame.Of(cycle).Problem) is { } thresholds && !(Clearance(thresholds, cycle) > 0);

    /// <summary>The levels of the surfaces along an orbit.</summary>
    public static PiecewiseOrbit Levels(Thresholds thresholds, PiecewiseOrbit orbit)
    {
        thresholds.Field.SetFree(orbit.Parameters);
        return Observer.Along(thresholds.Field, orbit, null);
    }

    private static double Clearance(Thresholds thresholds, ContinuationPoint cycle)
    {
        var extent = new OrbitExtent(Levels(thresholds, OrbitFrame.Of(cycle).InModelVariables().Orbit));
        return thresholds.Clearance(extent.Minimum, extent.Maximum);
    }
}
