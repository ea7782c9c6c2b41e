using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Iterates a map. For Lyapunov exponents it carries orthonormal vectors along by the Jacobian, and makes them orthonormal again after
/// each step: the logarithms of their stretching add up to the exponents times the number of steps.
/// </summary>
internal sealed class MapIterator
{
    private readonly VectorField field;
    private readonly double[] scales, next, jacobian, image;
    private readonly double[][] vectors;
    private readonly SeededRandom random = new(1);

    /// <param name="field">The map, at the parameters of the solution.</param>
    /// <param name="scales">The size of each variable.</param>
    /// <param name="exponents">How many of the leading exponents are wanted.</param>
    public MapIterator(VectorField field, double[] scales, int exponents)
    {
        int n = field.Dimension;
        (this.field, this.scales) = (field, scales);
        (State, next, image, jacobian) = (new double[n], new double[n], new double[n], new double[n * (n + field.FreeCount)]);
        (Growth, vectors) = (new double[exponents], [.. Enumerable.Range(0, exponents).Select(_ => new double[n])]);
    }

    public double[] State { get; }

    public double Time { get; private set; }

    /// <summary>The logarithm of each vector's stretching since this was last cleared.</summary>
    public double[] Growth { get; }

    /// <summary>The Jacobian of the last step that carried the vectors, by rows.</summary>
    public ReadOnlySpan<double> Jacobian => jacobian;

    public void Start(double time, ReadOnlySpan<double> state)
    {
        Time = time;
        state.CopyTo(State);
        for (int k = 0; k < vectors.Length && !CancellationScope.Stops(State.Length); k++)
            Randomize(k);
        Array.Clear(Growth);
    }

    /// <summary>Takes a step, unless the next state is not finite.</summary>
    public bool Step()
    {
        field.EvaluateAt(Time, State, next);
        return Accept();
    }

    /// <summary>Takes a step with the vectors. Where the Jacobian is not finite, neither is their growth.</summary>
    /// <returns>False if the next state is not finite, or the work on a large map is cancelled.</returns>
    public bool StepWithVectors()
    {
        WorkMeter.Charge(30 + ((long)jacobian.Length * (1 + vectors.Length)));
        field.Time = Time;
        field.Linearize(State, next, jacobian);
        int n = State.Length, stride = n + field.FreeCount;
        for (int k = 0; k < vectors.Length; k++)
        {
            if (CancellationScope.Stops(n))
                return false;
            double[] vector = vectors[k];
            for (int i = 0; i < n; i++)
            {
                double sum = 0;
                for (int j = 0; j < n; j++)
                    sum += jacobian[(i * stride) + j] * scales[j] * vector[j];
                image[i] = sum / scales[i];
            }

            image.CopyTo(vector, 0);
            double length = TangentFrame.GramSchmidt(vectors, k);
            Growth[k] += Math.Log(length);

            // A singular Jacobian may wipe a vector out.
            if (!double.IsNormal(length))
                Randomize(k);
        }

        return Accept();
    }

    private bool Accept()
    {
        if (!Vectors.AllFinite(next))
            return false;
        next.CopyTo(State, 0);
        Time++;
        return true;
    }

    private void Randomize(int k)
    {
        for (int i = 0; i < State.Length; i++)
            vectors[k][i] = random.NextSigned();
        TangentFrame.GramSchmidt(vectors, k);
    }
}
