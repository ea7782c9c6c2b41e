using Continuation.Attractors;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Exploration;
using Continuation.Numerics;
using Continuation.Tests.Diagrams;
using Continuation.Tracing;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Exploration;

/// <summary>Whatever a search sees or leaves out is in its result. <see cref="Agenda.Notes"/> asserts the outcomes of every other test's seeds.</summary>
public class AccountTests
{
    private const string Rossler = "x'=-y-z;y'=x+0.2*y;z'=0.2+z*(x-p);init x=1";

    // A stable origin inside an unstable and a stable circle.
    private const string Bistable = "s=x^2+y^2;g=-p*(s-1)*(s-4);x'=g*x-y;y'=g*y+x;init x=3";

    [Theory]
    [InlineData("morris-lecar", "I", 0, 300)]
    [InlineData("hodgkin-huxley", "I", 0, 200)]
    [InlineData("lorenz", "rho", 0, 30)]
    [InlineData("paced-smooth", "bcl", 500, 1000)]
    public void EverySeedHasAnOutcomeAndIsCounted(string model, string parameter, double low, double high)
    {
        TracedDiagram found = LineSearch.Run(ProblemSetup.Pose(Quick.Named(model), [new(parameter, low, high)]), new());
        Assert.All(found.Agenda.Seeds, seed => Assert.NotNull(seed.Outcome));
        Assert.Equal(found.Agenda.Seeds.Count, found.ToDiagram().Work.Stages.Sum(stage => stage.Followed + stage.Known + stage.Declined));
    }

    [Fact]
    public void ACycleThatCannotBeSolvedForIsListedBesideAStableEquilibrium()
    {
        Reconciliation accounts = Reconcile(Bistable, problem => new(new FlowDynamics(problem) { SolvesCycles = false }, WorkMeter.Second));
        Attractor cycle = Assert.Single(accounts.Attractors);
        Assert.Equal(AttractorKind.Periodic, cycle.Kind);
        Assert.Equal(2, cycle.Maximum[0], 0.05);
        Assert.Contains(accounts.Notes, note => note.Cause == Reconciliation.NotFollowed && note.AffectsStable);
    }

    [Fact]
    public void ARunThatDoesNotSettleIsListedAndLeavesItsGapUnexplained()
    {
        Reconciliation accounts = Reconcile("x'=10*(y-x);y'=28*p*x-y-x*z;z'=x*y-8*z/3;init x=1", problem => new(new FlowDynamics(problem), 10_000));
        Assert.Equal(AttractorKind.Undecided, Assert.Single(accounts.Attractors).Kind);
        Assert.Contains(accounts.Notes, note => note.Cause == Reconciliation.Unexplained && note.AffectsStable);
    }

    [Fact]
    public void AMapsDeeperDoublingsAreListedAndSaid()
    {
        // The second and third doublings are at 1 + √6 and 3.54409.
        Diagram diagram = Quick.Vary("x(t+1)=p*x*(1-x);init x=0.3", 2.5, 3.54);
        Assert.Equal(1 + Math.Sqrt(6), Assert.Single(diagram.Diagnostics, one => one.Code == DiagnosticCode.BranchNotFollowed).Parameters[0], 1e-8);
        Assert.Contains(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Periodic && attractor.Peaks[0].Length == 4);
        Assert.True(diagram.Complete);
    }

    [Theory]
    [InlineData(1.0, true)]
    [InlineData(0.0, false)]
    public void ABranchThatStopsOneComplexPairFromStabilityMayHideStableSolutions(double frequency, bool expected)
    {
        var last = new BranchPoint([0], [0, 0], 2) { Eigenvalues = [new(0.1, frequency), new(0.1, -frequency)] };
        Assert.Equal(expected, Ending.NoConvergence.At(last).AffectsStable);
    }

