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

    private static readonly int[] Degrees = [7, 10, 14, 20, 28, 40];

    /// <summary>The degrees for a model, in rising order. There are at least two.</summary>
    public static int[] Of(Model model) => [.. Degrees.Where((degree, k) => k < 2 || degree * DelayedTerms.Of(model.Rates).Length <= MostAdded)];

    /// <summary>The first of some degrees that reaches a value, or else the highest.</summary>
    public static int AtLeast(int[] degrees, double least) => degrees.FirstOrDefault(degree => degree >= least, degrees[^1]);

    /// <summary>The refusal of a question that the highest degree leaves open.</summary>
    public static InputException TooLong(string question) =>
        new($"A delay is too long for the model's fastest oscillations, so {question} cannot be decided. simulate solves the true equation.");

    /// <summary>How far two computations of one cycle differ. Forcing holds the period, so the extremes count too, though they have a digit less.</summary>
    public static double Difference(Cycle one, Cycle other)
    {
        const double LeastSwing = 1e-6;
        double[] swings = [.. one.Maximum.Zip(one.Minimum, (high, low) => high - low)];
        double OfExtremes(double swing, int i)
        {
            double move = Math.Abs(one.Maximum[i] - other.Maximum[i]) + Math.Abs(one.Minimum[i] - other.Minimum[i]);
            return move / Math.Max(swing, LeastSwing * swings.Max()) / 20;
        }

        return swings.Select(OfExtremes).Append(Math.Abs((other.Period / one.Period) - 1)).Max();
    }

    /// <summary>The least degree for a solution. A cycle needs its own frequency, and what some of its states would need as equilibria.</summary>
    public static double Needed(Model model, BranchPoint point)
    {
        const int States = 12;
        double longest = DelayedTerms.Longest(model.Rates, model.ParameterValues);
        List<IReadOnlyList<double>> states = [];
        if (point.Cycle?.Orbit is { } orbit)
            states.AddRange(Enumerable.Range(0, States).Select(k => orbit.Values.Select(row => row[k * row.Length / States]).ToArray()));
        states.Add(point.State);
        double own = point is { Cycle: { } cycle, Eigenvalues.IsEmpty: true } ? Math.Tau * Math.Max(1, cycle.ForcingPeriods) / cycle.Period : 0;
        double frequency = OpenLoops(model, states).Select(loop => GainCrossover(loop, model.Variables.Length, longest)).Append(own).Max();

        // The approximant of degree M is good to about (e ωτ / 4M)^(2M).
        return 5 + (0.8 * longest * frequency);
    }

    /// <summary>
    /// The Jacobian [A B; C 0] at each state, with the delays cut open: x′ = A x + B v and y = C x, where v stands for the delayed y.
    /// </summary>
    private static Matrix<Complex>[] OpenLoops(Model model, List<IReadOnlyList<double>> states)
    {
        Node[] lags = DelayedTerms.Of(model.Rates);
        int n = model.Variables.Length, size = n + lags.Length;
        lock (model.Graph)
        {
            Node[] open = DelayedTerms.Replace(model.Rates, lag => lag.Graph.Variable(n + Array.IndexOf(lags, lag)));
            Derivatives.Partial[][] rows = Derivatives.Gradients([.. open, .. lags.Select(lag => lag.A)]);
            Matrix<Complex> At(IReadOnlyList<double> state)
            {
                double Leaf(Node leaf) => leaf.Op switch
                {
                    Op.Parameter => model.ParameterValues[leaf.Index],
                    Op.Time => 0,
                    _ => leaf.Index < n ? state[leaf.Index] : Walk.Value(lags[leaf.Index - n].A, Leaf),
                };
                Dictionary<Node, double> values = Walk.Values(rows.SelectMany(row => row).Select(entry => entry.Value), Leaf);
                Complex Entry(int i, int j) => Array.Find(rows[i], entry => entry.Column == j) is { } entry ? values[entry.Value] : 0;
                return Matrix<Complex>.Build.Dense(size, size, Entry);
            }

            return [.. states.Select(At)];
        }
    }

    /// <summary>
    /// The highest frequency at which the loop gain C (iω - A)⁻¹ B reaches 1. Only there or below can a root cross the imaginary axis,
    /// so the approximant must be accurate up to it. Two degrees that both fall short of it would agree, and both be wrong.
    /// </summary>
    private static double GainCrossover(Matrix<Complex> loop, int n, double longest)
    {
        if (longest == 0 || !loop.ForAll(Complex.IsFinite))
            return 0;
        int m = loop.RowCount - n;
        var (a, b, c) = (loop.SubMatrix(0, n, 0, n), loop.SubMatrix(0, n, n, m), loop.SubMatrix(n, m, 0, n));
        bool Amplifies(double frequency)
        {
            Matrix<Complex> gain = c * ((new Complex(0, frequency) * Matrix<Complex>.Build.DenseIdentity(n)) - a).Solve(b);
            return !gain.ForAll(Complex.IsFinite) || gain.Map(Complex.Abs).Evd().EigenValues.Max(Complex.Abs) >= 1;
        }

        // A sharp resonance of A could fall between the samples.
        double bound = a.InfinityNorm() + (b.InfinityNorm() * c.InfinityNorm());
        var samples = Enumerable.Range(0, int.MaxValue).Select(k => bound * Math.Pow(Finer, k)).TakeWhile(frequency => frequency * longest > 1);
        var resonances = a.Evd().EigenValues.Select(mode => mode.Imaginary).Where(frequency => frequency * longest > 1);
        return samples.Concat(resonances).OrderDescending().FirstOrDefault(Amplifies);
    }
}
