using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Looks beyond the range for what leads into it. A branch that leaves may turn and come back, and cycles are often born at
/// a Hopf point outside. Nothing out there is kept: only the solutions with which branches enter.
/// </summary>
internal sealed class Surroundings
{
    // On either side, in widths of the range or, if that is logarithmic, in decades.
    private const double Reach = 1;

    private const int MostSteps = 250;

    // In a network or a medium, mode after mode turns unstable, each at great cost. With so many, a branch leads back to
    // nothing stable.
    private const int MostUnstableModes = 12;

    private readonly Problem wide;
    private readonly ParameterRange view;
    private readonly Agenda agenda;
    private readonly Roots roots;
    private readonly HashSet<BranchPoint> left = new(ReferenceEqualityComparer.Instance);
    private readonly List<Bifurcation> bifurcations = [];
    private BranchDefinition? equilibria;

    public Surroundings(Problem problem, Agenda agenda, Roots roots)
    {
        (view, this.agenda, this.roots) = (problem.Ranges[0], agenda, roots);
        double factor = Math.Pow(10, Math.Sign(view.Low) * Reach);
        ParameterRange range = view.IsLogarithmic
            ? new(view.Name, view.Low / factor, view.High * factor)
            : new(view.Name, view.Low - (Reach * view.Width), view.High + (Reach * view.Width));
        wide = problem with { Ranges = [range], Waypoints = [] };
    }

    public void ProposeEquilibria()
    {
        if (NextExit(roots.Branches) is { } exit)
            agenda.Add(new(Stage.RootSearch, exit, () => FollowEquilibria(exit)));
    }

    /// <summary>First the cycles that are born at the nearest Hopf points outside, then those that leave.</summary>
    public void ProposeCycles(CycleBranches cycles)
    {
        HopfPoint? hopf = bifurcations.OfType<HopfPoint>().Where(bifurcation => !left.Contains(bifurcation.Point))
            .MinBy(bifurcation => Math.Abs(view.Coordinate(bifurcation.U[^1]) - 0.5));
        if ((hopf?.Point ?? NextExit(cycles.Branches)) is not { } from)
            return;
        left.Add(from);
        agenda.Add(Stage.Surroundings, null, () => FollowCycles(cycles, hopf, from));
    }

    private static Outcome OutcomeOf(TracedBranch branch) =>
        branch.End.Reason == EndReason.Limit ? Outcome.Declined(Stage.Surroundings.Spent.At(null)) : Outcome.Followed;

    private Outcome FollowEquilibria(BranchPoint exit)
    {
        BranchDefinition definition = equilibria ??= EquilibriumBranch.Define(new(wide), new(wide));
        double[] u = [.. exit.State, .. exit.Parameters];
        var (entry, branch) = (new Entry(view), new TracedBranch(BranchKind.Equilibrium));
        if (definition.Corrector.Correct(u, definition.Corrector.System.FrameAt(u)!, null, Corrector.StepTolerance) is { } start)
        {
            EndRule[] Rules(ContinuationPoint point, TracedBranch soFar) =>
                [entry, Budget.OfSteps(MostSteps), new TooManyUnstableModes(), .. definition.NewEndRules(point, soFar)];
            Leave(definition with { NewEndRules = Rules }, branch, start, EquilibriumAdaptation.FirstStep);
        }
        bifurcations.AddRange(branch.Bifurcations.Where(bifurcation => !view.Contains(bifurcation.U[^1])));
        if (entry.Inside is { } inside)
            roots.FollowNear(inside);
        return OutcomeOf(branch);
    }

    private Outcome FollowCycles(CycleBranches cycles, HopfPoint? hopf, BranchPoint from)
    {
        var (entry, branch) = (new Entry(view), new TracedBranch(BranchKind.Cycle));
        var scout = new CycleBranch(wide, [.. roots.Bifurcations, .. bifurcations])
        {
            Branch = branch,
            SkipsDetection = true,
            FirstRules =
                [entry, Budget.OfSteps(MostSteps), OrbitBudgets.OfWork(branch, agenda.Left(Stage.Surroundings) / 2)],
        };
        if (hopf is not null)
            _ = scout.BornAt(hopf, 1).Count();
        else if (from.Cycle?.Orbit is { } orbit && scout.Correct(OrbitSamples.Guess(orbit, from.Parameters.AsSpan())) is { } start)
            Leave(scout.Definition, branch, start, CycleBranch.FirstStep(start));
        if (branch.End.Bifurcation is { } reached)
            left.Add(reached.Point);
        if (entry.Inside is { } guess)
            agenda.Add(Stage.Cycles, BranchPoint.Place(guess[^1]), () => cycles.FollowGuess(guess, fixesParameter: false));
        return OutcomeOf(branch);
    }

    private BranchPoint? NextExit(IReadOnlyList<TracedBranch> known) => known
        .SelectMany(branch => new[] { branch.Vertices[0].Point, branch.Vertices[^1].Point })
        .FirstOrDefault(point => (point.Parameters[0] == view.Low || point.Parameters[0] == view.High) && left.Add(point));

    private void Leave(BranchDefinition definition, TracedBranch branch, ContinuationPoint start, double firstStep)
    {
        bool leadsOut = start.Tangent[^1] > 0 == view.Coordinate(start.U[^1]) > 0.5;
        branch.Add(definition.Describe(start, false));
        new Runner(definition, branch, leadsOut ? start : start.Reversed(), firstStep).RunToEnd();
    }

    private sealed class TooManyUnstableModes : EndRule
    {
        public override Ending? Check(Step step) =>
            step.To.Spectrum.Unstable > MostUnstableModes ? new(EndReason.Limit) : null;
    }

    /// <summary>Ends a branch at its first point inside the range.</summary>
    private sealed class Entry(ParameterRange view) : EndRule
    {
        public double[]? Inside { get; private set; }

        public override Ending? Check(Step step)
        {
            if (view.Coordinate(step.To.U[^1]) is not (> Corrector.StepTolerance and < 1 - Corrector.StepTolerance))
                return null;
            Inside = step.To.Frame is OrbitFrame frame ? frame.InModelVariables().U : step.To.U;
            return Ending.Range;
        }
    }
}
