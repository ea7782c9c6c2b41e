using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>How fine a branch's mesh must be: from the digits that the parameter needs, and from how well the multipliers come out.</summary>
internal static class MeshDemand
{
    // The gaps of a cascade shrink by 4.67 at each doubling. The error goes with the eighth power of the load, and so keeps pace.
    private const double LoadPerDoubling = 0.82, Order = 8;

    // The usual mesh serves a view of this part of the range. A closer one gets a lighter load, down to the second figure.
    private const double ClosestUsualView = 1e-3, LightestForView = 0.35;

    // The mesh is tightened when the trivial multiplier's logarithm is off by the first, and eased again below the second.
    private const double PoorMultipliers = 0.02, GoodMultipliers = 2e-4;

    // A multiplier's side of the unit circle is in doubt if its logarithm is within so many times the mesh's defect.
    private const double Doubt = 10;

    public static double UsualLoad(Problem problem, int doublings)
    {
        double view = problem.Waypoints is [var low, .., var high] ? (high - low) / (ClosestUsualView * problem.Ranges[0].Width) : 1;
        return OrbitSystem.UsualLoad * Math.Min(Math.Pow(LoadPerDoubling, doublings), Math.Clamp(Math.Pow(view, 1 / Order), LightestForView, 1));
    }

    /// <summary>Whether the mesh's error could have put a multiplier on the wrong side of the unit circle.</summary>
    public static bool IsDoubtful(Station station) => IsWithin(Doubt, station);

    /// <summary>Tightens or eases the mesh to suit a station. False if the multipliers are poor and it can be no finer.</summary>
    public static bool Meet(Station station, MeshKeeper mesh)
    {
        double defect = ((CycleReading)station.Reading).MeshDefect;
        if (defect < GoodMultipliers && !IsWithin(Doubt * Doubt, station))
            mesh.Relax();
        return defect <= PoorMultipliers || mesh.Tighten();
    }

    private static bool IsWithin(double defects, Station station) =>
        station.Reading.HasNeutralMode || station.Reading.Growth.Min(Math.Abs) < defects * Math.Min(((CycleReading)station.Reading).MeshDefect, PoorMultipliers / Doubt);
}
