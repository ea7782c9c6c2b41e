using static System.FormattableString;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Expressions;

public class WholeResultTests
{
    [Theory]
    [InlineData("(floor (log a))", 100, 2)]
    [InlineData("(floor (log a))", 1e15, 15)]
    [InlineData("(floor (log a))", 99999999999999, 13)]
    [InlineData("(ceiling (log a))", 1e-3, -3)]
    [InlineData("(floor (log [logbase 3] a))", 243, 5)]
    [InlineData("(ceiling (log [logbase 5] a))", 125, 3)]
    [InlineData("(ceiling (log [logbase 2] a))", 536870912, 29)]
    [InlineData("(floor (log [logbase a] 1000))", 10, 3)]
    [InlineData("(floor (root [degree 3] a))", 1000, 10)]
    [InlineData("(floor (root [degree a] 64))", 3, 4)]
    [InlineData("(root [degree 3] a)", -64, -4)]
    [InlineData("(factorial a)", 0, 1)]
    [InlineData("(floor (factorial a))", 3, 6)]
    [InlineData("(factorial a)", 20, 2432902008176640000)]
    [InlineData("(quotient a 49)", -49, -1)]
    [InlineData("(rem a 49)", 98, 0)]
    [InlineData("(floor (divide a 49))", 49, 1)]
    [InlineData("(ceiling (divide a 49))", -49, -1)]
    [InlineData("(ceiling (divide a 75))", 525, 7)]
    [InlineData("(geq (divide a 49) 1)", 49, 1)]
    public void AWholeResultIsExactForAParameterAVariableAndAnInitialValue(string formula, double a, double expected)
    {
        string values = Parameters(Invariant($"x=0 a={a}"));
        Model ofParameter = Model.Parse(Sbml(values, Rate("x", formula)));
        Model ofVariable = Model.Parse(Sbml(values, Rate("x", formula), Rate("a", "0")));
        Model atStart = Model.Parse(Sbml(values, Rate("x", "0"), Initially("x", formula)));
        Assert.Equal(expected, AtStart(ofParameter)[0]);
        Assert.Equal(expected, AtStart(Model.Parse(ofVariable.Text))[0]);
        Close(expected, Final(ofVariable, "x", 1), 1e-12);
        Assert.Equal(expected, atStart.InitialValues[0]);
    }

    [Theory]
    [InlineData("flr(log10(x))", 1000, 3)]
    [InlineData("log10(x)>=2", 100, 1)]
    [InlineData("flr(lgamma(x))", 1, 0)]
    [InlineData("flr(lgamma(x))", 2, 0)]
    [InlineData("heav(x/49-1)", 49, 1)]
    [InlineData("mod(x/49,1)", 49, 0)]
    public void SoItIsInOdeText(string formula, double x, double expected) =>
        Assert.Equal(expected, Values(Lines($"x'={formula}").Field(), x)[0]);

    // From the series x at 0, and ln 2x at infinity.
    [Theory]
    [InlineData("arcsinh", -1e8, -19.113827924512311, 1e-8)]
    [InlineData("arcsinh", 1e-20, 1e-20, 1)]
    [InlineData("arcsinh", 1e200, 461.21016577936908, 1e-200)]
    [InlineData("arccosh", 1e200, 461.21016577936908, 1e-200)]
    [InlineData("arctanh", 1e-20, 1e-20, 1)]
    [InlineData("arccoth", 1e20, 1e-20, -1e-40)]
    [InlineData("arccsch", -1e-8, -19.113827924512311, -1e8)]
    public void InverseHyperbolicFunctionsKeepTheirDigits(string name, double x, double value, double slope)
    {
        double[] series = Series(OfX($"({name} x)"), x);
        Close(value, series[0]);
        Close(slope, series[1], 1e-12);
    }

    [Theory]
    [InlineData("(log x)", "ln(x)/ln(10)")]
    [InlineData("(log [logbase (plus x 1)] x)", "ln(x)/ln(x+1)")]
    [InlineData("(root [degree 3] x)", "x^(1/3)")]
    [InlineData("(root [degree x] x)", "x^(1/x)")]
    [InlineData("(factorial x)", "exp(lgamma(x+1))")]
    [InlineData("(arcsinh x)", "ln(x+sqrt(x^2+1))")]
    [InlineData("(arccosh x)", "ln(x+sqrt(x^2-1))")]
    [InlineData("(arccoth x)", "ln((x+1)/(x-1))/2")]
    public void DerivativesAreThoseOfTheUsualFormula(string formula, string usual)
    {
        double[] expected = Series(Lines($"x'={usual}"), 1.7);
        Assert.All(expected.Zip(Series(OfX(formula), 1.7)), pair => Close(pair.First, pair.Second, 1e-11));
        Assert.All(expected.Zip(InBatch(OfX(formula), 1.7)), pair => Close(pair.First, pair.Second, 1e-11));
    }

    [Fact]
    public void ACommonLogarithmOfAnExponentialStillDoesNotOverflow() =>
        Close(1000 / Math.Log(10), Values(Lines("x'=log10(1+exp(x))").Field(), 1000)[0]);

    [Fact]
    public void ConvertedTextDefinesTheFunctionAndAnEditedDefinitionCounts()
    {
        string sbml = Sbml(Parameters("x=3 factorial=2"), Rate("x", "(times factorial (factorial x))"));
        string text = Model.Parse(sbml).Text;
        Assert.Contains("factorial(n)=exp(lgamma(n+1))\n#: exact factorial\n", text);
        Assert.Equal([12], AtStart(Model.Parse(text)));
        Model edited = Model.Parse(text.Replace("exp(lgamma(n+1))", "n"));
        Assert.Equal([6], AtStart(edited));
        Assert.Contains("is not made exact", Assert.Single(edited.Warnings));
    }

    private static Model OfX(string formula) => Model.Parse(Sbml(Parameters("x=2"), Rate("x", formula)));
}
