using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Recognises cycles that shrink to a Hopf point, before the branch passes through it and back along itself.</summary>
internal sealed class HopfReturn(CycleSystem system, IReadOnlyList<Landmark> equilibriumMarks)
{
    // A step may take this part off a shrinking amplitude, so it never reaches zero.
    private const double Approach = 0.75;

    // The normal form holds once the amplitude is this part of the branch's greatest, the period is within
    // the second figure of the Hopf point's, and the logarithm of the critical multiplier is within the third of zero.
    private const double Small = 0.06, SamePeriod = 0.02, NearOne = 0.05;

    // Cycles this small, relative to the greatest, are at a Hopf point whether or not it is known.
    private const double Vanishing = 1e-4;

    private double greatest, last;
    private bool shrinking;

    public double LongestStep => shrinking ? Approach * last : double.PositiveInfinity;

    /// <summary>Looks at the cycle that the system is fitted to.</summary>
    public Ending? Check(CycleReading reading)
    {
        double amplitude = system.Amplitude, period = system.Orbit.Period, parameter = system.Orbit.Parameters[0];
        (shrinking, last, greatest) = (amplitude < last, amplitude, Math.Max(greatest, amplitude));
        if (!shrinking || amplitude > Small * greatest)
            return null;

        bool vanishing = amplitude < Vanishing * greatest;
        double Distance(HopfLandmark hopf) =>
            Math.Max(Vectors.ScaledDistance(hopf.U, system.Extent.Mean, system.Scales), Math.Abs(hopf.U[^1] - parameter) / system.Problem.Ranges[0].Width);
        HopfLandmark? nearest = equilibriumMarks.OfType<HopfLandmark>()
            .Where(hopf => Math.Abs(Math.Log(period * hopf.Form.Frequency / Math.Tau)) < SamePeriod && Distance(hopf) < amplitude).MinBy(Distance);
        double critical = reading.NearestToOne;
        if (nearest is not null && (vanishing || (Math.Abs(critical) < NearOne && (reading.HasNeutralMode || !(critical * nearest.Form.FirstLyapunov < 0)))))
            return new(EndReason.Hopf, Mark: nearest);
        return vanishing ? new(EndReason.Hopf) { MissingEquilibrium = [.. system.Extent.Mean, parameter] } : null;
    }
}
