using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// Iterates a map across the range: densely where no branch is stable, and here and there where one is. A stable periodic point seeds
/// a branch. Whatever is then on no branch is kept, and makes the orbit diagram.
/// </summary>
internal sealed class OrbitDiagram(MapProblem posed, ParameterRange view, DiagramOptions options, MapBranches branches)
{
    // About one for each pixel of a picture.
    private const int Columns = 600;

    // Every so many columns is tried from several starts, whether or not a branch is stable there.
    private const int ThoroughEvery = 15;

    private const int RandomStarts = 4, MostUnstableStarts = 4;

    // A start lies this far from a known state, in scaled variables, so that it is in no invariant subspace.
    private const double Nudge = 1e-3;

    // One on a neighbour's attractor must stay in its basin, however thin that is.
    private const double SlightNudge = 1e-7;

    // Windows of longer periods are countless. One is followed only if it is wide: met at a value in a row for every so many of its points.
    private const int LongestNarrowWindow = 8, PointsPerColumn = 3;

    // Throughout a cascade, the logarithm of the multiplier by which each orbit has doubled stays below this.
    private const double Mild = 1;

    // Two runs are on one attractor if their extents agree to this part.
    private const double SameExtent = 0.25;

    // A narrower gap between stable branches, as a part of the range, is no more than the error of their ends.
    private const double NarrowestGap = 1e-6;

    private readonly FateFinder finder = new(posed, branches);
    private readonly SeededRandom random = new(1);
    private readonly SortedDictionary<double, Column> columns = [];

    public IEnumerable<Attractor> Attractors => columns.Values.SelectMany(Shown);

    public IEnumerable<double> CheckedAt => columns.Keys;

    private IEnumerable<(BranchPoint From, BranchPoint To)> Sides => branches.Branches.SelectMany(branch => branch.Sides);

    public void Fill()
    {
        // Starting from where its neighbour ended follows an attractor however small its basin becomes: first upward, then downward.
        double[] values = [.. Enumerable.Range(0, Columns).Select(k => view.AtCoordinate((k + 0.5) / Columns))];
        List<Fate> Found(int k) => k is >= 0 and < Columns && columns.TryGetValue(values[k], out Column? column) ? column.Found : [];
        for (int k = 0; k < Columns; k++)
        {
            bool thorough = k % ThoroughEvery == ThoroughEvery / 2;
            if (thorough || Found(k - 1).Count > 0 || !HasStableBranch(values[k]))
                Check(values[k], Found(k - 1), thorough);
        }

        for (int k = Columns - 1; k >= 0; k--)
        {
            if (Found(k + 1).Count > Found(k).Count)
                Check(values[k], Found(k + 1), thorough: false);
        }

        // A gap between two columns gets one of its own.
        foreach (var (low, high) in Gaps().Where(gap => !CheckedAt.Any(value => value > gap.Low && value < gap.High)))
            Check((low + high) / 2, [], thorough: true);
    }

    private static bool Spans((BranchPoint From, BranchPoint To) side, double value) => side.From.Parameters[0] < value != side.To.Parameters[0] < value;

    private static bool IsStable((BranchPoint From, BranchPoint To) side) => side.From.Stable && side.To.Stable;

    private bool HasStableBranch(double parameter) => Sides.Any(side => Spans(side, parameter) && IsStable(side));

    private List<(double Low, double High)> Gaps()
    {
        List<(double, double)> gaps = [];
        double covered = view.Low;
        var stretches = Sides.Where(IsStable).Select(side => (A: side.From.Parameters[0], B: side.To.Parameters[0]));
        foreach (var (low, high) in stretches.Select(side => (Math.Min(side.A, side.B), Math.Max(side.A, side.B))).Append((view.High, view.High)).Order())
        {
            if (Math.Min(low, view.High) - covered > NarrowestGap * view.WidthAt(covered))
                gaps.Add((covered, Math.Min(low, view.High)));
            covered = Math.Max(covered, high);
        }

        return gaps;
    }

    /// <summary>Most maps send some starts to infinity, which is worth showing only where nothing attracts.</summary>
    private IEnumerable<Attractor> Shown(Column column) => HasAnswer(column) || column.Unsettled is null
        ? column.Found.Where(fate => !(fate.Solution is { } solution && branches.FamilyOf(solution.U).Holds(solution))).Select(fate => fate.Attractor)
        : [column.Unsettled];

    private bool HasAnswer(Column column) => column.Found.Count > 0 || column.ReachesBranch || HasStableBranch(column.Parameter);

