using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Homoclinic;
using Continuation.Diagrams;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tests.Tracing;
using Continuation.Tracing;

namespace Continuation.Tests.Ends;

/// <summary>Each end rule alone: where it ends a branch, and a like case where it must not.</summary>
public class EndRuleTests
{
    [Fact]
    public void ABudgetIsALimit()
    {
        TracedBranch branch = Probe.Equilibria(Probe.Pose("x'=p-x", 0, 1)).EndingBy(_ => Budget.OfSteps(5)).From([0.1, 0.1]);
        Assert.Equal((EndReason.Limit, DiagnosticCode.BudgetSpent, 6), (branch.End.Reason, branch.End.Note.Cause.Code, branch.Vertices.Count));
    }

    [Theory]
    [InlineData("x'=1-(1-p)*x;init x=1", 1)]
    [InlineData("x'=1-(1-p)*x^3;init x=1", 1)]
    [InlineData("x'=p-tanh(x);init x=1", 0)]
    public void AVerticalAsymptoteIsUnbounded(string equation, double start)
    {
        TracedBranch branch = Growing(equation, 2, start);
        Assert.Equal(EndReason.Unbounded, branch.End.Reason);
        Assert.Equal(1, branch.LastParameter(), 1e-6);
    }

    [Fact]
    public void GrowthOverManyDecadesIsNotUnbounded()
    {
        TracedBranch branch = Growing("x'=exp(30*p)-x;init x=1", 2, 1);
        Assert.Equal(EndReason.Range, branch.End.Reason);
        Assert.Equal(60, Math.Log(branch.Vertices[^1].Point.State[0]), 1e-7);
    }

    [Theory]
    [InlineData("x'=(p-x)/(x-0.5)", EndReason.Domain, 0.5)]
    [InlineData("x'=(p-x)/(p-0.5)^2", EndReason.Domain, 0.5)]
    [InlineData("x'=(p-x)*(2+tan(3*x)^2)", EndReason.Domain, Math.PI / 6)]
    [InlineData("x'=(p-x)*(x-0.5)/(exp(x-0.5)-1)", EndReason.Range, 1)]
    [InlineData("x'=(p-x)*sin(x-0.5)/(x-0.5)", EndReason.Range, 1)]
    public void APoleEndsABranchAndARemovableSingularityDoesNot(string equation, EndReason reason, double end)
    {
        Problem problem = Probe.Pose(equation, -1, 1);
        TracedBranch branch = Probe.Equilibria(problem).EndingBy(_ => new PoleCrossing(new(problem))).From([0.1, 0.1]);
        Assert.Equal(reason, branch.End.Reason);
        Assert.Equal(end, branch.LastParameter(), 5e-4);
        Assert.Empty(branch.Bifurcations);
    }

    [Fact]
    public void TheRootOfANegativeNumberIsTheEndOfTheDomain()
    {
        Problem problem = Probe.Pose("x'=(0.5-p)^1.5-x", -1, 1);
        BranchDefinition definition = Probe.Equilibria(problem);
        TracedBranch branch = definition.EndingBy(_ => new Obstacle(problem, definition.Corrector.System)).From([0.3, 0]);
        Assert.Equal((EndReason.Domain, Obstacle.Undefined), (branch.End.Reason, branch.End.Note.Cause));
        Assert.Equal(0.5, branch.LastParameter(), 1e-6);
    }

