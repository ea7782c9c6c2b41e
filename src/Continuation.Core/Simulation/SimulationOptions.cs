using System.Collections.Immutable;
using static System.FormattableString;

namespace Continuation;

/// <summary>What to simulate and measure. There is no method or step size to choose.</summary>
public sealed record SimulationOptions
{
    // Tighter than the first, rounding errors take over; looser than the second, spikes can be lost.
    private const double TightestTolerance = 1e-13, LoosestTolerance = 1e-3;

    /// <summary>How long to run. Null takes the file's <c>total</c>.</summary>
    /// <exception cref="InputException">The value is not positive and finite.</exception>
    public double? Duration { get; init => field = Positive(value, "The time to simulate"); }

    /// <summary>How much of the start of the run is left out of the samples and measures. 0 unless set.</summary>
    /// <exception cref="InputException">The value is negative.</exception>
    public double Transient
    {
        get;
        init => field = value >= 0 ? value : throw new InputException(Invariant($"The transient must not be negative, but is {value}."));
    }

    /// <summary>
    /// The time between samples. Null takes them most densely where the solution changes fastest. It does not affect
    /// the solution.
    /// </summary>
    /// <exception cref="InputException">The value is not positive and finite.</exception>
    public double? SampleInterval { get; init => field = Positive(value, "The time between samples"); }

    /// <summary>The error allowed in one step, relative to the size of each variable. 1e-10 unless set.</summary>
    /// <exception cref="InputException">The value is outside 1e-13 to 1e-3.</exception>
    public double Tolerance
    {
        get;
        init => field = value is >= TightestTolerance and <= LoosestTolerance
            ? value
            : throw new InputException(Invariant($"The tolerance must be between {TightestTolerance:g} and {LoosestTolerance:g}, not {value:g}."));
    } = 1e-10;

    /// <summary>Formulas that take the place of parameters, by name: for example "20*pulse(5, 6)" for "I".</summary>
    public IReadOnlyDictionary<string, string> Inputs { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The variable whose spikes and period are measured. Null takes the first.</summary>
    public string? Variable { get; init; }

    /// <summary>
    /// An inequality, such as "V>0", that marks a spike whenever it comes to hold. Null takes the resets of
    /// <see cref="Variable"/> by an event, or else its large peaks.
    /// </summary>
    public string? SpikeCondition { get; init; }

    /// <summary>A Poincaré section: an inequality such as "z>27" or "sin(t)>0". The state is recorded whenever it comes to hold.</summary>
    public string? Section { get; init; }

    /// <summary>
    /// Whether to measure <see cref="Trajectory.Lyapunov"/>. Without a <see cref="Duration"/> the exponents are averaged over a long run
    /// that suits the model, and without a <see cref="Transient"/> they leave out its first tenth.
    /// </summary>
    public bool Lyapunov { get; init; }

    /// <summary>
    /// Runs forward and folds nothing, whatever the file says, for a run that is drawn beside an analysis.
    /// </summary>
    internal bool IsPlain { get; init; }

    /// <summary>The model with the inputs in place.</summary>
    internal Model Drive(Model model)
    {
        if (Inputs.Keys.CountBy(model.ParameterIndex).FirstOrDefault(count => count.Value > 1) is { Value: > 1, Key: var twice })
            throw new InputException($"There are two inputs for {model.Parameters[twice]}. Add the two formulas in one.");
        return Inputs.OrderBy(input => model.ParameterIndex(input.Key))
            .Aggregate(model, (driven, input) => driven.WithInput(input.Key, input.Value));
    }

    /// <summary>The parameters that the inputs replace, as the model spells and orders them.</summary>
    internal string[] DrivenParameters(Model model) =>
        [.. Inputs.Keys.Select(model.ParameterIndex).Order().Select(index => model.Parameters[index])];

    private static double? Positive(double? value, string what) =>
        value is null or (> 0 and < double.PositiveInfinity) ? value : throw new InputException(Invariant($"{what} must be positive and finite, not {value}."));
}
