using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Lyapunov exponents by Benettin's method: orthonormal vectors are carried along a solution by the variational equation, and made
/// orthonormal again after each step. The logarithms of their stretching add up to the exponents times the time.
/// A step is one of two-stage Radau IIA, of order 3, which damps the modes that are too stiff for it.
/// </summary>
internal sealed class TangentFrame
{
    private readonly VectorField field;
    private readonly double[] scales, state, slope, stages;
    private readonly double[][] vectors;
    private readonly SparseMatrix jacobian, coupling;
    private readonly SquareSolver solver;
    private readonly int n;

    /// <param name="field">The equations, at the parameters of the solution.</param>
    /// <param name="scales">The size of each variable.</param>
    /// <param name="count">How many of the leading exponents are wanted.</param>
    public TangentFrame(VectorField field, double[] scales, int count)
    {
        (this.field, this.scales, n) = (field, scales, field.Dimension);
        (state, slope, stages) = (new double[n], new double[n], new double[2 * n]);
        (jacobian, coupling, solver) = (new(field.Sparsity), new(field.Sparsity.InBlocks), new(field.Sparsity.InBlocks));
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

    /// <summary>
    /// Carries the vectors from one time to another. False if the Jacobian is not finite, or a large model is cancelled.
    /// </summary>
    public bool Advance(Solution solution, double from, double to)
    {
        WorkMeter.Charge(100 + (10 * jacobian.Values.Length));
        ReadOnlySpan<double> nodes = [1.0 / 3, 1], weights = [5.0 / 12, -1.0 / 12, 0.75, 0.25];
        for (int stage = 0; stage < 2; stage++)
        {
            solution(field.Time = from + (nodes[stage] * (to - from)), state);
            field.Linearize(state, slope, jacobian);
            jacobian.Rescale(scales);

            // The two stages of each variable lie side by side.
            for (int row = 0; row < 2 * n; row++)
            {
                Span<double> source = jacobian.Row(row / 2), target = coupling.Row(row);
                for (int k = 0; k < source.Length; k++)
                    target[(2 * k) + stage] = weights[(2 * (row % 2)) + stage] * source[k];
            }
        }
        if (!solver.Factor(coupling, from - to, 1))
            return false;
        foreach (double[] vector in vectors)
        {
            if (StopSignal.Stops(n))
                return false;
            for (int row = 0; row < 2 * n; row++)
                stages[row] = vector[row / 2];
            solver.Solve(stages);
            for (int i = 0; i < n; i++)
                vector[i] = stages[(2 * i) + 1];
        }
        Orthonormalize();
        return Vectors.AllFinite(Growth) && !StopSignal.Stops(n);
    }

    private void Orthonormalize()
    {
        for (int i = 0; i < n; i++)
            slope[i] /= scales[i];
        double speedSquared = Vectors.Dot(slope, slope);
        for (int k = 0; k < vectors.Length && !StopSignal.Stops(n); k++)
        {
            if (IsTransverse && speedSquared > 0)
                Vectors.AddScaled(vectors[k], -Vectors.Dot(vectors[k], slope) / speedSquared, slope);
            for (int earlier = 0; earlier < k; earlier++)
                Vectors.AddScaled(vectors[k], -Vectors.Dot(vectors[k], vectors[earlier]), vectors[earlier]);
            double length = Vectors.Length(vectors[k]);
            Vectors.Scale(vectors[k], 1 / length);
            Growth[k] += Math.Log(length);
        }
    }
}
