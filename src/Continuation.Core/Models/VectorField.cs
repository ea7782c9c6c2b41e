using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>
/// Evaluates a model's right-hand side, or other formulas over its state, with exact derivatives. It has its own scratch
/// space, so each thread needs its own. Only the first call of each kind allocates.
/// </summary>
internal sealed class VectorField(CompiledField compiled, ImmutableArray<double> parameterValues, ImmutableArray<double> initialValues)
{
    private readonly ParameterValues parameters = new(parameterValues.AsSpan());
    private readonly ScalarMachine?[] taylor = new ScalarMachine?[CompiledField.HighestDegree + 1];
    private readonly BatchMachine?[] batchTaylor = new BatchMachine?[CompiledField.HighestDegree + 1];
    private ScalarMachine? values;
    private ScalarMachine? linearization;
    private ScalarMachine? switches;
    private ScalarMachine? jacobianChange;
    private BatchMachine? batchLinearization;

    /// <summary>The number of variables.</summary>
    public int Dimension { get; } = compiled.Dimension;

    /// <summary>The number of formulas: for a right-hand side, <see cref="Dimension"/>.</summary>
    public int FormulaCount { get; } = compiled.FormulaCount;

    public int FreeCount => compiled.Free.Length;

    public double Time { get; set; }

    /// <summary>
    /// The entries of the Jacobian that are not identically zero, by row then column. Free parameters are the last
    /// columns.
    /// </summary>
    public ImmutableArray<(int Row, int Column)> Pattern => compiled.Pattern;

    /// <summary>The pattern of the derivatives by the variables, with the whole diagonal.</summary>
    public Sparsity Sparsity => compiled.Sparsity;

    /// <summary>
    /// Sets of variables none of which appears in another's rate, so that one evaluation probes them all. A small
    /// model's hold one each.
    /// </summary>
    public int[][] ProbeSets => compiled.ProbeSets;

    /// <summary>Whether points of different times may be evaluated in one batch, since no formula reads the time.</summary>
    public bool SuitsLanes { get; } = !compiled.UsesTime;

    public bool MayRepeat => compiled.MayRepeat;

    public Tape Denominators => compiled.Denominators;

    public int SwitchCount => compiled.Switches.Results.Length;

    /// <summary>Sets the free parameters, which start at the model's values.</summary>
    public void SetFree(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> free = compiled.Free;
        for (int i = 0; i < free.Length; i++)
            parameters.Set(free[i], values[i]);
    }

    public void Evaluate(ReadOnlySpan<double> x, Span<double> f) =>
        (values ??= new(compiled.Taylor(0))).Run(parameters, Time, x, f[..FormulaCount]);

    /// <summary>The same after setting <see cref="Time"/>.</summary>
    public void EvaluateAt(double time, ReadOnlySpan<double> x, Span<double> f)
    {
        Time = time;
        Evaluate(x, f);
    }

    /// <summary>The Jacobian is dense and row-major, with <see cref="Dimension"/> + <see cref="FreeCount"/> columns.</summary>
    public void Linearize(ReadOnlySpan<double> x, Span<double> f, Span<double> jacobian)
    {
        ScalarMachine machine = linearization ??= new(compiled.Linearization);
        machine.Run(parameters, Time, x, f[..FormulaCount]);
        int columns = Dimension + FreeCount, result = FormulaCount;
        jacobian[..(FormulaCount * columns)].Clear();
        foreach ((int row, int column) in Pattern)
            jacobian[(row * columns) + column] = machine[result++];
    }

    /// <summary>The derivatives by the variables, and if there is room for them those by each free parameter.</summary>
    public void Linearize(ReadOnlySpan<double> x, Span<double> f, SparseMatrix jacobian, ReadOnlySpan<double[]> byParameter = default)
    {
        ScalarMachine machine = linearization ??= new(compiled.Linearization);
        machine.Run(parameters, Time, x, f[..FormulaCount]);
        double[] target = jacobian.Values;
        int[] slots = compiled.Slots;
        Array.Clear(target);
        foreach (double[] column in byParameter)
            Array.Clear(column);
        for (int e = 0; e < slots.Length; e++)
        {
            if (slots[e] >= 0)
                target[slots[e]] = machine[FormulaCount + e];
            else if (!byParameter.IsEmpty)
                byParameter[Pattern[e].Column - Dimension][Pattern[e].Row] = machine[FormulaCount + e];
        }
    }

