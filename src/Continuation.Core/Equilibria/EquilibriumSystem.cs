using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>f(x, p) = 0, with u = (x, p).</summary>
internal sealed class EquilibriumSystem(Problem problem) : DenseSystem(problem.Dimension)
{
    private readonly int n = problem.Dimension;
    private readonly double[] jacobian = new double[problem.Dimension * (problem.Dimension + 1)], slope = new double[problem.Dimension];
    private readonly EigenvalueSolver eigenvalues = new(problem.Dimension);

    public VectorField Field { get; } = problem.NewField();

    public double ParameterScale => Scales[n];

    /// <summary>Scales each variable by its size here or its typical size, whichever is greater.</summary>
    public void Rescale(ReadOnlySpan<double> u)
    {
        for (int i = 0; i < n; i++)
            SetScale(i, Math.Max(Math.Abs(u[i]), problem.Scales[i]));
        SetScale(n, problem.Ranges[0].ScaleAt(u[n]));
    }

    public override EquilibriumReading? Examine(ReadOnlySpan<double> u)
    {
        Field.SetFree(u[n..]);
        Field.Linearize(u[..n], slope, jacobian);
        double drive = 0;
        for (int i = 0; i < n; i++)
            drive = Math.Max(drive, Math.Abs(jacobian[(i * (n + 1)) + n]) * ParameterScale / Scales[i]);
        return eigenvalues.Solve(jacobian, n + 1, Scales) is { } values ? new(values, drive) : null;
    }

    /// <summary>Which side of each of the model's switches a solution is on.</summary>
    public bool[] Sides(ReadOnlySpan<double> u)
    {
        var switches = new double[Field.SwitchCount];
        Field.SetFree(u[n..]);
        Field.Switches(u[..n], switches);
        return [.. switches.Select(value => value >= 0)];
    }

    /// <summary>Whether the Jacobian predicts the rates at some small distance. It does not at a 0/0, nor where rounding swamps a formula.</summary>
    public bool IsDifferentiableAt(ReadOnlySpan<double> u)
    {
        const double Agreement = 1e-3;
        Rescale(u);
        Field.SetFree(u[n..]);
        Field.Linearize(u[..n], slope, jacobian);
        var random = new SeededRandom(1);
        double[] moved = new double[n], direction = [.. Scales[..n].Select(scale => scale * random.NextSigned())];
        foreach (double distance in (ReadOnlySpan<double>)[1e-5, 1e-8, 1e-11])
        {
            Field.Evaluate(Vectors.Along(u[..n], distance, direction), moved);
            if (Enumerable.Range(0, n).All(i => Math.Abs(((moved[i] - slope[i]) / distance) - Vectors.Dot(direction, jacobian.AsSpan(i * (n + 1), n)))
                <= Agreement * direction.Select((component, k) => Math.Abs(component * jacobian[(i * (n + 1)) + k])).Sum()))
            {
                return true;
            }
        }
        return false;
    }

    protected override void Evaluate(ReadOnlySpan<double> u, Span<double> residual)
    {
        Field.SetFree(u[n..]);
        Field.Evaluate(u[..n], residual);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, Span<double> residual, WideLu matrix)
    {
        Field.SetFree(u[n..]);
        Field.Linearize(u[..n], residual, jacobian);
        for (int i = 0; i < n; i++)
            jacobian.AsSpan(i * (n + 1), n + 1).CopyTo(matrix.Row(i));
        return true;
    }
}