    [Fact]
    public void ADoubledBranchThatIsMetBeforeItsParentIsKept()
    {
        Diagram diagram = Quick.Vary(Rossler, 2.5, 3.7, doublings: 0);
        Assert.Contains(diagram.Branches, branch => branch.Doublings == 1 && branch.Points.Any(point => point.Stable));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    public void AFoldBesideAHopfPointIsListedOrItsPlaceIsMentioned(double a)
    {
        // The fold is at -a²/4.
        Diagram diagram = Quick.Vary(FormattableString.Invariant($"s=x^2+y^2;g=p+{a}*s-s^2;x'=g*x-y;y'=g*y+x"), -1, 1);
        IEnumerable<double> places = diagram.All(SNC).Select(fold => fold.Parameters[0]).Concat(diagram.Diagnostics.SelectMany(one => one.Parameters));
        Assert.Contains(places, place => Math.Abs(place + (a * a / 4)) < 1e-9);
    }

    [Fact]
    public void ASearchThatStopsAtItsCapSaysSo() => Assert.Contains(
        Diagram.Compute(Model.Parse(Cli.Sweeping.SweepFixture.Endless), new ParameterRange("mu", -3, 3), new() { Cycles = false, Effort = DiagramEffort.Quick }).Diagnostics,
        diagnostic => diagnostic.AffectsStable && diagnostic.Message.Contains("equilibria, and the search for them stopped", StringComparison.Ordinal));

    [Fact]
    public void ABranchThatIsNotFollowedFarOutsideTheRangeIsMentioned()
    {
        // Within the range this is a line. Beyond it, it winds for thousands of steps.
        Diagram diagram = Quick.Vary("x'=p-x+0.1*sin(300*x)*(1+tanh(50*(x-1.3)))", 0, 1);
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.Message.Contains("beyond the range", StringComparison.Ordinal));
    }

    [Fact]
    public void PartsOfAPlaneThatAreNotExaminedMakeItIncomplete()
    {
        // Seven lines each way make 64 parts.
        Diagram plane = Diagram.ComputePlane(Model.Parse("par p=0,q=0\nx'=sin(22*p)*sin(22*q)*x-x^3"), new("p", 0.05, 1.05), new("q", 0.05, 1.05));
        Assert.Contains(plane.Diagnostics, diagnostic => diagnostic.AffectsStable && diagnostic.Message.Contains("24 in all", StringComparison.Ordinal));
    }

    // The sodium model's cascade ends at gNa = -13.43198. Its chaos has a thin basin beside the state of rest.
    [Fact]
    public void ChaosBesideRestIsFollowedAcrossTheRangeAndIsNoTorus()
    {
        Diagram diagram = Model.Load("morris-lecar-sodium").Vary("gNa", -13.4336, -13.4314, doublings: 2);
        double[] chaotic = [.. diagram.Attractors.Where(one => one.Kind == AttractorKind.Chaotic).Select(one => one.Parameters[0])];
        Assert.InRange(chaotic.Min(), -13.43198, -13.4318);
        Assert.InRange(chaotic.Max(), -13.4316, -13.4314);
        Assert.DoesNotContain(diagram.Attractors, one => one.Kind == AttractorKind.Quasiperiodic);
    }

    [Fact]
    public void ACascadeSaysWhereItAccumulates()
    {
        Diagram diagram = Quick.Vary("x(t+1)=p*x*(1-x);init x=0.3", 2.5, 3.7, doublings: 3).Reopened();
        Assert.Equal(3.569945672, diagram.All(PD)[3].Accumulation.Value, 1e-4);
    }

    /// <summary>One simulation from the initial values at p = 1, beside the branches of equilibria alone.</summary>
    private static Reconciliation Reconcile(string equations, Func<Problem, Census> census)
    {
        Problem problem = ProblemSetup.Pose(Model.Parse("par p=1\n" + equations.Replace(';', '\n')), [new("p", 0.95, 1.1)]);
        IReadOnlyList<TracedBranch> branches = LineSearch.Run(problem, new() { Cycles = false }).Branches;
        using var survey = new Survey(problem, new(_ => long.MaxValue, default), (_, _) => census(problem), new NoFinder(new(problem, () => branches, _ => true)));
        survey.Plan(Stage.Checks, 1, () => [survey.InitialValues]);
        survey.Agenda.Run();
        return new(survey, 0.04, (_, _) => false);
    }

    private sealed record NoFinder(Coverage Coverage) : IBranchFinder
    {
        public bool Counts(BranchPoint point) => true;

        public Seed Offer(LimitSample sample) => null;
    }
}
