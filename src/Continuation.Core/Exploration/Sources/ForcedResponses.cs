using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Under forcing each equilibrium x₀ of the unforced model becomes a cycle, which no simulation finds if it is unstable. Its
/// guess is the linear response x₀ + Σ zₖ exp(ikωt), with (ikω - J) zₖ = fₖ. Here fₖ are the Fourier coefficients of the
/// rates at x₀, and J is their mean Jacobian.
/// </summary>
internal sealed class ForcedResponses(Problem problem)
{
    private const int Values = 3, MostRoots = 5, Intervals = 24, Harmonics = 3;

    // The outermost values lie this part of the range inside it.
    private const double Inset = 0.02;

    private readonly VectorField field = problem.NewField();

    // The clock's cosine and sine follow the model's own variables.
    private readonly int n = problem.Dimension - 2;

    /// <summary>Without a search for all, a forced model still needs its first cycle.</summary>
    public void Plan(Agenda agenda, CycleBranches cycles, bool findsAll)
    {
        bool IsDone() => !findsAll && cycles.Branches.Count > 0;
        foreach (double value in Slices.Of(problem, Values, Inset))
        {
            foreach (double[] guess in Guesses(value))
                agenda.Add(new(Stage.Cycles, BranchPoint.Place(value), () => cycles.FollowGuess(guess, fixesParameter: true)) { IsKnown = IsDone });
        }
    }

    private IEnumerable<double[]> Guesses(double value)
    {
        var finder = new RootFinder(field, problem.Scales) { Only = [.. Enumerable.Range(0, n)] };
        double[] start = [.. problem.Model.InitialValues], rates = new double[n + 2];
        field.SetFree([value]);
        field.Evaluate(start, rates);
        double frequency = (start[^2] * rates[^1]) - (start[^1] * rates[^2]);
        List<double[]> roots = [];
        while (roots.Count < MostRoots && finder.Find(start, roots) is { } root)
        {
            roots.Add(root);
            Complex[][] response = Response(root, frequency);
            void Course(double time, Span<double> state)
            {
                for (int i = 0; i < n; i++)
                    state[i] = root[i] + response.Select((z, k) => (z[i] * Complex.FromPolarCoordinates(1, k * frequency * time)).Real).Sum();
                (state[^1], state[^2]) = Math.SinCos(frequency * time);
            }
            yield return PiecewiseOrbit.Discretize(Course, n + 2, PiecewiseOrbit.EvenPositions(Intervals, Math.Tau / frequency / Intervals), [value]);
        }
    }

    private Complex[][] Response(double[] root, double frequency)
    {
        double[] state = [.. root], rates = new double[n + 2];
        var jacobian = new SparseMatrix(field.Sparsity);
        var mean = new SparseMatrix(new(n, field.Pattern.Where(entry => entry.Row < n && entry.Column < n)));
        Complex[][] forcing = [.. Enumerable.Range(0, Harmonics + 1).Select(_ => new Complex[n])];
        for (int sample = 0; sample < Intervals; sample++)
        {
            double phase = Math.Tau * (sample + 0.5) / Intervals;
            (state[^1], state[^2]) = Math.SinCos(phase);
            field.Linearize(state, rates, jacobian);
            for (int i = 0; i < n; i++)
            {
                Vectors.AddScaled(mean.Row(i), 1.0 / Intervals, jacobian.Row(i));
                for (int k = 0; k <= Harmonics; k++)
                    forcing[k][i] -= rates[i] * Complex.FromPolarCoordinates((k == 0 ? 1.0 : 2.0) / Intervals, -k * phase);
            }
        }
        return [.. forcing.Select((coefficients, k) => new ShiftedSolver(mean, new(0, k * frequency)).Solve(coefficients))];
    }
}
