using System.Text.RegularExpressions;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public class NaturalScaleTests
{
    [Theory]
    [InlineData("hodgkin-huxley")]
    [InlineData("hodgkin-huxley-absolute")]
    [InlineData("hodgkin-huxley-vn")]
    [InlineData("morris-lecar")]
    [InlineData("morris-lecar-sodium")]
    public void VoltagesAreTensOfMillivoltsAndGatesFractions(string name)
    {
        double[] scales = Named(name).Field().NaturalScales();
        Assert.InRange(scales[0], 10, 100);
        Assert.All(scales[1..], gate => Assert.InRange(gate, 0.1, 1.5));
    }

    [Theory]
    [InlineData("hodgkin-huxley", 1e-9, 1e6)]
    [InlineData("morris-lecar-sodium", 1e9, 1e-9)]
    [InlineData("fitzhugh-nagumo", 1e-9, 1e9)]
    [InlineData("lorenz", 1e5, 1e-3)]
    [InlineData("co-oxidation", 1e-7, 1)]
    [InlineData("torus-oscillator", 1e9, 1e9)]
    [InlineData("brusselator-line", 1e-9, 1e2)]
    public void OtherUnitsRescaleTheAnswer(string name, double unit, double timeUnit)
    {
        Model model = Named(name);
        string x = model.Variables[0], p = model.Parameters[0];
        string restated = Regex.Replace(model.Text, @"^(\w+)(')?=(.*)$", equation =>
        {
            string side = Regex.Replace(equation.Groups[3].Value, $@"\b({x}|{p})\b", "($1/unit)"), left = equation.Groups[1].Value;
            return equation.Groups[2].Success ? $"{left}'={(left == x ? "unit*" : "")}({side})/tick" : $"{left}={side}";
        }, RegexOptions.Multiline);
        Model other = Model.Parse("par unit=1, tick=1\n" + restated).WithParameter("unit", unit).WithParameter("tick", timeUnit)
            .WithInitial(x, model.InitialValues[0] * unit).WithParameter(p, model.ParameterValues[0] * unit);

        double[] scales = model.Field().NaturalScales();
        Assert.All(other.Field().NaturalScales(), (scale, i) => Close(scales[i] * (i == 0 ? unit : 1), scale, 1e-5));
    }

    [Theory]
    [InlineData("x'=x*(1-x/5000)", 5000)]
    [InlineData("x'=-x | init x=3e-7", 3e-7)]
    [InlineData("x'=-x", 1)]
    [InlineData("par a=0 | x'=a-tanh(x/40)", 40)]
    public void ASingleScaleIsFound(string text, double expected) => Close(expected, Lines(text).Field().NaturalScales()[0], 1e-3);

    [Fact]
    public void ANegligibleTermHasLittleSay()
    {
        var field = Model.Load("hodgkin-huxley").Field(0);
        field.SetFree([1e-14]);
        Assert.All(field.NaturalScales(), (scale, i) => Assert.InRange(scale, i == 0 ? 5 : 0.03, i == 0 ? 100 : 1.5));
    }

    [Fact]
    public void AnArrheniusFactorIsNotTakenToBeOne()
    {
        double[] scales = Lines("r=7.2e10*exp(-8750/temp)*c | c'=1-c-r | temp'=350-temp+200*r+2*(300-temp) | init c=0.5, temp=350").Field().NaturalScales();
        Assert.InRange(scales[0], 0.1, 10);
        Assert.InRange(scales[1], 100, 1000);
    }

    [Fact]
    public void FastDiffusionDoesNotSetTheSizes() => Assert.All(
        Lines("u1'=1-u1^2+1e4*(u2-u1) | u2'=1-u2^2+1e4*(u1-u2)").Field().NaturalScales(), scale => Assert.InRange(scale, 0.5, 2));

    [Fact]
    public void ALargeNetworkIsBalanced()
    {
        double[] scales = Lines("mean=sum(0,299)of(shift(u1,i'))/300 | u[1..300]'=u[j]*(1-u[j]/50)-1000*w[j]+mean | w[1..300]'=u[j]/1000-w[j]").Field().NaturalScales();
        Assert.All(scales, (scale, i) => Close(i < 300 ? 50 : 0.05, scale, 0.9));
    }
}
