using System.Runtime.CompilerServices;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.NormalForms;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What the detectors of points of codimension 2 of cycles share: the multipliers must be trustworthy, and the critical one in its place.</summary>
internal abstract class CycleCurveDetector(Corrector corrector) : OrbitCurveDetector(corrector)
{
    /// <summary>A multiplier whose logarithm is this near its place is there. A double one is split by the root of the curve's error.</summary>
    protected const double NearCritical = 0.02;

    protected static CriticalMultipliers CriticalAt(ContinuationPoint point) => ((CriticalFrame)point.Frame).Critical;

    protected static Multiplier[] Others(ContinuationPoint point) => CriticalAt(point).Others(FloquetSpectrum.Of(point));

    protected sealed override SpecialKind? KindAt(ContinuationPoint point, Step step)
    {
        FloquetSpectrum spectrum = ((CycleSystem)System).WithRounding(point, (CriticalFrame)point.Frame);
        return spectrum is { IsNoisy: false, MeshDefect: < NearCritical } && spectrum.DistanceFrom(CriticalAt(point).Argument) < NearCritical
            ? Classify(point, step)
            : null;
    }

    protected abstract SpecialKind? Classify(ContinuationPoint point, Step step);

    protected sealed override SpecialPoint Describe(SpecialKind kind, ContinuationPoint point, double error)
    {
        int critical = FloquetSpectrum.Of(point).Multipliers.Count(multiplier => Math.Abs(multiplier.LogModulus) < NearCritical * NearCritical);
        critical = Math.Max(critical, kind is SpecialKind.R1 or SpecialKind.R2 ? 2 : CriticalAt(point).Count);
        BranchPoint cycle = CycleSystem.ToPoint((CriticalFrame)point.Frame, FloquetSpectrum.Of(point), 1, critical);
        return new(kind, cycle, error) { Period = cycle.Cycle!.Period };
    }
}

/// <summary>One more real multiplier reaches the unit circle, at the given argument: R1, R2, LPPD, and on a torus curve LPNS and PDNS.</summary>
internal sealed class SecondMultiplierDetector(Corrector corrector, double argument) : CycleCurveDetector(corrector)
{
    protected override TestFunction TestFor(Step step) => point => FloquetSpectrum.Characteristic([.. Others(point)], Math.Cos(argument));

    /// <summary>A multiplier also passes 1 where the curve meets one of branch points of cycles, which is none of these.</summary>
    protected override SpecialKind? Classify(ContinuationPoint point, Step step)
    {
        if (!Others(point).Any(other => other.Argument == argument && Math.Abs(other.LogModulus) < NearCritical)
            || (argument == 0 && ((CycleCurveSystem)System).IsBranchPoint(point.U, (CriticalFrame)point.Frame, alongCurve: true)))
        {
            return null;
        }
        return (CriticalAt(point).Kind, argument) switch
        {
            (BranchKind.TorusCurve, _) => argument == 0 ? SpecialKind.LPNS : SpecialKind.PDNS,
            (BranchKind.CycleFoldCurve, 0) => SpecialKind.R1,
            (BranchKind.PeriodDoublingCurve, Math.PI) => SpecialKind.R2,
            _ => SpecialKind.LPPD,
        };
    }
}

/// <summary>A complex pair crosses the unit circle, on a curve of folds or of period doublings: LPNS and PDNS.</summary>
internal sealed class SecondPairDetector(Corrector corrector) : CycleCurveDetector(corrector)
{
    protected override TestFunction? TestFor(Step step)
    {
        var (before, after) = (Others(step.From).Count(other => other.LogModulus > 0), Others(step.To).Count(other => other.LogModulus > 0));

        // A large model lists only its leading multipliers; any other is inside the circle.
        int crossing = Math.Min(before, after);
        SignedLog LogModulus(ContinuationPoint point)
        {
            Multiplier[] others = Others(point);
            return SignedLog.Of(crossing < others.Length ? others[crossing].LogModulus : -1);
        }

        return Math.Abs(after - before) == 2 ? LogModulus : null;
    }

    protected override SpecialKind? Classify(ContinuationPoint point, Step step) =>
        !Others(point).Any(other => Math.Sin(other.Argument) > NearCritical && Math.Abs(other.LogModulus) < NearCritical) ? null
        : CriticalAt(point).Kind == BranchKind.CycleFoldCurve ? SpecialKind.LPNS : SpecialKind.PDNS;
}

