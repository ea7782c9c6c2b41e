using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>The Hopf points that a branch of cycles can end at.</summary>
internal sealed class HopfArrival(Problem problem, IReadOnlyList<Bifurcation> equilibriumBifurcations) : Arrival
{
    /// <summary>A small cycle belongs to a point whose eigenvalues give its period to this part.</summary>
    public const double SamePeriod = 0.02;

    public static readonly Cause NoHopfPoint = new(
        DiagnosticCode.Degenerate, Impact.None, "At {place} the cycles shrink to a point that is no ordinary Hopf point, such as a kink of the model.");

    // Where the normal form holds, the logarithm of the critical multiplier is within this of zero.
    private const double NearOne = 0.05;

    public override double Small(double greatest) => 0.06 * greatest;

    public override double SmallIfStuck(double greatest) => 0.25 * greatest;

    public override double Vanishing(double greatest) => 1e-4 * greatest;

    public override Ending? AtKnownPoint(ContinuationPoint point, bool hasVanished)
    {
        var frame = OrbitFrame.Of(point);
        double Distance(HopfPoint hopf) =>
            Math.Max(Vectors.ScaledDistance(hopf.U, frame.Extent.Mean, frame.Scales), problem.ParameterDistance(hopf.U, point.U));
        bool Fits(HopfPoint hopf) => Math.Abs(Math.Log(frame.Orbit.Period * hopf.Form.Frequency / Math.Tau)) < SamePeriod
            && Distance(hopf) < frame.Amplitude;
        if (equilibriumBifurcations.OfType<HopfPoint>().Where(Fits).MinBy(Distance) is not { } nearest)
            return null;

        // A cycle whose stability is not the one that the Lyapunov coefficient gives has a fold still to pass.
        double critical = FloquetSpectrum.Of(point).NearestToOne;
        bool agrees = Math.Abs(critical) < NearOne && (point.Spectrum.HasModeInNoise || !(critical * nearest.Form.FirstLyapunov < 0));
        return hasVanished || agrees ? Ending.At(EndReason.Hopf, nearest) : null;
    }

    /// <summary>It is called a Hopf point only if the centre has eigenvalues that give the period.</summary>
    public override Ending Elsewhere(ContinuationPoint point)
    {
        var frame = OrbitFrame.Of(point);
        var system = new EquilibriumSystem(problem);
        double[] centre = [.. frame.Extent.Mean, point.U[^1]];
        var critical = new Complex(0, Math.Tau / frame.Orbit.Period);
        bool isHopf = system.Examine(centre, system.FrameAt(centre)) is { } spectrum
            && (spectrum.Nearest(critical) - critical).Magnitude < SamePeriod * critical.Imaginary;
        return (isHopf ? new(EndReason.Hopf) : NoHopfPoint.End()) with { MissingEquilibrium = centre };
    }
}
