using Continuation.Attractors;
using Continuation.Cycles.Floquet;
using Continuation.Maps;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Iterates a map across the range: densely where no branch is stable, and here and there where one is. Starting from where
/// its neighbour ended follows an attractor however small its basin becomes: first upward, then downward. Stable periodic
/// points seed branches.
/// </summary>
internal sealed class OrbitDiagram : IBranchFinder
{
    private static readonly Cause NarrowWindow =
        Cause.Remark("The periodic window is too narrow for its period, or too often doubled.");

    // About one for each pixel of a picture.
    private const int Columns = 600;

    // Every so many columns is tried from several starts, whether or not a branch is stable there.
    private const int ThoroughEvery = 15;

    private const int RandomStarts = 4;
    private const int MostUnstableStarts = 4;

    // A start lies this far from a known state, in scaled variables, so that it is in no invariant subspace.
    private const double Nudge = 1e-3;

    // One on a neighbour's attractor must stay in its basin, however thin that is.
    private const double SlightNudge = 1e-7;

    // Windows of longer periods are countless.
    private const int LongestNarrowWindow = 8;

    // A longer period is followed only if it has been met in one column in a row for every so many of its points.
    private const int PointsPerColumn = 3;

    // Throughout a cascade, the logarithm of the multiplier by which each orbit has doubled stays below this.
    private const double Mild = 1;

    private readonly MapProblem posed;
    private readonly DiagramOptions options;
    private readonly Agenda agenda;
    private readonly MapBranches branches;
    private readonly RandomStates states;
    private readonly double[] values;
    private int next;

    public OrbitDiagram(MapProblem posed, DiagramOptions options, Policy policy, Agenda agenda, MapBranches branches)
    {
        (this.posed, this.options, this.agenda, this.branches, states) =
            (posed, options, agenda, branches, new(posed.Problem.Scales));
        values = [.. Enumerable.Range(0, Columns).Select(k => posed.Problem.View.AtCoordinate((k + 0.5) / Columns))];
        Coverage = new(posed.Problem, () => branches.Families.Branches, _ => true);
        var census = new Census(new MapDynamics(posed, branches.Families), policy.Run);
        Survey = new(posed.Problem, agenda, (_, _) => census, this);
    }

    public Survey Survey { get; }

    public Coverage Coverage { get; }

    public bool Counts(BranchPoint point) => true;

    public Seed? Offer(LimitSample sample) => sample.Limit.Solution is not { } solution ? null
        : agenda.Add(new(Stage.Cycles, sample.Limit.Point, () => Adopt(solution, sample.Value)) { IsRequired = true });

    public void Propose()
    {
        while (next < 2 * Columns)
        {
            bool isUpward = next < Columns;
            int k = isUpward ? next : (2 * Columns) - 1 - next;
            next++;
            LimitSet[] neighbours = Unfollowed(isUpward ? k - 1 : k + 1);
            bool isThorough = isUpward && k % ThoroughEvery == ThoroughEvery / 2;
            bool isDue = isUpward
                ? isThorough || neighbours.Length > 0 || Coverage.IsInGap(values[k])
                : neighbours.Length > Unfollowed(k).Length;
            if (isDue)
            {
                Survey.Plan(Stage.Columns, values[k], () => Starts(values[k], neighbours, isThorough));
                return;
            }
        }
    }

    /// <summary>The distinct attractors of a column that are on no branch.</summary>
    private LimitSet[] Unfollowed(int column)
    {
        List<LimitSet> found = [];
        foreach (LimitSample seen in column is >= 0 and < Columns ? Survey.At(values[column]) : [])
        {
            if (!seen.IsOnBranch && seen.Limit.Kind is not (AttractorKind.Unbounded or AttractorKind.Undecided)
                && !found.Exists(other => seen.Limit.IsLike(other, posed.Problem.Scales)))
            {
                found.Add(seen.Limit);
            }
        }
        return [.. found];
    }

    private IEnumerable<double[]> Starts(double value, LimitSet[] neighbours, bool isThorough)
    {
        foreach (LimitSet neighbour in neighbours)
            yield return states.Near(neighbour.State, SlightNudge);
        IEnumerable<double[]> unstable = Coverage.SidesAt(value).Where(side => !side.To.Stable).OrderBy(side => side.To.UnstableDimension)
            .Take(MostUnstableStarts).Select(side => side.To.State.ToArray());
        double[] Random(int k) =>
            k % 2 == 0 ? states.Near(Survey.InitialValues, 1 + (k / 2)) : states.Scatter(Survey.InitialValues, k);
        IEnumerable<double[]> others = unstable.Prepend(Survey.InitialValues).Select(state => states.Near(state, Nudge))
            .Concat(Enumerable.Range(0, RandomStarts).Select(Random));
        foreach (double[] start in others.TakeWhile(_ => isThorough || !Survey.HasAnswer(value)))
            yield return start;
    }

    /// <summary>Follows a stable solution and those that it has doubled from, as far as the options allow.</summary>
    private Outcome Adopt(ContinuationPoint solution, double value)
    {
        PeriodicFamily family = branches.Families.Of(solution.U);
        if (family.Holds(solution))
            return Outcome.Known;
        List<ContinuationPoint> lineage = [solution];
        while (Parent(lineage[0]) is { } parent)
            lineage.Insert(0, parent);
        if (posed.PeriodOf(lineage[0].U) <= Math.Max(LongestNarrowWindow, PointsPerColumn * Streak(value, family.System.Period)))
        {
            for (int doublings = 0; doublings < lineage.Count && doublings <= options.Doublings; doublings++)
                branches.FollowNow(lineage[doublings], doublings);
        }
        return family.Holds(solution) || family.HoldsCopy(solution)
            ? Outcome.Followed
            : Outcome.Declined(NarrowWindow.At(null));
    }

    /// <summary>In how many columns in a row, round that of a value, a solution of a period has been met.</summary>
    private int Streak(double value, int period)
    {
        int column = Array.IndexOf(values, value);
        int Run(int way) =>
            Enumerable.Range(1, Columns).TakeWhile(k => Unfollowed(column + (way * k)).Any(limit => limit.Period == period))
                .Count();
        return column < 0 ? 1 : 1 + Run(-1) + Run(1);
    }

    /// <summary>
    /// The solution of half the period that lies between the two halves of one, if it has lost its stability by doubling.
    /// </summary>
    private ContinuationPoint? Parent(ContinuationPoint child)
    {
        int period = posed.PeriodOf(child.U);
        if (period % 2 != 0)
            return null;
        PeriodicFamily family = branches.Families[period / 2];
        return family.AtSameParameter(posed.Folded(child.U, period / 2)) is { } parent && family.LeastPeriod(parent) == period / 2
            && FloquetSpectrum.Of(parent).Multipliers[0] is { Argument: Math.PI, LogModulus: > 0 and < Mild }
            ? parent
            : null;
    }
}
