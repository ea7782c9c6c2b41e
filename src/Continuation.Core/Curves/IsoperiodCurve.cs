using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// Cycles in two parameters with a given period. The cycles alone form a surface, and Newton's step is their own correction plus a move
/// within that.
/// </summary>
internal sealed class IsoperiodCurve(Problem problem, double period) : CycleSystem(problem)
{
    private double[] along = [], across = [], gradient = [];
    private double excess;

    public static CurveStart At(Problem problem, CurveSeed seed)
    {
        var system = new IsoperiodCurve(problem, seed.Period);
        var corrector = new Corrector(system);
        var mesh = new MeshController(corrector);
        var definition = new BranchDefinition
        {
            Problem = problem,
            Activity = "curves of constant period",
            Corrector = corrector,
            Describe = Describe,
            OrbitEvery = OrbitCurve.OrbitEvery,
            NewAdaptation = () => new OrbitCurveAdaptation(mesh),
            NewEndRules = (start, curve) =>
            [
                new ShrinksToPoint(start, new CodimensionTwoArrival(seed.Kind, [])),
                new MultipleCover(start),
                .. OrbitCurve.LastRules(system, seed, curve, _ => false),
            ],
        };
        return OrbitCurve.From(definition, OrbitCurve.Correct(corrector, mesh, system.FrameAt(seed.Lifted())));
    }

    public override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        if (!base.Linearize(u, frame))
            return false;
        double[] first = new double[u.Length], second = new double[u.Length];
        TangentPlane((OrbitFrame)frame, first, second);
        gradient = PeriodGradient(u, ((OrbitFrame)frame).Layout);
        excess = gradient.Sum() - period;

        // Turn the basis so that the period changes only across the curve.
        double a = Vectors.Dot(gradient, first), b = Vectors.Dot(gradient, second), slope = double.Hypot(a, b);
        along = Vectors.Along(Vectors.Times(b / slope, first), -a / slope, second);
        across = Vectors.Along(Vectors.Times(a / slope, first), b / slope, second);
        return slope > 0 && double.IsFinite(slope);
    }

    public override void Evaluate(ReadOnlySpan<double> u)
    {
        base.Evaluate(u);
        excess = PeriodGradient(u, OrbitLayout.Of(u.Length, Problem.Dimension, 2)).Sum() - period;
    }

    public override void Correction(Span<double> z)
    {
        base.Correction(z);
        Vectors.AddScaled(z, -(excess + Vectors.Dot(gradient, z)) / Vectors.Dot(gradient, across), across);
    }

    public override SignedLog Kernel(Span<double> v)
    {
        along.CopyTo(v);
        return default;
    }

    /// <summary>Its changes of stability are where it crosses the other curves, so none is sought.</summary>
    public override FloquetSpectrum? Examine(double[] u, Frame frame) =>
        base.Examine(u, frame) is { } spectrum ? spectrum with { Modes = [], Tests = [] } : null;

    /// <summary>The gradient of an orbit's period by its unknowns.</summary>
    private static double[] PeriodGradient(ReadOnlySpan<double> u, OrbitLayout layout)
    {
        var gradient = new double[u.Length];
        for (int j = 0; j < layout.Intervals; j++)
            gradient[layout.LogDurationIndex(j)] = Math.Exp(u[layout.LogDurationIndex(j)]);
        return gradient;
    }
}
