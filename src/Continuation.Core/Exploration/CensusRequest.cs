using Continuation.Attractors;

namespace Continuation.Exploration;

/// <summary>All that one answer of the census depends on. Equal requests have equal answers, whichever thread computes them.</summary>
internal abstract record CensusRequest(double Value, KnownSolutions Known)
{
    /// <summary>Whether it is one of a search, which must not spend all its work on one run.</summary>
    public bool IsBrief { get; init; }

    public abstract LimitSet Answer(Census census);

    public virtual bool Equals(CensusRequest? other) =>
        other is not null && (Value, IsBrief) == (other.Value, other.IsBrief) && Known.IsSameAs(other.Known);

    public override int GetHashCode() => Value.GetHashCode();
}

/// <summary>A rough run.</summary>
internal sealed record RoughRun(double Value, KnownSolutions Known, double[] Start, Precision Precision) : CensusRequest(Value, Known)
{
    public override LimitSet Answer(Census census) => census.RunRoughly(Value, Start, Known.Copy(), Precision);
}

/// <summary>An accurate run, for what a rough one has left provisional.</summary>
internal sealed record AccurateRun(double Value, KnownSolutions Known, LimitSet Rough, AttractorKind? Expected = null)
    : CensusRequest(Value, Known)
{
    public override LimitSet Answer(Census census) => census.RunAccurately(Value, Rough, Known.Copy(), Expected);
}
