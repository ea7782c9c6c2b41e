using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>A saddle-node on an invariant circle: the cycles dwell at the ghost of a known fold, and T √|p - p*| tends to a constant.</summary>
internal sealed class SnicLimit(IReadOnlyList<Bifurcation> equilibriumBifurcations) : OrbitLimit
{
    // The slowest point must be within this part of the amplitude of the fold.
    private const double NearFold = 0.02;

    // The parameter must be within this part of the range of the fold's.
    private const double FoldWithin = 1e-5;

    // How constant the product must stay while the period doubles.
    private const double ScalingTolerance = 0.03;

    // Slow variables delay the law. This near the fold, no diagram could show the difference.
    private const double AtFold = 3e-7;

    // There the product need only be this constant.
    private const double LooseScalingTolerance = 0.2;

    private const int Samples = 2;

    public override Ending? Identify(ContinuationPoint point, PeriodHistory history, bool isStuck)
    {
        var frame = OrbitFrame.Of(point);
        double period = frame.Orbit.Period, parameter = point.U[^1];
        if (history.Points.FindLast(past => past.Period < period / 2) is not (var earlierPeriod, [var earlier]))
            return null;
        double[] slowest = frame.Orbit.MeshPoint(frame.Slowest().Interval);
        IEnumerable<Bifurcation> folds = equilibriumBifurcations.Where(bifurcation => bifurcation.Kind == SpecialKind.SN);
        foreach (Bifurcation fold in folds.Where(fold => frame.RelativeDistance(fold.U, slowest) < NearFold))
        {
            double ratio = period / earlierPeriod * Math.Sqrt((parameter - fold.U[^1]) / (earlier - fold.U[^1]));
            double gap = frame.Problem.ParameterDistance(point.U, fold.U);
            if (gap < FoldWithin && Math.Abs(ratio - 1) < (gap < AtFold ? LooseScalingTolerance : ScalingTolerance))
            {
                BranchPoint end = Mode.WithStability(fold.Point with { Cycle = frame.Describe(Samples) }, FloquetSpectrum.Of(point).Bounds);
                return Ending.At(EndReason.Snic, new(new(SpecialKind.SNIC, end, fold.Special.Error), point.U, point.Tangent));
            }
        }
        return null;
    }
}
