using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A defining system small enough for a dense Jacobian: one unknown more than equations.</summary>
internal abstract class DenseSystem : DefiningSystem
{
    private readonly WideLu lu;
    private readonly double[] residual;

    protected DenseSystem(int equations)
    {
        lu = new(equations, equations + 1);
        residual = new double[equations];
        Scales = new double[equations + 1];
        Weights = new double[equations + 1];
    }

    protected double[] Scales { get; }

    public sealed override bool Linearize(ReadOnlySpan<double> u)
    {
        if (!Linearize(u, residual, lu))
            return false;
        for (int r = 0; r < lu.Rows; r++)
        {
            Span<double> row = lu.Row(r);
            for (int c = 0; c < row.Length; c++)
                row[c] *= Scales[c];
        }
        return Vectors.AllFinite(residual) && lu.Factor();
    }

    public sealed override void Evaluate(ReadOnlySpan<double> u) => Evaluate(u, residual);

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
        return lu.Determinant * SignedLog.Of(Normalize(v));
    }

    public sealed override void Agitate(SeededRandom random)
    {
        for (int i = 0; i < residual.Length; i++)
            residual[i] = random.NextSigned() * Scales[i];
    }

    protected void SetScale(int component, double scale) => (Scales[component], Weights[component]) = (scale, 1 / (scale * scale));

    protected abstract void Evaluate(ReadOnlySpan<double> u, Span<double> residual);

    /// <summary>Fills in the residual and every row of the Jacobian, in the model's units.</summary>
    protected abstract bool Linearize(ReadOnlySpan<double> u, Span<double> residual, WideLu jacobian);

    private void Unscale(Span<double> values)
    {
        for (int i = 0; i < Scales.Length; i++)
            values[i] *= Scales[i];
    }
}
