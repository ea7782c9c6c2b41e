using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

/// <summary>What holds, or is undefined, for one instant only.</summary>
public class InstantTests
{
    [Theory]
    [InlineData("[piece 1 (lt @time 1)] [piece 3 (gt @time 1)]", 4)]
    [InlineData("[piece 1 (lt x 0.5)] [piece 3 (gt x 0.5)]", 5)]
    [InlineData("[piece 1 (gt @time 0)]", 2)]
    [InlineData("[piece 2 (neq @time 1)]", 4)]
    [InlineData("[piece 1 (not (geq @time 1))] [piece 3 (gt (minus @time 1) 0)]", 4)]
    [InlineData("[piece 1 (lt 0 @time 1)] [piece 3 (lt 1 @time 1.5)] [piece 5 (gt @time 1.5)]", 5)]
    [InlineData("[piece 1 (lt (rem @time 1) 0.5)] [piece 3 (gt (rem @time 1) 0.5)]", 4)]
    public void PiecesMayLeaveOutTheirEdges(string pieces, double integral)
    {
        Model model = Model.Parse(Sbml(Parameters("x=0 y=0"), Rule("y", $"[piecewise {pieces}]"), Rate("x", "y")));
        var run = Trajectory.Simulate(model, new() { Duration = 2 });
        Assert.Null(run.Failure);
        Close(integral, run["x"][^1], 1e-9);
    }

    [Theory]
    [InlineData("[piece 1 (lt @time 1)] [piece 3 (gt @time 1.5)]")]
    [InlineData("[piece 1 (lt k 1)] [piece 3 (gt k 1)]")]
    [InlineData("[piece 1 (lt (floor @time) 1)] [piece 3 (gt (floor @time) 1)]")]
    public void AGapThatLastsStillEndsTheRun(string pieces)
    {
        Model model = Model.Parse(Sbml(Parameters("x=0 k=1"), Rate("x", $"[piecewise {pieces}]")));
        Assert.Contains("not finite", Trajectory.Simulate(model, new() { Duration = 3 }).Failure);
    }

    // The event counts its firings in n, and adds up their times in s.
    [Theory]
    [InlineData("(eq (rem @time 24) 0)", 100, 4, 240)]
    [InlineData("(eq 6 (rem @time 24))", 100, 4, 168)]
    [InlineData("(eq (rem @time 24) 24)", 100, 0, 0)]
    [InlineData("(eq (rem @time 0.1) 0)", 10.05, 100, 505)]
    [InlineData("(eq (rem @time 0.7) 0.3)", 70, 100, 3495)]
    [InlineData("(eq (rem (times 3 @time) 0.9) 0)", 30.1, 100, 1515)]
    [InlineData("(eq (rem (minus @time 5) p) 0)", 50, 2, 34)]
    [InlineData("(eq (minus @time (times p (floor (divide @time p)))) 0)", 100, 4, 240)]
    [InlineData("(eq (floor (divide @time 0.3)) (divide @time 0.3))", 30.1, 100, 1515)]
    [InlineData("(and (eq (rem @time 24) 0) (gt @time 48))", 100, 2, 168)]
    [InlineData("(and (eq (rem @time 24) 0) (geq @time 48))", 100, 3, 216)]
    [InlineData("(or (eq hour 6) (eq hour 18))", 48, 4, 96)]
    [InlineData("(eq (times 3 @time) 1)", 1, 1, 1.0 / 3)]
    public void AnEqualityInTheTimeFiresOnceAtEachSolution(string trigger, double end, int count, double sum)
    {
        Model model = Model.Parse(Counter(trigger, "true"));
        Assert.Equal(count, Final(model, "n", end));
        Close(sum, Final(model, "s", end), 1e-12);
    }

    [Theory]
    [InlineData("(eq (rem @time 24) 0)")]
    [InlineData("(eq (rem @time 24) 6)")]
    public void ADoseAtARemainderIsPeriodicForcing(string trigger)
    {
        string assignment = List("EventAssignments", $"<eventAssignment variable='x'>{MathMl("(plus x 1)")}</eventAssignment>");
        string dose = List("Events", $"<event><trigger initialValue='true'>{MathMl(trigger)}</trigger>{assignment}</event>");
        Model model = Model.Parse(Sbml(Parameters("x=1 k=0.1"), Rate("x", "(minus (times k x))"), dose));
        Diagram diagram = Diagram.Compute(model, new("k", 0.1, 0.2), new() { Effort = DiagramEffort.Quick });
        Assert.All(Assert.Single(diagram.Branches).Points, point =>
            Assert.Equal(1 / (1 - Math.Exp(-24 * point.Parameters[0])), point.Cycle.Maximum[0], 1e-6));
    }

    [Fact]
    public void ItFiresAtTheStartIfItsInitialValueIsFalse() =>
        Assert.Equal(5, Final(Model.Parse(Counter("(eq (rem @time 24) 0)", "false")), "n", 100));

    [Theory]
    [InlineData("(eq (rem x 24) 0)")]
    [InlineData("(eq (power (sin @time) 2) 0)")]
    [InlineData("(eq (ceiling (divide @time p)) (divide @time p))")]
    public void AnEqualityThatCouldBeMissedIsRefused(string trigger) =>
        Assert.Contains("for equality", Refusal(Counter(trigger, "true")));

    private static string Counter(string trigger, string initially) => Sbml(
        Parameters("x=0 n=0 s=0 p=24 hour=0"), Rate("x", "1"), Rule("hour", "(rem @time p)"),
        List("Events", $"<event><trigger initialValue='{initially}'>{MathMl(trigger)}</trigger>" + List(
            "EventAssignments",
            $"<eventAssignment variable='n'>{MathMl("(plus n 1)")}</eventAssignment>",
            $"<eventAssignment variable='s'>{MathMl("(plus s @time)")}</eventAssignment>") + "</event>"));
}
