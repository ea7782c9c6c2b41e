using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The definition of a curve of homoclinic or heteroclinic orbits.</summary>
internal static class HomoclinicCurve
{
    public static readonly Cause ShortTails = new(
        DiagnosticCode.Inexact, Impact.None, "Near {place} the loop could not be carried closer to its saddle, so the curve may be less accurate there.");

    public static readonly Cause Heteroclinic = new(
        DiagnosticCode.Other, Impact.None, "The orbits of this curve are heteroclinic: they lead from one saddle to another.");

    private const int MostFirstTrims = 3;

    public static CurveStart At(Problem problem, CurveSeed seed, IReadOnlyList<Bifurcation> ends)
    {
        var system = new HomoclinicSystem(problem, seed.IsHeteroclinic);
        var corrector = new Corrector(system);
        var mesh = new MeshController(corrector, OrbitCurveAdaptation.FineLoad);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = "homoclinic curves",
            Corrector = corrector,
            Describe = (point, withOrbit) => HomoclinicSystem.ToPoint((LoopFrame)point.Frame, EquilibriumSpectrum.Of(point), withOrbit),
            OrbitEvery = OrbitCurve.OrbitEvery,
            Detectors = seed.IsHeteroclinic ? [] :
            [
                new NeutralSaddleDetector(corrector),
                new SaddleFocusDetector(corrector, ofStableSide: true),
                new SaddleFocusDetector(corrector, ofStableSide: false),
            ],
            NewAdaptation = () => new TailAdaptation(corrector, mesh),
            NewEndRules = (start, curve) =>
            [
                new ShrinksToPoint(start, new CodimensionTwoArrival(seed.Kind, ends)),
                new SaddleDegenerates(problem, start),
                .. OrbitCurve.LastRules(system, seed, curve, SaddleDegenerates.PassesEquilibrium),
            ],
        };

        ContinuationPoint? WithTails(OrbitFrame? guess)
        {
            ContinuationPoint? point = OrbitCurve.Correct(corrector, mesh, guess);
            for (int trims = 0; trims < MostFirstTrims && point is not null && LoopTails.Plan(point) is { } tails; trims++)
            {
                double[]? trimmed = system.FrameAt(LoopTails.Trim(OrbitFrame.Of(point).Orbit, tails)) is { } frame
                    ? corrector.Solve(frame.U, frame, null, Corrector.StepTolerance, lenient: true)?.U
                    : null;
                point = trimmed is null ? null : OrbitCurve.Correct(corrector, mesh, system.FrameAt(trimmed));
            }
            return point;
        }

        if (seed is { IsHeteroclinic: false, IsCodimensionTwo: false } && HomoclinicLimit.IsExtinctAt([.. seed.Point.State], new(problem, seed.Lifted())))
            return new(definition, null, 0, IsAbsent: true);

        ContinuationPoint? Small(double size) =>
            SmallLoop.Beside(problem, seed.Point, size) is var (loop, centre)
                ? WithTails(OrbitCurve.Grow(corrector, system.FrameAt(loop), centre))
                : null;
        return OrbitCurve.From(
            definition,
            seed.Bifurcation.Kind == SpecialKind.BT
                ? OrbitCurve.SmallAmplitudes.Select(Small).FirstOrDefault(point => point is not null)
                : WithTails(system.FrameAt(seed.IsCodimensionTwo ? seed.Bifurcation.U : seed.Lifted())));
    }

    /// <summary>Also lengthens or shortens the tails.</summary>
    private sealed class TailAdaptation(Corrector corrector, MeshController mesh) : OrbitCurveAdaptation(mesh)
    {
        // The step for the difference that carries the tangent over.
        private const double Increment = 1e-6;

        public override Ending? Adapt(Stepper stepper, TracedBranch branch)
        {
            ContinuationPoint old = stepper.Current;
            if (LoopTails.Plan(old) is not { } tails)
                return base.Adapt(stepper, branch);
            Problem problem = OrbitFrame.Of(old).Problem;
            double[] Trim(double[] u) => LoopTails.Trim(new OrbitFrame(problem, u).Orbit, tails);
            double[] guess = Trim(old.U), heading = Vectors.Difference(Trim(Vectors.Along(old.U, Increment, old.Tangent)), guess);
            if (corrector.System.FrameAt(guess) is { } frame
                && corrector.Correct(guess, frame, heading, Corrector.StepTolerance, lenient: true) is { } trimmed && problem.Contains(trimmed.U))
            {
                stepper.Replace(trimmed, stepper.Previous is null ? null : Trim(stepper.Previous));
            }
            else
            {
                branch.Notes.Add(ShortTails.At(branch.Vertices[^1].Point));
            }
            return base.Adapt(stepper, branch);
        }
    }
}
