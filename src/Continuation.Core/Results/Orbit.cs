using System.Collections.Immutable;

namespace Continuation;

/// <summary>One period of a cycle, sampled most densely where it changes fastest.</summary>
public sealed class Orbit
{
    internal Orbit(ImmutableArray<double> times, ImmutableArray<ImmutableArray<double>> values) => (Times, Values) = (times, values);

    /// <summary>The sample times, from 0 to the period.</summary>
    public ImmutableArray<double> Times { get; }

    /// <summary>For each variable, its values at <see cref="Times"/>.</summary>
    public ImmutableArray<ImmutableArray<double>> Values { get; }
}
