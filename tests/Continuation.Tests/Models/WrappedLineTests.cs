using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public class WrappedLineTests
{
    [Theory]
    [InlineData("x'=10 |    -2*3", 4)]
    [InlineData("dx/dt=10 | / 4 | *2", 5)]
    [InlineData("x'=2 | **3", 8)]
    [InlineData("x'=2 | *-3", -6)]
    [InlineData("x'=1+ | 2", 3)]
    [InlineData("x'= | 2", 2)]
    [InlineData("x'=3*(1 | +2 | )", 9)]
    [InlineData("x'=max(1, | 2)", 2)]
    [InlineData("par gNa=4, d1=2 | x'=1- | gNa* | d1", -7)]
    [InlineData("x'=if(1>=0)then(1) | else(2)", 1)]
    [InlineData("x'=(1<2)& | (2<=2)", 1)]
    [InlineData("q=1 | +2 | x'=q", 3)]
    [InlineData("!q = 1+ | 2 | x'=q", 3)]
    [InlineData("f(u)=u | *u | x'=f(3)", 9)]
    [InlineData("x'=1 # leak | # sodium | % potassium |  | +2 # pump", 3)]
    [InlineData("x'=1+\\ | 2 | +3", 6)]
    [InlineData("x'=1 | \u22122", -1)]
    [InlineData("x[2..3]'=1 | +[j]", 3)]
    [InlineData("%[2..3] | x[j]'=1 | +[j] | %", 3)]
    public void AWrappedFormulaIsJoinedWithAWarning(string text, double expected)
    {
        Model model = Lines(text);
        Assert.Equal(expected, AtStart(model)[0]);
        Assert.NotEmpty(model.Warnings);
        Assert.All(model.Warnings, warning => Assert.Contains("Joined this line to the formula on line", warning));
        Assert.Equal(expected, AtStart(Model.Parse(model.Text))[0]);
    }

    [Fact]
    public void AnOutputIsJoinedAndTheWarningNamesBothLines()
    {
        Model model = Lines("x'=0 | aux total=x | +5");
        Assert.Equal([5], new ModelEvaluator(model).Outputs([0]));
        Assert.StartsWith("line 3: Joined this line to the formula on line 2; XPPAUT would skip it", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData("x'=1 | ----------")]
    [InlineData("x'=1 | **** gates ****")]
    [InlineData("x'=1 | -- gates")]
    [InlineData("x'=1 | // gates")]
    [InlineData("x'=1 | /* gates */")]
    [InlineData("x'=1 | - see the paper")]
    [InlineData("x'=1 | par a=2 | +3")]
    [InlineData("x'=1 | done | +3")]
    [InlineData("par na+=1 | x'=na+ | y'=2")]
    [InlineData("par na+=1 | x'=na+ | d")]
    [InlineData("par na+=1 | x'=na+ | only x")]
    public void WhatContinuesNoFormulaIsLeftAlone(string text)
    {
        Model model = Lines(text);
        Assert.Equal(1, AtStart(model)[0]);
        Assert.DoesNotContain(model.Warnings, warning => warning.Contains("Joined"));
    }

    [Theory]
    [InlineData("x'=(1+x | y'=2", "line 1, column 4: This '(' is never closed.")]
    [InlineData("x'=x* | done", "line 1, column 6: Expected a number")]
    [InlineData("x'=x |   -2*(x-1", "line 2, column 6: This '(' is never closed.")]
    [InlineData("x'=x | -gain", "line 2, column 2: Unknown name 'gain'.")]
    public void AMistakeIsNamedOnItsOwnLine(string text, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Lines(text)).Message);

    [Theory]
    [InlineData("par a=1 | par x(0)=2 | x'=a-x", "'x(0)' is left out")]
    [InlineData("par a=1 (mV) | x'=a-x", "'(mV)' is left out")]
    public void AParameterWithABracketIsLeftOutAndSetsNothing(string text, string warning)
    {
        Model model = Lines(text);
        Assert.Equal(("a", 0), (Assert.Single(model.Parameters), model.InitialValues[0]));
        Assert.Contains(warning, Assert.Single(model.Warnings));
    }
}
