namespace Continuation.Tests.Simulation;

public class SwitchTests
{
    private const double RootPi = 1.7724538509055160;

    // x' = I from rest, so that nothing but the formula itself can tell the integrator of the pulse. x(1000) is its area.
    public static TheoryData<string, double> Pulses => new()
    {
        { "1e4*heav(t-637)*heav(637.0001-t)", 1 },
        { "1e4*(heav(t-637)-heav(t-637.0001))", 1 },
        { "if((t>637)&(t<637.0001))then(1e4)else(0)", 1 },
        { "1e4*(abs(t-637)<0.00005)", 1 },
        { "1e4*heav((t-637)*(637.0001-t))", 1 },
        { "1e4*heav(mod(t,100)-37)*heav(37.0001-mod(t,100))", 10 },
        { "1e4*(mod(t+0.05,3.3)<0.0001)", 303 },
        { "1e4*((t-100*flr(t/100))<0.0001)", 10 },
        { "1e4*(mod(t,-100)<0.0001)", 10 },
        { "1e4*(sin(2*pi*t/100)>cos(pi*1e-6))", 10 },
        { "5e3*(1-sign(abs(t-637)-0.00005))", 1 },
        { "1e4*max(0,1-1e4*abs(t-637))", 1 },
        { "1e4*sqrt(max(0,1-(1e4*(t-637))^2))", Math.PI / 2 },
        { "1e4*exp(-(1e4*(t-637))^2)", RootPi },
        { "1e4*exp(-(1e4*(mod(t,100)-37))^2)", 10 * RootPi },
        { "1e4*exp(-(1e4*(t-637))^2)+t/1000", RootPi + 500 },
        { "5e3*(tanh(1e5*(t-637))-tanh(1e5*(t-637.0001)))", 1 },
        { "1e4/cosh(1e4*(t-637))^2", 2 },
        { "1e8*heav(t-637)*(t-637)*exp(-1e4*max(t-637,0))", 1 },
    };

    [Theory]
    [MemberData(nameof(Pulses))]
    public void APulseIsNeverSteppedOver(string formula, double area)
    {
        Trajectory written = Run($"x'={formula}", 1000);
        var driven = Trajectory.Simulate(Model.Parse("par I=0\nx'=I"), new() { Duration = 1000, Inputs = new Dictionary<string, string> { ["i"] = formula } });
        Assert.Equal(area, written["x"][^1], 1e-5 * area);
        Assert.Equal(area, driven["x"][^1], 1e-5 * area);
        Assert.Empty(written.Warnings);
    }

    [Theory]
    [InlineData("1e4*(abs(s-637)<0.00005)", 1)]
    [InlineData("1e4*exp(-(1e4*(s-637))^2)", RootPi)]
    public void AClockVariableTimesAPulseToo(string formula, double area) =>
        Assert.Equal(area, Run($"x'={formula}\ns'=1", 1000)["x"][^1], 1e-6);

    [Theory]
    [InlineData("1e3*heav(t-637)*heav(637.001-t)")]
    [InlineData("1e3*heav(t-637)*exp(-1e3*abs(t-637))")]
    public void AShortPulseReachesAStiffSystemAtRest(string formula) =>
        Assert.Equal(1, Run($"x'=y\ny'=1e6*({formula}-y)\ninit y=1e-9", 1000)["x"][^1], 1e-7);

    [Fact]
    public void ANarrowWindowOfStateIsNotMissed() =>
        Assert.Equal(2 * Math.Acos(0.99999), Run("z'=x>0.99999\nx'=y\ny'=-x\ninit y=1", 3)["z"][^1], 1e-6);

    // Under a constant force toward 0, a mass released at x = 1 has the period 4 sqrt(2).
    [Fact]
    public void ARelayKeepsFullAccuracy()
    {
        Trajectory run = Run("x'=y\ny'=-sign(x)\ninit x=1", 100);
        Assert.Equal(4 * Math.Sqrt(2), run.Cycle.Period, 1e-9);
        Assert.Empty(run.Warnings);
    }

