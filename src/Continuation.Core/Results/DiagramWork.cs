using System.Collections.Immutable;

namespace Continuation;

/// <summary>
/// What one stage of the search did. A seed is a place to start from: a root, a special point, or a value to simulate at.
/// </summary>
public sealed record StageWork
{
    internal StageWork(string name) => Name = name;

    /// <summary>The stage, such as "cycles" or "checks". Later releases may have others.</summary>
    public string Name { get; }

    /// <summary>An estimate of its arithmetic. A thousand million operations take about a second.</summary>
    public long Operations { get; internal init; }

    /// <summary>The number of seeds that were followed or simulated.</summary>
    public int Followed { get; internal init; }

    /// <summary>The number of seeds that proved to lie on what was known already.</summary>
    public int Known { get; internal init; }

    /// <summary>The number of seeds that were left. The diagnostics say why.</summary>
    public int Declined { get; internal init; }
}

/// <summary>
/// The counters of a diagram's computation. They do not depend on the number of threads, or on the time that it took.
/// </summary>
public sealed record DiagramWork
{
    internal DiagramWork(ImmutableArray<StageWork> stages) => Stages = stages;

    /// <summary>The stages that had anything to do.</summary>
    public ImmutableArray<StageWork> Stages { get; }

    /// <summary>The operations of all stages.</summary>
    public long Operations => Stages.Sum(stage => stage.Operations);
}
