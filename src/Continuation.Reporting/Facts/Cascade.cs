using System.Collections.Immutable;

namespace Continuation.Reporting;

/// <summary>Successive period doublings.</summary>
public sealed class Cascade
{
    internal Cascade(ImmutableArray<SpecialPoint> points) => Points = points;

    /// <summary>The doublings, from the first.</summary>
    public ImmutableArray<SpecialPoint> Points { get; }

    /// <summary>The ratio of each gap between them to the next, with a bound on its error.</summary>
    public ImmutableArray<(double Ratio, double Error)> Ratios => [.. Points.Skip(2).Select((third, i) => RatioOfGaps(Points[i], Points[i + 1], third))];

    private static (double Ratio, double Error) RatioOfGaps(SpecialPoint a, SpecialPoint b, SpecialPoint c)
    {
        double wide = b.Parameters[0] - a.Parameters[0], narrow = c.Parameters[0] - b.Parameters[0], ratio = wide / narrow;
        return (ratio, (a.Error + b.Error + (Math.Abs(ratio) * (b.Error + c.Error))) / Math.Abs(narrow));
    }
}
