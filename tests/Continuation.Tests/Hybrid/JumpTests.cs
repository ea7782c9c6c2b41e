using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Hybrid;

/// <summary>Cycles across jumps of the rates. Expected values are in closed form.</summary>
public class JumpTests
{
    /// <summary>The speed on the circle is 1 above the axis and w below, and the radius obeys r' = r(1 - r²).</summary>
    [Fact]
    public void ACycleAcrossAJumpHasItsExactPeriodAndMultiplier()
    {
        Model model = Lines("par w=2 | s=if(y>0)then(1)else(w) | x'=x*(1-x^2-y^2)-s*y | y'=y*(1-x^2-y^2)+s*x | init x=0.5, y=0.1");
        Diagram diagram = Diagram.Compute(model, new ParameterRange("w", 2, 5));
        Assert.True(diagram.Complete);
        Assert.NotEmpty(ResetTests.Cycles(diagram));
        Assert.DoesNotContain(diagram.Warnings, warning => warning.Contains("kink"));
        Assert.All(ResetTests.Cycles(diagram), point =>
        {
            double period = Math.PI * (1 + (1 / point.Parameters[0]));
            Assert.Equal(period, point.Cycle.Period, 1e-8);
            Assert.Equal(-2 * period, Assert.Single(point.Cycle.Multipliers).LogModulus, 1e-5);
        });
    }

    /// <summary>The phase advances by the angle over the speed, so the response along the circle is 1 over the speed there.</summary>
    [Fact]
    public void ThePhaseResponseJumpsWithTheRates()
    {
        PhaseResponse response = PhaseResponse.Compute(Lines("s=if(y>0)then(1)else(2) | x'=x*(1-x^2-y^2)-s*y | y'=y*(1-x^2-y^2)+s*x | init x=0.5, y=0.1"));
        foreach (int k in Enumerable.Range(0, response.Times.Length).Where(k => Math.Abs(response.States[1][k]) > 1e-3))
        {
            var (x, y) = (response.States[0][k], response.States[1][k]);
            Assert.Equal(y > 0 ? 1 : 0.5, (x * response.Response[1][k]) - (y * response.Response[0][k]), 1e-6);
        }
    }

    /// <summary>During each pulse x relaxes toward 1, and between pulses toward 0. The gate y charges while x is above a half.</summary>
    [Fact]
    public void APacedGateIsExactAcrossTheEdgesOfItsPulses()
    {
        Model model = Lines("par P=4 | x'=(mod(t,P)<2)-x | y'=if(x>0.5)then(1-y)else(-3*y)");
        Diagram diagram = Diagram.Compute(model, new ParameterRange("P", 3.5, 6), new() { Search = false });
        Assert.All(Assert.Single(diagram.Branches).Points, point =>
        {
            double period = point.Parameters[0], top = (1 - Math.Exp(-2)) / (1 - Math.Exp(-period)), bottom = top * Math.Exp(2 - period);
            double above = 2 - Math.Log(2 * (1 - bottom)) + Math.Log(2 * top);
            Assert.Equal(top, point.Cycle.Maximum[0], 1e-6);
            Assert.Equal(-period, point.Cycle.Multipliers[0].LogModulus, 1e-6);
            Assert.Equal(-above - (3 * (period - above)), point.Cycle.Multipliers[1].LogModulus, 1e-5);
        });
    }

    [Fact]
    public void SlidingIsDeclared()
    {
        Diagram diagram = Diagram.Compute(Lines("par p=0.5 | x'=p-sign(x) | y'=x-y | init x=1"),
            new ParameterRange("p", -0.5, 0.5), new() { Effort = DiagramEffort.Quick });
        Assert.Contains(diagram.Diagnostics, diagnostic =>
            diagnostic is { Code: DiagnosticCode.NotSmooth, AffectsStable: true } && diagnostic.Message.Contains("slides"));
    }
}
