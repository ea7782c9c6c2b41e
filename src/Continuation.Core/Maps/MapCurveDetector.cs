using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Finds one kind of point of codimension 2 on a curve of periodic points. A test may also change its sign at a pole or a kink, so it
/// must be seen to shrink toward its zero.
/// </summary>
/// <param name="corrector">The curve's.</param>
/// <param name="kind">The kind of point.</param>
/// <param name="critical">How many more multipliers are on the unit circle there.</param>
/// <param name="testFor">The test function within a step.</param>
internal sealed class MapCurveDetector(Corrector corrector, SpecialKind kind, int critical, Func<Step, TestFunction> testFor) : Detector
{
    // At its zero a test is below this part of its greater value at the ends of the step.
    private const double Shrunk = 0.01;

    // Along a canard the parameters hardly move, and their part of a unit tangent is noise up to this.
    private const double LeastSpeed = 1e-3;

    private readonly MapCurveSystem system = (MapCurveSystem)corrector.System;

    public static Detector[] For(BranchKind curve, Corrector corrector)
    {
        MapProblem posed = ((MapCurveSystem)corrector.System).Points.Posed;
        Detector Of(SpecialKind kind, int critical, Func<CriticalSpectrum, SignedLog> test) =>
            new MapCurveDetector(corrector, kind, critical, _ => point => test(CriticalSpectrum.Of(point)));
        Detector Real(SpecialKind kind, int at) => Of(kind, 1, spectrum => FloquetSpectrum.Characteristic([.. spectrum.Others], at));
        Detector Resonance(SpecialKind kind, int order) =>
            Of(kind, 0, spectrum => SignedLog.Of(spectrum.Critical.Cosine!.Value - Math.Cos(Math.Tau / order)));
        Detector Pair(SpecialKind kind) => Of(kind, 2, spectrum =>
            spectrum.Others.Where(other => other.Argument is > 0 and < Math.PI)
                .Aggregate(SignedLog.One, (product, other) => product * SignedLog.Of(-other.LogModulus)));

        // The normal form needs third derivatives, which only formulas give.
        Detector[] Cubic(SpecialKind kind) => !posed.HasFormulas ? [] : [new MapCurveDetector(corrector, kind, 0, step =>
        {
            (double Value, double Error) At(ContinuationPoint point) => MapNormalForm.Coefficient(posed, point.U, CriticalSpectrum.Of(point).Critical.Argument);
            bool IsClear(ContinuationPoint end) => At(end) is var (value, error) && Math.Abs(value) > error;
            return point => point != step.From || IsClear(step.From) || IsClear(step.To) ? SignedLog.Of(At(point).Value) : default;
        })];

        // In the plane a curve of folds reverses just where the quadratic coefficient vanishes.
        Detector Cusp(SpecialKind kind) => new MapCurveDetector(corrector, kind, 0, step =>
        {
            double[] scales = ((DenseFrame)step.Frame).Scales;
            double Along(ContinuationPoint point, ContinuationPoint other) =>
                Enumerable.Range(1, 2).Sum(k => point.Tangent[^k] * other.Tangent[^k] / (scales[^k] * scales[^k]));
            bool moves = Math.Max(Along(step.From, step.From), Along(step.To, step.To)) > LeastSpeed * LeastSpeed;
            return point => moves ? SignedLog.Of(Math.Sign(Along(point, step.From)) * Math.Sqrt(Along(point, point))) : default;
        });

        return curve switch
        {
            BranchKind.FoldCurve or BranchKind.CycleFoldCurve =>
                [Cusp(posed.CuspKind), Real(SpecialKind.R1, 1), Real(SpecialKind.LPPD, -1), Pair(SpecialKind.LPNS)],
            BranchKind.PeriodDoublingCurve => [Real(SpecialKind.R2, -1), Real(SpecialKind.LPPD, 1), Pair(SpecialKind.PDNS), .. Cubic(SpecialKind.GPD)],
            BranchKind.TorusCurve =>
            [
                Resonance(SpecialKind.R1, 1), Resonance(SpecialKind.R2, 2), Resonance(SpecialKind.R3, 3), Resonance(SpecialKind.R4, 4),
                Real(SpecialKind.LPNS, 1), Real(SpecialKind.PDNS, -1), .. Cubic(SpecialKind.CH),
            ],
            _ => [],
        };
    }

    public override bool Watches(Bracket bracket) => false;

    public override double Resolution(Bracket bracket, double stepLength) => 10 * Math.Max(Corrector.StepTolerance, system.Points.Accuracy);

    public override IEnumerable<Bracket> Search(Step step) =>
        new BracketScanner(corrector, Resolution, testFor(step)).Scan(step.From, step.To, step.Frame)?.Select(bracket => bracket with { Owner = this }) ?? [];

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        TestFunction test = testFor(step);
        ContinuationPoint at = bracket.CountChange < 0 ? bracket.After : bracket.Before;
        if (!(Math.Max(test(bracket.Before).Log, test(bracket.After).Log) < Math.Log(Shrunk) + Math.Max(test(step.From).Log, test(step.To).Log)))
            return [];

        // A double multiplier is split by the root of its error, so the others alone decide the stability.
        BranchPoint point = system.Describe(at, critical);
        double error = (bracket.Length + (10 * system.Points.Accuracy) + at.Error) * ((DenseFrame)bracket.Frame).Scales[^2];
        return [new Bifurcation(new(kind, point, error) { Period = point.Cycle?.Period }, at.U, at.Tangent)];
    }
}
