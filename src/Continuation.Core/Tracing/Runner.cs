using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// The one loop that follows every kind of branch, one way from a point that has been recorded: it steps, has the detectors confirm
/// what the step crossed, asks the end rules, and adapts.
/// </summary>
internal sealed class Runner
{
    // What recording a step costs besides its kernels.
    private const int Bookkeeping = 25_000;

    private readonly BranchDefinition definition;
    private readonly TracedBranch branch;
    private readonly Adaptation adaptation;
    private readonly EndRule[] rules;
    private readonly Stepper stepper;
    private readonly BracketScanner scanner;
    private readonly StabilityLedger ledger;
    private int points;

    public Runner(BranchDefinition definition, TracedBranch branch, ContinuationPoint start, double firstStep)
    {
        (this.definition, this.branch) = (definition, branch);
        (adaptation, rules) = (definition.NewAdaptation(), definition.NewEndRules(start, branch));
        scanner = new(definition.Corrector, (bracket, length) => Watchers(bracket).FirstOrDefault()?.Resolution(bracket, length) ?? length);
        stepper = new(definition.Corrector, Problem.Ranges, start, firstStep) { CornerStep = definition.CornerStep, Inspect = Inspect };
        ledger = new(Problem, branch);
        ledger.Arrive(start, branch.Vertices[^1].Point);
    }

    private Problem Problem => definition.Problem;

    /// <summary>Adds points to the branch and yields them, computing no further than is asked for. After the last, the branch has its end.</summary>
    public IEnumerable<Vertex> Run()
    {
        for (Runner? runner = this; runner is not null;)
        {
            int next = branch.Vertices.Count;
            long before = WorkMeter.Reading;
            Ending? ending = runner.Advance();
            branch.Work += WorkMeter.Reading - before;
            if (ending is { Successor: { } successor, Resumption: var (point, step) })
            {
                runner = new(successor, branch, point, step);
            }
            else if (ending is not null)
            {
                branch.Finish(runner.Explained(ending));
                runner = null;
            }
            while (next < branch.Vertices.Count)
                yield return branch.Vertices[next++];
        }
    }

    public void RunToEnd() => _ = Run().Count();

    private Ending Explained(Ending ending) => ending.Reason == EndReason.Failed ? Ask(rule => rule.Explain(stepper.Current)) ?? ending : ending;

    private Ending? Advance()
    {
        double limit = adaptation.LongestStep(stepper.Current);
        foreach (EndRule rule in rules)
            limit = Math.Min(limit, rule.LongestStep(stepper.Current));

        Step? step = stepper.Advance(limit, Problem.Cancellation);
        if (step is not null)
            return adaptation.Review(step, stepper) is { } kept ? Record(kept) : null;
        if (Problem.Cancellation.IsCancellationRequested)
            return Ending.Interruption.End();
        if (adaptation.Rescue(stepper))
            return null;
        return adaptation.StepOver(stepper) is { } leap ? Record(leap) : Ending.NoConvergence.End();
    }

    private List<Bracket>? Inspect(ContinuationPoint from, ContinuationPoint to)
    {
        if (!Array.TrueForAll(rules, rule => rule.Allows(from, to)))
            return null;
        if (from.Spectrum.HasModeInNoise || to.Spectrum.HasModeInNoise || adaptation.WillRetake(to))
            return [];
        List<Bracket>? brackets = scanner.Scan(from, to, from.Frame);
        return brackets is null || brackets.Exists(bracket => Watchers(bracket).Any(detector => detector.Refutes(bracket))) ? null : brackets;
    }

    private Ending? Record(Step step)
    {
        WorkMeter.Charge(Bookkeeping);
        Problem.OnPoint?.Invoke(definition.Activity);
        BranchPoint from = branch.Vertices[^1].Point, to = Describe(step.To, step.AtBoundary);
        (step, bool hasAllWaypoints) = Waypoints.Insert(step, Problem.Waypoints, definition.Corrector);
        if (!hasAllWaypoints)
            branch.Notes.Add(Waypoints.Missed.At(to));

        Bracket[] own = [.. definition.Detectors.SelectMany(detector => detector.Search(step))];
        if (own.Length > 0)
            step = step with { Brackets = [.. own.Concat(step.Brackets).OrderBy(step.FractionAt)] };

        (Ending Ending, double Fraction)? cut = null;
        foreach (EndRule rule in rules)
            cut ??= rule.Within(step, from, to);
        foreach (Bracket bracket in step.Brackets)
        {
            if (cut is { Fraction: var fraction } && step.FractionAt(bracket) >= fraction)
                break;
            if (Record(bracket, step) is { } met)
                return met;
        }
        if (cut is not null)
            return cut.Value.Ending;

        branch.Add(to);
        ledger.Arrive(step.To, to);
        return Ask(rule => rule.Check(step)) ?? (step.AtBoundary ? Ending.Range : adaptation.Adapt(stepper, branch));
    }

    private Ending? Record(Bracket bracket, Step step)
    {
        if (bracket.IsWaypoint)
        {
            branch.Add(Describe(bracket.Before, isLast: false));
            ledger.Arrive(bracket.Before, branch.Vertices[^1].Point);
            return null;
        }

        List<IFinding> findings = [.. Watchers(bracket).SelectMany(detector => detector.Confirm(bracket, step))];

        // A large model's solvers fail when they are cancelled, which the detectors would blame on the bifurcation.
        if (Problem.Cancellation.IsCancellationRequested)
            return Ending.Interruption.End();
        ledger.Account(bracket, findings);
        branch.Notes.AddRange(findings.OfType<Note>());
        branch.FocusTransitions.AddRange(findings.OfType<FocusChange>().Select(change => change.Transition));
        foreach (IFinding finding in findings)
        {
            if (finding is Corner corner)
                branch.Add(corner.Point);
            if (finding is not Bifurcation bifurcation)
                continue;
            if (Ask(rule => rule.Meet(bifurcation)) is { } ending)
                return ending;
            branch.Vertices.Add(new(bifurcation.Point, bifurcation));
        }
        return null;
    }

    private BranchPoint Describe(ContinuationPoint point, bool isLast) => definition.Describe(point, ++points % definition.OrbitEvery == 0 || isLast);

    private IEnumerable<Detector> Watchers(Bracket bracket) =>
        bracket.Owner is { } owner ? [owner] : definition.Detectors.Where(detector => detector.Watches(bracket));

    private Ending? Ask(Func<EndRule, Ending?> question)
    {
        foreach (EndRule rule in rules)
        {
            if (question(rule) is { } ending)
                return ending;
        }
        return null;
    }
}
