using Continuation.Models;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Studies;

/// <summary>
/// The slow flow of x' = f(x, y), y' = g(x, y) on its critical manifold f = 0, with the time rescaled by the determinant of f_x so that
/// it is regular at the folds (Wechselberger, 2012):
///
///     x' = adj(f_x) f_y g,    y' = -det(f_x) g.
///
/// Its zeros on a fold are the folded singularities. All is computed in scaled variables, with differences of the exact Jacobian.
/// </summary>
internal sealed class Desingularisation
{
    // The folds are searched this many times the slow variables' sizes to either side of the solution.
    private const double Reach = 3;

    // In scaled variables: the step of a central difference, Newton's last step, and the distance within which two zeros are one.
    private const double Step = 1e-5, Converged = 1e-10, Same = 1e-6;

    private const int MostIterations = 20;

    private readonly FastSubsystem subsystem;
    private readonly VectorField field;
    private readonly double[] centre, scales;
    private readonly int[] fast, slow;

    public Desingularisation(FastSubsystem subsystem, Orbit solution)
    {
        (this.subsystem, field, slow) = (subsystem, subsystem.Whole.Field(), subsystem.Slow);
        fast = [.. Enumerable.Range(0, field.Dimension).Except(slow)];
        centre = [.. solution.Values.Select(values => (values.Min() + values.Max()) / 2)];
        scales = [.. solution.Values.Zip(field.NaturalScales(), (values, natural) => values.Max(Math.Abs) is > 0 and var size ? size : natural)];
    }

    /// <summary>Nearest to the solution first.</summary>
    public IEnumerable<FoldedSingularity> Singularities()
    {
        ParameterRange[] ranges = [.. slow.Select(i =>
            new ParameterRange(subsystem.Whole.Variables[i], centre[i] - (Reach * scales[i]), centre[i] + (Reach * scales[i])))];
        Diagram plane = subsystem.Over(ranges, centre, cycles: false);
        List<Vector<double>> found = [];
        foreach (Branch fold in plane.Branches.Where(curve => curve.Kind == BranchKind.FoldCurve))
        {
            Vector<double>[] states = [.. fold.Points.Where(point => point.Physical)
                .Select(point => Scaled(subsystem.Lift(plane, point.State, point.Parameters)))];

            // On a fold the flow is along the one direction in which f_x is singular, and turns round at a singularity.
            foreach (var (from, to) in states.Zip(states.Skip(1)).Where(side => Flow(side.First) * Flow(side.Second) <= 0))
            {
                if (Solve((from + to) / 2, (Flow(from) - Flow(to)).Normalize(2)) is { } zero && !found.Exists(other => (other - zero).L2Norm() < Same))
                    found.Add(zero);
            }
        }

        return found.OrderBy(zero => (zero - Scaled(centre)).L2Norm()).Select(Classify);
    }

    private static Matrix<double> Differences(Func<Vector<double>, Vector<double>> function, Vector<double> at, IEnumerable<Vector<double>> directions) =>
        Matrix<double>.Build.DenseOfColumnVectors(
            directions.Select(direction => (function(at + (Step * direction)) - function(at - (Step * direction))) / (2 * Step)));

    private static Matrix<double> Part(Matrix<double> matrix, int[] rows, int[] columns) =>
        Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => matrix[rows[i], columns[j]]);

    private Vector<double> Scaled(double[] state) => Vector<double>.Build.Dense(state.Length, i => state[i] / scales[i]);

    private (Vector<double> Rates, Matrix<double> Jacobian) Linearize(Vector<double> scaled)
    {
        int n = scales.Length;
        double[] rates = new double[n], jacobian = new double[n * n];
        field.Linearize([.. scales.Select((scale, i) => scale * scaled[i])], rates, jacobian);
        return (Scaled(rates), Matrix<double>.Build.Dense(n, n, (i, j) => jacobian[(i * n) + j] * scales[j] / scales[i]));
    }

    /// <summary>The adjugate comes from the singular values, so f_x may be singular. All but the least of them are divided out.</summary>
    private Vector<double> Flow(Vector<double> state)
    {
        var (rates, jacobian) = Linearize(state);
        var svd = Part(jacobian, fast, fast).Svd();
        double sign = Math.Sign(svd.U.Determinant() * svd.VT.Determinant()), least = svd.S[^1];
        var cofactors = Matrix<double>.Build.DenseDiagonal(fast.Length, fast.Length, k => k == fast.Length - 1 ? 1 : least / svd.S[k]);
        var adjugate = sign * svd.VT.Transpose() * cofactors * svd.U.Transpose();
        var drift = Vector<double>.Build.Dense(slow.Length, k => rates[slow[k]]);
        var (ofFast, flow) = (adjugate * Part(jacobian, fast, slow) * drift, Vector<double>.Build.Dense(state.Count));
        foreach (var (k, i) in fast.Index())
            flow[i] = ofFast[k];
        foreach (var (k, i) in slow.Index())
            flow[i] = -sign * least * drift[k];
        return flow;
    }

    /// <summary>Newton's method on f = 0, det f_x = 0, and no flow along a direction.</summary>
    private Vector<double>? Solve(Vector<double> state, Vector<double> direction)
    {
        Vector<double> Residual(Vector<double> at)
        {
            var (rates, jacobian) = Linearize(at);
            return Vector<double>.Build.DenseOfEnumerable([.. fast.Select(i => rates[i]), Part(jacobian, fast, fast).Determinant(), direction * Flow(at)]);
        }

        for (int k = 0; k < MostIterations && state.ForAll(double.IsFinite); k++)
        {
            Vector<double> step = Differences(Residual, state, Matrix<double>.Build.DenseIdentity(state.Count).EnumerateColumns()).Solve(Residual(state));
            state -= step;
            if (step.L2Norm() < Converged)
                return state;
        }

        return null;
    }

    /// <summary>By the eigenvalues of the flow in the tangent plane of the critical manifold.</summary>
    private FoldedSingularity Classify(Vector<double> state)
    {
        int n = state.Count;
        Matrix<double> plane = Part(Linearize(state).Jacobian, fast, [.. Enumerable.Range(0, n)]).Svd().VT.SubMatrix(fast.Length, 2, 0, n);
        Matrix<double> reduced = plane * Differences(Flow, state, plane.EnumerateRows());
        double half = reduced.Trace() / 2, product = reduced.Determinant(), discriminant = (half * half) - product;
        double strong = half + Math.CopySign(Math.Sqrt(discriminant), half);
        return new(
            discriminant < 0 ? FoldedKind.Focus : product < 0 ? FoldedKind.Saddle : FoldedKind.Node,
            [.. scales.Select((scale, i) => scale * state[i])],
            discriminant < 0 ? null : product / (strong * strong));
    }
}
