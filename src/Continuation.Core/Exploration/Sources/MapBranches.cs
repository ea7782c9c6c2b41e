using Continuation.Cycles.Detectors;
using Continuation.Cycles.Floquet;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// The branches of a map. Follows the one through a solution, unless it is known, and then all that are born on it.
/// </summary>
internal sealed class MapBranches
{
    public static readonly Cause TooMany = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        "No more than {detail} branches are followed, and there are others. Narrow the range.");

    public static readonly Cause TooDeep = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "Each cascade is followed through {detail} of its doublings, and only iterated beyond, as from {place}. "
        + "A greater --doublings follows more.");

    public static readonly Cause TooLong = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.IfNotUnstable,
        "The branch of period {detail} that is born at {place} has too many unknowns to be followed.");

    public static readonly Cause NoStart = new(
        DiagnosticCode.StartFailed,
        Impact.IfNotUnstable,
        "No solution converged on the branch that is born at {place}, so it is missing.");

    public static readonly Cause Copies = new(
        DiagnosticCode.EquilibriaLeftOut,
        Impact.None,
        "The map repeats over a shift of its state. Shifted copies of a branch are left out.");

    // As a part of the range.
    private const double NarrowWindow = 0.01;

    // Far more than a picture can show.
    private const int MostBranches = 200;

    // A new branch is tried at these distances from its birth, which shrink in a cascade by about this factor at each
    // doubling.
    private const double FarthestStart = 4e-3, NearestStart = 1e-9, StartShrinkage = 4;

    // There the multipliers have moved by less than this, in logarithms, so that no bifurcation is passed unseen.
    private const double LargestMovement = 0.02;

    private readonly MapProblem posed;
    private readonly DiagramOptions options;
    private readonly Agenda agenda;
    private readonly HashSet<Bifurcation> left = [];

    public MapBranches(MapProblem posed, DiagramOptions options, Agenda agenda)
    {
        (this.posed, this.options, this.agenda, Families) = (posed, options, agenda, new(posed));
        agenda.Subscribe(Stage, ProposeBirth);
    }

    public PeriodicFamilies Families { get; }

    /// <summary>False for the return map of a hybrid flow, whose branches are cycles and cost as much.</summary>
    private bool IsTrueMap => posed.Problem.IsMap;

    /// <summary>The branches of a true map cost too little to need an allowance.</summary>
    private Stage Stage => IsTrueMap ? Stage.Equilibria : Stage.Cycles;

    /// <summary>
    /// Follows the branch through a solution that so many doublings lead to, and all that are connected to it.
    /// </summary>
    public void FollowNow(ContinuationPoint start, int doublings = 0)
    {
        agenda.Add(Stage.Equilibria, null, () => Follow(start, doublings));
        agenda.Run(last: Stage.Equilibria);
    }

    /// <summary>Follows the branch through a solution, unless it is known.</summary>
    public Outcome Follow(ContinuationPoint start, int doublings = 0)
    {
        if (Objection(start) is { } outcome)
            return outcome;
        PeriodicFamily family = Families.Of(start.U);
        var branch = new TracedBranch(family.Kind) { Doublings = doublings };
        double step = PeriodicPointAdaptation.FirstStep(start);
        family.Definition.FollowBothWays(branch, family.OffBifurcation(start, step), step);
        return Keep(family, branch);
    }

    /// <summary>The same for the solution nearest a guess, which may be a bifurcation or an end. Null if there is none.</summary>
    public Outcome? FollowNear(double[] guess) => Families.Of(guess).Inside(guess) is { } start ? Follow(start) : null;

    /// <summary>Whether a stable solution is still one at a part of the range to either side.</summary>
    public bool IsStableNearby(ContinuationPoint solution, double part) => new[] { part, -part }.Any(offset =>
    {
        double step = offset * posed.Range.WidthAt(solution.U[^1]);
        double[] guess = Vectors.Along(solution.U, step / solution.Tangent[^1], solution.Tangent);
        return new[] { guess, [.. solution.U[..^1], guess[^1]] }.Any(near =>
            Families.Of(near).AtSameParameter(near) is { Spectrum.Unstable: 0 } found && Families.Of(near).System.Clearance(found.U) > 0);
    });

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
            .Select(distance => corrector.Beside(u, frame, Vectors.Times(side, across), distance, lenient: true))
            .FirstOrDefault(start => start is not null && Math.Abs(FloquetSpectrum.Of(start).NearestToOne) < LargestMovement
                && frame.Distance(start.U, u) < LargestMovement && !family.System.HasSwitchBetween(u, start.U));
    }

    /// <summary>The shortest periods come first.</summary>
    private void ProposeBirth()
    {
        bool GivesBirth(Bifurcation bifurcation) =>
            bifurcation.Kind is SpecialKind.BP or SpecialKind.BPC || (bifurcation.Kind == SpecialKind.PD && options.Cycles);
        foreach (var (branch, birth) in Families.Branches.SelectMany(branch => branch.Bifurcations.Select(bifurcation => (branch, bifurcation))))
        {
            if (!GivesBirth(birth) || !left.Add(birth))
                continue;
            Outcome Take() =>
                birth.Kind != SpecialKind.PD ? Cross(birth, branch.Doublings) : Double(birth, branch.Doublings + 1);
            bool HasBranch() =>
                birth.Kind == SpecialKind.PD && Families.Branches.Any(other => other.Ends.Any(end => end.Bifurcation == birth));

            // Unless a cascade was asked for, what is born at the edge of a narrow window comes after all wide ones.
            bool isSliver = !IsTrueMap && options.Doublings == 1 && branch.Doublings == 0
                && !BirthRules.EndsStableStretch(birth, branch, posed.Problem, NarrowWindow);
            agenda.Add(new(isSliver ? Stage.Slivers : Stage, birth.Point, Take) { IsKnown = HasBranch });
            if (!isSliver)
                return;
        }
    }

    /// <summary>The outcome of a start that is not to be followed; else null.</summary>
    private Outcome? Objection(ContinuationPoint start)
    {
        PeriodicFamily family = Families.Of(start.U);
        if (!posed.Problem.Contains(start.U) || !(family.System.Clearance(start.U) > 0) || family.Holds(start))
            return Outcome.Known;
        if (family.HoldsCopy(start))
            return Outcome.Declined(Copies.At(null));
        return Families.Branches.Count() >= MostBranches ? Outcome.Declined(TooMany.At(null, MostBranches)) : null;
    }

    /// <summary>
    /// The other branch through a branch point. It is entered on one side, and passes through the point to the other.
    /// </summary>
    private Outcome Cross(Bifurcation bifurcation, int doublings)
    {
        PeriodicFamily family = Families.Of(bifurcation.U);
        ContinuationPoint[] starts =
            [.. new[] { 1, -1 }.Select(side => Beside(family, bifurcation.U, bifurcation.Tangent, side)).OfType<ContinuationPoint>()];
        foreach (ContinuationPoint start in starts.Where(start => family.LeastPeriod(start) == family.System.Period))
            agenda.Add(Stage, bifurcation.Point, () => Follow(start, doublings));
        return starts.Length == 0 ? Outcome.Declined(NoStart.At(bifurcation.Point)) : Outcome.Followed;
    }

    /// <summary>
    /// Run through twice, a period doubling is a pitchfork. Its two halves are one branch in two phases, so only one is
    /// followed.
    /// </summary>
    private Outcome Double(Bifurcation bifurcation, int doublings)
    {
        double[] twice = MapProblem.Twice(bifurcation.U);
        if (bifurcation.Remarks.Contains(CycleDetector.TooSteep))
            return Outcome.Declined(BirthRules.TooUnstable.At(bifurcation.Point));
        if (doublings > options.Doublings)
        {
            return Outcome.Declined(IsTrueMap
                ? TooDeep.At(bifurcation.Point, options.Doublings)
                : BirthRules.TooDeep.At(bifurcation.Point, 1 << options.Doublings));
        }
        if (!Families.CanSolve(posed.PeriodOf(twice)))
            return Outcome.Declined(TooLong.At(bifurcation.Point, posed.PeriodOf(twice)));
        PeriodicFamily family = Families.Of(twice);
        if (Beside(family, twice, MapProblem.Twice(bifurcation.Tangent), 1) is not { } start || Birth(bifurcation) is not { } birth)
            return Outcome.Declined(NoStart.At(bifurcation.Point));
        if (Objection(start) is { } outcome)
            return outcome;

        var branch = new TracedBranch(family.Kind) { Doublings = doublings, Start = new(EndReason.Joined, Bifurcation: bifurcation) };
        branch.Vertices.Add(new(birth, bifurcation));
        branch.Add(family.System.Describe(start));
        new Runner(family.Definition, branch, start, start.Frame.Distance(start.U, twice)).RunToEnd();
        return Keep(family, branch);
    }

    /// <summary>A period doubling as the end of the doubled branch.</summary>
    private BranchPoint? Birth(Bifurcation bifurcation)
    {
        double[] twice = MapProblem.Twice(bifurcation.U);
        PeriodicPointSystem system = Families.Of(twice).System;
        return system.Examine(twice, system.FrameAt(twice)) is { } spectrum
            ? system.Describe(twice, spectrum, critical: 1)
            : null;
    }

    private Outcome Keep(PeriodicFamily family, TracedBranch branch)
    {
        for (int end = 0; end < 2; end++, branch.Reverse())
        {
            if (branch.End.ShorterCycle is { } shorter)
                JoinParent(branch, shorter);
        }

        return family.Atlas.Add(branch) is null ? Outcome.Known : Outcome.Followed;
    }

    /// <summary>
    /// Carries a branch whose points merge on to the period doubling there. The branch that has that doubling is followed if
    /// it is new.
    /// </summary>
    private void JoinParent(TracedBranch branch, double[] shorter)
    {
        // The doubling is no further from the mean of the last solution's halves than so many times their own distance from
        // it.
        const double Reach = 2;

        PeriodicFamily parents = Families.Of(shorter);
        if (parents.Nearest(shorter) is { } onParent && parents.LeastPeriod(onParent) == parents.System.Period)
            Follow(onParent, Math.Max(0, branch.Doublings - 1));
        double[] last = MapProblem.Solution(branch.Vertices[^1].Point, shorter[^1]);
        if (posed.PeriodOf(last) != 2 * parents.System.Period)
            return;
        Frame frame = parents.System.FrameAt(shorter);
        double reach = Reach * Families.Of(last).System.FrameAt(last).Distance(last, MapProblem.Twice(shorter));
        var doublings =
            from known in parents.Atlas.Branches
            from doubling in known.Bifurcations
            where doubling.Kind == SpecialKind.PD && doubling.U.Length == shorter.Length
            let distance = frame.Distance(parents.InPhaseWith(doubling.U, shorter, frame), shorter)
            where distance < reach
            orderby distance
            select (known, doubling);
        var (parent, bifurcation) = doublings.FirstOrDefault();
        if (bifurcation is null || Birth(bifurcation) is not { } birth)
            return;
        left.Add(bifurcation);
        branch.Doublings = Math.Min(parent.Doublings + 1, DiagramOptions.MostDoublings);
        branch.Finish(new(EndReason.Joined, Bifurcation: bifurcation) { Last = birth });
    }
}