    /// <summary>The entries of <see cref="Pattern"/>.</summary>
    public double[] JacobianEntries(ReadOnlySpan<double> x)
    {
        var results = new double[FormulaCount + Pattern.Length];
        (linearization ??= new(compiled.Linearization)).Run(parameters, Time, x, results);
        return results[FormulaCount..];
    }

    /// <summary>The derivatives of the entries of <see cref="Pattern"/> along a direction in state and free parameters.</summary>
    public double[] JacobianChange(ReadOnlySpan<double> x, ReadOnlySpan<double> direction)
    {
        ScalarMachine machine = jacobianChange ??= new(compiled.JacobianChange);
        var change = new double[Pattern.Length];
        direction[..machine.Direction.Length].CopyTo(machine.Direction);
        machine.Run(parameters, Time, x, change);
        return change;
    }

    /// <summary>The formulas and then the entries of <see cref="Pattern"/>, with bounds on their rounding errors.</summary>
    public Rounded LinearizeWithErrors(ReadOnlySpan<double> x) =>
        RoundingMachine.Run(compiled.Linearization, parameters.Values, Time, x);

    /// <summary>The formulas alone in twice the precision. With jitter, every input is disturbed by it.</summary>
    public DoubleDouble[] EvaluateExtended(ReadOnlySpan<double> x, Jitter? jitter) =>
        ExtendedMachine.Run(compiled.Taylor(0), parameters.Values, Time, x, jitter);

    /// <summary>The derivatives by the variables, dense and in twice the precision. With jitter, every input is disturbed by it.</summary>
    public DoubleDouble[] LinearizeExtended(ReadOnlySpan<double> x, Jitter? jitter = null)
    {
        DoubleDouble[] results = ExtendedMachine.Run(compiled.Linearization, parameters.Values, Time, x, jitter);
        var jacobian = new DoubleDouble[FormulaCount * Dimension];
        for (int e = 0; e < Pattern.Length; e++)
        {
            var (row, column) = Pattern[e];
            if (column < Dimension)
                jacobian[(row * Dimension) + column] = results[FormulaCount + e];
        }
        return jacobian;
    }

    /// <summary>Variable i at batch item k is x[i * count + k], and likewise f.</summary>
    public void Evaluate(ReadOnlySpan<Lanes> x, Span<Lanes> f, int count) => Taylor(x, [], 0, f, count);

    /// <summary>Entry e of <see cref="Pattern"/> at batch item k is entries[e * count + k].</summary>
    public void Linearize(ReadOnlySpan<Lanes> x, Span<Lanes> f, Span<Lanes> entries, int count) =>
        (batchLinearization ??= new(compiled.Linearization)).Run(parameters, Time, x, f[..(FormulaCount * count)], entries, count);

    /// <summary>
    /// result[d * n + i] is the coefficient of s^d in f_i(x + s v, p + s w), for d up to <paramref name="degree"/>, at most 3.
    /// The direction is (v, w), with w for the free parameters.
    /// </summary>
    public void Taylor(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, int degree, Span<double> result)
    {
        ScalarMachine machine = taylor[degree] ??= new(compiled.Taylor(degree));
        direction[..machine.Direction.Length].CopyTo(machine.Direction);
        machine.Run(parameters, Time, x, result[..((degree + 1) * FormulaCount)]);
    }

    /// <summary>The same for a batch: result[(d * n + i) * count + k].</summary>
    public void Taylor(ReadOnlySpan<Lanes> x, ReadOnlySpan<Lanes> direction, int degree, Span<Lanes> result, int count)
    {
        BatchMachine machine = batchTaylor[degree] ??= new(compiled.Taylor(degree));
        machine.Run(parameters, Time, x, result[..((degree + 1) * FormulaCount * count)], [], count, direction);
    }

    /// <summary>For each kink or jump that moves with the state, time or a free parameter, a value that changes sign there.</summary>
    public void Switches(ReadOnlySpan<double> x, Span<double> values) =>
        (switches ??= new(compiled.Switches)).Run(parameters, Time, x, values[..SwitchCount]);

    /// <summary>A positive size for each variable, from the equations at the current parameter values.</summary>
    public double[] NaturalScales() => ScaleBalance.Solve(compiled.Equations.Rates, parameters.Values.ToArray(), [.. initialValues]);
}
