namespace Continuation.Reporting;

/// <summary>An interval of the parameter in which a branch keeps one stability.</summary>
public sealed class BranchRange
{
    internal BranchRange(Branch branch, Stability stability, RangeEdge low, RangeEdge high) => (Branch, Stability, Low, High) = (branch, stability, low, high);

    /// <summary>The branch.</summary>
    public Branch Branch { get; }

    /// <summary>The stability of its solutions between the edges.</summary>
    public Stability Stability { get; }

    /// <summary>The lower edge.</summary>
    public RangeEdge Low { get; }

    /// <summary>The upper edge.</summary>
    public RangeEdge High { get; }

    /// <summary>In one of <see cref="DiagramFacts.UnphysicalRanges"/>: a quantity that is negative here and may not be, if that is the fault.</summary>
    public string? NegativeVariable { get; internal init; }

    /// <summary>The ordinary points between the edges, by rising parameter.</summary>
    internal IReadOnlyList<BranchPoint> Inside { get; init; } = [];
}
