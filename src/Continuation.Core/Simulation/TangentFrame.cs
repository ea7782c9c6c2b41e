using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Lyapunov exponents by Benettin's method: orthonormal vectors are carried along a solution by the variational equation, and made
/// orthonormal again after each step. The logarithms of their stretching add up to the exponents times the time.
/// A step is one of the classical Runge-Kutta method or, where that would be unstable, of two-stage Radau IIA, which damps the modes
/// that are too stiff for it.
/// </summary>
internal sealed class TangentFrame
{
    // A step times the Jacobian's norm, up to which the explicit method is the more accurate one.
    private const double ExplicitReach = 1.5;

    private readonly VectorField field;
    private readonly double[] scales, state, slope, stages;
    private readonly double[][] vectors;
    private readonly SparseMatrix middle, coupling;
    private readonly SquareSolver solver;
    private readonly int n;
    private SparseMatrix first, last;
    private double reached = double.NaN;

    /// <param name="field">The equations, at the parameters of the solution.</param>
    /// <param name="scales">The size of each variable.</param>
    /// <param name="count">How many of the leading exponents are wanted.</param>
    public TangentFrame(VectorField field, double[] scales, int count)
    {
        (this.field, this.scales, n) = (field, scales, field.Dimension);
        (state, slope, stages) = (new double[n], new double[n], new double[3 * n]);
        (first, middle, last) = (new(field.Sparsity), new(field.Sparsity), new(field.Sparsity));
        (coupling, solver) = (new(field.Sparsity.InBlocks), new(field.Sparsity.InBlocks));
        var random = new SeededRandom(1);
        vectors = [.. Enumerable.Range(0, count).Select(_ => scales.Select(_ => random.NextSigned()).ToArray())];
        Growth = new double[count];
        Orthonormalize();
        Array.Clear(Growth);
    }

    /// <summary>Writes the solution's state at a time.</summary>
    public delegate void Solution(double time, Span<double> state);

    /// <summary>The logarithm of each vector's stretching so far.</summary>
    public double[] Growth { get; }

    /// <summary>
    /// Whether the vectors are kept normal to the flow, which leaves out its zero exponent. Long steps then do no harm: otherwise a
    /// burster's shear turns their small errors into growth, and a cycle passes for chaos.
    /// </summary>
    public bool IsTransverse { get; init; }

    /// <summary>Whether the equations stay the same from step to step. Only then is the explicit method used.</summary>
    public bool HasNoSwitches { get; init; }

    /// <summary>
    /// One step of the modified Gram-Schmidt process: makes a vector orthonormal to those before it. Returns its length
    /// before it is scaled.
    /// </summary>
    public static double GramSchmidt(double[][] vectors, int k)
    {
        for (int earlier = 0; earlier < k; earlier++)
            Vectors.AddScaled(vectors[k], -Vectors.Dot(vectors[k], vectors[earlier]), vectors[earlier]);
        double length = Vectors.Length(vectors[k]);
        Vectors.Scale(vectors[k], 1 / length);
        return length;
    }

    /// <summary>
    /// Carries the vectors from one time to another. False if the Jacobian is not finite, or a large model is cancelled.
    /// </summary>
    public bool Advance(Solution solution, double from, double to)
    {
        WorkMeter.Charge(100 + (10 * last.Values.Length));
        (first, last) = (last, first);
        bool isExplicit = HasNoSwitches && reached == from && Reach(first) < ExplicitReach;
        Linearize(solution, isExplicit ? (from + to) / 2 : from + ((to - from) / 3), middle);
        Linearize(solution, to, last);
        reached = to;
        if (isExplicit && !(Math.Max(Reach(middle), Reach(last)) < ExplicitReach))
        {
            Linearize(solution, from + ((to - from) / 3), middle);
            Linearize(solution, to, last);
            isExplicit = false;
        }
        if (isExplicit)
            Array.ForEach(vectors, vector => StepExplicitly(vector, to - from));
        else if (!StepImplicitly(to - from))
            return false;
        Orthonormalize();
        return Vectors.AllFinite(Growth) && !CancellationScope.Stops(n);

        double Reach(SparseMatrix jacobian) => (to - from) * jacobian.Norm;
    }

    /// <summary>The vectors in the model's units, with some more components, which are zero.</summary>
    public double[][] Perturbations(int more) =>
        [.. vectors.Select(vector => vector.Zip(scales, (x, scale) => x * scale).Concat(new double[more]).ToArray())];

    /// <summary>Replaces the vectors by such perturbations, once an event has mapped them. The next step counts their growth.</summary>
    public void Jump(double[][] perturbations)
    {
        foreach (var (vector, perturbation) in vectors.Zip(perturbations))
            scales.Select((scale, i) => perturbation[i] / scale).ToArray().CopyTo(vector, 0);
        reached = double.NaN;
    }

    private void Linearize(Solution solution, double time, SparseMatrix jacobian)
    {
        field.Time = time;
        solution(time, state);
        field.Linearize(state, slope, jacobian);
        jacobian.Rescale(scales);
    }

    private void StepExplicitly(double[] vector, double h)
    {
        ReadOnlySpan<double> weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6];
        Span<double> start = stages.AsSpan(0, n), trial = stages.AsSpan(n, n), rate = stages.AsSpan(2 * n, n);
        vector.CopyTo(start);
        vector.CopyTo(trial);
        for (int stage = 0; stage < 4; stage++)
        {
            rate.Clear();
            (stage == 0 ? first : stage == 3 ? last : middle).AddProduct(trial, rate);
            for (int i = 0; i < n; i++)
            {
                vector[i] += weights[stage] * h * rate[i];
                trial[i] = start[i] + ((stage < 2 ? h / 2 : h) * rate[i]);
            }
        }
    }

    private bool StepImplicitly(double h)
    {
        ReadOnlySpan<double> weights = [5.0 / 12, -1.0 / 12, 0.75, 0.25];
        for (int stage = 0; stage < 2; stage++)
        {
            SparseMatrix jacobian = stage == 0 ? middle : last;

            // The two stages of each variable lie side by side.
            for (int row = 0; row < 2 * n; row++)
            {
                Span<double> source = jacobian.Row(row / 2), target = coupling.Row(row);
                for (int k = 0; k < source.Length; k++)
                    target[(2 * k) + stage] = weights[(2 * (row % 2)) + stage] * source[k];
            }
        }
        if (!solver.Factor(coupling, -h, 1))
            return false;
        foreach (double[] vector in vectors)
        {
            if (CancellationScope.Stops(n))
                return false;
            for (int row = 0; row < 2 * n; row++)
                stages[row] = vector[row / 2];
            solver.Solve(stages.AsSpan(0, 2 * n));
            for (int i = 0; i < n; i++)
                vector[i] = stages[(2 * i) + 1];
        }
        return true;
    }

    private void Orthonormalize()
    {
        for (int i = 0; i < n; i++)
            slope[i] /= scales[i];
        double speedSquared = Vectors.Dot(slope, slope);
        for (int k = 0; k < vectors.Length && !CancellationScope.Stops(n); k++)
        {
            if (IsTransverse && speedSquared > 0)
                Vectors.AddScaled(vectors[k], -Vectors.Dot(vectors[k], slope) / speedSquared, slope);
            Growth[k] += Math.Log(GramSchmidt(vectors, k));
        }
    }
}
