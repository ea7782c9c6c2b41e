using System.Collections.Immutable;
using System.Numerics;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Explore;

/// <summary>Chooses how long to simulate, from the time scales that a diagram has found.</summary>
internal static class RunLength
{
    private const double Periods = 8, DecayTimes = 8;

    private const int Neighbours = 15;

    // For a map, and for a diagram that shows no time scale.
    private const double Fallback = 100;

    /// <summary>Several periods of the cycle clicked or of the slowest stable one there; or else the file's total; or else the time to settle.</summary>
    public static double Suiting(Diagram diagram, ImmutableArray<double> place, BranchPoint? clicked)
    {
        if (diagram.Model.IsMap)
            return Fallback;
        double[] periods = clicked is { Cycle.Period: var own, Eigenvalues.IsEmpty: true } ? [own] : [.. StablePeriods(diagram, place)];
        if (periods.Where(double.IsFinite).DefaultIfEmpty().Max() is > 0 and var slowest)
            return Rounded(Periods * slowest);
        if (diagram.Model.TotalTime is > 0 and var total)
            return total;

        // The median leaves out the places where a mode is critical or a period is without bound.
        double Distance(BranchPoint point) => diagram.Ranges.Select((range, i) => Math.Abs(point.Parameters[i] - place[i]) / range.Width).Sum();
        var nearest = WithTimeScales(diagram).OrderBy(Distance).Select(TimeToSettle).Where(IsUsable).Take(Neighbours);
        double[] times = [.. nearest.Order()];
        return times.Length == 0 ? Fallback : Rounded(times[times.Length / 2]);
    }

    /// <summary>All along a curve of folds, branch points or loops, an eigenvalue is zero but for rounding or the period is infinite.</summary>
    private static IEnumerable<BranchPoint> WithTimeScales(Diagram diagram) => diagram.Branches
        .Where(branch => branch.Kind is not (BranchKind.FoldCurve or BranchKind.BranchPointCurve or BranchKind.HomoclinicCurve))
        .SelectMany(branch => branch.Points)
        .Concat(diagram.Regions.SelectMany(region => region.Solutions));

    private static IEnumerable<double> StablePeriods(Diagram diagram, ImmutableArray<double> place) =>
        from branch in diagram.Branches
        where branch.Kind == BranchKind.Cycle
        from side in branch.Points.Zip(branch.Points.Skip(1))
        where side is ({ Stable: true }, { Stable: true }) && side.First.Parameters[0] < place[0] != side.Second.Parameters[0] < place[0]
        select Math.Min(side.First.Cycle!.Period, side.Second.Cycle!.Period);

    private static double TimeToSettle(BranchPoint point) => point.Cycle is { } cycle
        ? Periods * cycle.Period
        : point.Eigenvalues.Select(TimeToShow).Where(IsUsable).DefaultIfEmpty().Max();

    private static double TimeToShow(Complex mode) => Math.Min(DecayTimes / Math.Abs(mode.Real), Periods * Math.Tau / Math.Abs(mode.Imaginary));

    // Longer times come from modes that are zero but for rounding.
    private static bool IsUsable(double time) => time is > 0 and < 1e100;

    private static double Rounded(double time) => Digits.Round(time, 2);
}
