using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public class SbmlTests
{
    private static readonly Model Brusselator = Model.Load(Fixture("brusselator.xml"));

    // E + S <-> C, with the enzyme's amount set by a parameter.
    private static readonly string Binding = Sbml(
        Cell(2), Parameters("Et=1 S=3"), Species("E", "initialConcentration='9'"), Species("C", "initialAmount='0'"), Initially("E", "Et"),
        Reaction("bind", "E", "C", "(times cell (minus (times E S) C))"));

    [Fact]
    public void ReactionsChangeConcentrations()
    {
        Assert.Equal(["X", "Y", "waste"], Brusselator.Variables.AsSpan());
        Assert.Equal([1.25, 1.5, 0], Brusselator.InitialValues.AsSpan());
        Assert.Equal([1.5 + (1.5625 * 1.5) - 2.5 - 1.25, 2.5 - (1.5625 * 1.5), 1.25], AtStart(Brusselator));
        Assert.Equal(["drop", "A", "B", "feed.k", "rate", "loss.k"], Brusselator.Parameters.AsSpan());
        Assert.Equal(["A", "B", "feed", "growth", "swap", "loss"], Brusselator.Outputs.AsSpan());
        Assert.Equal(4, Brusselator.ParameterIndex("swap.rate"));
        Assert.Contains("feed.k or loss.k", Assert.Throws<InputException>(() => Brusselator.WithParameter("k", 1)).Message);
    }

    [Fact]
    public void NamesUnitsAndTheCitationAreKept()
    {
        Assert.Equal(("min", "µM", "µl", "pmol/min"), (Brusselator.TimeUnit, Brusselator.UnitOf("x"), Brusselator.UnitOf("drop"), Brusselator.UnitOf("loss")));
        Assert.Equal(("Activator", "The Brusselator, in a 2 µl drop"), (Brusselator.SymbolOf("X"), Brusselator.Description));
        Assert.Equal("A title, with a comma. Some journal 12:34. doi:10.0/1", Brusselator.Source);
        Assert.Equal((0, double.PositiveInfinity), Brusselator.Domains["Y"]);
    }

    [Fact]
    public void ABoundarySpeciesIsVariedWhileWasteAccumulates()
    {
        Diagram diagram = Diagram.Compute(Brusselator, new ParameterRange("B", 1, 4));
        Close(1 + (1.5 * 1.5), Assert.Single(diagram.SpecialPoints).Parameters[0], 1e-9);
        Assert.True(diagram.Complete);
        Assert.StartsWith("waste only accumulates", Assert.Single(diagram.Remarks));
    }

    [Theory]
    [InlineData("Et")]
    [InlineData("total1")]
    public void ATotalIsVariedByItsOwnNameOrByTheParameterThatSetsIt(string name)
    {
        Branch branch = Assert.Single(Diagram.Compute(Model.Parse(Binding), new ParameterRange(name, 0.5, 4)).Branches);
        Assert.All(branch.Points, point => Close(0.75 * point.Parameters[0], point.State[1], 1e-8));
    }

    [Fact]
    public void InitialAssignmentsFollowParametersUntilAValueIsGiven()
    {
        Model model = Model.Parse(Binding).WithTotals().WithParameter("Et", 5);
        Assert.Equal((5, 5), (model.InitialValues[0], model.ParameterValues[model.ParameterIndex("total1")]));
        Assert.Equal(2, model.WithInitial("E", 2).WithParameter("Et", 7).InitialValues[0]);
    }

    [Fact]
    public void AConstantKeepsTheValueThatItsFormulaHadAtTheStart()
    {
        Model model = Model.Parse(Sbml(
            Parameters("a=2 x=0 y=0 k=0 z=0"), Initially("k", "(plus y @time)"), Rule("y", "(times 3 x)"), Initially("x", "(plus a 1)"),
            Rate("x", "1"), Rate("z", "k")));
        Close(18, Final(model, "z", 2), 1e-9);
        Close(30, Final(model.WithParameter("a", 4), "z", 2), 1e-9);
    }

    [Fact]
    public void AGrowingCompartmentDilutes()
    {
        Model model = Model.Parse(Sbml(
            Cell(2), Parameters("slope=0"), Species("S", "initialConcentration='3'"), Species("B", "initialAmount='8' boundaryCondition='true'"),
            Species("N", "initialConcentration='5' hasOnlySubstanceUnits='true'"), Rate("cell", "1"), Rule("slope", "(@rateOf S)"),
            Reaction("make", "B", "S N", "0.5")));
        Close(7.0 / 4, Final(model, "S", 2), 1e-9);
        Close(2, Final(model, "B", 2), 1e-9);
        Close(11, Final(model, "N", 2), 1e-9);
        Close((0.5 / 4) - (7.0 / 16), Final(model, "slope", 2), 1e-9);
    }

    [Fact]
    public void StoichiometriesFunctionsAndConversionFactorsApply()
    {
        string text = Sbml(
            List("FunctionDefinitions", $"<functionDefinition id='f'>{MathMl("[lambda [bvar c] [bvar C] (minus c C)]")}</functionDefinition>"),
            Cell(4), Parameters("c=3 d=5"), Species("P", "initialAmount='0'"), Species("Q", "initialAmount='0' conversionFactor='d'"),
            Reaction("r", "", "P Q Q", "(:f d c)"), Rule("n", "(plus @time 7)"));
        Model model = Model.Parse(text.Replace("<model>", "<model conversionFactor='c'>").Replace("species='P'", "species='P' id='n'"));
        Assert.Equal([3 * 7 * 2 / 4.0, 5 * 2 * 2 / 4.0], AtStart(model));
    }

    [Fact]
    public void AFunctionThatStandsInForRateOfIsThat()
    {
        string mark = "<annotation><symbols xmlns='http://sbml.org/annotations/symbols' definition='http://en.wikipedia.org/wiki/Derivative'/></annotation>";
        string function = $"<functionDefinition id='slope'>{mark}{MathMl("[lambda [bvar u] #notanumber]")}</functionDefinition>";
        Assert.Equal([3, 3], AtStart(Model.Parse(Sbml(List("FunctionDefinitions", function), Parameters("x=0 y=0"), Rate("x", "3"), Rate("y", "(:slope x)")))));
    }

    [Fact]
    public void LevelOneHasItsOwnSpellingAndPrecedence()
    {
        Model model = Model.Parse("""
            <sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="1"><model>
            <listOfCompartments><compartment name="c" volume="2"/></listOfCompartments>
            <listOfSpecies><specie name="S" compartment="c" initialAmount="6"/></listOfSpecies>
            <listOfParameters><parameter name="p" value="0"/></listOfParameters>
            <listOfRules><parameterRule name="p" type="rate" formula="-S^2 + 2^3^2 + log(exp(1)) + log10(100) + sqr(pow(2, 2))"/></listOfRules>
            <listOfReactions><reaction name="r">
            <listOfReactants><specieReference specie="S" stoichiometry="3" denominator="2"/></listOfReactants><kineticLaw formula="4*S"/>
            </reaction></listOfReactions></model></sbml>
            """);
        Close(-9, AtStart(model)[0]);
        Close(9 + 64 + 1 + 2 + 16, AtStart(model)[1]);
    }

    [Fact]
    public void IdsThatDifferByCaseOrAreReservedStayDistinct()
    {
        Model model = Model.Parse(Sbml(Parameters("k=2 K=3 t=5 T=7 pi=11 Ab=1 aB=1 exp=0"), Rate("K", "(plus k t @time)"), Rate("exp", "(times K T pi #pi)")));
        Assert.Equal(["k", "t", "T", "pi", "Ab", "aB"], model.Parameters.AsSpan());
        Assert.Equal([8, 231 * Math.PI], new ModelEvaluator(model).Rates([3, 0], time: 1));
        Assert.Equal(13, AtStart(model.WithParameter("t", 11))[0]);
        Assert.Equal(10, AtStart(model.Freeze("time").WithParameter("time", 3))[0]);
        Assert.Equal(3 + 7 + 4 + 5 + 8, new ModelEvaluator(model.WithInput("k", "K+T+time/2")).Rates([3, 0], time: 8)[0]);
        Assert.Contains("is a parameter", Assert.Throws<InputException>(() => model.WithInitial("k", 1)).Message);
        Assert.Contains("Ab or aB", Assert.Throws<InputException>(() => model.WithParameter("ab", 1)).Message);
    }

    [Theory]
    [InlineData("<listOfReaction/>", "Did you mean 'listOfReactions'")]
    [InlineData("<listOfParameters><parameter id='x'/></listOfParameters>", "already declared on line 2")]
    [InlineData("<c:listOfSubmodels xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1'/>", "package 'comp'")]
    public void WhatCannotBeRunIsRefusedByName(string part, string cause) =>
        Assert.Matches($"^line 3, column .*{cause}", Refusal(Sbml(Parameters("x=1"), part)));

    [Fact]
    public void VaryingDelaysLoopsAndRequiredPackagesAreRefused()
    {
        Assert.Matches("^line 3: Delays that depend", Refusal(Sbml(Parameters("x=1"), Rate("x", "(@delay x x)"))));
        Assert.Matches("^line 3, .*through 'y'", Refusal(Sbml(Parameters("x=1 y=1"), Rule("x", "y"), Rule("y", "(cos x)"))));
        Assert.Contains("'k' is used, but has no value", Refusal(Sbml(Parameters("x=1"), List("Parameters", "<parameter id='k'/>"), Rate("x", "k"))));
        string package = " xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1' q:required='true' level=";
        string used = Sbml(List("Parameters", "<q:qualitativeSpecies/>")).Replace(" level=", package);
        Assert.Matches("^line 2, .*required package 'qual'", Refusal(used));
    }

    [Theory]
    [InlineData("<listOfConstraints><constraint/></listOfConstraints>", "not checked")]
    [InlineData("<listOfReactions><reaction id='r'/></listOfReactions>", "no kinetic law")]
    [InlineData("<listOfParameters><parameter id='k' valeu='1'/></listOfParameters>", "Did you mean 'value'")]
    [InlineData("<listOfSpecies><species id='S' compartment='cell'/></listOfSpecies>", "0 is taken")]
    public void WhatIsPassedOverIsWarnedOfAlsoInTheConvertedText(string part, string cause)
    {
        Model model = Model.Parse(Sbml(part, Cell(), Parameters("x=1"), Rate("x", "1")));
        Assert.Matches($"^line 2: .*{cause}", Assert.Single(model.Warnings));
        Assert.Equal(model.Warnings.AsSpan(), Model.Parse(model.Text).Warnings.AsSpan());
    }
}
