using Continuation.Models;

namespace Continuation;

/// <summary>
/// Evaluates the right-hand side f(x, t) of a model at its parameter values, with derivatives taken exactly from the formulas.
/// It keeps scratch space, so each thread needs its own. Where a formula is undefined, the result is NaN or infinite.
/// </summary>
public sealed class ModelEvaluator
{
    private readonly Model model;
    private readonly VectorField rates;
    private readonly Dictionary<int, VectorField> byFreeParameter = [];
    private VectorField? outputs;

    /// <summary>Creates an evaluator of a model.</summary>
    public ModelEvaluator(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, rates) = (model, model.Field());
    }

    /// <summary>The time derivative of each variable; for a map, its next value.</summary>
    /// <exception cref="InputException">The state has not one value for each variable.</exception>
    public double[] Rates(ReadOnlySpan<double> state, double time = 0) => Evaluate(rates, state, time);

    /// <summary>The value of each of <see cref="Model.Outputs"/>.</summary>
    /// <exception cref="InputException">The state has not one value for each variable.</exception>
    public double[] Outputs(ReadOnlySpan<double> state, double time = 0) => Evaluate(outputs ??= model.OutputField(), state, time);

    /// <summary>The matrix whose entry [i, j] is the derivative of rate i by variable j.</summary>
    /// <exception cref="InputException">The state has not one value for each variable.</exception>
    public double[,] Jacobian(ReadOnlySpan<double> state, double time = 0)
    {
        Prepare(rates, state, time);
        int n = state.Length;
        double[] entries = new double[n * n];
        rates.Linearize(state, new double[n], entries);
        double[,] jacobian = new double[n, n];
        Buffer.BlockCopy(entries, 0, jacobian, 0, entries.Length * sizeof(double));
        return jacobian;
    }

    /// <summary>The derivative of each rate by a parameter.</summary>
    /// <exception cref="InputException">
    /// The parameter is unknown or bounds a sum, or the state has not one value for each variable.
    /// </exception>
    public double[] ParameterDerivative(string parameter, ReadOnlySpan<double> state, double time = 0)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        int index = model.ParameterIndex(parameter);
        if (!byFreeParameter.TryGetValue(index, out VectorField? field))
            byFreeParameter[index] = field = model.Field(index);
        Prepare(field, state, time);
        int n = state.Length;
        double[] entries = new double[n * (n + 1)];
        field.Linearize(state, new double[n], entries);
        return [.. Enumerable.Range(0, n).Select(row => entries[(row * (n + 1)) + n])];
    }

    private double[] Evaluate(VectorField field, ReadOnlySpan<double> state, double time)
    {
        Prepare(field, state, time);
        double[] values = new double[field.FormulaCount];
        field.Evaluate(state, values);
        return values;
    }

    private void Prepare(VectorField field, ReadOnlySpan<double> state, double time)
    {
        if (state.Length != model.Variables.Length)
            throw new InputException(
                $"A state of {model.Name} has {model.Variables.Length} values, one for each variable, not {state.Length}.");
        field.Time = time;
    }
}
