using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The families of a map, one for each period, made as they are needed.</summary>
internal sealed class PeriodicFamilies(MapProblem posed)
{
    // The Jacobian is stored as a dense matrix.
    private const int MostUnknowns = 2048;

    private readonly SortedDictionary<int, PeriodicFamily> families = [];

    /// <summary>By rising period.</summary>
    public IEnumerable<TracedBranch> Branches => families.Values.SelectMany(family => family.Atlas.Branches);

    public PeriodicFamily this[int period] =>
        families.TryGetValue(period, out PeriodicFamily? family) ? family : families[period] = new(posed, period);

    public PeriodicFamily Of(double[] u) => this[posed.PeriodOf(u)];

    public bool CanSolve(int period) => period == 1 || period * posed.Dimension <= MostUnknowns;
}
