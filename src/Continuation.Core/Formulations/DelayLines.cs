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

    // The fewest variables for one delay. Their number grows with the square root of its length.
    private const int LeastDegree = 3;

    // A delay τ that falls below this fraction of its greatest value somewhere in the ranges becomes √(τ² + ε²).
    private const double NearlyZero = 1e-2;

    // ε, as a fraction of that greatest value.
    private const double Shortest = 1e-5;

    // An eigenvalue is a characteristic root if each Padé approximant has a smaller relative error there.
    private const double PadeTolerance = 1e-4;

    // Multipliers that decay by more than e to this power within one delay cannot be told from spurious ones.
    private const double FastestDecay = 2;

    private readonly List<Line> lines = [];

    /// <exception cref="InputException">A delay is negative somewhere in the ranges.</exception>
    public DelayLines(Draft draft, int degree)
    {
        Graph graph = draft.Graph;
        double[] Lengths(Node lag) => [.. draft.Settings.Select(setting => DelayedTerms.Length(lag, setting))];
        Node[] lags = [.. DelayedTerms.Of(draft.Rates).Where(lag => !lag.A.IsParametric && Lengths(lag).Max() > 0)];
        List<Node> inputs = [], rates = [];
        foreach (Node lag in lags)
        {
            double longest = Lengths(lag).Max(), longestOfAll = lags.Max(other => Lengths(other).Max());
            int count = LeastDegree + (int)Math.Ceiling((degree - LeastDegree) * Math.Sqrt(longest / longestOfAll));
            var line = new Line(lag, draft.Rates.Count + rates.Count, RadauPoints(count));
            Node length = Lengths(lag).Min() > NearlyZero * longest
                ? lag.B
                : ((lag.B * lag.B) + Math.Pow(Shortest * longest, 2)).Apply(Op.Sqrt);
            Node[] values = [lag.A, .. Enumerable.Range(line.First, count).Select(graph.Variable)];

            // Minus the slope of the polynomial at a point. The rows of the differentiation matrix sum to zero.
            Node Transport(int j) => Enumerable.Range(0, count + 1).Where(k => k != j)
                .Aggregate(graph.Zero, (sum, k) => sum + (line.Weight(j, k) * (values[j] - values[k])));
            rates.AddRange(Enumerable.Range(1, count).Select(j => Transport(j) / length));
            draft.Names.AddRange(Enumerable.Range(1, count).Select(j => $"past {lines.Count + 1}.{j}"));
            inputs.AddRange(Enumerable.Repeat(lag.A, count));
            lines.Add(line);
        }

        draft.Rewrite((original, node) => original.Op != Op.Delay ? node
            : lines.Find(line => line.Lag == original) is { } line ? graph.Variable(line.First + line.Points.Length - 2) : node.A);
        draft.Rates.AddRange(rates);
        draft.Project((state, time, parameters) => [.. state, .. Draft.Values(inputs, parameters, state, time)]);
        draft.Remarks.Add($"The past is represented by polynomials of degree up to {degree}. "
            + "Only the leading roots and multipliers are listed.");
    }

    /// <summary>Whether an eigenvalue is a root of the true characteristic equation.</summary>
    public bool IsGenuine(Complex root, double[] parameters) => lines.TrueForAll(line =>
    {
        Complex z = root * Math.Abs(Draft.Value(line.Lag.B, parameters));
        return Complex.Abs((Pade(line.Points.Length - 1, -z) * Complex.Exp(z)) - 1) < PadeTolerance;
    });

    /// <summary>Whether a multiplier is one of the delay equation, and not of its discretisation.</summary>
    public bool IsGenuine(Multiplier multiplier, double period, double[] parameters) =>
        lines.TrueForAll(line => multiplier.LogModulus / period * Math.Abs(Draft.Value(line.Lag.B, parameters)) > -FastestDecay);

    /// <summary>Projection gives each state a constant past. This replaces it by the past along their periodic orbit.</summary>
    public void FillPast(double[][] states, IReadOnlyList<double> times, double[] parameters)
    {
        foreach (Line line in lines)
        {
            var spline = MathNet.Numerics.Interpolate.CubicSplineRobust(times, states.Select(state => state[line.First]).ToArray());
            double length = Draft.Value(line.Lag.B, parameters);
            for (int k = 0; k < states.Length; k++)
            {
                for (int j = 1; j < line.Points.Length; j++)
                {
                    double earlier = ScalarMath.Apply(Op.Mod, times[k] - (length * line.Points[j]), times[^1], 0);
                    states[k][line.First + j - 1] = spline.Interpolate(earlier);
                }
            }
        }
    }

    /// <summary>Zero, the zeros of the Jacobi polynomial of type (1, 0) by the method of Golub and Welsch, and one.</summary>
    private static double[] RadauPoints(int count)
    {
        static double Entry(int i, int j)
        {
            int k = Math.Max(i, j);
            return i == j ? -1.0 / ((2 * k + 1) * (2 * k + 3))
                : Math.Abs(i - j) == 1 ? Math.Sqrt(k * (k + 1.0)) / (2 * k + 1)
                : 0;
        }

        var recurrence = Matrix<double>.Build.Dense(count - 1, count - 1, Entry);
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
    /// <param name="Points">The collocation points, as fractions of the delay. The first, 0, is the present.</param>
    private sealed record Line(Node Lag, int First, double[] Points)
    {
        /// <summary>An entry of the matrix of differentiation, off its diagonal.</summary>
        public double Weight(int j, int k) => Product(j) / Product(k) / (Points[j] - Points[k]);

        private double Product(int j) => Points.Where((_, k) => k != j).Aggregate(1.0, (product, other) => product * (Points[j] - other));
    }
}
