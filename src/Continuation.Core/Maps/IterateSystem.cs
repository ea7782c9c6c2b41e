using System.Collections.Immutable;
using Continuation.Cycles.Floquet;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The periodic points of a map that is given by formulas.</summary>
internal sealed class IterateSystem : PeriodicPointSystem
{
    private readonly int n;
    private readonly VectorField map;
    private readonly VectorField? outputs;
    private readonly MultiplierBounds multipliers;
    private readonly double[] derivatives;

    public IterateSystem(MapProblem posed, int period)
        : base(posed, period)
    {
        (n, map) = (posed.Dimension, posed.NewField());
        outputs = posed.Map.Outputs.IsEmpty ? null : posed.Map.OutputField(posed.Problem.Free);
        multipliers = new(map, posed.Problem.Scales);
        derivatives = new double[n * (n + map.FreeCount)];
    }

    public override bool IsSmooth => map.SwitchCount == 0;

    public override FloquetSpectrum? Examine(double[] u, Frame frame)
    {
        // The map knows nothing of a range that only stands in.
        int known = (Period * n) + map.FreeCount;
        double[]? Corrected() =>
            Posed.Problem.Ranges.Length == 1 && ShortestCorrection(u, frame) is { } step ? Vectors.Along(u, 1, step)[..known] : null;
        return multipliers.At(u[..known], Corrected);
    }

    public override BranchPoint Describe(double[] u, FloquetSpectrum spectrum, int critical = 0)
    {
        var point = new BranchPoint([.. u[(Period * n)..]], [.. u[..n]], 0);
        return Mode.WithStability(
            Period == 1
                ? point with { Eigenvalues = [.. spectrum.Multipliers.Select(MultiplierBounds.ToComplex)] }
                : point with { Cycle = CycleOf(u) with { Multipliers = spectrum.Multipliers, MultiplierError = spectrum.Error } },
            spectrum.Without(critical));
    }

    public override Criticality? CriticalityAt(double[] u, double[] tangent, double argument) => MapNormalForm.At(Posed, u, argument);

    protected override bool Link(int index, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters, Span<double> image, Span<double> jacobian)
    {
        map.SetFree(parameters);
        if (jacobian.IsEmpty)
        {
            map.Evaluate(point, image);
            return true;
        }

        // The column of a range that only stands in stays zero.
        int columns = n + map.FreeCount;
        map.Linearize(point, image, derivatives);
        for (int i = 0; i < n; i++)
            derivatives.AsSpan(i * columns, columns).CopyTo(jacobian[(i * (n + parameters.Length))..]);
        return true;
    }

    protected override IEnumerable<int> Sides(double[] u)
    {
        var switches = new double[Period * map.SwitchCount];
        map.SetFree(u.AsSpan(Period * n));
        for (int k = 0; k < Period; k++)
            map.Switches(u.AsSpan(k * n, n), switches.AsSpan(k * map.SwitchCount));
        return switches.Select(value => value >= 0 ? 1 : 0);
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
        var (tally, values) = (new RunningStatistics(outputs.FormulaCount), new double[outputs.FormulaCount]);
        outputs.SetFree(u.AsSpan(Period * n));
        for (int k = 0; k < Period; k++)
        {
            outputs.Evaluate(u.AsSpan(k * n, n), values);
            tally.Add(values);
        }

        return new(tally.Minimum, tally.Maximum, tally.Means);
    }
}
