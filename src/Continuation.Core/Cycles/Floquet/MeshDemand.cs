using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>How fine a branch's mesh must be: from the digits that the parameter needs, and from how well the multipliers come out.</summary>
internal static class MeshDemand
{
    // The error goes with this power of the load.
    private const double Order = 8;

    // The gaps of a cascade shrink by 4.67 at each doubling, and so the error keeps pace.
    private const double LoadPerDoubling = 0.82;

    // The usual mesh serves a view of this part of the range. A closer one gets a lighter load.
    private const double ClosestUsualView = 1e-3;

    // But no lighter than this part of the usual one.
    private const double LightestForView = 0.35;

    // The mesh is tightened when the trivial multiplier's logarithm is off by this.
    private const double PoorMultipliers = 0.02;

    // It is eased again below this.
    private const double GoodMultipliers = 2e-4;

    // The same for the error of a stable cycle, which the orbit may have amplified.
    private const double PoorOrbit = 1e-3;
    private const double GoodOrbit = 1e-4;

    // A multiplier's side of the unit circle is in doubt if its logarithm is within so many times the mesh's defect.
    private const double Doubt = 10;

    public static double UsualLoad(Problem problem, int doublings)
    {
        double view = problem.Waypoints is [var low, .., var high] ? (high - low) / (ClosestUsualView * problem.Ranges[0].Width) : 1;
        return MeshController.UsualLoad * Math.Min(Math.Pow(LoadPerDoubling, doublings), Math.Clamp(Math.Pow(view, 1 / Order), LightestForView, 1));
    }

    /// <summary>Whether the mesh's error could have put a multiplier on the wrong side of the unit circle, so that a finer one would help.</summary>
    public static bool IsDoubtful(ContinuationPoint point) => IsWithin(Doubt, point);

    /// <summary>Tightens or eases the mesh to suit a point. False if the multipliers are poor and it can be no finer.</summary>
    public static bool Apply(ContinuationPoint point, MeshController mesh)
    {
        double defect = FloquetSpectrum.Of(point).MeshDefect;
        double amplified = point.Spectrum.Unstable == 0 ? FloquetSpectrum.Of(point).BranchError : 0;
        if (amplified > PoorOrbit)
            mesh.Tighten(OrbitFrame.Of(point));
        else if (defect < GoodMultipliers && amplified < GoodOrbit && !IsWithin(Doubt * Doubt, point))
            mesh.Relax();
        return defect <= PoorMultipliers || mesh.Tighten(OrbitFrame.Of(point));
    }

    private static bool IsWithin(double defects, ContinuationPoint point)
    {
        double reach = defects * Math.Min(FloquetSpectrum.Of(point).MeshDefect, PoorMultipliers / Doubt);
        return Array.Exists(point.Spectrum.Modes, mode => double.IsFinite(mode.Error) && Math.Abs(mode.Growth) <= Math.Max(reach, mode.Error));
    }
}
