namespace Continuation.Reporting;

/// <summary>An interval of the parameter in which two or more stable solutions coexist.</summary>
public sealed class BistableWindow
{
    internal BistableWindow(RangeEdge low, RangeEdge high, BranchRange[] present)
    {
        (Low, High) = (low, high);
        Cycles = present.Count(range => range.Branch.Kind == BranchKind.Cycle);
        Equilibria = present.Length - Cycles;
        Negative = present.Count(range => range.NegativeVariable is not null);
    }

    /// <summary>The lower edge.</summary>
    public RangeEdge Low { get; }

    /// <summary>The upper edge.</summary>
    public RangeEdge High { get; }

    /// <summary>The number of stable equilibria.</summary>
    public int Equilibria { get; }

    /// <summary>The number of stable cycles.</summary>
    public int Cycles { get; }

    /// <summary>How many of them all have a <see cref="BranchRange.NegativeVariable"/>. None does, since only physical solutions count.</summary>
    public int Negative { get; }
}
