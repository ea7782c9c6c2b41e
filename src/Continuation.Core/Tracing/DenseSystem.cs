using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A defining system small enough for a dense Jacobian: one unknown more than equations. Its frames are dense ones.</summary>
internal abstract class DenseSystem(int equations) : DefiningSystem
{
    private readonly WideLu lu = new(equations, equations + 1);
    private readonly double[] residual = new double[equations];
    private DenseFrame factoredIn = new([]);

    public sealed override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        factoredIn = (DenseFrame)frame;
        if (!Linearize(u, factoredIn, residual, lu))
            return false;
        double[] scales = factoredIn.Scales;
        for (int r = 0; r < lu.Rows; r++)
        {
            Span<double> row = lu.Row(r);
            for (int c = 0; c < row.Length; c++)
                row[c] *= scales[c];
        }
        return Vectors.AllFinite(residual) && lu.Factor();
    }

    public sealed override void Evaluate(ReadOnlySpan<double> u) => Evaluate(u, factoredIn, residual);

    public sealed override void Correction(Span<double> z)
    {
        for (int i = 0; i < residual.Length; i++)
            z[i] = -residual[i];
        lu.Solve(z);
        Unscale(z);
    }

    public sealed override SignedLog Kernel(Span<double> v)
    {
        lu.Kernel(v);
        Unscale(v);
        return lu.Determinant * SignedLog.Of(factoredIn.Normalize(v));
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

    /// <summary>Fills in the residual and every row of the Jacobian, in the model's units.</summary>
    protected abstract bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual, WideLu jacobian);

    private void Unscale(Span<double> values)
    {
        double[] scales = factoredIn.Scales;
        for (int i = 0; i < scales.Length; i++)
            values[i] *= scales[i];
    }
}
