using System.Numerics;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// A minimally extended system: f(x, p) = 0 in two parameters, with as many conditions on the Jacobian as a bordered matrix
/// needs. The unknowns are x, then any of the subclass's own, then p. All derivatives are exact.
/// </summary>
internal abstract class ExtendedSystem(Problem problem, int conditions) : DenseSystem(problem.Dimension + conditions)
{
    private readonly double[] jacobian = new double[problem.Dimension * (problem.Dimension + 2)];
    private readonly EigenvalueSolver eigenvalues = new(problem.Dimension);

    public Problem Problem => problem;

    public VectorField Field { get; } = problem.NewField();

    /// <summary>The scales of the variables, then of the two parameters.</summary>
    public double[] ExpansionScales { get; } = new double[problem.Dimension + 2];

    protected int N { get; } = problem.Dimension;

    protected BorderedMatrix Bordered { get; } = new(problem.Dimension, conditions);

    /// <summary>Chooses scales and borders for the neighbourhood of a point near the curve. This may change the signs of all tests.</summary>
    public void Renew(ReadOnlySpan<double> u)
    {
        for (int i = 0; i < N; i++)
            SetScale(i, ExpansionScales[i] = Math.Max(Math.Abs(u[i]), problem.Scales[i]));
        for (int k = 0; k < 2; k++)
            SetScale(u.Length - 2 + k, ExpansionScales[N + k] = problem.Ranges[k].ScaleAt(u[u.Length - 2 + k]));
        double[,] a = Expand(u).A;
        double squares = 0;
        foreach (double entry in a)
            squares += entry * entry;
        Align(u, a, Math.Sqrt(squares));
    }

    /// <summary>The point of the curve whose parameters lie straight across it from a guess's, or null. The system is renewed for it.</summary>
    public double[]? Across(double[] guess)
    {
        double[] u = [.. guess], heading = new double[u.Length];
        Renew(u);
        if (!Linearize(u))
            return null;
        Kernel(heading);
        heading.AsSpan(..^2).Clear();
        return new Corrector(this).Converge(u, heading, Corrector.StepTolerance, patient: true) ? u : null;
    }

    public abstract override CurveReading? Examine(ReadOnlySpan<double> u);

    /// <summary>Sets the field's parameters, and expands it about the state.</summary>
    public LocalExpansion Expand(ReadOnlySpan<double> u)
    {
        Field.SetFree(u[^2..]);
        return new(Field, u[..N], ExpansionScales);
    }

    protected static double[] Times(double[,] matrix, double[] vector, bool transposed = false)
    {
        var product = new double[vector.Length];
        for (int i = 0; i < product.Length; i++)
        {
            for (int k = 0; k < product.Length; k++)
                product[i] += (transposed ? matrix[k, i] : matrix[i, k]) * vector[k];
        }
        return product;
    }

    /// <summary>Renews the borders, given the scaled Jacobian and its norm.</summary>
    protected abstract void Align(ReadOnlySpan<double> u, double[,] a, double rate);

    /// <summary>Factors the bordered matrix and returns g, or null if it is singular.</summary>
    protected abstract double[]? Conditions(ReadOnlySpan<double> u, double[,] a);

    /// <summary>Fills in the rows of the conditions that were last evaluated. They start as zeros.</summary>
    protected abstract void Differentiate(LocalExpansion f, WideLu matrix);

    /// <summary>Subtracts the gradient of pᵀ A v, with respect to the state and the parameters, from the row of each p's condition.</summary>
    protected void SubtractGradients(LocalExpansion f, double[][] lefts, double[] v, WideLu matrix)
    {
        double[] padded = [.. v, 0, 0];
        for (int k = 0; k < N + 2; k++)
        {
            double[] change = f.B(padded, Corrector.Axis(N + 2, k));
            for (int r = 0; r < lefts.Length; r++)
                matrix.Row(N + r)[k < N ? k : k + conditions - 1] -= Vectors.Dot(lefts[r], change) / ExpansionScales[k];
        }
    }

    protected Complex[]? Eigenvalues(ReadOnlySpan<double> u)
    {
        Field.SetFree(u[^2..]);
        Field.Linearize(u[..N], new double[N], jacobian);
        return eigenvalues.Solve(jacobian, N + 2, Scales);
    }

    protected sealed override void Evaluate(ReadOnlySpan<double> u, Span<double> residual)
    {
        if (Conditions(u, Expand(u).A) is { } defect)
            defect.CopyTo(residual[N..]);
        else
            residual[N..].Fill(double.NaN);
        Field.Evaluate(u[..N], residual);
    }

    protected sealed override bool Linearize(ReadOnlySpan<double> u, Span<double> residual, WideLu matrix)
    {
        LocalExpansion f = Expand(u);
        if (Conditions(u, f.A) is not { } defect)
            return false;
        defect.CopyTo(residual[N..]);
        Field.Linearize(u[..N], residual, jacobian);
        matrix.Clear();
        for (int i = 0; i < N; i++)
        {
            jacobian.AsSpan(i * (N + 2), N).CopyTo(matrix.Row(i));
            jacobian.AsSpan((i * (N + 2)) + N, 2).CopyTo(matrix.Row(i)[^2..]);
        }
        Differentiate(f, matrix);
        return true;
    }
}
