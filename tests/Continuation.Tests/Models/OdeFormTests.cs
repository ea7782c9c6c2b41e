using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public class OdeFormTests
{
    // The values are those of XPPAUT 6.11.
    [Theory]
    [InlineData("shift(a,1)", 7)]
    [InlineData("shift(d,1)", 5)]
    [InlineData("shift(b,-2)", 7)]
    [InlineData("shift(b,1)", 9)]
    [InlineData("shift(a,3)", 2)]
    public void AShiftCountsDerivedParameters(string formula, double expected)
    {
        Model model = Lines($"par a=1 | !d=7*a | number c=5 | par b=2 | !e=9 | x'={formula}");
        Assert.Equal([expected], AtStart(model));
        Assert.Equal([expected], AtStart(model.Freeze("d")));
    }

    [Theory]
    [InlineData("x(0)=0.1, y(0)=-2")]
    [InlineData("x(0)=0.1 y(0)=-2")]
    [InlineData("x(0) = 0.1; y(0) = -2;")]
    [InlineData("x(0)=1/10,y=-2")]
    [InlineData("init x(0)=0.1, y(0)=-2")]
    public void SeveralInitialValuesMayShareALine(string line) =>
        Assert.Equal([0.1, -2], Lines($"x'=0 | y'=0 | {line}").InitialValues.AsSpan());

    [Theory]
    [InlineData("init x=0,25, y=1", "'0,25' has a decimal comma")]
    [InlineData("x(0)=-1,5", "'-1,5' has a decimal comma")]
    [InlineData("par a=1,5e-3 b=2", "'1,5e-3' has a decimal comma")]
    [InlineData("q=0,5*x", "Decimals are written with a point")]
    [InlineData("q=exp(0,5*x)", "decimal point")]
    public void ADecimalCommaIsNamed(string line, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Lines($"x'=0 | y'=0 | {line}")).Message);

    [Theory]
    [InlineData("@ total=1,5, dt=0,01", "'1,5' has a decimal comma")]
    [InlineData("set s {x=0,5}", "'0,5' has a decimal comma")]
    [InlineData("@ fold=x, tor_per=6,28", "'6,28' is not a positive number")]
    public void ADecimalCommaInAnOptionOrASetIsOnlyAWarning(string line, string warning) =>
        Assert.Contains(warning, Assert.Single(Lines($"x'=0 | {line}").Warnings));
}
