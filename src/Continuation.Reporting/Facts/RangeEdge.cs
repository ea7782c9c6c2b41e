namespace Continuation.Reporting;

/// <summary>One end of an interval of the varied parameter.</summary>
public sealed class RangeEdge
{
    internal RangeEdge(double parameter, BranchPoint point, SpecialPoint? special) => (Parameter, Point, Special) = (parameter, point, special);

    /// <summary>The value of the parameter.</summary>
    public double Parameter { get; }

    /// <summary>The solution there.</summary>
    public BranchPoint Point { get; }

    /// <summary>The bifurcation there. Without one, this is an end of the diagram's range, or merely the last point computed.</summary>
    public SpecialPoint? Special { get; }
}
