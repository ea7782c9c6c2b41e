using Continuation.Responses;

namespace Continuation.Tests.Responses;

public class PhaseResponseTests
{
    // Stuart-Landau with the shear c. Its asymptotic phase is the angle less c ln r.
    internal const string Sheared = "par om=2, c=0.7\nq=x^2+y^2\nx'=x-(om+c)*y-q*(x-c*y)\ny'=y+(om+c)*x-q*(y+c*x)\ninit x=0.5, y=0";

    // Cycles at r = 1, 2 and 3, of which the middle one is unstable. They turn at the rate r.
    internal const string Nested = "par k=1\nr=sqrt(x^2+y^2)\ng=k*(1-r)*(r-2)*(r-3)\nx'=g*x-r*y\ny'=g*y+r*x\ninit x=0.5";

    [Fact]
    public void TheShearedCircleHasItsExactResponse()
    {
        var response = PhaseResponse.Compute(Model.Parse(Sheared));
        Assert.Equal(Math.PI, response.Period, 1e-9);
        Assert.Equal([0, response.Period], [response.Times[0], response.Times[^1]]);
        foreach (var (k, time) in response.Times.Index())
        {
            var (sin, cos) = Math.SinCos(2 * time);
            Assert.Equal(cos, response.States[0][k], 1e-6);
            Assert.Equal((-sin - (0.7 * cos)) / 2, response.Response[0][k], 1e-6);
            Assert.Equal((cos - (0.7 * sin)) / 2, response.Response[1][k], 1e-6);
        }
        Assert.Empty(response.Warnings);
    }

    [Theory]
    [InlineData("hodgkin-huxley", 10, 0, 1e-2)]
    [InlineData("hodgkin-huxley", 10, 3, 1e-4)]
    [InlineData("fitzhugh-nagumo-slow", 0.09, 0, 1e-4)]
    public void SmallKicksInASimulationAgree(string name, double current, int variable, double kick)
    {
        Model model = Model.Load(name).WithParameter("I", current);
        var response = PhaseResponse.Compute(model).Resampled(9);
        double middle = (response.States[0].Max() + response.States[0].Min()) / 2, size = response.Response[variable].Max(Math.Abs);
        double LateSpike(int k, double change)
        {
            Model kicked = model.Variables.Index().Aggregate(model, (moved, next) =>
                moved.WithInitial(next.Item, response.States[next.Index][k] + (next.Index == variable ? change : 0)));
            string spike = FormattableString.Invariant($"{model.Variables[0]}>{middle}");
            return Trajectory.Simulate(kicked, new() { Duration = 8 * response.Period, Tolerance = 1e-11, SpikeCondition = spike }).Spikes[6];
        }

        for (int k = 0; k < 8; k++)
            Assert.Equal((LateSpike(k, -kick) - LateSpike(k, kick)) / (2 * kick), response.Response[variable][k], 1e-4 * size);
    }

    [Fact]
    public void AnAngleRespondsByTheReciprocalOfItsSpeed()
    {
        var response = PhaseResponse.Compute(Model.Parse("par I=0.25\nx'=1-cos(x)+(1+cos(x))*I"));
        Assert.Equal(Math.Tau, response.Period, 1e-7);
        Assert.Equal(-1, Math.Cos(response.States[0][0]), 1e-9);
        foreach (var (angle, advance) in response.States[0].Zip(response.Response[0]))
            Assert.Equal(1 / (1.25 - (0.75 * Math.Cos(angle))), advance, 1e-5);
    }

    [Fact]
    public void WithATotalEachKickIsTakenFromTheEliminatedVariable()
    {
        const string Store = "par om=2, c=0.7\nq=x^2+y^2\nf=x-(om+c)*y-q*(x-c*y)\nx'=f\ny'=y+(om+c)*x-q*(y+c*x)\nz'=-f\ninit x=0.5, z=9";
        var response = PhaseResponse.Compute(Model.Parse(Store));
        Assert.Equal([-0.35, 0.5, 0], response.At(0), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Contains("taken from z", Assert.Single(response.Warnings));
    }

    [Fact]
    public void SeveralStableCyclesAreListedAndCanBeChosen()
    {
        Model model = Model.Parse(Nested);
        string message = Assert.Throws<InputException>(() => PhaseResponse.Compute(model)).Message;
        Assert.Contains("2 stable cycles", message);
        Assert.Contains("2: period 6.28319, x from -1 to 1", message);
        Assert.Equal(Math.Tau / 3, PhaseResponse.Compute(model, 1).Period, 1e-8);
        Assert.Contains("no cycle 3", Assert.Throws<InputException>(() => PhaseResponse.Compute(model, 3)).Message);
    }

    [Fact]
    public void AnUnstableCycleOfADiagramHasOneAndAFoldHasNone()
    {
        // The inner cycle has r² = 1 - √(1 + p), and turns evenly.
        Model bautin = Model.Parse("par p=0\ns=x^2+y^2\nx'=x*(p+2*s-s^2)-y\ny'=y*(p+2*s-s^2)+x");
        var diagram = Diagram.Compute(bautin, new("p", -2, 1));
        var response = PhaseResponse.Compute(diagram, diagram.CyclesAt(-0.75).Single(point => !point.Stable));
        Assert.Equal([0, Math.Sqrt(2)], response.At(0), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Contains("not stable", Assert.Single(response.Warnings));
        BranchPoint fold = diagram.SpecialPoints.Single(point => point.Kind == SpecialKind.SNC).Point;
        Assert.Contains("infinite", Assert.Throws<InputException>(() => PhaseResponse.Compute(diagram, fold)).Message);
    }

    [Theory]
    [InlineData("hodgkin-huxley", 200)]
    [InlineData("fitzhugh-nagumo-slow", 0.3)]
    public void ThePagesSketchesAgreeWithFullResponses(string name, double high)
    {
        var diagram = Diagram.Compute(Model.Load(name), new("I", 0, high), new() { Search = false, Doublings = 0 });
        var source = new DiagramResponses(diagram);
        var sketches = diagram.Branches.SelectMany(branch => branch.Points).Where(DiagramResponses.IsCycle)
            .Select(point => (Point: point, Sketch: source.Sketch(point))).Where(pair => pair.Sketch is not null).ToList();
        Assert.True(sketches.Count > 10);
        foreach (var (point, sketch) in sketches)
        {
            PhaseResponse full = source.Respond(point);
            double size = full.Response[0].Max(Math.Abs);
            Assert.All(sketch!.Times.Zip(sketch.Values[0]), sample => Assert.Equal(full.At(sample.First)[0], sample.Second, 0.01 * size));
        }
    }

    [Theory]
    [InlineData("par a=1;x'=a-x;y'=x-y", "at rest at these parameter values, with x = 1")]
    [InlineData("x'=-x+sin(t)", "free-running")]
    [InlineData("x'=y;y'=-x;init x=1", "No stable, isolated cycle")]
    [InlineData("x'=10*(y-x);y'=x*(28-z)-y;z'=x*y-8*z/3;init x=1", "chaotic")]
    public void WhatHasNoResponseIsRefusedWithTheReason(string equations, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => PhaseResponse.Compute(Model.Parse(equations.Replace(';', '\n')))).Message);

    [Fact]
    public void ItCanBeCancelled() => Assert.Throws<OperationCanceledException>(() => PhaseResponse.Compute(Model.Parse(Sheared), null, new(canceled: true)));
}
