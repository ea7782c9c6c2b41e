using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>
/// Finds logarithms that bring a set of <see cref="LogSize"/>s near zero. It is least squares, reweighted a few times
/// after Huber, because a term that really is negligible must not drag the sizes after it.
/// </summary>
internal sealed class LogSizeFit(int count)
{
    // A misfit beyond a factor of e² counts linearly.
    private const double Outlier = 2;
    private const int Rounds = 8;

    // Tikhonov's term, far below any weight. A size that nothing else determines becomes one.
    private const double Ridge = 1e-11;

    private readonly List<LogSize> residuals = [];
    private readonly List<double> weights = [];

    public LogSize AddUnknown() => LogSize.Unknown(count++);

    /// <summary>
    /// Adds a logarithm that should be near zero. It is divided by its largest power, so that high powers do not
    /// dominate.
    /// </summary>
    public void AddResidual(LogSize size, double weight)
    {
        double largest = 1;
        foreach (double coefficient in size.Coefficients)
            largest = Math.Max(largest, Math.Abs(coefficient));
        if (size.Unknowns.Length == 0 || !double.IsFinite(size.Constant * largest))
            return;
        residuals.Add(largest == 1 ? size : LogSize.OfOne.Plus(1 / largest, size));
        weights.Add(weight);
    }

    public double[] Solve()
    {
        var entries = residuals.SelectMany(residual => residual.Unknowns.SelectMany(_ => residual.Unknowns, (row, column) => (row, column)));
        var pattern = new Sparsity(count, entries.Distinct());
        var (normal, solver) = (new SparseMatrix(pattern), new SquareSolver(pattern));
        double[] solution = new double[count], robustWeights = new double[residuals.Count];
        Array.Fill(robustWeights, 1);
        bool hasOutlier = count > 0;
        for (int round = 0; round < Rounds && hasOutlier; round++)
        {
            Assemble(robustWeights, normal, solution);
            if (!solver.Factor(normal, shift: Ridge))
                return new double[count];
            solver.Solve(solution);
            hasOutlier = false;
            for (int k = 0; k < robustWeights.Length; k++)
            {
                robustWeights[k] = Math.Min(1, Outlier / Math.Abs(residuals[k].At(solution)));
                hasOutlier |= robustWeights[k] < 1;
            }
        }

        return solution;
    }

    private void Assemble(double[] robustWeights, SparseMatrix normal, double[] right)
    {
        Array.Clear(normal.Values);
        Array.Clear(right);
        for (int k = 0; k < residuals.Count; k++)
        {
            (double constant, int[] unknowns, double[] coefficients) = residuals[k];
            for (int i = 0; i < unknowns.Length; i++)
            {
                double weighted = weights[k] * robustWeights[k] * coefficients[i];
                right[unknowns[i]] -= weighted * constant;
                for (int j = 0; j < unknowns.Length; j++)
                    normal.Values[normal.Pattern.Slot(unknowns[i], unknowns[j])] += weighted * coefficients[j];
            }
        }
    }
}
