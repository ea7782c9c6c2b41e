using Continuation.Reporting;
using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Formulations;

public class ForcingTests
{
    private const string Duffing = "q'=v;v'=0.05*cos(p*t)-0.1*v-q+q^3;init q=0.1";

    [Fact]
    public void ALinearOscillatorHasItsResonanceCurve()
    {
        Branch response = Assert.Single(Quick.Vary("x'=v;v'=-x-0.2*v+cos(p*t)", 0.3, 2).Branches);
        Assert.All(response.Points, point =>
        {
            double w = point.Parameters[0], square = Math.Pow(1 - (w * w), 2) + (0.04 * w * w);
            Assert.Equal(1, point.Cycle.Maximum[0] * Math.Sqrt(square), 1e-5);
            Assert.Equal(Math.Tau / w, point.Cycle.Period, 1e-6);
            Assert.Equal(1, point.Cycle.ForcingPeriods);

            // The state is that at t = 0, and the multipliers are the free oscillator's over one period.
            Assert.Equal((1 - (w * w)) / square, point.State[0], 1e-4);
            Assert.Equal([-0.1, -0.1], point.Cycle.Multipliers.Select(multiplier => Math.Round(multiplier.LogModulus / point.Cycle.Period, 4)));
        });
    }

    [Fact]
    public void AnUnstableResponseIsFoundToo() => Assert.All(
        Assert.Single(Quick.Vary("x'=x+p*cos(t)", 0.5, 1).Branches).Points,
        point => Assert.Equal((false, 1.0), (point.Stable, Math.Round(point.Cycle.Maximum[0] * Math.Sqrt(2) / point.Parameters[0], 4))));

    [Fact]
    public void AForcedModelHasThePointsOfItsFormWithAClock()
    {
        Diagram clocked = Quick.Vary("q'=v;v'=0.05*c-0.1*v-q+q^3;c'=c*(1-c^2-s^2)-p*s;s'=s*(1-c^2-s^2)+p*c;init q=0.1,c=1", 0.5, 1.5);
        Assert.Equal(2, clocked.All(SNC).Length);
        Quick.Vary(Duffing, 0.5, 1.5).Has(1e-8, [.. clocked.All(SNC).Select(fold => (SNC, fold.Parameters[0]))]);
    }

    // A leak charges for the width w and discharges for the rest of the period 2, however the pulses are written.
    [Theory]
    [InlineData("heav(p-mod(t,2))")]
    [InlineData("if(mod(t-0.3,2)<p)then(1)else(0)")]
    [InlineData("heav(p-t+2*flr(t/2))")]
    [InlineData("heav(cos(pi*t)-cos(pi*p/2))")]
    public void PulsesAreResolvedWhateverTheirWidth(string pulses)
    {
        Diagram diagram = Quick.Vary($"x'=-x+{pulses}", 0.01, 1.9);
        Assert.Empty(diagram.Diagnostics);
        Assert.All(Assert.Single(diagram.Branches).Points, point =>
        {
            double width = point.Parameters[0], top = (1 - Math.Exp(-width)) / (1 - Math.Exp(-2));
            Assert.Equal(top, point.Cycle.Maximum[0], 1e-5);
            Assert.Equal(top * Math.Exp(width - 2), point.Cycle.Minimum[0], 1e-5);
            Assert.Equal(width / 2, point.Cycle.Mean[0], 1e-6);
            Assert.Equal(-2, Assert.Single(point.Cycle.Multipliers).LogModulus, 1e-4);
        });
    }

    [Fact]
    public void ACycleUnderPulsesIsComputedAgainInTheModelsOwnTime()
    {
        Orbit orbit = Assert.Single(Quick.Vary("x'=-x+heav(p-mod(t,2))", 0.1, 1).CyclesAt(0.5)).Cycle.Orbit;
        double top = (1 - Math.Exp(-0.5)) / (1 - Math.Exp(-2));
        Assert.All(orbit.Times.Zip(orbit.Values[0]), sample =>
            Assert.Equal(sample.First < 0.5 ? 1 - ((1 - top) * Math.Exp(0.5 - sample.First)) : top * Math.Exp(0.5 - sample.First), sample.Second, 1e-4));
    }

