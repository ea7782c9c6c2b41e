using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The families of a map, one for each period, made as they are needed.</summary>
internal sealed class PeriodicFamilies(MapProblem posed)
{
    // The Jacobian is stored as a dense matrix.
    private const int MostUnknowns = 2048;

    // What rounding leaves of a residual, in scaled variables.
    private const double Rounding = 1e-15;

    private readonly SortedDictionary<int, PeriodicFamily> families = [];

    /// <summary>By rising period.</summary>
    public IEnumerable<TracedBranch> Branches => families.Values.SelectMany(family => family.Atlas.Branches);

    public PeriodicFamily this[int period] =>
        families.TryGetValue(period, out PeriodicFamily? family) ? family : families[period] = new(posed, period);

    public PeriodicFamily Of(double[] u) => this[posed.PeriodOf(u)];

    public BranchPoint Describe(ContinuationPoint solution) => Of(solution.U).System.Describe(solution);

    /// <summary>The stable solution of least period that iterates have all but repeated, if there is one within a distance.</summary>
    public ContinuationPoint? Stable(double[] guess, double reach)
    {
        PeriodicFamily family = Of(guess);
        if (family.AtSameParameter(guess) is not { } found || found.Frame.Distance(found.U, guess) > reach)
            return null;

        // At a fixed parameter, a multiplier near 1 amplifies rounding. At a doubling, that alone can set the two halves apart.
        double weakest = found.Spectrum.Modes.Select(mode => Math.Abs(mode.Growth)).DefaultIfEmpty(1).Min();
        double[] least = posed.Folded(found.U, family.LeastPeriod(found, Math.Min(reach, Rounding / weakest)));
        return Of(least).AtSameParameter(least) is { Spectrum: { IsClear: true, Unstable: 0 } } solution && Of(least).System.Clearance(solution.U) > 0
            ? solution
            : null;
    }

    public bool CanSolve(int period) => period == 1 || period * posed.Dimension <= MostUnknowns;
}
