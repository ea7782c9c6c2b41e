using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Equilibria;

public class SaturatedSwitchTests
{
    // Ratushny and others (2012). The switch at P = 40 is flat on both sides, where P rests at ks k0 / 0.1 and at ks / 0.1.
    private static Model Switch => Lines("par h=2 | a=0.0005*(1+(1000+P)/0.001-((1+(1000+P)/0.001)^2-4000*P/0.001^2)^0.5)"
        + " | b=5e-6*(1+2*a/1e-5-((1+2*a/1e-5)^2-4*a^2/1e-5^2)^0.5) | P'=10*(0.1+(b/40)^h)/(1+(b/40)^h)-0.1*P | init P=10");

    [Fact]
    public void BothStatesOfASteepSwitchAreFound()
    {
        var stable = Diagram.Compute(Switch, new("h", 3, 20)).Branches.SelectMany(branch => branch.Points)
            .Where(point => point.Stable && point.Parameters[0] == 20);
        Assert.Equal([10, 100], stable.Select(point => Math.Round(point.State[0], 3)).Order());
    }

    // However steep it is, P moves between 10 and 100.
    [Theory]
    [InlineData(6)]
    [InlineData(20)]
    public void TheSteepnessDoesNotSetTheNaturalSize(double h) =>
        Assert.InRange(Switch.WithParameter("h", h).Field().NaturalScales()[0], 10, 100);
}
