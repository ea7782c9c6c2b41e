using System.Collections.Immutable;

namespace Continuation;

/// <summary>What a simulated solution settles into, by its leading Lyapunov exponents.</summary>
public enum AttractorKind
{
    /// <summary>One exponent is zero and the others are negative, but no branch could be followed from the cycle.</summary>
    Periodic,

    /// <summary>Two exponents are zero: a torus.</summary>
    Quasiperiodic,

    /// <summary>An exponent is positive.</summary>
    Chaotic,

    /// <summary>The solution runs off to infinity.</summary>
    Unbounded,

    /// <summary>The simulation was too short, or failed.</summary>
    Undecided,

    /// <summary>
    /// The solution comes to rest at a state that is not isolated, so that where it ends depends on where it starts.
    /// </summary>
    Continuum,

    /// <summary>
    /// The solution comes to rest at an isolated state that is singular or neutral, so that no branch shows it as stable.
    /// </summary>
    Equilibrium,
}

/// <summary>What simulation found at one parameter value, and no branch has.</summary>
public sealed record Attractor
{
    internal Attractor(AttractorKind kind, ImmutableArray<double> parameters, ImmutableArray<double> minimum, ImmutableArray<double> maximum) =>
        (Kind, Parameters, Minimum, Maximum) = (kind, parameters, minimum, maximum);

    /// <summary>What it is.</summary>
    public AttractorKind Kind { get; }

    /// <summary>The values of the varied parameters, in the order of <see cref="Diagram.Ranges"/>.</summary>
    public ImmutableArray<double> Parameters { get; }

    /// <summary>The least value of each variable, after the transient.</summary>
    public ImmutableArray<double> Minimum { get; }

    /// <summary>The greatest value of each variable, after the transient.</summary>
    public ImmutableArray<double> Maximum { get; }

    /// <summary>For each variable, the heights of its last few dozen peaks, or a map's iterates. Empty if the solution is unbounded.</summary>
    public ImmutableArray<ImmutableArray<double>> Peaks { get; internal init; } = [];

    /// <summary>Estimates of the leading Lyapunov exponents, in falling order. Empty if there are none.</summary>
    public ImmutableArray<double> Lyapunov { get; internal init; } = [];

    /// <summary>If the solution is unbounded, the names of the variables that grow.</summary>
    public ImmutableArray<string> Growing { get; internal init; } = [];

    /// <summary>The outputs of a restated model, until the attractor is published.</summary>
    internal Observation? Observed { get; init; }
}
