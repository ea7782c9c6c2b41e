using System.Numerics;
using Continuation.Expressions;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Formulations;

/// <summary>The degrees that are tried for a model's past, and the least that an equilibrium needs.</summary>
internal static class DelayDegrees
{
    // Beyond so many variables for the past, no further degree is tried.
    private const int MostAdded = 130;

    // The loop gain is sampled at frequencies in this ratio.
    private const double Finer = 0.93;

    /// <summary>At least two.</summary>
    public static int[] Of(Model model) =>
        [.. ((int[])[7, 10, 14, 20, 28, 40]).Where((degree, k) => k < 2 || degree * Lags.Of(model.Rates).Length <= MostAdded)];

    /// <summary>
    /// A root can reach the imaginary axis only at a frequency at which the gain round the loop of the delayed terms reaches 1. The lines
    /// must be faithful up to the highest such frequency. Two degrees that both fall short of it would agree, and both be wrong.
    /// </summary>
    public static double Needed(Model model, IReadOnlyList<double> state)
    {
        Node[] lags = Lags.Of(model.Rates);
        int n = model.Variables.Length, m = lags.Length;
        Dictionary<Node, double> values;
        Derivatives.Partial[][] rows;
        lock (model.Rates[0].Graph)
        {
            Node[] open = Lags.Replace(model.Rates, lag => lag.Graph.Variable(n + Array.IndexOf(lags, lag)));
            rows = Derivatives.Gradients([.. open, .. lags.Select(lag => lag.A)], leaf => leaf.Op == Op.Variable ? leaf.Index : -1);
            double Leaf(Node leaf) => leaf.Op == Op.Parameter ? model.ParameterValues[leaf.Index] : leaf.Op == Op.Time ? 0
                : leaf.Index < n ? state[leaf.Index] : Walk.Value(lags[leaf.Index - n].A, Leaf);
            values = Walk.Values(rows.SelectMany(row => row).Select(entry => entry.Value), Leaf);
        }

        var whole = Matrix<Complex>.Build.Dense(n + m, n + m, (i, j) => Array.Find(rows[i], entry => entry.Column == j) is { } entry ? values[entry.Value] : 0);
        double longest = lags.Max(lag => Lags.Length(lag, model.ParameterValues));
        if (longest == 0 || !whole.ForAll(Complex.IsFinite))
            return 0;
        var (own, input, output) = (whole.SubMatrix(0, n, 0, n), whole.SubMatrix(0, n, n, m), whole.SubMatrix(n, m, 0, n));
        bool Amplifies(double frequency) => output * ((new Complex(0, frequency) * Matrix<Complex>.Build.DenseIdentity(n)) - own).Solve(input) is var gain
            && (!gain.ForAll(Complex.IsFinite) || gain.Map(Complex.Abs).Evd().EigenValues.Max(Complex.Abs) >= 1);
        double highest = own.InfinityNorm() + (input.InfinityNorm() * output.InfinityNorm());
        double reach = Enumerable.Range(0, int.MaxValue).Select(k => highest * Math.Pow(Finer, k)).TakeWhile(frequency => frequency * longest > 1)
            .Concat(own.Evd().EigenValues.Select(mode => mode.Imaginary).Where(frequency => frequency * longest > 1))
            .OrderDescending().FirstOrDefault(Amplifies);

        // The approximant of degree M is good to about (e ωτ / 4M)^(2M).
        return 5 + (0.8 * reach * longest);
    }
}
