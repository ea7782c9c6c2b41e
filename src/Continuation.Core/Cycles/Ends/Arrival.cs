using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>The special points that the orbits of one kind of branch can shrink to.</summary>
internal abstract class Arrival
{
    /// <summary>The amplitude below which the normal form holds, given the greatest so far.</summary>
    public abstract double Small(double greatest);

    /// <summary>The same for an orbit that rounding has stopped.</summary>
    public virtual double SmallIfStuck(double greatest) => double.PositiveInfinity;

    /// <summary>The amplitude at which an orbit has vanished, whether or not a point is known there.</summary>
    public abstract double Vanishing(double greatest);

    /// <summary>The end at a known point that a shrinking orbit fits, if there is one.</summary>
    public abstract Ending? AtKnownPoint(ContinuationPoint point, bool hasVanished);

    /// <summary>The end of an orbit that has vanished at no known point.</summary>
    public abstract Ending Elsewhere(ContinuationPoint point);
}
