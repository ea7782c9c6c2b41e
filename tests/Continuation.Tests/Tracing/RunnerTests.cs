using Continuation.Tracing;

namespace Continuation.Tests.Tracing;

/// <summary>The loop itself, on the parabola x² = p, whose upper half is stable.</summary>
public class RunnerTests
{
    private static BranchDefinition Parabola => Probe.Equilibria(Probe.Pose("x'=p-x^2;init x=1", -1, 4));

    [Fact]
    public void ItPassesAFoldAndEndsExactlyOnTheEdge()
    {
        TracedBranch branch = Parabola.From([1, 1], -1);
        Assert.All(branch.Vertices, vertex => Assert.Equal(vertex.Point.Parameters[0], Math.Pow(vertex.Point.State[0], 2), 1e-7));
        Assert.Equal((EndReason.Range, 4), (branch.End.Reason, branch.LastParameter()));
        Assert.Equal(-2, branch.Vertices[^1].Point.State[0], 1e-8);
        Assert.Empty(branch.Notes);
    }

    [Fact]
    public void ItComputesNoFurtherThanIsAskedFor()
    {
        BranchDefinition definition = Parabola;
        var branch = new TracedBranch(BranchKind.Equilibrium);
        ContinuationPoint start = definition.At(1, 1);
        branch.Add(definition.Describe(start, false));
        Assert.Equal(3, new Runner(definition, branch, start, 0.01).Run().Take(3).Count());
        Assert.Equal(4, branch.Vertices.Count);
    }

    [Fact]
    public void PointsAreNotChangedByTheStepsThatLeaveThem()
    {
        BranchDefinition definition = Parabola;
        ContinuationPoint start = definition.At(1, 1);
        double[] before = [.. start.U, .. start.Tangent];
        definition.FollowBothWays(new(BranchKind.Equilibrium), start, 0.01);
        Assert.Equal(before, start.U.Concat(start.Tangent));
    }

    [Fact]
    public void AChangeOfStabilityThatNoDetectorExplainsIsNoted()
    {
        Note note = Assert.Single((Parabola with { Detectors = [] }).From([1, 1], -1).Notes);
        Assert.Equal((StabilityLedger.Unexplained, true), (note.Cause, note.AffectsStable));
        Assert.Equal(0, note.Point.Parameters[0], 0.05);
    }

    [Fact]
    public void ARuleCanForbidStepsAndThenExplainTheFailure()
    {
        TracedBranch branch = Parabola.EndingBy(_ => new Wall(explains: true)).From([1, 1]);
        Assert.Equal(EndReason.Domain, branch.End.Reason);
        Assert.Equal(2, branch.LastParameter(), 1e-7);
    }

    [Fact]
    public void AFailureThatNoRuleExplainsIsAFailureAndSaysWhere()
    {
        Ending end = Parabola.EndingBy(_ => new Wall(explains: false)).From([1, 1]).End;
        Assert.Equal((EndReason.Failed, DiagnosticCode.NoConvergence, true), (end.Reason, end.Note.Cause.Code, end.Note.AffectsStable));
        Assert.Equal(2, end.Note.Point.Parameters[0], 1e-7);
    }

    [Fact]
    public void WaypointsAreExact()
    {
        Problem problem = Probe.Pose("x'=p-x^2;init x=1", -1, 4) with { Waypoints = [0.25, 2.25] };
        double[] states = [.. Probe.Equilibria(problem).From([1, 1], -1).Vertices.Where(vertex => vertex.Point.Parameters[0] is 0.25 or 2.25)
            .Select(vertex => vertex.Point.State[0])];
        Assert.Equal([0.5, -0.5, -1.5], states, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void CancellationIsALimitAndKeepsThePoints()
    {
        using var source = new CancellationTokenSource();
        int points = 0;
        void Count(string activity)
        {
            if (++points == 5)
                source.Cancel();
        }

        TracedBranch branch = Probe.Equilibria(Probe.Pose("x'=p-x^2;init x=1", -1, 4) with { Cancellation = source.Token, OnPoint = Count }).From([1, 1]);
        Assert.Equal((EndReason.Limit, DiagnosticCode.Interrupted, 6), (branch.End.Reason, branch.End.Note.Cause.Code, branch.Vertices.Count));
    }

    private sealed class Wall(bool explains) : EndRule
    {
        public override bool Allows(ContinuationPoint from, ContinuationPoint to) => to.U[^1] < 2;

        public override Ending Explain(ContinuationPoint last) => explains ? new(EndReason.Domain) : null;
    }
}
