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

    // Windows of longer periods are too narrow to show as more than their dots.
    private const int LongestWindow = 16;

    // Throughout a cascade, the logarithm of the multiplier by which each orbit has doubled stays below this.
    private const double Mild = 1;

    // Two runs are on one attractor if their extents agree to this part.
    private const double SameExtent = 0.25;

    // A narrower gap between stable branches, as a part of the range, is no more than the error of their ends.
    private const double NarrowestGap = 1e-6;

    private readonly FateFinder finder = new(posed, branches);
    private readonly SeededRandom random = new(1);
    private readonly List<Attractor> attractors = [];

    // The last states at the previous value. Starting there follows an attractor however small its basin becomes.
    private List<double[]> carried = [];

    public IEnumerable<Attractor> Attractors => attractors.OrderBy(attractor => attractor.Parameters[0]);

    public SortedSet<double> CheckedAt { get; } = [];

    private IEnumerable<(BranchPoint From, BranchPoint To)> Sides => branches.Branches.SelectMany(branch => branch.Sides);

    public void Fill()
    {
        for (int column = 0; column < Columns; column++)
        {
            double parameter = view.AtCoordinate((column + 0.5) / Columns);
            bool thorough = column % ThoroughEvery == ThoroughEvery / 2;
            if (thorough || carried.Count > 0 || !HasStableBranch(parameter))
                Check(parameter, thorough);
        }

        // A gap between two columns gets one of its own.
        foreach (var (low, high) in Gaps().Where(gap => CheckedAt.GetViewBetween(gap.Low, gap.High).Count == 0))
            Check((low + high) / 2, thorough: true);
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

    private void Check(double parameter, bool thorough)
    {
        List<Fate> found = [];
        Attractor? unsettled = null;
        bool HasAnswer() => found.Count > 0 || HasStableBranch(parameter);
        foreach (double[] start in Starts(parameter, () => thorough || !HasAnswer()))
        {
            if (posed.Problem.Cancellation.IsCancellationRequested)
                return;
            Fate fate = finder.Find(start, parameter);
            if (fate.Attractor.Kind is AttractorKind.Unbounded or AttractorKind.Undecided)
                unsettled = unsettled is null || (unsettled.Peaks.IsEmpty && !fate.Attractor.Peaks.IsEmpty) ? fate.Attractor : unsettled;
            else if (!found.Exists(other => AreOne(other.Attractor, fate.Attractor)) && !(fate.Solution is { } solution && Adopt(solution)))
                found.Add(fate);
        }

        // Most maps send some starts to infinity, which is worth saying only where nothing attracts.
        attractors.AddRange(HasAnswer() || unsettled is null ? found.Select(fate => fate.Attractor) : [unsettled]);
        carried = [.. found.Select(fate => fate.Last)];
        CheckedAt.Add(parameter);
        posed.Problem.OnPoint?.Invoke("the orbit diagram");
    }

    private IEnumerable<double[]> Starts(double parameter, Func<bool> insists)
    {
        double[] initial = [.. posed.Map.InitialValues];
        foreach (double[] state in carried)
            yield return Scatter(state, Nudge);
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
    private bool Adopt(ContinuationPoint solution)
    {
        PeriodicFamily family = branches.FamilyOf(solution.U);
        if (family.Holds(solution))
            return true;
        List<ContinuationPoint> lineage = [solution];
        while (Parent(lineage[0]) is { } parent)
            lineage.Insert(0, parent);
        for (int doublings = 0; posed.PeriodOf(lineage[0].U) <= LongestWindow && doublings < lineage.Count && doublings <= options.Doublings; doublings++)
            branches.Explore(lineage[doublings], doublings);
        return family.Holds(solution);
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
}
