using System.Collections.Immutable;

namespace Continuation;

/// <summary>A constant difference in phase that two weakly coupled cells can keep.</summary>
public sealed record LockedState
{
    internal LockedState(double lead, double phase, double slope, bool stable) => (Lead, Phase, Slope, Stable) = (lead, phase, slope, stable);

    /// <summary>The time by which the second cell leads the first, from 0 up to the period.</summary>
    public double Lead { get; }

    /// <summary>The same as a part of the period: 0 is synchrony, and 0.5 is antiphase.</summary>
    public double Phase { get; }

    /// <summary>The slope of <see cref="Interaction.Drift"/> here. Times the coupling's strength, it is the rate at which a small departure grows.</summary>
    public double Slope { get; }

    /// <summary>Whether it attracts, for a positive strength. A negative one exchanges stable and unstable.</summary>
    public bool Stable { get; }
}

/// <summary>
/// What a weak coupling does to the phases of two identical cells. With phases in units of time and a strength ε, each obeys
/// θ′ = 1 + ε H(φ), where φ is the other cell's lead.
/// </summary>
public sealed class Interaction
{
    internal Interaction(double period, ImmutableArray<double> leads, ImmutableArray<double> function, ImmutableArray<double> drift, double error) =>
        (Period, Leads, Function, Drift, Error) = (period, leads, function, drift, error);

    /// <summary>The period of one cell alone.</summary>
    public double Period { get; }

    /// <summary>Values of φ, from 0 to the period.</summary>
    public ImmutableArray<double> Leads { get; }

    /// <summary>The interaction function H at <see cref="Leads"/>.</summary>
    public ImmutableArray<double> Function { get; }

    /// <summary>H(-φ) - H(φ) at <see cref="Leads"/>: the rate at which the lead changes, for a unit strength.</summary>
    public ImmutableArray<double> Drift { get; }

    /// <summary>An estimate of the absolute error in the drift.</summary>
    public double Error { get; }

    /// <summary>The zeros of the drift, by rising lead. Empty if it is zero throughout, to within its error, so that no lead is preferred.</summary>
    public ImmutableArray<LockedState> LockedStates { get; internal init; } = [];
}
