using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>A homoclinic or heteroclinic orbit, truncated to a finite time, with projection conditions at its saddles.</summary>
internal sealed class HomoclinicSystem : CollocationSystem
{
    /// <summary>The projection conditions are dense, and so is the chain that they close.</summary>
    public const int MostVariables = 100;

    private const int MostNewtonSteps = 15;

    // The next correction would be its square.
    private const double Converged = 1e-9;

    private readonly SaddleConditions conditions;
    private readonly EigenvalueBounds eigenvalues;
    private readonly bool isHeteroclinic;

    public HomoclinicSystem(Problem problem, bool isHeteroclinic = false)
        : this(problem, new SaddleConditions(problem)) => this.isHeteroclinic = isHeteroclinic;

    private HomoclinicSystem(Problem problem, SaddleConditions conditions)
        : base(problem, conditions) => (this.conditions, eigenvalues) = (conditions, new(Field));

    public static bool Suits(Problem problem) => problem.Dimension <= MostVariables;

    /// <summary>The sum of the real parts of the eigenvalues nearest the imaginary axis on either side.</summary>
    public static double SaddleQuantity(Complex[] eigenvalues) =>
        eigenvalues.Last(value => value.Real > 0).Real + eigenvalues.First(value => value.Real <= 0).Real;

    /// <summary>A loop as a result: its saddle, with the orbit as its cycle.</summary>
    public static BranchPoint ToPoint(LoopFrame frame, EquilibriumSpectrum saddle, bool withOrbit) =>
        saddle.ToPoint([.. frame.Anchor.Saddle, .. frame.Orbit.Parameters]) with { Cycle = frame.Describe(withOrbit ? 1 : 0) };

    /// <summary>Null if there is no saddle near the orbit's start.</summary>
    public override LoopFrame? FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) => FrameAround(u, null);

    /// <summary>The same with a guess for the saddle.</summary>
    public LoopFrame? FrameAround(double[] u, double[]? saddle)
    {
        var plain = new OrbitFrame(Problem, u);
        PiecewiseOrbit orbit = plain.Orbit;
        double[]? target = isHeteroclinic ? orbit.End : null;
        SaddleAnchor? anchor = conditions.AnchorAt(saddle ?? orbit.MeshPoint(0), target, orbit.Parameters, plain.Scales);
        return anchor is null ? null : new(Problem, u, anchor);
    }

    public override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        conditions.Anchor = ((LoopFrame)frame).Anchor;
        return base.Linearize(u, frame);
    }

    /// <summary>The spectrum of the saddle at these parameters, or null if it is no longer of the frame's kind.</summary>
    public override EquilibriumSpectrum? Examine(double[] u, Frame frame)
    {
        var loop = (LoopFrame)frame;
        double[] parameters = u[^Problem.Ranges.Length..], start = [.. loop.Scales.Select((_, i) => u[loop.Layout.Index(0, i, 0)])];
        Field.SetFree(parameters);
        if (new RootFinder(Field, loop.Scales).Find(start) is not { } saddle)
            return null;
        double[] scales = [.. loop.Scales, .. Problem.Ranges.Select(range => range.Width)];
        EquilibriumSpectrum? spectrum = eigenvalues.At([.. saddle, .. parameters], scales, () => null);
        return Problem.Dimension - spectrum?.Unstable == loop.Anchor.StableCount ? spectrum : null;
    }

    /// <summary>With one parameter the orbit is isolated: plain Newton's method, from the frame's own orbit.</summary>
    public double[]? Solve(LoopFrame frame)
    {
        double[] u = [.. frame.U], update = new double[u.Length];
        for (int step = 0; step < MostNewtonSteps && Linearize(u, frame); step++)
        {
            Correction(update);
            double size = frame.Norm(update);
            if (!(size < 1))
                return null;
            Vectors.AddScaled(u, 1, update);
            if (size < Converged)
                return u;
        }
        return null;
    }
}
