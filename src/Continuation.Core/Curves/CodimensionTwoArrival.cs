using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The points of codimension 2 that a curve of orbits can shrink to.</summary>
internal sealed class CodimensionTwoArrival(BranchKind kind, IReadOnlyList<Bifurcation> ends) : Arrival
{
    // The parameters must be within this part of the plane of the point's.
    private const double SamePlace = 0.01;

    // Where the next term of the normal form is small too, rounding stops an orbit that is larger than this.
    private const double LargeAmplitude = 0.12;

    // Its parameters must then be within this part.
    private const double SamePlaceIfLarge = 1e-3;

    // The orbit's centre must be within so many amplitudes of the point.
    private const double CentreReach = 5;

    public override double Small(double greatest) => 0.03;

    public override double Vanishing(double greatest) => 5e-4;

    public override Ending? AtKnownPoint(ContinuationPoint point, bool hasVanished)
    {
        var frame = OrbitFrame.Of(point);
        double reach = frame.Amplitude > LargeAmplitude ? SamePlaceIfLarge : SamePlace;
        double Distance(Bifurcation bifurcation) => frame.Problem.ParameterDistance(bifurcation.Point.Parameters.AsSpan(), point.U);
        bool IsNear(Bifurcation end) =>
            end.Point.Cycle is null && Distance(end) < reach && frame.RelativeDistance(end.Point.State.AsSpan(), frame.Extent.Mean) < CentreReach;
        double frequency = Math.Tau / frame.Orbit.Period;
        return ends.Where(IsNear).OrderBy(Distance).Select(end => EndAt(end, frequency)).FirstOrDefault(ending => ending is not null);
    }

    public override Ending Elsewhere(ContinuationPoint point) => new(kind == BranchKind.HomoclinicCurve ? EndReason.Joined : EndReason.Hopf);

    private Ending? EndAt(Bifurcation end, double frequency)
    {
        if (kind == BranchKind.HomoclinicCurve)
            return end.Kind == SpecialKind.BT ? Ending.At(EndReason.Joined, end) : null;
        Complex critical = end.Point.Eigenvalues.MinBy(value => (value - new Complex(0, frequency)).Magnitude);
        bool fits = kind == BranchKind.CycleFoldCurve ? end.Kind == SpecialKind.GH : end.Kind is SpecialKind.ZH or SpecialKind.HH;
        if (!fits || !(Math.Abs(critical.Imaginary - frequency) < HopfArrival.SamePeriod * frequency))
            return null;
        var hopf = new HopfPoint(end.Special, end.U, end.Tangent, new(critical.Imaginary, [], 0));
        return new(EndReason.Hopf, Bifurcation: end) { Last = hopf.AsCycle() };
    }
}
