using Continuation.Simulation;

namespace Continuation.Tests.Simulation;

public class TrajectoryTests
{
    // The Hopf normal form about (3, 0): a circle of radius 2 with the period pi.
    private static readonly Model Circle = Model.Parse("u=x-3\nx'=u*(4-u^2-y^2)-2*y\ny'=y*(4-u^2-y^2)+2*u\naux r=sqrt(u^2+y^2)\ninit x=5\n@ total=20");

    // From SciPy at a tolerance of 1e-9 or tighter.
    [Theory]
    [InlineData("20", 7.778802)]
    [InlineData("20*sin(t)", -20.647552)]
    public void HodgkinHuxleyEndsWhereSciPyDoes(string current, double voltage) =>
        Assert.Equal(voltage, Driven("hodgkin-huxley", current, 150)["v"][^1], 2e-6);

    [Theory]
    [InlineData("0", 0, 0)]
    [InlineData("5*step(50)", 1, 1)]
    [InlineData("10*step(50)", 1, 1)]
    [InlineData("15*step(50)", 10, 20)]
    public void OnlyAStepPastTheFoldGivesATrain(string current, int least, int most)
    {
        Trajectory run = Driven("hodgkin-huxley-absolute", current, 250);
        Assert.InRange(run.Spikes.Length, least, most);
        Assert.Equal(least > 1, run.Cycle is not null);
    }

    [Fact]
    public void MeasuresMatchTheExactCycle()
    {
        var run = Trajectory.Simulate(Circle);
        Assert.Equal(20, run.Times[^1]);
        Assert.Equal(["x", "y", "r"], run.Names.ToArray());
        Assert.All(run["r"], radius => Assert.Equal(2, radius, 1e-8));
        Assert.Equal(6, run.Spikes.Length);
        Assert.All(run.Spikes, (time, k) => Assert.Equal((k + 1) * Math.PI, time, 1e-6));
        Assert.Equal(1 / Math.PI, run.FiringRate.Value, 1e-7);
        Assert.Equal(Math.PI, run.Cycle.Period, 1e-6);
        Assert.Equal((1, 5, 3), (Math.Round(run.Cycle.Minimum[0], 8), Math.Round(run.Cycle.Maximum[0], 8), Math.Round(run.Cycle.Mean[0], 6)));
    }

    [Fact]
    public void AConditionMarksSpikesWhereItComesToHold()
    {
        var run = Trajectory.Simulate(Circle, new() { SpikeCondition = "y>1", Transient = 1 });
        Assert.Equal(6, run.Spikes.Length);
        Assert.All(run.Spikes, (time, k) => Assert.Equal((Math.PI / 12) + ((k + 1) * Math.PI), time, 1e-8));
        Assert.Equal(1, run.Times[0]);
    }

    [Fact]
    public void EvenSamplesAreRoundAndEndAtTheEnd()
    {
        var run = Trajectory.Simulate(Circle, new() { Duration = 0.45, SampleInterval = 0.1 });
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.4, 0.45], run.Times.ToArray());
        Assert.All(run["y"], (y, k) => Assert.Equal(2 * Math.Sin(2 * run.Times[k]), y, 1e-8));
    }

    [Theory]
    [InlineData("x'=cos(t)+0.02*cos(t/2)", 4 * Math.PI)]
    [InlineData("x'=cos(t)+0.1*exp(-t/20)*cos(t/2)", 2 * Math.PI)]
    [InlineData("x'=cos(t)+cos(sqrt(2)*t)", null)]
    [InlineData("x'=y\ny'=-x-0.01*y\ninit x=1", null)]
    [InlineData("x'=cos(t)*heav(500-t)", null)]
    [InlineData("x'=1-x", null)]
    public void OnlyATruePeriodIsReported(string text, double? period) =>
        Assert.Equal(period ?? -1, Trajectory.Simulate(Model.Parse(text), new() { Duration = 600 }).Cycle?.Period ?? -1, 1e-5);

    // The solution is exp(200 (cos t - 1)), which falls to 1e-174 and returns to 1.
    [Fact]
    public void APopulationComesBackFromADeepTrough()
    {
        Model model = Model.Parse("x'=-200*s*x\ns'=c\nc'=-s\ninit x=1, c=1");
        Assert.Equal(1, Trajectory.Simulate(model, new() { Duration = Math.Tau })["x"][^1], 1e-4);
    }

    // The period is from SciPy's Radau at a tolerance of 1e-11.
    [Fact]
    public void AStiffOscillatorTakesFewSteps()
    {
        Model model = Model.Load("fitzhugh-nagumo").WithParameter("I", 1).WithParameter("eps", 1e-4);
        var run = Trajectory.Simulate(model, new() { Duration = 4 });
        Assert.Equal(0.583309581, run.Cycle.Period, 1e-7);

        // An explicit method would need a thousand times as many.
        Assert.InRange(Trajectory.Simulate(model.WithParameter("eps", 1e-7), new() { Duration = 4 }).Steps, 1, 3 * run.Steps);
    }

    [Theory]
    [InlineData("x'=x^2\ninit x=1", "blows up", 1)]
    [InlineData("x'=-1/x\ninit x=1", "cannot be continued", 0.5)]
    [InlineData("x'=ln(x)", "derivative of x is not finite", 0)]
    public void AFailureKeepsThePartComputed(string text, string message, double time)
    {
        var run = Trajectory.Simulate(Model.Parse(text), new() { Duration = 5 });
        Assert.Contains(message, run.Failure, StringComparison.Ordinal);
        Assert.Equal(time, run.Times[^1], 1e-8);
        Assert.All(run["x"], x => Assert.True(double.IsFinite(x)));
    }

    [Fact]
    public void AFullTableKeepsItsOutline()
    {
        var table = new SampleTable(3, [1, 2], 200);
        for (int row = 0; row < 100_000; row++)
        {
            table.Add([row, row % 20_000 == 777 ? 1 : 0, row % 20_000 == 800 ? -1 : 0]);
            Assert.True(table.Count <= 200);
        }
        Assert.Equal((5, -5), (table.Column(1).Sum(), table.Column(2).Sum()));
        Assert.InRange(table.Count - table.FirstIntact, 50, 200);
        Assert.Equal(100_000 - (table.Count - table.FirstIntact), table.Column(0)[table.FirstIntact]);
        Assert.Equal((0, 99_999), (table.Column(0)[0], table.Column(0)[^1]));
    }

    private static Trajectory Driven(string model, string current, double duration) =>
        Trajectory.Simulate(Model.Load(model), new() { Duration = duration, Inputs = new Dictionary<string, string> { ["I"] = current } });
}
