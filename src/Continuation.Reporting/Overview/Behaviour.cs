namespace Continuation.Reporting.Overview;

internal enum BehaviourKind
{
    Rest,
    Tonic,
    Doubled,
    Bursts,
    PlateauBursts,
    Rotation,
    Subthreshold,
    Locked,

    /// <summary>The periodic points of a map.</summary>
    Periodic,

    /// <summary>An attractor that is on no branch.</summary>
    Simulated,

    /// <summary>A branch that is neutral, undecided or unphysical.</summary>
    Doubtful,
}

/// <summary>A value of the parameter at which something begins or ends.</summary>
/// <param name="Value">The value.</param>
/// <param name="Special">The bifurcation there. Without one, a value inside the range is only known roughly.</param>
internal sealed record Boundary(double Value, SpecialPoint? Special = null);

/// <summary>One thing that a model can settle into, over an interval of the parameter.</summary>
internal sealed record Behaviour(BehaviourKind Kind, Boundary Low, Boundary High)
{
    /// <summary>Tells apart those of one kind that a reader would: two states of rest, two locking ratios, chaos and a torus.</summary>
    public string Variant { get; init; } = "";

    /// <summary>The peaks of a burst or a cycle, or the period of a doubled cycle or a map's orbit.</summary>
    public int Count { get; init; } = 1;

    /// <summary>Its solutions on a branch, by rising parameter.</summary>
    public IReadOnlyList<Summaries.RouteVertex> Vertices { get; init; } = [];

    /// <summary>What the simulations found, if it is on no branch.</summary>
    public IReadOnlyList<Attractor> Attractors { get; init; } = [];

    public bool IsBurst => Kind is BehaviourKind.Bursts or BehaviourKind.PlateauBursts;

    public bool Holds(double value) => Low.Value <= value && value <= High.Value;
}
