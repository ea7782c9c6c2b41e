using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A defining system without a mesh: one unknown more than equations, each with a scale in a <see cref="DenseFrame"/>.</summary>
internal abstract class AlgebraicSystem(int equations) : DefiningSystem
{
    private readonly double[] residual = new double[equations];
    private DenseFrame factoredIn = new([]);

    /// <summary>Holds the Jacobian, and then its factors.</summary>
    protected abstract IWideSolver Solver { get; }

    public sealed override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        factoredIn = (DenseFrame)frame;

        // The solver would refuse too, but merely to fill a large dense Jacobian takes long, and a caller may have many
        // starts left.
        if (CancellationScope.Stops(residual.Length))
            return false;
        return Linearize(u, factoredIn, residual) && Vectors.AllFinite(residual) && Solver.Factor(factoredIn.Scales);
    }

    public sealed override void Evaluate(ReadOnlySpan<double> u) => Evaluate(u, factoredIn, residual);

    public sealed override void Correction(Span<double> z)
    {
        for (int i = 0; i < residual.Length; i++)
            z[i] = -residual[i];
        Solver.Solve(z);
        Unscale(z);
    }

    public sealed override SignedLog Kernel(Span<double> v)
    {
        Solver.Kernel(v);
        Unscale(v);
        return Solver.Determinant * SignedLog.Of(factoredIn.Normalize(v));
    }

    public sealed override void RandomizeResidual(SeededRandom random)
    {
        for (int i = 0; i < residual.Length; i++)
            residual[i] = random.NextSigned() * factoredIn.Scales[i];
    }

    /// <summary>The shortest Newton step from a point toward the curve, or null if the Jacobian is not finite.</summary>
    public double[]? ShortestCorrection(double[] u, Frame frame)
    {
        if (!Linearize(u, frame))
            return null;
        double[] step = new double[u.Length], along = new double[u.Length];
        Kernel(along);
        Correction(step);
        Vectors.AddScaled(step, -frame.Inner(step, along), along);
        return step;
    }

    protected abstract void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual);

    /// <summary>Fills in the residual and the whole Jacobian, in the model's units.</summary>
    protected abstract bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual);

    private void Unscale(Span<double> values)
    {
        double[] scales = factoredIn.Scales;
        for (int i = 0; i < scales.Length; i++)
            values[i] *= scales[i];
    }
}
