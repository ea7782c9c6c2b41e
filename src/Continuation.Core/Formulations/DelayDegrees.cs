using System.Numerics;
using Continuation.Expressions;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Formulations;

/// <summary>The degrees that are tried for a model's past, and the least that a solution needs.</summary>
internal static class DelayDegrees
{
    // Beyond so many variables for the past, no further degree is tried.
    private const int MostAdded = 130;

    // The loop gain is sampled at frequencies in this ratio.
    private const double Finer = 0.93;

    /// <summary>At least two.</summary>
    public static int[] Of(Model model) =>
        [.. ((int[])[7, 10, 14, 20, 28, 40]).Where((degree, k) => k < 2 || degree * Lags.Of(model.Rates).Length <= MostAdded)];

    /// <summary>How far two computations of one cycle differ. Forcing holds the period, so the extremes count too, though they have a digit less.</summary>
    public static double Difference(Cycle one, Cycle other)
    {
        const double LeastSwing = 1e-6;
        double[] swings = [.. one.Maximum.Zip(one.Minimum, (high, low) => high - low)];
        return swings.Select((swing, i) => (Math.Abs(one.Maximum[i] - other.Maximum[i]) + Math.Abs(one.Minimum[i] - other.Minimum[i]))
            / Math.Max(swing, LeastSwing * swings.Max()) / 20).Append(Math.Abs((other.Period / one.Period) - 1)).Max();
    }

    /// <summary>The least degree for a solution. A cycle needs its own frequency, and is taken as at rest at some of its states.</summary>
    public static double Needed(Model model, BranchPoint point)
    {
        const int States = 12;
        double longest = Lags.Longest(model.Rates, model.ParameterValues);
        IEnumerable<IReadOnlyList<double>> along = point.Cycle?.Orbit is not { } orbit ? [] : Enumerable.Range(0, States)
            .Select(k => orbit.Values.Select(values => values[k * values.Length / States]).ToArray());
        double own = point is { Cycle: { } cycle, Eigenvalues.IsEmpty: true } ? Math.Tau * Math.Max(1, cycle.ForcingPeriods) / cycle.Period : 0;

        // The approximant of degree M is good to about (e ωτ / 4M)^(2M).
        return 5 + (0.8 * longest * along.Append(point.State).Select(state => Reach(model, state, longest)).Append(own).Max());
    }

    /// <summary>
    /// A root can reach the imaginary axis only at a frequency at which the gain round the loop of the delayed terms reaches 1. The lines
    /// must be faithful up to the highest such frequency. Two degrees that both fall short of it would agree, and both be wrong.
    /// </summary>
    private static double Reach(Model model, IReadOnlyList<double> state, double longest)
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
        if (longest == 0 || !whole.ForAll(Complex.IsFinite))
            return 0;
        var (own, input, output) = (whole.SubMatrix(0, n, 0, n), whole.SubMatrix(0, n, n, m), whole.SubMatrix(n, m, 0, n));
        bool Amplifies(double frequency) => output * ((new Complex(0, frequency) * Matrix<Complex>.Build.DenseIdentity(n)) - own).Solve(input) is var gain
            && (!gain.ForAll(Complex.IsFinite) || gain.Map(Complex.Abs).Evd().EigenValues.Max(Complex.Abs) >= 1);
        double highest = own.InfinityNorm() + (input.InfinityNorm() * output.InfinityNorm());
        return Enumerable.Range(0, int.MaxValue).Select(k => highest * Math.Pow(Finer, k)).TakeWhile(frequency => frequency * longest > 1)
            .Concat(own.Evd().EigenValues.Select(mode => mode.Imaginary).Where(frequency => frequency * longest > 1))
            .OrderDescending().FirstOrDefault(Amplifies);
    }
}