    // After t = 1 the solution stays on x = 0, where Filippov's switch is on for a quarter of the time.
    [Fact]
    public void ASlidingSolutionIsFollowedWithAWarning()
    {
        Trajectory run = Run("x'=1-4*heav(x)\ny'=heav(x)\ninit x=-1", 5);
        Assert.Equal(0, run["x"][^1], 1e-3);
        Assert.Equal(1, run["y"][^1], 1e-3);
        Assert.Contains("From t = 1 the solution slides", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void TheChatterOfASlidingSolutionIsNoPeriod() => Assert.Null(Run("x'=-sign(x)\ninit x=1", 2).Cycle);

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    public void ASolutionThatSlidesFromTheStartStaysOnItsSwitch(double drift)
    {
        var settled = Settlement.Of(Model.Parse("par a=0\nx'=a-sign(x)\ny'=-y").WithParameter("a", drift));
        Assert.Equal(0, settled.Maximum[0], 1e-6);
    }

    [Theory]
    [InlineData("v==1", true)]
    [InlineData("flr(v)==1", false)]
    public void AnEqualityThatARunCanStepOverIsWarnedOf(string test, bool isWarned) =>
        Assert.Equal(isWarned, Run($"v'=2-v\nglobal 1 ({test})-0.5 {{v=0}}", 3).Warnings.Any(warning => warning.Contains("for equality")));

    [Fact]
    public void IntegrateAndFireResetsAtTheExactTimes()
    {
        Trajectory run = Run("v'=2-v\nglobal 1 v-1 {v=0}", 50);
        Assert.Equal(72, run.Spikes.Length);
        Assert.All(run.Spikes, (time, k) => Assert.Equal((k + 1) * Math.Log(2), time, 1e-7));
        Assert.Equal(Math.Log(2), run.Cycle.Period, 1e-9);
        Assert.Equal(2 - (1 / Math.Log(2)), run.Cycle.Mean[0], 1e-9);
        Assert.Equal(1, run["v"].Max(), 1e-12);
        Assert.All(run.Times.Zip(run.Times.Skip(1)), pair => Assert.True(pair.First < pair.Second));
    }

    [Fact]
    public void EventsSetParametersThatEquationsAndOutputsSee()
    {
        Trajectory run = Run("par k=1\nx'=k\naux slope=k\nglobal 1 x-1 {k=-2}\nglobal -1 x {k=1}", 2.25);
        Assert.Equal(0.75, run["x"][^1], 1e-12);
        Assert.Equal(-2, run["slope"].Min());
    }

    [Fact]
    public void EventsAtTheStartAtOneInstantAndInAChainAllFire()
    {
        const string Text = "a'=0\nn'=0\nglobal 0 t {n=100}\nglobal 1 t-1 {n=n+1}\nglobal 1 t-1 {n=n+1;a=1}\nglobal 1 a-0.5 {n=n+10}";
        Assert.Equal(112, Run(Text, 2)["n"][^1]);
    }

    [Fact]
    public void ABriefCrossingFiresItsEvent() =>
        Assert.Equal(2, Run("n'=0\nx'=y\ny'=-x\ninit y=1\nglobal 1 x-0.9999999 {n=n+1}", 10)["n"][^1]);

    // Dropped from 1/2 under unit gravity, the ball comes to rest at t = (1 + e) / (1 - e).
    [Theory]
    [InlineData("0.8", 9)]
    [InlineData("0.2", 1.5)]
    public void ABouncingBallStopsWhereItsBouncesPileUp(string restitution, double rest)
    {
        Trajectory run = Run($"y'=v\nv'=-1\ninit y=0.5\nglobal -1 y {{v=-{restitution}*v}}", 20);
        Assert.Contains("line 4 fires ever faster", run.Failure, StringComparison.Ordinal);
        Assert.Equal(rest, run.Times[^1], 1e-4);
    }

    [Fact]
    public void EventsThatSetEachOtherOffAreStopped() =>
        Assert.Contains("without end", Run("x'=1\nglobal 1 x-1 {x=-2}\nglobal -1 x+1 {x=2}", 2).Failure, StringComparison.Ordinal);

    [Fact]
    public void AnEventCanEndTheRun()
    {
        Trajectory run = Run("x'=x\ninit x=1\nglobal 1 x-2 {arret=1}", 5);
        Assert.Equal(Math.Log(2), run.Times[^1], 1e-9);
        Assert.False(run.Interrupted);
        Assert.Null(run.Failure);
    }

    private static Trajectory Run(string text, double duration) => Trajectory.Simulate(Model.Parse(text), new() { Duration = duration });
}
