using Continuation.Attractors;

namespace Continuation.Exploration;

/// <summary>What a survey needs of the branches of a flow or a map.</summary>
internal interface IBranchFinder
{
    Coverage Coverage { get; }

    /// <summary>Whether a solution belongs in the diagram: it is physical, and the model can reach it.</summary>
    bool Counts(BranchPoint point);

    /// <summary>Adds a seed for a limit set, if a branch can pass through its kind.</summary>
    Seed? Offer(LimitSample sample);

    /// <summary>Tells, on any thread, of a limit set that will probably be offered.</summary>
    void Prefetch(LimitSet limit, CancellationToken cancellation)
    {
    }
}
