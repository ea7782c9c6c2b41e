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

    // Where the next term of the normal form is faint too, rounding stops an orbit that is larger than this.
    private const double NotYetSmall = 0.12;

    // Its parameters must then be all but there.
    private const double AllButThere = 1e-3;

    // The orbit's centre must be within so many amplitudes of the point.
    private const double CentreReach = 5;

    public override double Small(double greatest) => 0.03;

    public override double Vanishing(double greatest) => 5e-4;

    public override Ending? AtKnownPoint(ContinuationPoint point, bool hasVanished)
    {
        var frame = OrbitFrame.Of(point);
        double reach = frame.Amplitude > NotYetSmall ? AllButThere : SamePlace;
        double Distance(Bifurcation mark) => frame.Problem.ParameterDistance(mark.Point.Parameters.AsSpan(), point.U);
        return ends.Where(mark =>
            mark.Point.Cycle is null && Distance(mark) < reach && frame.Nearness(mark.Point.State.AsSpan(), frame.Extent.Mean) < CentreReach)
            .OrderBy(Distance).Select(mark => EndAt(mark, Math.Tau / frame.Orbit.Period)).FirstOrDefault(ending => ending is not null);
    }

    public override Ending Elsewhere(ContinuationPoint point) => new(kind == BranchKind.HomoclinicCurve ? EndReason.Joined : EndReason.Hopf);

    private Ending? EndAt(Bifurcation mark, double frequency)
    {
        if (kind == BranchKind.HomoclinicCurve)
            return mark.Kind == SpecialKind.BT ? Ending.At(EndReason.Joined, mark) : null;
        Complex critical = mark.Point.Eigenvalues.MinBy(value => (value - new Complex(0, frequency)).Magnitude);
        bool fits = kind == BranchKind.CycleFoldCurve ? mark.Kind == SpecialKind.GH : mark.Kind is SpecialKind.ZH or SpecialKind.HH;
        return fits && Math.Abs(critical.Imaginary - frequency) < HopfArrival.SamePeriod * frequency
            ? new(EndReason.Hopf, Mark: mark) { Last = new HopfPoint(mark.Special, mark.U, mark.Tangent, new(critical.Imaginary, [], 0)).AsCycle() }
            : null;
    }
}
