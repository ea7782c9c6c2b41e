using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public class CellMlTests
{
    private const string Decay = "(eq (diff [bvar t] x) (minus (times k x)))";

    private static readonly Model Membrane = Model.Load(Fixture("paced-membrane.cellml"));

    [Fact]
    public void ConnectionsConvertValuesAndTime()
    {
        Assert.Equal(["membrane.V", "filter.y"], Membrane.Variables.AsSpan());
        Close(-0.125, AtStart(Membrane)[0]);
        Close((0.0005 - 0.002) / 5, AtStart(Membrane)[1]);
        Assert.Equal(("ms", "mV", "V", "mV/ms"), (Membrane.TimeUnit, Membrane.UnitOf("V"), Membrane.UnitOf("y"), Membrane.UnitOf("stimulus")));
        Assert.Equal(("V", "A passive membrane. Some journal 12"), (Membrane.SymbolOf("membrane.V"), Membrane.Source));
        Assert.Contains("membrane.tau or filter.tau", Assert.Throws<InputException>(() => Membrane.FullName("tau")).Message);
    }

    [Fact]
    public void TheMessageNamesTheStimulusAndFreezingItGivesAParameter()
    {
        Assert.Contains("--freeze membrane.stimulus ", Assert.Throws<InputException>(Membrane.RequireAutonomous).Message);
        Model frozen = Membrane.WithParameter("membrane.tau", 8).WithInitial("V", 1).Freeze("y").Freeze("stimulus");
        Assert.Equal([-0.125], AtStart(frozen));
        Assert.Equal(["membrane.stimulus", "filter.y"], frozen.Frozen.AsSpan());
        Branch branch = Assert.Single(Diagram.Compute(frozen, new ParameterRange("stimulus", -1, 1)).Branches);
        Assert.All(branch.Points, point => Close(8 * point.Parameters[0], point.State[0], 1e-9, 1e-12));
    }

    [Fact]
    public void AStimulusThatIsKeptIsPeriodicForcing()
    {
        Diagram diagram = Diagram.Compute(Membrane.Freeze("y"), new ParameterRange("height", 1, 2));
        double peak = 4 * (1 - Math.Exp(-2.0 / 4)) / (1 - Math.Exp(-10.0 / 4));
        Assert.All(Assert.Single(diagram.Branches).Points, point => Close(peak * point.Parameters[0], point.Cycle.Maximum[0], 1e-5));
        Assert.Contains(diagram.Remarks, remark => remark.Contains("go on for ever"));
    }

    [Theory]
    [InlineData("<unit units='metre' prefix='centi' exponent='3' multiplier='2'/>", "litre", 0.014)]
    [InlineData("<unit units='ampere' prefix='kilo'/><unit units='ohm' prefix='micro'/>", "volt", 0.007)]
    [InlineData("<unit units='celsius'/>", "kelvin", 280.15)]
    public void UnitsAreComposed(string definition, string other, double seven) => Close(seven, AtStart(Model.Parse(CellMl(
        $"<units name='own'>{definition}</units>",
        Component("a", "k=7:own"),
        Component("b", $"t x=-1 k:{other}", Decay),
        Connection("a", "b", "k"))))[0]);

    [Fact]
    public void AnEquationDefinesWhicheverSideIsOpen()
    {
        Model model = Model.Parse(CellMl(
            Component("a", "t x=start y=0 start=4 c=3 k j", "(eq j k)", "(eq c j)", Decay, "(eq (times 2 (diff [bvar t] x)) (diff [bvar t] y))")));
        Assert.Equal([-12, -24], AtStart(model));
        Assert.Equal([-15, -30], AtStart(model.WithParameter("start", 5)));
    }

    [Fact]
    public void EachImportIsACopyWithWhatItEncapsulates()
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder["parts"]);
        File.WriteAllText(folder["parts/units.cellml"], CellMl("<units name='ms'><unit units='second' prefix='milli'/></units>"));
        File.WriteAllText(folder["parts/a channel.cellml"], CellMl(
            "<import xlink:href='units.cellml'><units name='tick' units_ref='ms'/></import>",
            Component("channel", "t:tick k"), Component("gate", "t:tick k x=1", Decay), Component("unused", "t z=1", "(eq (diff [bvar t] z) 1)"),
            "<encapsulation><component_ref component='channel'><component_ref component='gate'/></component_ref></encapsulation>",
            Connection("channel", "gate", "t k")));
        File.WriteAllText(folder["cell"], CellMl(
            "<import xlink:href='parts/a%20channel.cellml'><component name='one' component_ref='channel'/>"
                + "<component name='two' component_ref='channel'/></import>",
            Component("first", "t:second k=2"), Component("second", "t:second k=3"),
            Connection("first", "second", "t"), Connection("first", "one", "t k"), Connection("second", "two", "t k")));
        Model model = Model.Load(folder["cell"]);
        Directory.Delete(folder["parts"], recursive: true);
        Assert.Equal(["gate.x", "two.gate.x"], model.Variables.AsSpan());
        Assert.Equal("s", model.TimeUnit);
        Assert.Equal([-2000, -3000], AtStart(Model.Parse(model.Text)));
    }

    [Theory]
    [InlineData("self.cellml", "imports itself")]
    [InlineData("absent.cellml", "not beside the model")]
    [InlineData("notes.txt", "not a CellML file")]
    [InlineData("file://FOLDER/good.cellml", "no URL or absolute path")]
    [InlineData("FOLDER/good.cellml", "no URL or absolute path")]
    public void AnImportMustBeAnotherCellMlFileBesideTheModel(string link, string cause)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["notes.txt"], "private");
        File.WriteAllText(folder["good.cellml"], CellMl());
        File.WriteAllText(folder["self.cellml"], CellMl($"<import xlink:href='{link.Replace("FOLDER", folder.Path)}'/>"));
        Assert.Matches($"^self.cellml, line 2, .*{cause}", Assert.Throws<InputException>(() => Model.Load(folder["self.cellml"])).Message);
    }

    [Theory]
    [InlineData("t x=1 k", "(eq k 2)(eq k 3)", "'a.k' is already defined")]
    [InlineData("t x=1 k", "", "'a.k' is used, but has no value")]
    [InlineData("t x=1 k=1 s", "(eq (diff [bvar s] k) 1)", "Derivatives by two variables")]
    [InlineData("t x=1 k=1", "(eq (diff [bvar t [degree 2]] k) 1)", "Only first derivatives")]
    [InlineData("t x=1 k=1:secnod", "", "Unknown units 'secnod'")]
    public void WhatIsNoSystemOfOdesIsRefused(string variables, string equations, string cause) =>
        Assert.Matches($"^line 2, column .*{cause}", Refusal(CellMl(Component("a", variables, Decay, equations))));

    [Fact]
    public void ResetsAndUnitsThatDoNotConvertAreRefused()
    {
        Assert.Matches("^line 2, .*Resets", Refusal(CellMl("<component name='a'><reset/></component>")));
        Assert.Matches("^line 4, .*do not convert", Refusal(CellMl(Component("a", "k=1:volt"), Component("b", "k:ampere"), Connection("a", "b", "k"))));
    }
}