/// <summary>The strong resonances on a torus curve: the critical pair are roots of unity of an order from 1 to 4.</summary>
internal sealed class ResonanceDetector(Corrector corrector, int order) : CycleCurveDetector(corrector)
{
    protected override TestFunction TestFor(Step step) =>
        point => SignedLog.Of((CriticalAt(point).Cosine - Math.Cos(Math.Tau / order)) ?? double.NaN);

    protected override SpecialKind? Classify(ContinuationPoint point, Step step) =>
        order switch { 1 => SpecialKind.R1, 2 => SpecialKind.R2, 3 => SpecialKind.R3, _ => SpecialKind.R4 };
}

/// <summary>Generalised period doublings and Chenciner points: the cubic coefficient of the normal form vanishes.</summary>
internal sealed class CubicCoefficientDetector(Corrector corrector) : CycleCurveDetector(corrector)
{
    // Where the critical multiplier changes faster than this across the curve, in scaled units, all that the coefficient governs is microscopic.
    private const double Steep = 1e5;

    private readonly ConditionalWeakTable<Frame, CycleNormalForm> forms = [];

    /// <summary>Beyond a torus curve's end there is no coefficient, and one that is zero all along has no zeros to find.</summary>
    protected override TestFunction? TestFor(Step step) =>
        ((CriticalFrame)step.To.Frame).Sensitivity < Steep && !PrecisionLimit.HasHugeMultiplier(FloquetSpectrum.Of(step.To).Multipliers)
        && step.To.Spectrum.Tests[CycleCurveSystem.RotationTest].Sign >= 0
        && (Form(step.From).Criticality ?? Form(step.To).Criticality) is not null
            ? point => SignedLog.Of(Form(point).Cubic)
            : null;

    protected override SpecialKind? Classify(ContinuationPoint point, Step step) =>
        CriticalAt(point).Kind == BranchKind.TorusCurve ? SpecialKind.CH : SpecialKind.GPD;

    private CycleNormalForm Form(ContinuationPoint point) =>
        forms.GetValue(point.Frame, frame => CycleNormalForm.At(System.Field, (CriticalFrame)frame, CriticalAt(point).Argument));
}

/// <summary>
/// Cusps of cycles. In the plane a curve of folds moves at a speed proportional to the normal form's quadratic coefficient, across a normal
/// that turns smoothly. So it reverses just where that coefficient vanishes.
/// </summary>
internal sealed class CycleCuspDetector(Corrector corrector) : CycleCurveDetector(corrector)
{
    // On a canard the parameters hardly move, and their part of a unit tangent is noise up to this.
    private const double LeastSpeed = 1e-5;

    // At a cusp the speed falls below this part of what it was. Round a sharp bend it does not.
    private const double Halted = 1e-3;

    // The curve must have come and gone this part of the plane, which is more than the corrector leaves.
    private const double LeastDistance = 1e-8;

    protected override TestFunction? TestFor(Step step) => Math.Max(Speed(step.From, step.From), Speed(step.To, step.To)) > LeastSpeed * LeastSpeed
        ? point => SignedLog.Of(Speed(point, step.From))
        : null;

    protected override SpecialKind? Classify(ContinuationPoint point, Step step)
    {
        double Advance(ContinuationPoint end) =>
            Inner([point.U[^2] - end.U[^2], point.U[^1] - end.U[^1]], step.From.Tangent, point) / Math.Sqrt(Speed(step.From, step.From));
        bool halts = Speed(point, point) < Halted * Halted * Math.Max(Speed(step.From, step.From), Speed(step.To, step.To));
        double before = Advance(step.From), after = Advance(step.To);
        return halts && Math.Min(before, after) > -LeastDistance && Math.Max(before, after) > LeastDistance ? SpecialKind.CPC : null;
    }

    private double Speed(ContinuationPoint point, ContinuationPoint along) => Inner(point.Tangent, along.Tangent, along);

    private double Inner(double[] a, double[] b, ContinuationPoint at) =>
        Enumerable.Range(1, 2).Sum(k => a[^k] * b[^k] / Math.Pow(System.Problem.Ranges[^k].WidthAt(at.U[^k]), 2));
}
