using System.Collections.Immutable;

namespace Continuation;

/// <summary>The measures of a model's outputs over a cycle or an attractor. Only a restated model has more than the extremes and means.</summary>
internal sealed record Observation(ImmutableArray<double> Minimum, ImmutableArray<double> Maximum, ImmutableArray<double> Mean)
{
    /// <summary>The values where <see cref="Orbit"/> begins.</summary>
    public ImmutableArray<double> Start { get; init; } = [];

    /// <summary>How often each goes round its circle, if it has one.</summary>
    public ImmutableArray<int> Turns { get; init; } = [];

    /// <summary>The number of spikes of the first output.</summary>
    public int Spikes { get; init; } = 1;

    public Orbit? Orbit { get; init; }

    public ImmutableArray<ImmutableArray<double>> Peaks { get; init; } = [];

    public Observation Twice() => this with { Turns = [.. Turns.Select(turns => 2 * turns)], Spikes = 2 * Spikes, Orbit = null };
}
