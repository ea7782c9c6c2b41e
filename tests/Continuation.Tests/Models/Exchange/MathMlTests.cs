using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public class MathMlTests
{
    public static TheoryData<string, double> Formulas => new()
    {
        { "(plus)", 0 },
        { "(times)", 1 },
        { "(minus a (minus b a))", 1 },
        { "(minus (power a 2))", -4 },
        { "(power -2 a)", 4 },
        { "(power a (power b a))", 512 },
        { "(power (power a b) a)", 64 },
        { "(divide a (times b (divide a b)))", 1 },
        { "(times a (minus b) (plus a -1))", -6 },
        { "(plus 1 (lt a (plus b 4)))", 2 },
        { "(lt 1 a b)", 1 },
        { "(geq b a b)", 0 },
        { "(eq (not (gt a b)) #true)", 1 },
        { "(xor (lt a b) #true (neq a b))", 1 },
        { "(or (and) (or))", 1 },
        { "(implies (lt a b) #false)", 0 },
        { "(quotient -7 a)", -3 },
        { "(rem -7 b)", -1 },
        { "(ceiling (divide -7 a))", -3 },
        { "(max a -1 b)", 3 },
        { "(min a)", 2 },
        { "(factorial 5)", 120 },
        { "(factorial b)", 6 },
        { "(root [degree b] 8)", 2 },
        { "(root a)", Math.Sqrt(2) },
        { "(log 1000)", 3 },
        { "(log [logbase a] 32)", 5 },
        { "(ln (power #exponentiale a))", 2 },
        { "(sec (divide #pi b))", 2 },
        { "(arccot a)", Math.Atan(0.5) },
        { "(arcsec a)", Math.PI / 3 },
        { "(arccsc a)", Math.PI / 6 },
        { "(coth a)", 1 / Math.Tanh(2) },
        { "(arcsinh (minus a))", Math.Asinh(-2) },
        { "(arccosh b)", Math.Acosh(3) },
        { "(arccoth a)", Math.Atanh(0.5) },
        { "(arcsech (divide 1 b))", Math.Acosh(3) },
        { "(arccsch a)", Math.Asinh(0.5) },
        { "[piecewise [piece 1 (gt a b)] [piece 5 (lt a b)] [piece 6 #true] [otherwise 7]]", 5 },
        { "[semantics (plus a 1) #annotation]", 3 },
        { "(divide @avogadro 1e23)", 6.02214179 },
    };

    [Theory]
    [MemberData(nameof(Formulas))]
    public void AFormulaHasItsValueInARateAndAtTheStart(string formula, double value)
    {
        Model model = Model.Parse(Sbml(Parameters("a=2 b=3 x=0"), Rate("x", formula), Initially("x", formula)));
        Close(value, AtStart(model)[0]);
        Close(value, model.InitialValues[0]);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("<cn type='rational'> -1 <sep/> 8 </cn>", -0.125)]
    [InlineData("<cn type='e-notation'>1.1<sep/>-3</cn>", 0.0011)]
    [InlineData("<cn type='integer' base='16'>1F</cn>", 31)]
    [InlineData("<cn base='2'>-1.01</cn>", -1.25)]
    public void NumbersComeInEveryForm(string number, double value) =>
        Assert.Equal(value, AtStart(Model.Parse(Sbml(Parameters("x=0"), Rate("x", "7")).Replace("<cn>7</cn>", number)))[0]);

    [Theory]
    [InlineData("(divide 1 2 3)", "cannot take 3 operands")]
    [InlineData("(gcd 4 6)", "<gcd> is not supported")]
    [InlineData("(plus x y)", "Unknown id 'y'")]
    [InlineData("1,5", "Decimals are written with a point")]
    [InlineData("#plus", "first child of an <apply>")]
    [InlineData("[piecewise [piece 1]]", "a value and a condition")]
    public void AFaultyFormulaIsRefusedWithItsLine(string formula, string cause) =>
        Assert.Matches($"^line 3, column .*{cause}", Refusal(Sbml(Parameters("x=0"), Rate("x", formula))));

    [Fact]
    public void WhereNoPieceAppliesARunFails()
    {
        Model model = Model.Parse(Sbml(Parameters("x=0"), Rate("x", "[piecewise [piece 1 (lt @time 2)]]")));
        var run = Trajectory.Simulate(model, new() { Duration = 3 });
        Assert.NotNull(run.Failure);
        Close(2, run["x"][^1], 1e-9);
    }

    [Fact]
    public void FormulasMayBeDeeperThanBracketsInText()
    {
        string pieces = string.Concat(Enumerable.Range(0, 400).Select(k => $"[piece {k} (lt a {k + 1})]"));
        Assert.Equal(321, AtStart(Model.Parse(Sbml(Parameters("a=321.5 x=0"), Rate("x", $"[piecewise {pieces}]"))))[0]);
    }
}
