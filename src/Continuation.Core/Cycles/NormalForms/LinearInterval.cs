using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// Gauss collocation of x′ = A(t) x + r(t) on one interval: Yₛ = x + h Σₖ aₛₖ (Aₖ Yₖ + rₖ), solved for the values Y at its collocation points.
/// </summary>
internal sealed class LinearInterval
{
    private const int Points = Stages.Count;

    // aₛₖ, by columns.
    private static readonly double[][] Integration =
    [
        Numbers(CollocationScheme.Gauss.Integration.First), Numbers(CollocationScheme.Gauss.Integration.Second),
        Numbers(CollocationScheme.Gauss.Integration.Third), Numbers(CollocationScheme.Gauss.Integration.Fourth),
    ];

    private static readonly double[] EndWeights = Numbers(CollocationScheme.Gauss.End);

    private readonly DenseLu lu;
    private readonly double[] unknowns;
    private readonly double duration;
    private readonly int n;

    /// <summary>The unknowns go variable by variable, which keeps a banded Jacobian banded.</summary>
    public LinearInterval(int dimension, double duration, ReadOnlySpan<double> matrices)
    {
        (n, this.duration, lu, unknowns) = (dimension, duration, new(Points * dimension), new double[Points * dimension]);
        Span<double> matrix = lu.Matrix;
        for (int row = 0; row < Points * n; row++)
        {
            var (i, s) = Math.DivRem(row, Points);
            for (int k = 0; k < Points; k++)
            {
                for (int j = 0; j < n; j++)
                    matrix[(row * Points * n) + (j * Points) + k] = -duration * Integration[k][s] * matrices[(((k * n) + i) * n) + j];
            }
            matrix[(row * Points * n) + row] += 1;
        }
        IsRegular = lu.Factor();
    }

    public bool IsRegular { get; }

    /// <summary>The solution from a start, at the collocation points and at the end. An empty forcing is none; the values inside may be left out.</summary>
    public void Solve(ReadOnlySpan<double> start, ReadOnlySpan<double> forcing, Span<double> inside, Span<double> end)
    {
        for (int row = 0; row < unknowns.Length; row++)
        {
            var (i, s) = Math.DivRem(row, Points);
            double sum = 0;
            for (int k = 0; k < Points && !forcing.IsEmpty; k++)
                sum += Integration[k][s] * forcing[(k * n) + i];
            unknowns[row] = start[i] + (duration * sum);
        }
        lu.Solve(unknowns);
        for (int i = 0; i < n; i++)
        {
            end[i] = start[i];
            for (int s = 0; s < Points; s++)
            {
                end[i] += EndWeights[s] * (unknowns[(i * Points) + s] - start[i]);
                if (!inside.IsEmpty)
                    inside[(s * n) + i] = unknowns[(i * Points) + s];
            }
        }
    }

    private static double[] Numbers(in Stages stages) => [stages.A[0], stages.B[0], stages.C[0], stages.D[0]];
}
