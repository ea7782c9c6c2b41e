using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// f(x) = λ f(x₀), followed from (x₀, 1). It goes round the folds at which Newton's method turns back, and each time
/// it passes λ = 0 it has met an equilibrium.
/// </summary>
internal sealed class NewtonHomotopy : DenseSystem
{
    private const int MostSteps = 150;
    private const double LongestStep = 0.4;

    private static readonly Reading Unwatched = new([], [], 0);

    private readonly VectorField field;
    private readonly double[] typical, offset, jacobian;
    private readonly int n;

    public NewtonHomotopy(VectorField field, double[] scales)
        : base(field.Dimension)
    {
        (this.field, typical, n) = (field, scales, field.Dimension);
        (offset, jacobian) = (new double[n], new double[n * (n + field.FreeCount)]);
    }

    /// <summary>Guesses for the equilibria on the path through a state, both ways.</summary>
    public IEnumerable<double[]> Guesses(double[] start, CancellationToken cancellation)
    {
        field.Evaluate(start, offset);
        double[] u = [.. start, 1];
        var corrector = new Corrector(this);
        Rescale(u);
        if (corrector.Settle(u, Corrector.Axis(n + 1, n), Corrector.StepTolerance) is not { } first)
            yield break;
        foreach (Station origin in new[] { first.Reversed(), first })
        {
            Rescale(u);
            var tracer = new Tracer(corrector, new(corrector, (_, length) => length), [], origin, LongestStep / 10);
            for (int steps = 0; steps < MostSteps && tracer.Advance(LongestStep, cancellation) is { } step; steps++)
            {
                if (step.From.U[n] < 0 != step.To.U[n] < 0)
                {
                    var arc = new Arc(this, step.From, step.To);
                    yield return arc.At(arc.FractionWhere(n, 0))[..n];
                }
                Rescale(step.To.U);
            }
        }
    }

    public override Reading Examine(ReadOnlySpan<double> u) => Unwatched;

    protected override void Evaluate(ReadOnlySpan<double> u, Span<double> residual)
    {
        field.Evaluate(u[..n], residual);
        Vectors.AddScaled(residual, -u[n], offset);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, Span<double> residual, WideLu matrix)
    {
        field.Linearize(u[..n], residual, jacobian);
        Vectors.AddScaled(residual, -u[n], offset);
        for (int i = 0; i < n; i++)
        {
            jacobian.AsSpan(i * (n + field.FreeCount), n).CopyTo(matrix.Row(i));
            matrix.Row(i)[n] = -offset[i];
        }
        return true;
    }

    private void Rescale(double[] u)
    {
        for (int i = 0; i <= n; i++)
            SetScale(i, Math.Max(Math.Abs(u[i]), i < n ? typical[i] : 1));
    }
}
