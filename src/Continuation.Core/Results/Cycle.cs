using System.Collections.Immutable;

namespace Continuation;

/// <summary>A Floquet multiplier in polar form, which holds sizes far beyond the range of a double.</summary>
/// <param name="LogModulus">The natural logarithm of the modulus. Positive is unstable.</param>
/// <param name="Argument">The argument in (-π, π]: exactly 0 or π for a real multiplier.</param>
public readonly record struct Multiplier(double LogModulus, double Argument);

/// <summary>The measures of a periodic orbit. Arrays follow the order of the model's variables.</summary>
public sealed record Cycle
{
    internal Cycle(double period, ImmutableArray<double> minimum, ImmutableArray<double> maximum, ImmutableArray<double> mean) =>
        (Period, Minimum, Maximum, Mean) = (period, minimum, maximum, mean);

    /// <summary>The period, in the model's unit of time.</summary>
    public double Period { get; internal init; }

    /// <summary>The reciprocal of the period.</summary>
    public double Frequency => 1 / Period;

    /// <summary>
    /// The number of large peaks of the plotted variable in one period: the spikes of a burst, or the loops of a doubled cycle.
    /// It is at least 1, but for a cycle that stays below the threshold of a reset.
    /// </summary>
    public int Spikes { get; internal init; } = 1;

    /// <summary>
    /// The mean number of spikes in a unit of time. It exceeds <see cref="Frequency"/>, the rate at which the whole pattern repeats, if a period has several.
    /// </summary>
    public double FiringRate => Spikes / Period;

    /// <summary>The least value of each variable.</summary>
    public ImmutableArray<double> Minimum { get; internal init; }

    /// <summary>The greatest value of each variable.</summary>
    public ImmutableArray<double> Maximum { get; internal init; }

    /// <summary>The time average of each variable.</summary>
    public ImmutableArray<double> Mean { get; internal init; }

    /// <summary>The least value of each of the model's outputs. Empty in a diagram that was saved without them.</summary>
    public ImmutableArray<double> OutputMinimum { get; internal init; } = [];

    /// <summary>The greatest value of each output.</summary>
    public ImmutableArray<double> OutputMaximum { get; internal init; } = [];

    /// <summary>The time average of each output.</summary>
    public ImmutableArray<double> OutputMean { get; internal init; } = [];

    /// <summary>How often the first angle that rotates goes round in one period, negative if backward; 0 if none does.</summary>
    public int Rotations { get; internal init; }

    /// <summary>How many periods of the forcing one period lasts, so that the locking ratio is <see cref="Spikes"/> to this; 0 without forcing.</summary>
    public int ForcingPeriods { get; internal init; }

    /// <summary>How many events reset the state in one period.</summary>
    public int Resets { get; internal init; }

    /// <summary>The multipliers by falling modulus, without the trivial one, which a map lacks. Empty for a homoclinic orbit.</summary>
    public ImmutableArray<Multiplier> Multipliers { get; internal init; } = [];

    /// <summary>An estimate of the relative error of the orbit and of its period, at the point's parameter values.</summary>
    public double Error { get; internal init; }

    /// <summary>
    /// An estimate of the error in the multipliers' logarithms, relative where they exceed 1: from the trivial multiplier, Liouville's formula and rounding.
    /// </summary>
    public double MultiplierError { get; internal init; }

    /// <summary>The time course. Special points have it, and a selection of the others.</summary>
    public Orbit? Orbit { get; internal init; }

    /// <summary>For a cycle found by shooting from event to event: the shooting unknowns, without the parameters.</summary>
    internal double[]? Segments { get; init; }

    /// <summary>The outputs of the model that was followed, until the cycle is published.</summary>
    internal Observation? Observed { get; init; }
}
