using System.Numerics;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Names what happens at a crossing on a curve of folds or Hopf points. A sign may also change at a pole, at a kink of the
/// model, or in the rounding of a test that is zero all along, so a point counts only if its test passes smoothly through zero.
/// </summary>
internal sealed class CodimensionTwo(ExtendedSystem system, Corrector corrector)
{
    /// <summary>Interpolation in a bracket this short is exact to rounding.</summary>
    public const double Bracket = 1e-6;

    // So many brackets away, a test with a simple zero has grown by far more than the second factor.
    private const double Reach = 30, LeastGrowth = 3;

    public IEnumerable<Landmark> At(Crossing crossing)
    {
        bool onHopf = system is HopfSystem;
        Func<Station, SignedLog> doubleZero = Crossing.ByTest(CurveReading.DoubleZeroTest), coefficient = Crossing.ByTest(CurveReading.CoefficientTest);
        List<(SpecialKind Kind, Func<Station, SignedLog> Indicator)> causes = [];
        if (crossing.Flips(CurveReading.DoubleZeroTest))
        {
            causes.Add((SpecialKind.BT, doubleZero));
        }
        else if (crossing.CountChange != 0)
        {
            Complex before = Mode(crossing.Before, crossing), after = Mode(crossing.After, crossing);
            bool pair = Math.Abs(before.Imaginary) > 2 * Math.Abs(after.Real - before.Real);
            if (pair || onHopf)
                causes.Add((pair && onHopf ? SpecialKind.HH : SpecialKind.ZH, Crossing.ByMode(crossing.CrossingMode)));
        }

        // Where the curve meets another, as under a symmetry, or an eigenvalue crosses, the coefficient turns for that reason.
        if (crossing.Flips(CurveReading.CoefficientTest) && !crossing.Reorients && (!onHopf || crossing.CountChange == 0) && !Vanishes(crossing, coefficient, Crossing.ByOrientation))
            causes.Insert(0, (onHopf ? SpecialKind.GH : SpecialKind.CP, coefficient));

        // κ is an unknown of the Hopf system, so its zero needs no proof.
        return causes.Where(cause => (onHopf && cause.Kind == SpecialKind.BT) || Vanishes(crossing, cause.Indicator, cause.Indicator))
            .Select(cause => Mark(cause.Kind, crossing, crossing.Zero(system, cause.Indicator))).OfType<Landmark>();
    }

    private static Complex Mode(Station station, Crossing crossing) => ((CurveReading)station.Reading).Others[crossing.CrossingMode];

    /// <summary>Whether a function keeps its sign and grows on either side of the indicator's change of sign.</summary>
    private bool Vanishes(Crossing crossing, Func<Station, SignedLog> indicator, Func<Station, SignedLog> function)
    {
        double[] zero = crossing.Zero(system, indicator), heading = crossing.Before.Tangent;
        double reach = Reach * Math.Max(Bracket, system.Distance(crossing.Before.U, crossing.After.U));
        bool Grows(Station near, double offset) => corrector.Settle(Vectors.Along(zero, offset, heading), heading, Corrector.FineTolerance) is { } far
            && function(far).Sign == function(near).Sign
            && function(far).Log > Math.Max(function(crossing.Before).Log, function(crossing.After).Log) + Math.Log(LeastGrowth);
        return Grows(crossing.Before, -reach) && Grows(crossing.After, reach);
    }

    private Landmark? Mark(SpecialKind kind, Crossing crossing, double[] u)
    {
        if (!system.Problem.Contains(u) || system.Examine(u) is not { } reading)
            return null;
        double length = system.Distance(crossing.Before.U, crossing.After.U);
        BranchPoint point = reading.ToPoint(u) with { UnstableDimension = crossing.CrossingMode, FirstLyapunov = kind == SpecialKind.GH ? 0 : null };
        double? frequency = kind switch
        {
            SpecialKind.GH or SpecialKind.ZH => reading.Form?.Frequency ?? Math.Abs(reading.Others[crossing.CrossingMode].Imaginary),
            _ => null,
        };
        var special = new SpecialPoint(kind, point, system.Problem.Ranges[0].Width * (Corrector.FineTolerance + (length * length))) { Period = Math.Tau / frequency };
        return kind == SpecialKind.GH && reading.Form is { } form ? new HopfLandmark(special, u, crossing.Before.Tangent, form) : new Landmark(special, u, crossing.Before.Tangent);
    }
}
