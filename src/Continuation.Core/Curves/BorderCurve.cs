using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>f(x, p) = 0 and h(x, p) = 0 in two parameters: the equilibria that lie on the threshold h of a reset.</summary>
internal sealed class BorderCurve : AlgebraicSystem
{
    private readonly Problem problem;
    private readonly VectorField equations;
    private readonly EigenvalueBounds eigenvalues;
    private readonly WideLu matrix;

    private BorderCurve(Problem problem, int barrier)
        : base(problem.Dimension + 1)
    {
        (this.problem, eigenvalues, matrix) = (problem, new(problem.NewField()), new(problem.Dimension + 1, problem.Dimension + 2));
        equations = problem.Model.Compile([.. problem.Model.Rates, problem.Model.Events[barrier].Condition], problem.Free);
    }

    protected override IWideSolver Solver => matrix;

    public static CurveStart At(Problem problem, CurveSeed seed)
    {
        double[] guess = [.. seed.Point.State, .. seed.Point.Parameters];
        var system = new BorderCurve(problem, new Thresholds(problem).Nearest(guess));
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = "curves of border collisions",
            Corrector = new(system),
            Describe = (point, _) => system.Spectrum(point.U, point.Frame)?.ToPoint(point.U) is { } rest
                ? rest with { Parameters = [.. point.U[^2..]] }
                : new([.. point.U[^2..]], [.. point.U[..^2]], 0),
            NewAdaptation = () => new EvenSteps(),
            NewEndRules = (_, _) =>
            [
                new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales)),
                new Obstacle(problem, system),
                Budget.OfSteps(),
            ],
        };
        ContinuationPoint? start = definition.Corrector.Correct(guess, system.FrameAt(guess), null, Corrector.FineTolerance, lenient: true);
        return new(definition, start, EquilibriumAdaptation.FirstStep);
    }

    public override DenseFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) =>
        new(ExtendedSystem.ScalesAt(problem, u));

    /// <summary>Where the stability changes along it, a curve of folds or Hopf points ends, and shows that.</summary>
    public override Spectrum Examine(double[] u, Frame frame) => new([], []);

    protected override void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        equations.SetFree(u[^2..]);
        equations.Evaluate(u[..^2], residual);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        equations.SetFree(u[^2..]);
        equations.Linearize(u[..^2], residual, matrix.Matrix);
        return true;
    }

    private EquilibriumSpectrum? Spectrum(double[] u, Frame frame) => eigenvalues.At(u, ((DenseFrame)frame).Scales, () => null);

    private sealed class EvenSteps : Adaptation
    {
        public override double LongestStep(ContinuationPoint from) => TracedCurve.PlaneStep;
    }
}
