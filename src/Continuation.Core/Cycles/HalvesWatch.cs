using Continuation.Cycles.Collocation;

namespace Continuation.Cycles;

/// <summary>Recognises a cycle whose two halves are becoming one orbit, before the branch passes that doubling and runs back along itself.</summary>
internal sealed class HalvesWatch(CycleSystem system)
{
    // The halves are about to meet when they differ by this part of the most they ever did. Any nearer, and the mesh's
    // own asymmetry could lead the branch astray. The second figure is for when that proved a false alarm.
    private const double Approaching = 0.05, Meeting = 1e-3;

    // A step may take this part off a shrinking difference, so it never reaches zero.
    private const double Approach = 0.75;

    private PiecewiseOrbit? noted;
    private double greatest, last;

    public double LongestStep { get; private set; } = double.PositiveInfinity;

    /// <summary>Takes note of the fitted cycle, reached by a step of the given length.</summary>
    public void Arrive(double stepLength)
    {
        double asymmetry = system.Asymmetry();
        LongestStep = asymmetry < last ? Approach * stepLength * asymmetry / (last - asymmetry) : double.PositiveInfinity;
        (noted, last, greatest) = (system.Orbit, asymmetry, Math.Max(greatest, asymmetry));
    }

    /// <summary>Whether the fitted cycle's halves have met; if strictly, they must be all but equal.</summary>
    public bool HaveMet(bool strictly) => AsymmetryOfFitted() <= (strictly ? Meeting : Approaching) * greatest;

    private double AsymmetryOfFitted() => system.Orbit == noted ? last : system.Asymmetry();
}
