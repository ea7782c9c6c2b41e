using System.Collections.Immutable;
using Continuation.Cycles.Floquet;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// f(x_j, p) - x_(j+1) = 0 for j = 1 ... k, with x_(k+1) = x_1 and u = (x_1, ..., x_k, p). Every point is an unknown, because the equation
/// f^k(x) = x multiplies the errors of a guess by the largest multiplier.
/// </summary>
internal sealed class PeriodicPointSystem : AlgebraicSystem
{
    private readonly int n;
    private readonly VectorField field;
    private readonly VectorField? outputs;
    private readonly double[] jacobian;
    private readonly WideLu matrix;
    private readonly MultiplierBounds multipliers;

    public PeriodicPointSystem(MapProblem posed, int period)
        : base(period * posed.Dimension)
    {
        (Posed, Period, n, field) = (posed, period, posed.Dimension, posed.NewField());
        outputs = posed.Map.Outputs.IsEmpty ? null : posed.Map.OutputField(posed.Map.ParameterIndex(posed.Range.Name));
        (jacobian, matrix, multipliers) = (new double[n * (n + 1)], new(period * n, (period * n) + 1), new(field, posed.Problem.Scales));
    }

    public MapProblem Posed { get; }

    public int Period { get; }

    public bool IsSmooth => @field.SwitchCount == 0;

    protected override IWideSolver Solver => matrix;

    public override PeriodicFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) => new(Posed, u);

    public override FloquetSpectrum? Examine(double[] u, Frame frame) =>
        multipliers.At(u, () => ShortestCorrection(u, frame) is { } step ? Vectors.Along(u, 1, step) : null);

    /// <summary>How far a vector is from solving the equations, in its frame.</summary>
    public double Defect(double[] u, Frame frame)
    {
        var residual = new double[u.Length];
        Evaluate(u, (DenseFrame)frame, residual);
        return frame.Norm(residual);
    }

    /// <summary>Whether some point of one solution and the same point of another are on different sides of one of the map's switches.</summary>
    public bool HasSwitchBetween(double[] u, double[] other) => !IsSmooth && !Sides(u).SequenceEqual(Sides(other));

    public BranchPoint Describe(ContinuationPoint point) => Describe(point.U, FloquetSpectrum.Of(point));

    /// <summary>The result for a solution. So many of the multipliers nearest the unit circle do not count for its stability.</summary>
    public BranchPoint Describe(double[] u, FloquetSpectrum spectrum, int critical = 0)
    {
        var point = new BranchPoint([u[^1]], [.. u[..n]], 0);
        return Mode.Judge(
            Period == 1
                ? point with { Eigenvalues = [.. spectrum.Multipliers.Select(MultiplierBounds.ToComplex)] }
                : point with { Cycle = CycleOf(u) with { Multipliers = spectrum.Multipliers, MultiplierError = spectrum.Error } },
            spectrum.Without(critical));
    }

    protected override void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        field.SetFree(u[^1..]);
        for (int k = 0; k < Period; k++)
        {
            field.Evaluate(u.Slice(k * n, n), residual[(k * n)..]);
            Vectors.AddScaled(residual.Slice(k * n, n), -1, u.Slice((k + 1) % Period * n, n));
        }
        Posed.Reduce(residual[..(Period * n)]);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        field.SetFree(u[^1..]);
        matrix.Clear();
        for (int k = 0; k < Period; k++)
        {
            field.Linearize(u.Slice(k * n, n), residual[(k * n)..], jacobian);
            for (int i = 0, next = (k + 1) % Period * n; i < n; i++)
            {
                Span<double> row = matrix.Row((k * n) + i);
                jacobian.AsSpan(i * (n + 1), n).CopyTo(row[(k * n)..]);
                row[^1] = jacobian[(i * (n + 1)) + n];
                row[next + i] -= 1;
                residual[(k * n) + i] -= u[next + i];
            }
        }
        Posed.Reduce(residual);
        return true;
    }

    private Cycle CycleOf(double[] u)
    {
        ImmutableArray<ImmutableArray<double>> values =
            [.. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, Period + 1).Select(k => u[(k % Period * n) + i]).ToImmutableArray())];
        ImmutableArray<double> Each(Func<ImmutableArray<double>, double> measure) => [.. values.Select(measure)];
        return new(Period, Each(series => series.Min()), Each(series => series.Max()), Each(series => series.Skip(1).Average()))
        {
            Observed = Observe(u),
            Error = Corrector.StepTolerance,
            Orbit = new([.. Enumerable.Range(0, Period + 1).Select(k => (double)k)], values),
        };
    }

    private Observation? Observe(double[] u)
    {
        if (outputs is null)
            return null;
        var (tally, values) = (new Tally(outputs.FormulaCount), new double[outputs.FormulaCount]);
        outputs.SetFree(u.AsSpan(^1));
        for (int k = 0; k < Period; k++)
        {
            outputs.Evaluate(u.AsSpan(k * n, n), values);
            tally.Add(values);
        }

        return new(tally.Minimum, tally.Maximum, tally.Means);
    }

    private IEnumerable<bool> Sides(double[] u)
    {
        var switches = new double[Period * field.SwitchCount];
        field.SetFree(u.AsSpan(^1));
        for (int k = 0; k < Period; k++)
            field.Switches(u.AsSpan(k * n, n), switches.AsSpan(k * field.SwitchCount));
        return switches.Select(value => value >= 0);
    }
}
