using static Continuation.Tests.Maps.KnownMaps;

namespace Continuation.Tests.Maps;

public class MapSimulationTests
{
    [Theory]
    [InlineData("x(t+1)=2*x+t")]
    [InlineData("x( T + 1 ) = 2*x+t")]
    [InlineData("x'=2*x+t\n@ meth=discrete")]
    [InlineData("dx/dt=2*x+t\n@ method=Disc, dt=0.1")]
    [InlineData("x'=2*x+t\n@ meth=d")]
    public void EveryFormOfAMapIsIterated(string text)
    {
        var model = Model.Parse(text + "\ninit x=1\naux twice=2*x\n@ total=4");
        var run = Trajectory.Simulate(model);
        Assert.True(model.IsMap);
        Assert.Equal([0, 1, 2, 3, 4], run.Times.ToArray());
        Assert.Equal([1, 2, 5, 12, 27], run["x"].ToArray());
        Assert.Equal(54, run["twice"][^1]);
    }

    [Fact]
    public void AllVariablesAreUpdatedTogetherAndAFrozenOneStays()
    {
        var fibonacci = Model.Parse("a(t+1)=b\nb(t+1)=a+b\ninit a=0, b=1");
        Assert.Equal([5, 21, 89], Trajectory.Simulate(fibonacci, new() { Duration = 11, Transient = 5, SampleInterval = 3 })["a"].ToArray());
        Assert.Equal(7, Trajectory.Simulate(fibonacci.WithInitial("a", 2).Freeze("a"), new() { Duration = 3 })["b"][^1]);
    }

    [Fact]
    public void AnOutputWithoutAFormulaCostsOnlyItself() =>
        Assert.Contains("no formula", Assert.Single(Model.Parse("x(t+1)=x/2\naux x").Warnings));

    [Theory]
    [InlineData(2.5, 1.0)]
    [InlineData(3.2, 2.0)]
    [InlineData(3.5, 4.0)]
    [InlineData(3.83, 3.0)]
    [InlineData(3.9, null)]
    [InlineData(2.9999, null)]
    public void TheLastPeriodIsMeasured(double r, double? period) =>
        Assert.Equal(period, Trajectory.Simulate(Logistic.WithParameter("r", r), new() { Duration = 2000 }).Cycle?.Period);

    [Fact]
    public void LyapunovExponentsHaveTheirKnownValues()
    {
        static LyapunovSpectrum Of(Model map) => Trajectory.Simulate(map, new() { Lyapunov = true }).Lyapunov;
        Assert.Equal(Math.Log(2), Of(Logistic.WithParameter("r", 4)).Exponents[0], 1e-3);
        Assert.Equal(Math.Log(1.5), Of(Tent).Exponents[0], 1e-9);
        LyapunovSpectrum henon = Of(Henon);
        Assert.Equal(0.419, henon.Exponents[0], 4e-3);
        Assert.Equal(Math.Log(0.3), henon.Exponents.Sum(), 1e-9);
        Assert.Equal(Math.Log(0.3), henon.MeanTrace, 1e-9);
    }

    [Fact]
    public void ACollapseByRoundingAndABlowUpAreReported()
    {
        Assert.Contains("unstable", Assert.Single(Trajectory.Simulate(Tent.WithParameter("r", 2), new() { Duration = 100 }).Warnings));
        Assert.Contains("without bound", Trajectory.Simulate(Logistic.WithParameter("r", 5), new() { Duration = 100 }).Failure);
    }

    [Fact]
    public void FixedPointsAreJudgedByTheUnitCircle()
    {
        var points = Equilibrium.FindAll(Logistic);
        Assert.Equal(["unstable node", "stable node"], points.Select(point => point.Type));
        Assert.Equal(0.6, points[1].State[0], 1e-12);
        Assert.Equal(-0.5, points[1].Eigenvalues[0].Real, 1e-12);
        Assert.False(Equilibrium.FindAll(Logistic.WithParameter("r", 3.2))[1].Stable);
        Assert.Equal("non-hyperbolic", Equilibrium.FindAll(Logistic.WithParameter("r", 3))[1].Type);
        Assert.Equal("stable focus", Equilibrium.FindAll(DelayedLogistic)[1].Type);
    }

    [Fact]
    public void WhatNeedsDifferentialEquationsRefusesAMap()
    {
        static void Refused(string cause, Func<object> work) => Assert.Contains(cause, Assert.Throws<InputException>(work).Message);
        Refused("is a map", () => PhasePlane.Compute(Henon));
        Refused("is a map", () => Threshold.Find(Henon, new("x", 0, 1), "x>1"));
        Refused("whole times", () => Trajectory.Simulate(Henon, new() { Duration = 5, SampleInterval = 0.5 }));
        Refused("time t", () => Diagram.Compute(Model.Parse("par a=1\nx(t+1)=a*x+sin(t)"), new("a", 0, 1)));
        Refused("conserves y", () => Diagram.Compute(Model.Parse("par a=1\nx(t+1)=a*x+y\ny(t+1)=y"), new("a", 0, 1)));
    }
}
