using System.Numerics;
using Continuation.Expressions;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Formulations;

/// <summary>
/// Turns delays into ordinary equations, after Breda and others (2016). The past of a delayed term is a polynomial that is carried along
/// by collocation, and its values are new variables. At Radau's points, the delay exp(-λτ) becomes its Padé approximant of order 2M - 1
/// for M variables, and frequencies beyond their reach are damped.
/// </summary>
internal sealed class DelayLines
{
    /// <summary>For work that does not raise the degree itself.</summary>
    public const int UsualDegree = 20;

    // A line has at least so many variables, and more by the root of its length.
    private const int LeastDegree = 3;

    // A delay that may be nearly zero is kept above this part of its greatest value. Elsewhere that changes it by the square.
    private const double Shortest = 1e-5, NearlyZero = 1e-2;

    // A root is a true one if each line's error there is below this.
    private const double Faithful = 1e-4;

    // Multipliers that decay by more than e to this power within one delay cannot be told from those of the lines.
    private const double FastestDecay = 2;

    private readonly List<Line> lines = [];

    /// <exception cref="InputException">A delay is negative somewhere in the ranges.</exception>
    public DelayLines(Draft draft, int degree)
    {
        Graph graph = draft.Graph;
        double[] Lengths(Node lag) => [.. draft.Settings.Select(setting => Lags.Length(lag, setting))];
        Node[] lags = [.. Lags.Of(draft.Rates).Where(lag => !lag.A.IsSteady && Lengths(lag).Max() > 0)];
        List<Node> inputs = [], rates = [];
        foreach (Node lag in lags)
        {
            double longest = Lengths(lag).Max();
            int count = LeastDegree + (int)Math.Ceiling((degree - LeastDegree) * Math.Sqrt(longest / lags.Max(other => Lengths(other).Max())));
            var line = new Line(lag, draft.Rates.Count + rates.Count, RadauPoints(count));
            Node length = Lengths(lag).Min() > NearlyZero * longest ? lag.B : ((lag.B * lag.B) + Math.Pow(Shortest * longest, 2)).Apply(Op.Sqrt);
            Node[] values = [lag.A, .. Enumerable.Range(line.First, count).Select(graph.Variable)];
            rates.AddRange(Enumerable.Range(1, count).Select(j =>
                Enumerable.Range(0, count + 1).Aggregate(graph.Zero, (sum, k) => k == j ? sum : sum + (line.Weight(j, k) * (values[j] - values[k]))) / length));
            draft.Names.AddRange(Enumerable.Range(1, count).Select(j => $"past {lines.Count + 1}.{j}"));
            inputs.AddRange(Enumerable.Repeat(lag.A, count));
            lines.Add(line);
        }

        draft.Rewrite((original, node) => original.Op != Op.Delay ? node
            : lines.Find(line => line.Lag == original) is { } line ? graph.Variable(line.First + line.Points.Length - 2) : node.A);
        draft.Rates.AddRange(rates);
        draft.Project((state, time, parameters) => [.. state, .. Draft.Values(inputs, parameters, state, time)]);
        draft.Remarks.Add($"The past is represented by polynomials of degree up to {degree}. Only the leading roots and multipliers are listed.");
    }

    /// <summary>Whether an eigenvalue is a root of the true characteristic equation.</summary>
    public bool IsTrue(Complex root, double[] parameters) => lines.TrueForAll(line =>
    {
        Complex z = root * Math.Abs(Draft.Value(line.Lag.B, parameters));
        return Complex.Abs((Pade(line.Points.Length - 1, -z) * Complex.Exp(z)) - 1) < Faithful;
    });

    public bool IsTrue(Multiplier multiplier, double period, double[] parameters) =>
        lines.TrueForAll(line => multiplier.LogModulus / period * Math.Abs(Draft.Value(line.Lag.B, parameters)) > -FastestDecay);

    /// <summary>The states of a periodic orbit have a constant past when they are projected. This gives them their own.</summary>
    public void Remember(double[][] states, IReadOnlyList<double> times, double[] parameters)
    {
        foreach (Line line in lines)
        {
            var course = MathNet.Numerics.Interpolate.CubicSplineRobust(times, states.Select(state => state[line.First]).ToArray());
            double length = Draft.Value(line.Lag.B, parameters);
            for (int k = 0; k < states.Length; k++)
            {
                for (int j = 1; j < line.Points.Length; j++)
                    states[k][line.First + j - 1] = course.Interpolate(ScalarMath.Apply(Op.Mod, times[k] - (length * line.Points[j]), times[^1], 0));
            }
        }
    }

    /// <summary>Zero, the zeros of the Jacobi polynomial of type (1, 0) from its recurrence, and one.</summary>
    private static double[] RadauPoints(int count)
    {
        var recurrence = Matrix<double>.Build.Dense(count - 1, count - 1, (i, j) => Math.Max(i, j) is var k && i == j ? -1.0 / ((2 * k + 1) * (2 * k + 3))
            : Math.Abs(i - j) == 1 ? Math.Sqrt(k * (k + 1.0)) / (2 * k + 1) : 0);
        return [0, .. recurrence.Evd(Symmetricity.Symmetric).EigenValues.Select(zero => (1 + zero.Real) / 2).Order(), 1];
    }

    /// <summary>The approximant of exp(z) with the degrees m - 1 over m.</summary>
    private static Complex Pade(int m, Complex z)
    {
        Complex Polynomial(int degree, Complex x) =>
            Enumerable.Range(0, degree).Reverse().Aggregate(Complex.One, (rest, k) => 1 + (x * (degree - k) / ((2.0 * m - 1 - k) * (k + 1)) * rest));
        return Polynomial(m - 1, z) / Polynomial(m, -z);
    }

    /// <param name="Lag">The delayed term.</param>
    /// <param name="First">The place of its first variable.</param>
    /// <param name="Points">The parts of the delay at which its past is held, after the present.</param>
    private sealed record Line(Node Lag, int First, double[] Points)
    {
        /// <summary>An entry of the matrix of differentiation, off its diagonal.</summary>
        public double Weight(int j, int k) => Product(j) / Product(k) / (Points[j] - Points[k]);

        private double Product(int j) => Points.Where((_, k) => k != j).Aggregate(1.0, (product, other) => product * (Points[j] - other));
    }
}