    private void Check(double parameter, List<Fate> neighbours, bool thorough)
    {
        Column column = columns.GetValueOrDefault(parameter) ?? new(parameter);
        foreach (double[] start in Starts(parameter, neighbours, () => thorough || !HasAnswer(column)))
        {
            if (posed.Problem.Cancellation.IsCancellationRequested)
                return;
            Fate fate = finder.Find(start, parameter);
            fate = fate with { Streak = 1 + (neighbours.Find(other => other.Solution?.U.Length == fate.Solution?.U.Length)?.Streak ?? 0) };
            if (fate.Attractor.Kind is AttractorKind.Unbounded or AttractorKind.Undecided)
                column.Unsettled = column.Unsettled is { Peaks.IsEmpty: false } bounded ? bounded : fate.Attractor;
            else if (fate.Solution is { } solution && Adopt(solution, fate.Streak))
                column.ReachesBranch = true;
            else if (!column.Found.Exists(other => AreOne(other.Attractor, fate.Attractor)))
                column.Found.Add(fate);
        }

        columns[parameter] = column;
        posed.Problem.OnPoint?.Invoke("the orbit diagram");
    }

    private IEnumerable<double[]> Starts(double parameter, List<Fate> neighbours, Func<bool> insists)
    {
        double[] initial = [.. posed.Map.InitialValues];
        foreach (Fate neighbour in neighbours)
            yield return Scatter(neighbour.Last, SlightNudge);
        double[][] unstable =
        [
            .. Sides.Where(side => Spans(side, parameter) && !IsStable(side)).OrderBy(side => side.To.UnstableDimension).Take(MostUnstableStarts)
                .Select(side => side.To.State.ToArray()),
        ];
        IEnumerable<double[]> others = unstable.Prepend(initial).Select(state => Scatter(state, Nudge))
            .Concat(Enumerable.Range(0, RandomStarts).Select(k => Scatter(initial, 1 + (k / 2), keepsSigns: k % 2 == 0)));
        foreach (double[] start in others.TakeWhile(_ => insists()))
            yield return start;
    }

    /// <summary>A random state within a scaled distance of a centre. Populations must keep their signs, so a zero counts as positive.</summary>
    private double[] Scatter(double[] centre, double reach, bool keepsSigns = true) => [.. centre.Select((value, i) =>
    {
        double moved = value + (reach * posed.Problem.Scales[i] * random.NextSigned());
        return keepsSigns ? Math.CopySign(moved, value + 0.0) : moved;
    })];

    private bool AreOne(Attractor a, Attractor b) => a.Kind == b.Kind && Enumerable.Range(0, posed.Dimension).All(i =>
        Math.Abs(a.Minimum[i] - b.Minimum[i]) + Math.Abs(a.Maximum[i] - b.Maximum[i])
            <= (SameExtent * (a.Maximum[i] - a.Minimum[i])) + (Nudge * posed.Problem.Scales[i]));

    /// <summary>Follows a stable solution and those that it has doubled from, as far as the options allow. Returns whether it is now on a branch.</summary>
    private bool Adopt(ContinuationPoint solution, int streak)
    {
        PeriodicFamily family = branches.FamilyOf(solution.U);
        if (family.Holds(solution))
            return true;
        List<ContinuationPoint> lineage = [solution];
        while (Parent(lineage[0]) is { } parent)
            lineage.Insert(0, parent);
        if (posed.PeriodOf(lineage[0].U) > Math.Max(LongestNarrowWindow, PointsPerColumn * streak))
            return false;
        for (int doublings = 0; doublings < lineage.Count && doublings <= options.Doublings; doublings++)
            branches.Explore(lineage[doublings], doublings);
        return family.Holds(solution) || family.HoldsCopy(solution);
    }

    /// <summary>The solution of half the period that lies between the two halves of one, if it has lost its stability by doubling.</summary>
    private ContinuationPoint? Parent(ContinuationPoint child)
    {
        int period = posed.PeriodOf(child.U);
        if (period % 2 != 0)
            return null;
        PeriodicFamily family = branches.Family(period / 2);
        return family.AtSameParameter(posed.Folded(child.U, period / 2)) is { } parent && family.LeastPeriod(parent) == period / 2
            && FloquetSpectrum.Of(parent).Multipliers[0] is { Argument: Math.PI, LogModulus: > 0 and < Mild }
            ? parent
            : null;
    }

    /// <summary>What the runs at one value of the parameter led to.</summary>
    private sealed class Column(double parameter)
    {
        public double Parameter => parameter;

        /// <summary>The distinct attractors that were on no branch.</summary>
        public List<Fate> Found { get; } = [];

        public bool ReachesBranch { get; set; }

        /// <summary>A run that was undecided, or else one that ran off.</summary>
        public Attractor? Unsettled { get; set; }
    }
}
