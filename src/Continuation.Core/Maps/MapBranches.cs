using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>The branches of a map. Follows the one through a solution, unless it is known, and then all that are born on it.</summary>
internal sealed class MapBranches(MapProblem posed, DiagramOptions options)
{
    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent, Stakes.Always, "No more than {detail} branches are followed, and there are others. Narrow the range.");

    public static readonly Cause TooLong = new(
        DiagnosticCode.BranchNotFollowed, Stakes.Here, "The branch of period {detail} that is born at {place} has too many unknowns to be followed.");

    public static readonly Cause NoStart = new(
        DiagnosticCode.StartFailed, Stakes.Here, "No solution converged on the branch that is born at {place}, so it is missing.");

    public static readonly Cause Copies = new(
        DiagnosticCode.EquilibriaLeftOut, Stakes.None, "The map repeats over a shift of its state. Shifted copies of a branch are left out.");

    // Far more than a picture can show.
    private const int MostBranches = 200;

    // The Jacobian is stored as a dense matrix.
    private const int MostUnknowns = 2048;

    // A new branch is tried at these distances from its birth, which shrink in a cascade by about this factor at each doubling.
    private const double FarthestStart = 4e-3, NearestStart = 1e-9, StartShrinkage = 4;

    // There the multipliers have moved by less than this, in logarithms, so that no bifurcation is passed unseen.
    private const double LargestMovement = 0.02;

    private readonly SortedDictionary<int, PeriodicFamily> families = [];
    private readonly HashSet<Bifurcation> left = [];

    public List<Note> Notes { get; } = [];

    /// <summary>By rising period.</summary>
    public IEnumerable<TracedBranch> Branches => families.Values.SelectMany(family => family.Atlas.Branches);

    public bool CanSolve(int period) => period == 1 || period * posed.Dimension <= MostUnknowns;

    public PeriodicFamily Family(int period) => families.TryGetValue(period, out PeriodicFamily? family) ? family : families[period] = new(posed, period);

    public PeriodicFamily FamilyOf(double[] u) => Family(posed.PeriodOf(u));

    /// <summary>Follows the branch through a solution that so many doublings lead to, and all that are connected to it.</summary>
    public void Explore(ContinuationPoint start, int doublings = 0)
    {
        Follow(start, doublings);
        while (!posed.Problem.Cancellation.IsCancellationRequested && NextJunction() is var (branch, mark))
        {
            left.Add(mark);
            if (mark.Kind == SpecialKind.BP)
                Cross(mark, branch.Doublings);
            else
                Double(mark, branch.Doublings + 1);
        }
    }

    private static IEnumerable<double> StartDistances()
    {
        for (double distance = FarthestStart; distance > NearestStart; distance /= StartShrinkage)
            yield return distance;
    }

    /// <summary>A first point of the branch that crosses a known one at a solution, heading away from it.</summary>
    private static ContinuationPoint? Beside(PeriodicFamily family, double[] u, double[] tangent, int side)
    {
        Corrector corrector = family.Definition.Corrector;
        Frame frame = family.System.FrameAt(u);
        if (corrector.SecondDirection(u, frame, tangent) is not { } across)
            return null;
        return StartDistances()
            .Select(distance => corrector.Beside(u, frame, Vectors.Times(side, across), distance, patient: true))
            .FirstOrDefault(start => start is not null && Math.Abs(FloquetSpectrum.Of(start).NearestToOne) < LargestMovement
                && frame.Distance(start.U, u) < LargestMovement && !family.System.HasSwitchBetween(u, start.U));
    }

    private (TracedBranch, Bifurcation)? NextJunction() => Branches
        .SelectMany(branch => branch.Bifurcations.Select(mark => (Branch: branch, Mark: mark)))
        .Where(entry => !left.Contains(entry.Mark)
            && (entry.Mark.Kind == SpecialKind.BP || (entry.Mark.Kind == SpecialKind.PD && options.Cycles && entry.Branch.Doublings < options.Doublings)))
        .Select(entry => ((TracedBranch, Bifurcation)?)entry)
        .FirstOrDefault();

    private bool IsWorthFollowing(ContinuationPoint start)
    {
        if (posed.Problem.Cancellation.IsCancellationRequested || !posed.Problem.Contains(start.U) || FamilyOf(start.U).Holds(start))
            return false;
        Note? refusal = FamilyOf(start.U).HoldsCopy(start) ? Copies.At(null) : Branches.Count() >= MostBranches ? TooMany.At(null, MostBranches) : null;
        if (refusal is not null)
            Notes.Add(refusal);
        return refusal is null;
    }

    private void Follow(ContinuationPoint start, int doublings)
    {
        if (!IsWorthFollowing(start))
            return;
        PeriodicFamily family = FamilyOf(start.U);
        var branch = new TracedBranch(family.Kind) { Doublings = doublings };
        double step = PeriodicPointAdaptation.FirstStep(start);
        family.Definition.FollowBothWays(branch, family.OffBifurcation(start, step), step);
        Keep(family, branch);
    }

    /// <summary>The other branch through a branch point. It is entered on one side, and passes through the point to the other.</summary>
    private void Cross(Bifurcation mark, int doublings)
    {
        PeriodicFamily family = FamilyOf(mark.U);
        ContinuationPoint[] starts = [.. new[] { 1, -1 }.Select(side => Beside(family, mark.U, mark.Tangent, side)).OfType<ContinuationPoint>()];
        if (starts.Length == 0)
            Notes.Add(NoStart.At(mark.Point));
        foreach (ContinuationPoint start in starts.Where(start => family.LeastPeriod(start) == family.System.Period))
            Follow(start, doublings);
    }

    /// <summary>Run through twice, a period doubling is a pitchfork. Its two halves are one branch in two phases, so only one is followed.</summary>
    private void Double(Bifurcation mark, int doublings)
    {
        double[] twice = MapProblem.Twice(mark.U);
        if (!CanSolve(posed.PeriodOf(twice)))
        {
            Notes.Add(TooLong.At(mark.Point, posed.PeriodOf(twice)));
            return;
        }

        PeriodicFamily family = FamilyOf(twice);
        if (Beside(family, twice, MapProblem.Twice(mark.Tangent), 1) is not { } start || Birth(mark) is not { } birth)
        {
            Notes.Add(NoStart.At(mark.Point));
        }
        else if (IsWorthFollowing(start))
        {
            var branch = new TracedBranch(family.Kind) { Doublings = doublings, Start = new(EndReason.Joined, Mark: mark) };
            branch.Stops.Add(new(birth, mark));
            branch.Add(family.System.Describe(start));
            new Runner(family.Definition, branch, start, start.Frame.Distance(start.U, twice)).RunToEnd();
            Keep(family, branch);
        }
    }

    /// <summary>A period doubling as the end of the doubled branch.</summary>
    private BranchPoint? Birth(Bifurcation mark)
    {
        double[] twice = MapProblem.Twice(mark.U);
        PeriodicPointSystem system = FamilyOf(twice).System;
        return system.Examine(twice, system.FrameAt(twice)) is { } spectrum ? system.Describe(twice, spectrum, critical: 1) : null;
    }

    private void Keep(PeriodicFamily family, TracedBranch branch)
    {
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (branch.End.ShorterCycle is { } shorter)
                JoinParent(branch, shorter);
        }

        family.Atlas.Add(branch);
    }

    /// <summary>Carries a branch whose points merge on to the period doubling there. The branch that has that doubling is followed if it is new.</summary>
    private void JoinParent(TracedBranch branch, double[] shorter)
    {
        // The doubling is no further from the mean of the last solution's halves than so many times their own distance from it.
        const double Reach = 2;

        PeriodicFamily parents = FamilyOf(shorter);
        if (parents.Nearest(shorter) is { } onParent && parents.LeastPeriod(onParent) == parents.System.Period)
            Follow(onParent, Math.Max(0, branch.Doublings - 1));
        double[] last = MapProblem.Solution(branch.Stops[^1].Point, shorter[^1]);
        if (posed.PeriodOf(last) != 2 * parents.System.Period)
            return;
        Frame frame = parents.System.FrameAt(shorter);
        double reach = Reach * FamilyOf(last).System.FrameAt(last).Distance(last, MapProblem.Twice(shorter));
        var (parent, mark, _) = parents.Atlas.Branches
            .SelectMany(known => known.Bifurcations.Where(mark => mark.Kind == SpecialKind.PD && mark.U.Length == shorter.Length)
                .Select(mark => (Branch: known, Mark: mark, Distance: frame.Distance(parents.InPhaseWith(mark.U, shorter, frame), shorter))))
            .Where(entry => entry.Distance < reach).OrderBy(entry => entry.Distance).FirstOrDefault();
        if (mark is null || Birth(mark) is not { } birth)
            return;
        left.Add(mark);
        branch.Doublings = Math.Min(parent.Doublings + 1, DiagramOptions.MostDoublings);
        branch.Finish(new(EndReason.Joined, Mark: mark) { Last = birth });
    }
}
