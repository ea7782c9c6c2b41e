using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The definition of a curve of folds of cycles, period doublings or torus bifurcations.</summary>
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

    private const int FirstIntervals = 16;

    public static CurveStart At(Problem problem, CurveSeed seed, IReadOnlyList<Bifurcation> ends)
    {
        var system = new CycleCurveSystem(problem, seed.Kind);
        var corrector = new Corrector(system);
        var mesh = new MeshKeeper(corrector, OrbitCurveAdaptation.FineLoad);

        // A doubled cycle's own doubling may come ever closer to its birth, but does not reach it.
        bool halvesMayMeet = seed.Kind != BranchKind.PeriodDoublingCurve;
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = seed.Kind switch
            {
                BranchKind.CycleFoldCurve => "curves of folds of cycles",
                BranchKind.PeriodDoublingCurve => "period-doubling curves",
                _ => "torus curves",
            },
            Corrector = corrector,
            Describe = Describe,
            OrbitEvery = OrbitCurve.OrbitEvery,
            Detectors = [new ResonanceDetector(), new JumpDetector(length => JumpBracket * length)],
            NewAdaptation = () => new CycleCurveAdaptation(mesh, halvesMayMeet),
            NewEndRules = (start, _) =>
            [
                new StrongResonance(system),
                new ShrinksToPoint(start, new CodimensionTwoArrival(seed.Kind, ends)),
                .. seed.Kind == BranchKind.CycleFoldCurve ? [new SlipGuard(system)] : Array.Empty<EndRule>(),
                new PeriodDivides(start, halvesMayMeet),
                new UnboundedPeriod(start, new CurveLimit(problem)),
                new PrecisionLimit(seed.Doublings > 0),
                .. OrbitCurve.LastRules(system, seed, _ => true),
            ],
        };

        ContinuationPoint? Correct(OrbitFrame? guess) => OrbitCurve.Correct(corrector, mesh, guess, point => Refines(point, mesh));
        ContinuationPoint? first = seed.IsCodimensionTwo
            ? OrbitCurve.SmallAmplitudes.Select(amplitude => Correct(Beside(corrector, problem, seed, amplitude))).FirstOrDefault(point => point is not null)
            : Correct(system.FrameAt(seed.Lifted()));

        // From some zero-Hopf points there issues only a curve of neutral saddle cycles.
        return seed.IsCodimensionTwo && first?.Spectrum.Tests[0].Sign < 0 ? new(definition, null, 0, IsAbsent: true) : OrbitCurve.From(definition, first);
    }

    public static BranchPoint Describe(ContinuationPoint point, bool withOrbit) =>
        CycleSystem.ToPoint(OrbitFrame.Of(point), FloquetSpectrum.Of(point), withOrbit ? 1 : 0, ((CriticalFrame)point.Frame).Critical.Count);

    /// <summary>The trivial multiplier's error stands for the critical one's.</summary>
    private static bool Refines(ContinuationPoint point, MeshKeeper mesh)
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
        HopfPoint hopf = seed.Mark as HopfPoint
            ?? new(seed.Mark.Special, seed.Mark.U, seed.Mark.Tangent, HopfNormalForm.At(field, seed.Point.State.AsSpan(), problem.Scales, seed.Frequency));
        var (frequency, mode, _) = hopf.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(FirstIntervals, Math.Tau / frequency / FirstIntervals), centre = BranchSwitch.Ellipse(hopf, 0, mesh);
        double size = amplitude / Vectors.ScaledSize([.. mode.Select(value => value.Magnitude)], new OrbitFrame(problem, centre).Scales);
        var critical = new CriticalMultipliers(seed.Kind, Math.Cos(Math.Tau * seed.SecondFrequency / frequency));
        return OrbitCurve.Grow(corrector, new CriticalFrame(problem, BranchSwitch.Ellipse(hopf, size, mesh), critical), centre);
    }

    /// <summary>Has the end of a torus curve bracketed, for <see cref="StrongResonance"/>.</summary>
    private sealed class ResonanceDetector : Detector
    {
        // As a part of the step.
        private const double EndBracket = 1e-4;

        public override bool Watches(Bracket bracket) => bracket.Flips(0);

        public override double Resolution(Bracket bracket, double stepLength) => EndBracket * stepLength;

        public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) => [];
    }

    /// <summary>A curve may turn sharply where its halves meet, so it nears that place in shorter steps than a branch does.</summary>
    private sealed class CycleCurveAdaptation(MeshKeeper mesh, bool halvesMayMeet) : OrbitCurveAdaptation(mesh, point => Refines(point, mesh))
    {
        public override double LongestStep(ContinuationPoint from) =>
            Math.Min(base.LongestStep(from), halvesMayMeet ? OrbitFrame.Of(from).Asymmetry * OrbitFrame.Of(from).Amplitude / 4 : double.PositiveInfinity);
    }
}
