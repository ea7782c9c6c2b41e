namespace Continuation.Reporting.Diagrams;

/// <summary>Tells the rounding on a zero from a small value, so that an axis does not magnify it.</summary>
internal sealed class NoiseFloor(Diagram diagram)
{
    // As parts of a variable's own typical size, and of any variable's, whose unit may differ by many decades.
    private const double OfOwn = 1e-13;
    private const double OfAny = 1e-22;

    private readonly double[] sizes = Sizes(diagram);

    /// <summary>The value of a variable, or zero. An output keeps its value.</summary>
    public double FlushToZero(double value, int variable) =>
        variable < sizes.Length && Math.Abs(value) < Math.Max(OfOwn * sizes[variable], Least) ? 0 : value;

    // Worked out once, since it looks at every variable.
    private double Least => field > 0 ? field : field = OfAny * sizes.Max();

    // The initial value, or the median over some points, which a branch that runs off leaves alone.
    private static double[] Sizes(Diagram diagram)
    {
        BranchPoint[] points = [.. diagram.Branches.SelectMany(branch => branch.Points.Where((_, k) => k % (1 + (branch.Points.Length / 8)) == 0))];
        double Median(int i) => points.Select(point => Math.Abs(point.State[i])).Order().ElementAtOrDefault(points.Length / 2);
        return [.. diagram.Model.InitialValues.Select((start, i) => Math.Max(Math.Abs(start), Median(i)))];
    }
}
