using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Ends;
using Continuation.Identity;
using Continuation.Tests.Tracing;
using Continuation.Tracing;

namespace Continuation.Tests.Identity;

public class AtlasTests
{
    private const string Parabola = "x'=p-x^2;init x=1";

    [Fact]
    public void ALoopClosesOnceRound()
    {
        TracedBranch circle = Probe.Equilibria(Probe.Pose("x'=1-p^2-x^2;init x=1", -2, 2)).Through(1, 0);
        Assert.All(circle.Ends, end => Assert.Equal(EndReason.Closed, end.Reason));
        Assert.Equal(Math.Tau, circle.Sides.Sum(side => double.Hypot(side.To.State[0] - side.From.State[0], side.To.Parameters[0] - side.From.Parameters[0])),
            0.03);
        Assert.Equal(2, circle.Bifurcations.Count());
    }

    [Fact]
    public void AnAngleClosesAfterOnePeriod()
    {
        // Posed as it stands, as a model is whose periodicity its formulation does not see.
        var problem = new Problem(Model.Parse("par p=0\nx'=p-sin(x)\ninit x=1"), [new("p", -2, 2)], [1]);
        TracedBranch wave = Probe.Equilibria(problem).Through(0, 0);
        Assert.Equal(Revisit.Repeats, wave.End.Note.Cause);
        Assert.Equal(Math.Tau, Math.Abs(wave.Vertices[^1].Point.State[0] - wave.Vertices[0].Point.State[0]), 1e-9);
    }

    [Fact]
    public void AKnownBranchIsRecognisedWithinAFewSteps()
    {
        var (atlas, definition) = Chart(Parabola);
        atlas.Add(definition.Through(1, 1));
        TracedBranch again = definition.Through(-1.3, 1.69);
        Assert.Null(atlas.Add(again));
        Assert.InRange(again.Vertices.Count, 2, 8);
    }

    [Fact]
    public void ABranchAHairAwayIsAnotherBranch()
    {
        var (atlas, definition) = Chart("x'=(x-p)*(x-p-1e-5);init x=1");
        atlas.Add(definition.Through(1 - 1e-6, 1));
        TracedBranch other = definition.Through(1 + 1.1e-5, 1);
        Assert.Same(other, atlas.Add(other));
        Assert.All(other.Ends, end => Assert.Equal(EndReason.Range, end.Reason));
    }

    [Fact]
    public void BranchesThatCrossAreBothKeptWhole()
    {
        var (atlas, definition) = Chart("x'=x*(p-x);init x=1");
        atlas.Add(definition.Through(0, 1));
        TracedBranch diagonal = atlas.Add(definition.Through(1, 1));
        Assert.Equal([-1, 4], new[] { diagonal.Vertices[0], diagonal.Vertices[^1] }.Select(vertex => Math.Round(vertex.Point.State[0], 8)));
        Assert.Equal(2, atlas.Branches.Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheRestOfABranchThatStoppedShortIsSplicedOn(bool consultsAtlas)
    {
        // The first part passes the fold and stops. A branch that did not consult the atlas is known by that fold.
        var (atlas, definition) = Chart(Parabola);
        TracedBranch part = (definition with { NewEndRules = (_, _) => [new StopBelow(-0.5)] }).Through(1, 1);
        atlas.Add(part);
        Assert.Same(part, atlas.Add((consultsAtlas ? definition : Probe.Equilibria(definition.Problem)).Through(-1.5, 2.25)));

        double[] states = [.. Assert.Single(atlas.Branches).Vertices.Select(vertex => vertex.Point.State[0])];
        Assert.Equal(4, Math.Abs(states[^1] - states[0]), 1e-8);
        Assert.Equal(4, states.Zip(states.Skip(1), (a, b) => Math.Abs(b - a)).Sum(), 1e-8);
        Assert.Single(part.Bifurcations);
        Assert.All(part.Ends, end => Assert.Equal(EndReason.Range, end.Reason));
    }

    [Fact]
    public void ACycleIsRecognisedInAnyPhaseAndOnAnyMesh()
    {
        Problem problem = Probe.Pose(Probe.Radial("1+p-s"), -0.5, 1);
        var atlas = new Atlas(new(problem, BranchKind.Cycle));
        foreach (double parameter in (double[])[0, 0.437])
        {
            var cycles = new CycleBranch(problem, [], atlas: atlas);
            double[] guess = Probe.Circle(problem, Math.Sqrt(1 + parameter), parameter);
            cycles.FollowThrough(cycles.Correct(parameter == 0 ? guess : new OrbitFrame(problem, guess).Orbit.Resample(Shifted)), new(1));
            Assert.Equal(parameter == 0, atlas.Add(cycles.Branch) is not null);
        }
    }

    [Fact]
    public void AVisitedPointOfTheOtherWayIsKnownButTheLatestIsNot()
    {
        BranchPoint At(double x, double p) => new([p], [Math.Sinh(x)], 0);
        BranchPoint[] otherWay = [At(1, 1), At(0, 1), At(0, 0)];
        var visited = new VisitedPoints(new(Probe.Pose(Parabola, 0, 1) with { Scales = [1] }, BranchKind.Equilibrium), otherWay);
        Assert.Null(visited.FirstAlong([0, 0], [1, 0]));
        visited.Add(At(1, 0), [1, 0]);
        Assert.Same(otherWay[0], visited.FirstAlong([1, 0], [1, 1.2]));
    }

    private static double[] Shifted => [.. Enumerable.Range(0, 41).Select(k => 5.3 + (0.6 * k))];

    private static (Atlas Atlas, BranchDefinition Definition) Chart(string equations)
    {
        Problem problem = Probe.Pose(equations, -1, 4);
        var atlas = new Atlas(new(problem, BranchKind.Equilibrium));
        return (atlas, Probe.Equilibria(problem, atlas));
    }

    private sealed class StopBelow(double state) : EndRule
    {
        public override Ending Check(Step step) => step.To.U[0] < state ? Budget.StepsSpent.End(0) : null;
    }
}
