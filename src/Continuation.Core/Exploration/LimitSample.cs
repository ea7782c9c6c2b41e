using Continuation.Attractors;

namespace Continuation.Exploration;

/// <summary>A limit set that a simulation reached, and that was not known by then.</summary>
internal sealed class LimitSample(double value, LimitSet limit)
{
    public double Value => value;

    public LimitSet Limit { get; set; } = limit;

    /// <summary>Whether the simulation began at the model's initial values.</summary>
    public bool IsFromInitialValues { get; init; }

    /// <summary>Whether no stable solution was known there at the time.</summary>
    public bool WasInGap { get; init; }

    /// <summary>The seed that was made of it, if it is an equilibrium or a cycle.</summary>
    public Seed? Seed { get; set; }

    public bool IsOnBranch => Limit.IsKnown || Seed?.Outcome is { Reason: null };
}