    [Fact]
    public void AdlersPhaseLocksWhileTheDetuningIsLessThanTheCoupling()
    {
        Diagram diagram = Quick.Vary("th'=1+p-0.5*sin(th-t)", -0.7, 0.7);
        diagram.Has(1e-8, (SNC, -0.5), (SNC, 0.5));
        Assert.All(Assert.Single(diagram.Branches).Points, point => Assert.Equal((1, 1), (point.Cycle.Rotations, point.Cycle.ForcingPeriods)));
        Assert.Contains("locked 1:1", Summary.Of(diagram).ToString());
    }

    [Fact]
    public void AdlersTongueIsAWedge()
    {
        var plane = Diagram.ComputePlane(Model.Parse("par d=0,k=0.3\nth'=1+d-k*sin(th-t)"), new("d", -0.6, 0.6), new("k", 0.1, 0.5));
        Assert.Equal([BranchKind.CycleFoldCurve, BranchKind.CycleFoldCurve], plane.Branches.Select(curve => curve.Kind));
        Assert.All(plane.Branches.SelectMany(curve => curve.Points), point => Assert.Equal(point.Parameters[1], Math.Abs(point.Parameters[0]), 1e-6));
    }

    [Fact]
    public void TermsWithACommonPeriodGetIt() =>
        Assert.All(Quick.Vary("x'=-x+p*sin(2*t)+cos(3*t)", 0.5, 1).Branches.SelectMany(branch => branch.Points), point => Assert.Equal(Math.Tau, point.Cycle.Period, 1e-6));

    [Theory]
    [InlineData("x'=-x+p*exp(t/5)*sin(t)", "exp(t/5)")]
    [InlineData("x'=-x+p*flr(t)", "not periodic")]
    [InlineData("x'=-x+p*t", "p*t")]
    [InlineData("x'=-x+sin(t)+sin(p*t)", "no common period")]
    public void ForcingThatIsNotPeriodicIsNamed(string equation, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Quick.Vary(equation, 1, 2)).Message);

    [Fact]
    public void AGivenPeriodIsUsedIfItHolds()
    {
        var model = Model.Parse("par p=1\nx'=-x+p*sin(t+sin(t))");
        Assert.Equal(Math.Tau, model.WithPeriod("2*pi").Vary("p", 1, 2).Branches[0].Points[0].Cycle.Period, 1e-6);
        Assert.Contains("does not repeat", Assert.Throws<InputException>(() => model.WithPeriod("3").Vary("p", 1, 2)).Message);
    }

    [Fact]
    public void AnInputIsSavedAndRestartedFrom()
    {
        Model model = Model.Parse("par p=1,F=0.05\nq'=v\nv'=F-0.1*v-q+q^3\ninit q=0.1").WithInput("F", "F*cos(p*t)");
        Diagram diagram = model.Vary("p", 0.5, 1.5), saved = diagram.Reopened();
        Assert.Equal(Quick.Json(diagram), Quick.Json(saved));
        Diagram again = saved.ComputeFrom("SNC1", [new("F", 0.02, 0.07)], new() { Search = false });
        Assert.Contains(again.All(SNC), fold => Math.Abs(fold.Parameters[0] - 0.05) < 1e-7);
    }

    [Fact]
    public void WithoutTheSearchAForcedModelStillHasItsFirstBranch() =>
        Assert.Equal(2, Diagram.Compute(Model.Parse("par p=0.7\n" + Duffing.Replace(';', '\n')), new("p", 0.5, 1.5), new() { Search = false }).All(SNC).Length);
}
