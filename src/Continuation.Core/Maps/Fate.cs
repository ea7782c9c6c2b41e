using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>Where the iterates from one start lead.</summary>
/// <param name="Attractor">What they settle into.</param>
/// <param name="Last">The last of them.</param>
/// <param name="Solution">The stable fixed or periodic point that they approach, if Newton's method has found one.</param>
internal sealed record Fate(Attractor Attractor, double[] Last, ContinuationPoint? Solution = null)
{
    /// <summary>At how many values of the parameter in a row a solution of this period has been met.</summary>
    public int Streak { get; init; } = 1;
}
