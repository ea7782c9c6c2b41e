using Continuation.Cycles;
using Continuation.Cycles.Ends;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// The seeds that known branches give for cycles: Hopf points, period doublings, branch points, and the ends that were set
/// aside. Long unstable stretches wait, so that an allowance runs out on canards and not on the rhythms between them.
/// </summary>
internal sealed class Births : IDisposable
{
    public static readonly Cause Negative = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "No cycles are followed from Hopf points on branches that lie wholly outside the physical domain. "
        + "There are {count}; a negative initial value includes them.");

    // A branch that is born at a cycle takes longer to show its stability than one that a simulation has found stable.
    // It gets so many times the work.
    private const int BornFactor = 4;

    // The least work that is worth beginning with, in steps of the known branch.
    private const int BirthSteps = 15;
    private const int ResumedSteps = 5;

    private readonly Problem problem;
    private readonly DiagramOptions options;
    private readonly Policy policy;
    private readonly Agenda agenda;
    private readonly Roots roots;
    private readonly CycleBranches cycles;
    private readonly Speculation<Birth, TracedBranch> ahead;
    private readonly HashSet<Bifurcation> seeded = [];
    private readonly Dictionary<TracedBranch, long> unstableWork = [];
    private readonly HashSet<TracedBranch> waiting = [];
    private Bifurcation[] ends = [];
    private int version = -1;

    public Births(Problem problem, DiagramOptions options, Policy policy, Agenda agenda, Roots roots, CycleBranches cycles)
    {
        (this.problem, this.options, this.policy, this.agenda, this.roots, this.cycles) =
            (problem, options, policy, agenda, roots, cycles);
        ahead = new(agenda.Workers, Trace);
    }

    public void Dispose() => ahead.Dispose();

    public void Propose()
    {
        if (roots.Bifurcations.Count > ends.Length)
            ends = [.. roots.Bifurcations];
        foreach (HopfPoint hopf in ends.OfType<HopfPoint>().Where(seeded.Add))
        {
            if (!roots.IsOnPhysicalBranch(hopf))
            {
                Decline(hopf, Negative.At(hopf.Point));
                continue;
            }
            for (int wave = 1; wave <= Math.Max(1, hopf.Waves.Length); wave++)
                Plan(roots.IsPhysical(hopf.Point) ? Stage.Cycles : Stage.Unstable, new(hopf, wave, 0, ends));
        }
        int current = cycles.Branches.Sum(branch => branch.Vertices.Count + 1);
        if (current == version)
            return;
        version = current;
        foreach (TracedBranch branch in cycles.Branches)
            ProposeAlong(branch);
    }

    private Stage StageOf(Bifurcation bifurcation, TracedBranch branch)
    {
        // A cascade that was asked for is followed however narrow its steps become.
        bool mayBeStable = BirthRules.EndsStableStretch(bifurcation, branch, problem) || (branch.Doublings > 0 && bifurcation.Point.Stable);
        if (!mayBeStable)
            return Stage.Unstable;
        if (bifurcation.Kind != SpecialKind.PD || options.Doublings != 1)
            return Stage.Cycles;
        if (bifurcation.Special.Criticality == Criticality.Subcritical)
            return Stage.Unstable;

        // A doubling that is too steep to show its criticality leads to no wide window, or else a simulation finds that.
        bool isSteep = bifurcation.Special.Criticality is null && !policy.IsSlice;
        return isSteep || !BirthRules.EndsStableStretch(bifurcation, branch, problem, policy.NarrowWindow) ? Stage.Slivers : Stage.Cycles;
    }

    private void ProposeAlong(TracedBranch branch)
    {
        bool GivesBirth(Bifurcation bifurcation) =>
            bifurcation.Kind is SpecialKind.PD or SpecialKind.BPC && branch.Ends.All(end => end.Bifurcation != bifurcation);
        foreach (Bifurcation bifurcation in branch.Bifurcations.Where(bifurcation => GivesBirth(bifurcation) && seeded.Add(bifurcation)))
        {
            Birth[] births = BirthsAt(bifurcation, branch.Doublings, ends);
            if (BirthRules.Objection(bifurcation, branch, problem, options.Doublings) is { } objection)
            {
                Decline(bifurcation, objection);
                Array.ForEach(births, birth => ahead.Drop(birth));
                continue;
            }

            Stage stage = StageOf(bifurcation, branch);
            foreach (Birth birth in births)
                Plan(stage, birth, stage == Stage.Cycles ? 0 : BirthSteps * StepWork(branch));
        }

        bool IsSetAside() => cycles.Branches.Contains(branch) && branch.Ends.Any(end => end.Resumption is not null);
        if (!IsSetAside() || !waiting.Add(branch))
            return;
        BranchPoint place = (branch.End.Resumption is null ? branch.Start : branch.End).Note!.Point!;
        agenda.Add(new(Stage.Unstable, place, () => Resume(branch)) { IsKnown = () => !IsSetAside(), LeastWork = ResumedSteps * StepWork(branch) });
    }

    private static long StepWork(TracedBranch branch) => branch.Work / branch.Vertices.Count;

    private Outcome Resume(TracedBranch branch)
    {
        unstableWork[branch] = 2 * unstableWork.GetValueOrDefault(branch, 2 * policy.UnstableWork);
        waiting.Remove(branch);
        version = -1;
        return cycles.Resume(branch, Math.Min(unstableWork[branch], agenda.Left(Stage.Unstable)));
    }

    private Birth[] BirthsAt(Bifurcation bifurcation, int doublings, Bifurcation[] known) => bifurcation.Kind switch
    {
        SpecialKind.PD when doublings < options.Doublings => [new(bifurcation, 1, doublings + 1, known)],
        SpecialKind.BPC => [new(bifurcation, 1, doublings, known), new(bifurcation, -1, doublings, known)],
        _ => [],
    };

    private void Decline(Bifurcation bifurcation, Note reason) =>
        agenda.Add(new(Stage.Cycles, bifurcation.Point, () => Outcome.Declined(reason)) { IsKnown = () => HasBranch(bifurcation), IsRequired = true });

    private void Plan(Stage stage, Birth birth, long leastWork = 0)
    {
        if (stage == Stage.Cycles && !HasBranch(birth.Bifurcation))
            ahead.Offer(birth, problem.Cancellation);
        agenda.Add(new(stage, birth.Bifurcation.Point, () => Follow(birth))
        {
            IsKnown = () => birth.Bifurcation is not HopfPoint { Waves.Length: > 1 } && HasBranch(birth.Bifurcation),
            LeastWork = leastWork,
            Prefetch = () => ahead.Offer(birth, problem.Cancellation),
            OnClosed = outcome => ahead.Drop(birth, withOffers: outcome != Outcome.Followed),
        });
    }

    /// <summary>
    /// A branch that ends at an unknown equilibrium leads to a new branch of them. It is then followed again, to end at their special point.
    /// </summary>
    private Outcome Follow(Birth birth)
    {
        TracedBranch branch = ahead.Take(birth, problem.Cancellation);
        if (cycles.FindsEquilibria(branch))
            return Follow(birth with { Ends = [.. roots.Bifurcations] });
        bool neverLeft = branch is { Vertices.Count: <= 1, End.Note: { } note } && note.Cause == SlowPassageLimit.RoundingDecides;
        if (neverLeft)
            return Outcome.Declined(BirthRules.InPassage.At(birth.Bifurcation.Point));
        if (BirthRules.IsMicroscopicFailure(branch, problem))
            return Outcome.Declined(BirthRules.OnCanard.At(birth.Bifurcation.Point));
        return branch is { Vertices.Count: <= 1, End.Reason: EndReason.Range } ? Outcome.Known : cycles.Keep(branch);
    }

    /// <summary>Other threads may begin the next branch of a cascade as soon as its doubling is met.</summary>
    private TracedBranch Trace(Birth birth, CancellationToken cancellation)
    {
        var traced = new CycleBranch(problem with { Cancellation = cancellation }, birth.Ends, birth.Doublings)
        {
            UnstableWork = birth.Bifurcation.Kind == SpecialKind.HB ? policy.UnstableWorkFromHopf : BornFactor * policy.UnstableWork,
            FirstRules = cycles.AtImages,
        };
        foreach (Vertex vertex in traced.BornAt(birth.Bifurcation, birth.Side))
        {
            if (vertex.Bifurcation is { Point.Stable: true } bifurcation && bifurcation != birth.Bifurcation
                && BirthsAt(bifurcation, birth.Doublings, birth.Ends) is [var child, ..])
                ahead.Offer(child, cancellation);
        }
        return traced.Branch;
    }

    /// <summary>
    /// Whether a branch ends at a point. A branch point has no more to give once a second branch has passed through it.
    /// </summary>
    private bool HasBranch(Bifurcation bifurcation) =>
        cycles.Branches.Any(branch => branch.Ends.Any(end => end.Bifurcation == bifurcation && (!bifurcation.IsJunction || end.Reason == EndReason.Closed)))
        || (bifurcation.IsJunction && cycles.Atlas.Bifurcations.Any(other => other != bifurcation && Signature.AreSame(other, bifurcation, problem)));

    /// <summary>
    /// Where a branch starts, and the special points of equilibria that it may end at. The branch depends on nothing else.
    /// </summary>
    private sealed record Birth(Bifurcation Bifurcation, int Side, int Doublings, Bifurcation[] Ends);
}
