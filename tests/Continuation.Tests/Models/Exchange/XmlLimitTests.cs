using System.Text;
using System.Text.RegularExpressions;
using Continuation.Models.Exchange;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models.Exchange;

public partial class XmlLimitTests
{
    private static readonly string Eventful = Sbml(
        List("FunctionDefinitions", $"<functionDefinition id='f'>{MathMl("[lambda [bvar u] (root [degree 3] u)]")}</functionDefinition>"),
        Cell(), Parameters("k=2 K=1 t=0"), Species("S", "initialConcentration='1'"), Initially("S", "(:f k)"), Rate("cell", "(sin @time)"),
        Rule("t", "[piecewise [piece (@rateOf S) (lt S 1)] [otherwise #pi]]"), Reaction("r", "S", "", "(times K S)"),
        $"<listOfEvents><event><trigger initialValue='false'>{MathMl("(lt S 0.5)")}</trigger>",
        $"<listOfEventAssignments><eventAssignment variable='K'>{MathMl("(plus K t)")}</eventAssignment></listOfEventAssignments></event></listOfEvents>");

    [Theory]
    [InlineData("<sbml>\n  <model>\n  </sbml>", "line 3, column 5: The XML is malformed")]
    [InlineData("\n\n<?xml version='1.0'?>\n<sbml level=3/>", "line 4, column 13: The XML is malformed")]
    [InlineData("<?xml version='1.0'?>\n", "line 2, column 1: The XML is malformed")]
    [InlineData("<sbml>&outside;</sbml>", "line 1, column 8: The XML is malformed")]
    [InlineData("<svg/>", "line 1, column 1: This XML is neither SBML nor CellML")]
    public void MalformedXmlGetsItsLineAndColumn(string text, string start) => Assert.StartsWith(start, Refusal(text));

    [Fact]
    public void NoDtdOrEntityIsOpened()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["value"], "1");
        string model = Sbml(Parameters("x=0"), Rate("x", "1")).Replace("<cn>1", "<cn>&e;");
        var address = new Uri(folder["value"]);
        foreach (string doctype in (string[])[$"[<!ENTITY e SYSTEM '{address}'>]", $"SYSTEM '{address}'", "[<!ENTITY e '1'>]"])
            Assert.StartsWith("line 2, column 1: A DTD", Refusal($"<?xml version='1.0'?>\n<!DOCTYPE sbml {doctype}>\n{model}"));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void AnyEncodingAndExtensionWillDo(string encoding)
    {
        using var folder = new ScratchFolder();
        string text = File.ReadAllText(Fixture("brusselator.xml")).Replace("UTF-8", encoding).ReplaceLineEndings("\r\n");
        File.WriteAllText(folder["model.ode"], text, Encoding.GetEncoding(encoding));
        Assert.Equal(Model.Load(Fixture("brusselator.xml")).Text, Model.Load(folder["model.ode"]).Text);
    }

    [Fact]
    public void WhatIsPastALimitIsRefused()
    {
        static string Repeated(int count, Func<int, string> part) => string.Concat(Enumerable.Range(1, count).Select(part));
        static string Tower(string body) => Sbml(Parameters("x=1"), Rate("x", "(:f60 x)"), List("FunctionDefinitions", Repeated(60, k =>
            $"<functionDefinition id='f{k}'>{MathMl($"[lambda [bvar u] {(k == 1 ? "u" : body.Replace("F", $":f{k - 1}"))}]")}</functionDefinition>")));
        Assert.Contains("limit of 500 levels", Refusal("<sbml>" + Repeated(100_000, _ => "<a>")));
        Assert.Contains("limit of 1000 attributes", Refusal($"<sbml {Repeated(100_000, k => $"a{k}='' ")}/>"));
        Assert.Contains("limit of 1000000 elements", Refusal($"<sbml>{Repeated(1_000_000, _ => "<a/>")}</sbml>"));
        Assert.Contains("limit of 1000000 terms", Refusal(Tower("(plus (F u) (F u))")));
        Assert.Contains("limit of 1000000 terms", Refusal(Tower("(F (times u u))")));
        Assert.Contains("in terms of itself", Refusal(Tower("(:f60 u)")));
        string units = Repeated(5000, k => $"<units name='u{k}'><unit units='u{k + 1}'/></units>");
        Assert.Contains("limit of 100 levels", Refusal(CellMl(units, Component("a", "x:u1"))));
    }

    [Fact]
    public void LongChainsOfRulesNeedNoDeepStack()
    {
        IEnumerable<int> links = Enumerable.Range(0, 5000);
        string[] parts =
            [Parameters(string.Join(' ', links.Select(k => $"p{k}=0")) + " p5000=0 x=0"), .. links.Select(k => Rule($"p{k}", $"(plus p{k + 1} 1)"))];
        Assert.Equal(5000, AtStart(Model.Parse(Sbml([.. parts, Rate("x", "p0")])))[0]);
    }

    // The mutations swap names, values and whole elements, so that most leave the XML well formed and reach the readers.
    [Theory]
    [InlineData("brusselator.xml")]
    [InlineData("paced-membrane.cellml")]
    [InlineData("")]
    public void ADamagedFileIsRefusedOrConvertsToItself(string fixture)
    {
        string[] odd = ["", "0", "-1", "1e999", "NaN", "INF", "t", "true", "a b", "9x", "_", "pi", "\\", "é"];
        string specimen = fixture == "" ? Eventful : File.ReadAllText(Fixture(fixture));
        int rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out int asked) ? asked : 700, read = 0;
        var random = new Random(1);
        for (int round = 0; round < rounds; round++)
        {
            string text = specimen;
            for (int left = 1 + (round % 3); left > 0 && Elements().IsMatch(text) && Values().IsMatch(text); left--)
            {
                MatchCollection places = (random.Next(8) switch { 0 => Anything(), < 4 => Elements(), _ => Values() }).Matches(text);
                Match place = places[random.Next(places.Count)];
                string other = random.Next(4) == 0 ? odd[random.Next(odd.Length)] : places[random.Next(places.Count)].Value;
                text = text.Remove(place.Index, place.Length).Insert(place.Index, random.Next(5) == 0 ? place.Value + other : other);
            }

            if (ReadOrRefuse(text) is not { } model)
                continue;
            read++;
            Assert.Equal(AtStart(model), AtStart(Model.Parse(model.Text)));
            Assert.DoesNotContain(model.Warnings, warning => warning.Contains("XPPAUT") || warning.Contains("expected"));
        }

        Assert.InRange(read, rounds / 20, rounds * 9 / 10);
    }

    private static Model ReadOrRefuse(string text)
    {
        try
        {
            return Model.Parse(text);
        }
        catch (InputException refusal)
        {
            Assert.True(!XmlFile.Recognises(text) || Regex.IsMatch(refusal.Message, @"^line \d+, column \d+: "), refusal.Message);
            return null;
        }
    }

    [GeneratedRegex(".")]
    private static partial Regex Anything();

    [GeneratedRegex(@"<\w+[^<>]*/>|<(\w+)[^<>]*>(?:(?!<\1\b).)*?</\1>", RegexOptions.Singleline)]
    private static partial Regex Elements();

    [GeneratedRegex(@"(?<==[""'])[\w.-]+(?=[""'])|(?<=>) ?[\w.-]+ ?(?=<)")]
    private static partial Regex Values();
}
