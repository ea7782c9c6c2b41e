using Continuation.Reporting;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Simulation;

/// <summary>What an .ode file says about its runs: arret, a negative dt, and fold.</summary>
public class FileOptionTests
{
    // XPPAUT 6.11 stops where the formula is positive.
    [Theory]
    [InlineData("n=n+1;arret=(n>2)", 3)]
    [InlineData("arret=(n>2);n=n+1", 4)]
    [InlineData("arret=t-4.5", 5)]
    [InlineData("arret=off", 9.5)]
    [InlineData("arret=-1", 9.5)]
    [InlineData("arret=0.5", 1)]
    public void ArretIsEvaluatedAtEachEvent(string assignments, double end)
    {
        Model model = Lines($"par off=0 | z'=0 | x'=1 | n'=0 | global 1 x-1 {{x=0;{assignments}}} | @ total=9.5");
        Assert.All([model, model.Freeze("z")], each => Close(end, Trajectory.Simulate(each).Times[^1], 1e-9));
    }

    [Fact]
    public void ANegativeStepRunsBackwardWithTheTrueTimeInEveryFormula()
    {
        Model model = Lines("par a=0 | x'=-x | y'=t+a | n'=0 | init x=1 | aux s=t | "
            + "global -1 t-2 {n=t} | @ t0=3, total=2, dt=-0.01");
        var inputs = new Dictionary<string, string> { ["a"] = "t" };
        var run = Trajectory.Simulate(model, new() { SampleInterval = 0.5, Inputs = inputs });
        Assert.Equal([3, 2.5, 2, 1.5, 1], run.Times.AsSpan());
        Assert.Equal(run.Times.AsSpan(), run["s"].AsSpan());
        Close(Math.Exp(2), run["x"][^1], 1e-8);
        Close(1 - 9, run["y"][^1], 1e-8);
        Close(2, run["n"][^1], 1e-9);
        Assert.Contains("backward", Assert.Single(model.Warnings));
    }

    [Fact]
    public void ABackwardRunIsMeasuredAndDrawnInTheTrueTime()
    {
        var run = Trajectory.Simulate(Lines("x'=y | y'=-x | init y=1 | @ total=30, dt=-0.1"));
        Close(-1.5 * Math.PI, run.Spikes[0], 1e-7);
        Close(1 / Math.Tau, run.FiringRate.Value, 1e-7);
        using var folder = new ScratchFolder();
        TrajectoryFiles.DrawTrace(run, folder["trace.svg"]);
        Assert.Matches(">[-−]20<", File.ReadAllText(folder["trace.svg"]));
        Model exploding = Lines("x'=-x^2 | init x=1 | @ total=2, dt=-1");
        Assert.Matches(@"t = -(1|0\.99999)", Trajectory.Simulate(exploding).Failure);
    }

    [Theory]
    [InlineData("@ dt=-0.1, dt=0.1", 1)]
    [InlineData("@ dtmin=-0.1", 1)]
    [InlineData("@ dt=-0.1 | set s {dt=0.1}", 1)]
    [InlineData("set s {dt=-0.1}", -1)]
    public void TheLastStepDecides(string options, double end)
    {
        Model model = Lines($"x'=1 | @ total=1 | {options}");
        Assert.Equal(end, Trajectory.Simulate(model.SetNames.Count > 0 ? model.WithSet("s") : model).Times[^1]);
    }

    [Fact]
    public void AFoldedMapReadsTheFoldedValue()
    {
        Model map = Lines("x(t+1)=x+0.375 | y(t+1)=x*x | @ fold=x, tor_per=1, total=4");
        var run = Trajectory.Simulate(map);
        Assert.Equal([0, 0.375, 0.75, 0.125, 0.5], run["x"].AsSpan());
        Assert.Equal(0.125 * 0.125, run["y"][^1]);
        Assert.Contains("Only simulate takes 'x' modulo 1", Assert.Single(map.Warnings));
    }

    // Over whole periods x has the mean 1.
    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(-1, 0.5)]
    [InlineData(1, 6.5)]
    public void AFoldedFlowStaysWithinItsPeriod(int speed, double start)
    {
        Model model = Lines($"x'={speed} | y'=x | @ tor_per=2, fold=x, total=6").WithInitial("x", start);
        var run = Trajectory.Simulate(model);
        Assert.All(run["x"], x => Assert.InRange(x, -1e-8, 2));
        Close(0.5, run["x"][^1], 1e-7);
        Close(6, run["y"][^1], 1e-7);
    }

    [Fact]
    public void AFoldThatFitsTheEquationsLeavesTheAnalysisAlone()
    {
        Model model = Lines("par w=2 | x'=w-sin(x) | @ fold=x, tor_per=6.28318531, total=40");
        Assert.Empty(model.Warnings);
        Close(Math.Tau / Math.Sqrt(3), Trajectory.Simulate(model).Cycle.Period, 1e-6);
        Diagram diagram = Diagram.Compute(model, new ParameterRange("w", 0, 0.5));
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points),
            point => Close(point.Parameters[0], Math.Sin(point.State[0]), 0, 1e-8));
        Assert.Null(Trajectory.Simulate(Lines("x'=v | v'=-v-sin(x) | init x=1 | @ fold=x, total=500")).Failure);
    }
}
