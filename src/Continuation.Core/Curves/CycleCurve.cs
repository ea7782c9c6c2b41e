using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.NormalForms;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The definition of a curve of folds of cycles, period doublings, torus bifurcations or branch points of cycles.</summary>
internal static class CycleCurve
{
    // The bracket that tells a crossing of two curves from a jump between them, as a part of the step.
    private const double JumpBracket = 0.02;

    // The mesh is tightened while it may move the curve by more than this, in scaled units.
    private const double LargestShift = 1e-7;

    // It is eased below this.
    private const double HarmlessShift = 2e-9;

    // Near a Hopf point the critical multiplier is so insensitive that the mesh must be far finer than a branch's ever is.
    private const double LightestLoad = 0.03;

    // How far beside a point of codimension 2 a curve is entered, as a part of the amplitude.
    private const double StartOffset = 5e-3;

    private const int FirstIntervals = 16;

    public static CurveStart At(Problem problem, CurveSeed seed, IReadOnlyList<Bifurcation> ends)
    {
        var system = new CycleCurveSystem(problem, seed.Kind);
        var corrector = new Corrector(system);
        var mesh = new MeshController(corrector, OrbitCurveAdaptation.FineLoad);

        // A doubled cycle's own doubling may come ever closer to its birth, but does not reach it.
        bool halvesMayMeet = seed.Kind != BranchKind.PeriodDoublingCurve;
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = seed.Kind switch
            {
                BranchKind.CycleFoldCurve => "curves of folds of cycles",
                BranchKind.PeriodDoublingCurve => "period-doubling curves",
                BranchKind.TorusCurve => "torus curves",
                _ => "curves of branch points of cycles",
            },
            Corrector = corrector,
            Describe = seed.Kind == BranchKind.CycleBranchPointCurve
                ? (point, withOrbit) => Describe(system.OntoBranchPoint(point), withOrbit)
                : Describe,
            OrbitEvery = OrbitCurve.OrbitEvery,
            Detectors = [new RealPairDetector(), new JumpDetector(length => JumpBracket * length), .. DetectorsOn(seed.Kind, corrector)],
            NewAdaptation = () => new CycleCurveAdaptation(mesh, halvesMayMeet),
            NewEndRules = (start, curve) =>
            [
                new StrongResonance(system),
                new ShrinksToPoint(start, new CodimensionTwoArrival(seed.Kind, ends)),
                .. seed.Kind == BranchKind.CycleFoldCurve ? [new BranchPointJumpGuard(system)] : Array.Empty<EndRule>(),
                new MultipleCover(start, halvesMayMeet),
                new UnboundedPeriod(start, new CurveLimit(problem)),
                new PrecisionLimit(seed.Doublings > 0),
                .. OrbitCurve.LastRules(system, seed, curve, _ => true),
            ],
        };

        ContinuationPoint? Correct(OrbitFrame? guess) => OrbitCurve.Correct(corrector, mesh, guess, point => Refines(point, mesh));
        ContinuationPoint? FirstSmall(Func<double, OrbitFrame?> guess) =>
            OrbitCurve.SmallAmplitudes.Select(guess).Select(Correct).FirstOrDefault(point => point is not null);
        ContinuationPoint? first = seed switch
        {
            { Kind: BranchKind.CycleBranchPointCurve } => Correct(WithSymmetry(system, system.FrameAt(seed.Lifted()))),
            { IsCodimensionTwo: false } => Correct(system.FrameAt(seed.Lifted())),
            { Point.Cycle: null } => FirstSmall(amplitude => Beside(corrector, problem, seed, amplitude)),
            { Bifurcation.Kind: SpecialKind.GPD, Kind: BranchKind.CycleFoldCurve } => FirstSmall(amplitude => Doubled(corrector, seed, amplitude)),
            _ => StepOff(corrector, Correct(new CriticalFrame(problem, seed.Bifurcation.U, new(seed.Kind, CosineAt(seed.Bifurcation))))),
        };

