using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

/// <summary>CellML states equalities, which may have their unknown anywhere.</summary>
public class EqualityTests
{
    private const string V = "(diff [bvar t] v)";

    // With m = 2 and F = 6, each says that v' = 3.
    [Theory]
    [InlineData($"(eq (times m {V}) F)")]
    [InlineData($"(eq F (times {V} m))")]
    [InlineData($"(eq (minus (times m {V}) F) 0)")]
    [InlineData($"(eq 0 (plus F (minus (times m {V}))))")]
    [InlineData($"(eq (divide {V} F) (divide 1 m))")]
    [InlineData($"(eq m (divide F {V}))")]
    [InlineData($"(eq {V} (minus F {V}))")]
    [InlineData($"(eq (times m (plus {V} 1)) (plus {V} 5))")]
    [InlineData($"(eq F [piecewise [piece (times m {V}) (lt t 9)] [otherwise {V}]])")]
    [InlineData($"(eq (times m {V}) g)(eq g F)")]
    [InlineData($"(eq g (times m {V}))(eq g (times m 3))")]
    [InlineData($"(eq g (times m {V}) F)")]
    [InlineData($"(eq g {V})(eq F (times m g))")]
    [InlineData($"(eq {V} g)(eq (plus g h) F)(eq (times m h) F)")]
    [InlineData($"(eq {V} g)(eq g (minus F g))")]
    public void AnEqualityIsSolvedForItsUnknown(string equations)
    {
        Model model =
            Model.Parse(CellMl(Component("c", "t x=0 v=0 m=2 F=6 g h", "(eq (diff [bvar t] x) v)", equations)));
        Assert.Empty(model.Warnings.Where(warning => !warning.Contains("not smooth")));
        Close(6, Final(model, "x", 2), 1e-9);
    }

    [Fact]
    public void ABalanceDefinesWhatHasNoValueAndFollowsTheTotal()
    {
        Model model = Model.Parse(
            CellMl(Component("c", "t x=0.25 y total=1", "(eq total (plus x y))(eq (diff [bvar t] x) y)")));
        Assert.Equal([0.75], AtStart(model));
        Assert.Equal([1.75], AtStart(model.WithParameter("total", 2)));
    }

    [Fact]
    public void UnitsOfTimeAreConvertedInASolvedEquation()
    {
        Model model = Model.Parse(CellMl(
            "<units name='ms'><unit units='second' prefix='milli'/></units>",
            Component("clock", "t:second"), Component("c", "t:ms v=0 m=2 F=6", $"(eq (times m {V}) F)"),
            Connection("clock", "c", "t")));
        Assert.Equal("s", model.TimeUnit);
        Close(3000, AtStart(model)[0]);
    }

    [Fact]
    public void AValueBesideADefiningEquationIsStillIgnored()
    {
        Model model = Model.Parse(CellMl(Component("c", "t v=0 m=2 F=1", $"(eq (times m {V}) F)(eq F (times m 3))")));
        Assert.Equal([3], AtStart(model));
        Assert.Contains("value of 'c.F' is ignored", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData($"(eq {V} g)(eq F (exp g))", 1.791759469228055)]
    [InlineData($"(eq {V} g)(eq (plus g h) F)(eq (minus g h) 0)", 3)]
    public void NonlinearAndCoupledEquationsAreSolved(string equations, double rate) =>
        Assert.Equal(rate, Final(Model.Parse(CellMl(Component("c", "t v=0 F=6 g h", equations))), "v", 1), 1e-8);

    [Theory]
    [InlineData($"(eq F (times {V} {V}))", "derivative of 'c.v', but it is not linear")]
    [InlineData($"(eq {V} g)(eq (minus g g) F)", "index above 1")]
    [InlineData($"(eq {V} 1)(eq (times 2 v) (times 2 F))", "index above 1")]
    public void OtherEqualitiesAreRefused(string equations, string cause) =>
        Assert.Contains(cause, Refusal(CellMl(Component("c", "t v=0 F=6 g h", equations))));

    [Fact]
    public void ADerivativeThatNothingDefinesHasAWarning() => Assert.Contains(
        Model.Parse(CellMl(Component("c", "t v=0 g", $"(eq g (times 2 {V}))"))).Warnings,
        warning => warning.Contains("No equation defines the derivative of 'c.v'"));

    [Fact]
    public void UnitsWithAnOffsetConnectOnlyIfTheyAreDefinedAlike()
    {
        static string Own(string component, string unit) =>
            component.Replace("</component>", $"<units name='deg'><unit units='kelvin' {unit}/></units></component>");
        static string Pair(string second) => CellMl(
            Own(Component("a", "F=37:deg"), "offset='-273.15'"),
            Own(Component("b", "t v=0 F:deg", $"(eq {V} F)"), second),
            Connection("a", "b", "F"));
        Assert.Equal([37], AtStart(Model.Parse(Pair("offset='-273.150' multiplier='1'"))));
        Assert.Contains("share a name", Refusal(Pair("offset='-100'")));
        Assert.Contains("share a name", Refusal(Pair("offset='-273.15' multiplier='0.5'")));
    }
}