    [Fact]
    public void AJumpInTheRatesEndsABranchThere()
    {
        Problem problem = Probe.Pose("x'=p-x+heav(x-0.5)", -1, 1);
        TracedBranch branch = Probe.Equilibria(problem).EndingBy(_ => new JumpInRates(new(problem))).From([0, 0]);
        Assert.Equal((EndReason.Domain, SpecialKind.BC), (branch.End.Reason, branch.End.Bifurcation.Kind));
        Assert.Equal(0.5, branch.LastParameter(), 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ShrinkingCyclesEndAtTheirHopfPointKnownOrNot(bool isKnown)
    {
        Problem problem = Probe.Pose(Probe.Radial("0.5-p-s"), -1, 1);
        Ending end = Cycles(problem, Math.Sqrt(0.5), start => new ShrinksToPoint(start, new HopfArrival(problem, isKnown ? Known(problem) : []))).End;
        Assert.Equal((EndReason.Hopf, isKnown), (end.Reason, end.Bifurcation is not null));
        Assert.Equal(0.5, isKnown ? end.Bifurcation.U[^1] : end.MissingEquilibrium[^1], 1e-7);
    }

    [Fact]
    public void CyclesThatShrinkAndGrowAgainGoOn()
    {
        Problem problem = Probe.Pose(Probe.Radial("1e-4+(p-0.5)^2-s"), -1, 1);
        Assert.Equal(EndReason.Range, Cycles(problem, 0.5, start => new ShrinksToPoint(start, new HopfArrival(problem, []))).End.Reason);
    }

    [Fact]
    public void APeriodThatGrowsAtAFoldIsASnic()
    {
        // On the unit circle, θ' = 1 - p sin θ.
        Problem problem = Probe.Pose("g=1-x^2-y^2;w=1-p*y;x'=g*x-w*y;y'=g*y+w*x;init y=1", -0.5, 1.5);
        Ending end = Cycles(problem, 1, start => new UnboundedPeriod(start, new SnicLimit(Known(problem)), new HomoclinicLimit(problem))).End;
        Assert.Equal((EndReason.Snic, SpecialKind.SNIC), (end.Reason, end.Bifurcation.Kind));
        Assert.Equal(1, end.Bifurcation.Point.Parameters[0], 1e-9);
    }

    [Fact]
    public void APeriodThatGrowsAtASaddleIsAHomoclinicOrbit()
    {
        // The level H = p/6 - 1/6 of H = y²/2 - z²/2 + z³/3, with z = 1 + x, attracts. At p = 1 it is the loop of z = 0.
        Problem problem = Probe.Pose("z=1+x;h=y^2/2-z^2/2+z^3/3;x'=y;y'=z-z^2-y*(h+(1-p)/6);init x=0.1", -0.5, 1.5);
        Ending end = Assert.Single(LineSearch.Run(problem, new() { Search = false }).Branches, branch => branch.Kind == BranchKind.Cycle).End;
        Assert.Equal((EndReason.Homoclinic, SpecialKind.HC), (end.Reason, end.Bifurcation.Kind));
        Assert.InRange(Math.Abs(end.Bifurcation.Point.Parameters[0] - 1), 0, Math.Min(end.Bifurcation.Special.Error, 1e-7));
    }

    [Theory]
    [InlineData("0.25-p", true)]
    [InlineData("1e-4+(0.5-p)^2", false)]
    public void ThePeriodDividesOnlyIfTheShorterCycleDoublesThere(string growth, bool divides)
    {
        // In a frame that makes half a turn in a period, w' = growth w - w³.
        Problem problem = Probe.Pose($"{Probe.Radial("1-s")};m={growth}-0.5-u^2-v^2;u'=(m+x/2)*u+(y-1)/2*v;v'=(y+1)/2*u+(m-x/2)*v;init u=0.5", -1, 1);
        double[] guess = PiecewiseOrbit.Discretize(
            (time, state) => (state[0], state[1], state[2], state[3]) = (Math.Cos(time), Math.Sin(time), 0.5 * Math.Cos(time / 2), 0.5 * Math.Sin(time / 2)),
            4,
            PiecewiseOrbit.EvenPositions(32, Math.Tau / 16),
            [0]);
        TracedBranch branch = Probe.Cycles(problem).EndingBy(start => new MultipleCover(start)).From(guess);
        Assert.Equal(divides ? EndReason.Joined : EndReason.Range, branch.End.Reason);
        Assert.Equal(divides ? 0.25 : 1, branch.LastParameter(), 1e-3);
    }

    [Fact]
    public void ACascadeIsLeftFourStepsPastItsDoubling()
    {
        var rule = new CascadeBudget();
        rule.Meet(new(new(SpecialKind.PD, new([0], [], 0), 0), [], []));
        Assert.Equal([null, null, null, null, EndReason.Limit], Enumerable.Range(0, 5).Select(_ => rule.Check(null)?.Reason));
    }

    private static TracedBranch Growing(string equation, double high, double start)
    {
        Problem problem = Probe.Pose(equation, -1, high) with { Scales = [1] };
        return Probe.Equilibria(problem).EndingBy(_ => new Unbounded(problem, point => Vectors.ScaledSize(point.U, problem.Scales))).From([start, 0]);
    }

    private static TracedBranch Cycles(Problem problem, double radius, Func<ContinuationPoint, EndRule> rule) =>
        Probe.Cycles(problem).EndingBy(rule).From(Probe.Circle(problem, radius, 0));

    private static List<Bifurcation> Known(Problem problem) => LineSearch.OfEquilibria(problem);
}