        // From some zero-Hopf points there issues only a curve of neutral saddle cycles.
        bool isNeutralSaddle = seed.IsCodimensionTwo && first?.Spectrum.Tests[CycleCurveSystem.RotationTest].Sign < 0;
        return isNeutralSaddle ? new(definition, null, 0, IsAbsent: true) : OrbitCurve.From(definition, first);
    }

    public static BranchPoint Describe(ContinuationPoint point, bool withOrbit) =>
        CycleSystem.ToPoint(OrbitFrame.Of(point), FloquetSpectrum.Of(point), withOrbit ? 1 : 0, ((CriticalFrame)point.Frame).Critical.Count);

    private static Detector[] DetectorsOn(BranchKind kind, Corrector corrector)
    {
        Detector[] real = [new SecondMultiplierDetector(corrector, 0), new SecondMultiplierDetector(corrector, Math.PI)];
        return kind switch
        {
            BranchKind.CycleFoldCurve => [.. real, new SecondPairDetector(corrector), new CycleCuspDetector(corrector)],
            BranchKind.PeriodDoublingCurve => [.. real, new SecondPairDetector(corrector), new CubicCoefficientDetector(corrector)],
            BranchKind.TorusCurve =>
                [.. real, new CubicCoefficientDetector(corrector), .. Enumerable.Range(1, 4).Select(order => new ResonanceDetector(corrector, order))],
            _ => [],
        };
    }

    /// <summary>A mesh that broke the cycle's symmetry would pull its branch points apart.</summary>
    private static CriticalFrame WithSymmetry(CycleCurveSystem system, CriticalFrame frame) =>
        HalfPeriodSymmetry.Of(frame, system.Field) is { } symmetry
            ? new(frame.Problem, frame.Orbit.Resample(HalfPeriodSymmetry.MeshFor(frame)), frame.Critical) { Symmetry = symmetry }
            : frame;

    /// <summary>At a 1:1 or 1:2 resonance the pair that a torus curve needs may be real.</summary>
    private static double? CosineAt(Bifurcation bifurcation) => bifurcation.Kind switch { SpecialKind.R1 => 1, SpecialKind.R2 => -1, _ => null };

    /// <summary>A curve is entered beside a point of codimension 2, on a side where it is a bifurcation, and then meets it as it would any other.</summary>
    private static ContinuationPoint? StepOff(Corrector corrector, ContinuationPoint? point)
    {
        if (point is null)
            return null;
        foreach (double side in (double[])[1, -1, 0.1, -0.1])
        {
            double offset = side * StartOffset * OrbitFrame.Of(point).Amplitude;
            ContinuationPoint? beside = corrector.Beside(point.U, point.Frame, point.Tangent, offset, lenient: true);
            if (beside?.Spectrum.Tests[CycleCurveSystem.RotationTest].Sign >= 0 && OrbitFrame.Of(beside).Problem.Contains(beside.U))
                return beside;
        }
        return null;
    }

    /// <summary>The fold of doubled cycles beside a generalised period doubling.</summary>
    private static OrbitFrame? Doubled(Corrector corrector, CurveSeed seed, double amplitude)
    {
        var system = (CycleCurveSystem)corrector.System;
        var (centre, guess) = CycleNormalForm.DoubledGuess(system.Field, system.FrameAt(seed.Bifurcation.U), amplitude);
        return OrbitCurve.Grow(corrector, system.FrameAt(guess), centre);
    }

    /// <summary>The trivial multiplier's error stands for the critical one's.</summary>
    private static bool Refines(ContinuationPoint point, MeshController mesh)
    {
        double shift = FloquetSpectrum.Of(point).MeshDefect / ((CriticalFrame)point.Frame).Sensitivity;
        if (shift < HarmlessShift)
            mesh.Relax();
        return shift > LargestShift && mesh.Tighten(OrbitFrame.Of(point), LightestLoad);
    }

    /// <summary>The curve's cycle of a small amplitude beside a point of codimension 2, from the ellipse of the critical mode.</summary>
    private static OrbitFrame? Beside(Corrector corrector, Problem problem, CurveSeed seed, double amplitude)
    {
        VectorField field = problem.NewField();
        field.SetFree(seed.Point.Parameters.AsSpan());
        HopfNormalForm Form() => HopfNormalForm.At(field, seed.Point.State.AsSpan(), problem.Scales, seed.Frequency);
        HopfPoint hopf = seed.Bifurcation as HopfPoint ?? new(seed.Bifurcation.Special, seed.Bifurcation.U, seed.Bifurcation.Tangent, Form());
        var (frequency, mode, _) = hopf.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(FirstIntervals, Math.Tau / frequency / FirstIntervals);
        double[] centre = BranchSwitch.Ellipse(hopf, 0, mesh);
        double size = amplitude / Vectors.ScaledSize([.. mode.Select(value => value.Magnitude)], new OrbitFrame(problem, centre).Scales);
        var critical = new CriticalMultipliers(seed.Kind, Math.Cos(Math.Tau * seed.SecondFrequency / frequency));
        return OrbitCurve.Grow(corrector, new CriticalFrame(problem, BranchSwitch.Ellipse(hopf, size, mesh), critical), centre);
    }

    /// <summary>Has the end of a torus curve bracketed, for <see cref="StrongResonance"/>.</summary>
    private sealed class RealPairDetector : Detector
    {
        // As a part of the step.
        private const double EndBracket = 1e-4;

        public override bool Watches(Bracket bracket) => bracket.Flips(CycleCurveSystem.RotationTest);

        public override double Resolution(Bracket bracket, double stepLength) => EndBracket * stepLength;

        public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) => [];
    }

    /// <summary>A curve may turn sharply where its halves meet, so it nears that place in shorter steps than a branch does.</summary>
    private sealed class CycleCurveAdaptation(MeshController mesh, bool halvesMayMeet) : OrbitCurveAdaptation(mesh, point => Refines(point, mesh))
    {
        public override double LongestStep(ContinuationPoint from)
        {
            var frame = OrbitFrame.Of(from);
            return Math.Min(base.LongestStep(from), halvesMayMeet ? frame.Asymmetry * frame.Amplitude / 4 : double.PositiveInfinity);
        }
    }
}
