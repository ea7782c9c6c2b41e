namespace Continuation.Tests.Simulation;

public class ThresholdTests
{
    // From SciPy at a tolerance of 1e-9 or tighter.
    [Theory]
    [InlineData(8, 0.1814356)]
    [InlineData(2.54, 0.1883805)]
    public void FitzHughNagumoHasItsThresholdsToSevenDigits(double gamma, double expected)
    {
        Threshold found = Find(Model.Load("fitzhugh-nagumo-slow").WithParameter("gamma", gamma), new("v", 0, 0.45), "v>0.5");
        Assert.Equal(expected, found.Value, 5e-8);
        Assert.InRange(found.Error, 0, 1e-8);
        Assert.Empty(found.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-9)]
    public void AnUnstableEquilibriumIsTheThresholdHoweverSlowTheEscape(double rate) =>
        Assert.Equal(0.3, Find(Model.Parse("par k=1\nx'=k*x*(x-0.3)*(1-x)").WithParameter("k", rate), new("x", 0, 0.8), "x>0.9").Value, 1e-9);

    // While t < 1 the past is 0, so x' = y - x and y' = -2y give x its greatest value, y(0)/4, at t = ln 2.
    [Fact]
    public void AModelWithDelaysIsFollowedUntilItRests()
    {
        Threshold found = Find(Model.Parse("x'=y-x-0.1*delay(x,1)\ny'=-2*y\nx(0)=0"), new("y", 0, 10), "x>1");
        Assert.Equal(4, found.Value, 1e-7);
        Assert.Empty(found.Warnings);
    }

    // x = y(0) t exp(-t) only touches 1 at the threshold.
    [Fact]
    public void AGrazingResponseCounts() => Assert.Equal(Math.E, Find(Model.Parse("x'=y-x\ny'=-y"), new("y", 0, 10), "x>1").Value, 1e-8);

    [Fact]
    public void TheLeastOfSeveralThresholdsIsFound() =>
        Assert.Equal(Math.PI / 6, Find(Model.Parse("x'=sin(y)-x\ny'=0"), new("y", 0, 8), "x>0.5").Value, 1e-8);

    // The strength-duration law of a passive membrane.
    [Fact]
    public void AParameterCanScaleAPulse()
    {
        var options = new SimulationOptions { Inputs = new Dictionary<string, string> { ["I"] = "I*pulse(30,30.01)" } };
        Assert.Equal(1 / (1 - Math.Exp(-0.01)), Find(Model.Parse("par I=0\nv'=I-v"), new("I", 0, 500), "v>1", options).Value, 1e-6);
    }

    [Fact]
    public void ATimeLimitsTheWait() =>
        Assert.Equal(Math.Exp(-2), Find(Model.Parse("x'=x"), new("x", 0, 0.5), "x>1", new() { Duration = 2 }).Value, 1e-9);

    [Theory]
    [InlineData(0.4, 0.8, "already met")]
    [InlineData(0, 0.2, "not met")]
    public void ARangeWithoutTheThresholdIsRefused(double low, double high, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Find(Model.Parse("x'=x*(x-0.3)*(1-x)"), new("x", low, high), "x>0.9")).Message, StringComparison.Ordinal);

    private static Threshold Find(Model model, ParameterRange range, string condition, SimulationOptions options = null) =>
        Threshold.Find(model, range, condition, options);
}
