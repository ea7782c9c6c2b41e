using System.Text;
using Continuation.Reporting;
using Continuation.Reporting.Explore;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Continuation.Tests.Reporting.Explore;

/// <summary>The requests that the page would not make, and its limits. tools/test-browser covers those that it does make.</summary>
public sealed class ExplorerTests
{
    // A Hopf point at p = c.
    private const string Hopf = "par p=0, c=0\nx'=x*(p-c-x^2-y^2)-y\ny'=y*(p-c-x^2-y^2)+x\ninit x=0.1\n";
    private const string Whole = """{"set":[],"vary":[{"name":"p","low":-1,"high":1}]}""";
    private const string Preview = """{"set":[],"vary":[{"name":"p","low":-1,"high":1}],"equilibriaOnly":true}""";

    private readonly Explorer explorer = new(() => Model.Parse(Hopf));

    [Theory]
    [InlineData("../model.ode", "{}", "no action")]
    [InlineData("diagram", "{\"set\":", "cannot be read")]
    [InlineData("diagram", "[]", "should be an object")]
    [InlineData("diagram", """{"set":[],"vary":[]}""", "one or two parameters")]
    [InlineData("diagram", """{"set":[{"name":"nothing","value":1}],"vary":[]}""", "nothing")]
    [InlineData("diagram", """{"set":[{"name":"c","value":1e300}],"vary":[]}""", "set[0].value")]
    [InlineData("diagram", """{"set":[],"vary":[{"name":"p","low":0,"high":1},{"name":"P","low":0,"high":1}]}""", "given twice")]
    [InlineData("point", """{"diagram":7}""", "no longer kept")]
    [InlineData("solution", """{"diagram":1,"at":[0,0]}""", "at should have 1")]
    [InlineData("solution", """{"diagram":1,"at":[0],"point":1000000}""", "no point of this diagram")]
    [InlineData("solution", """{"diagram":1,"at":[0],"shown":2,"other":0}""", "shown should be less than 2")]
    [InlineData("solution", """{"diagram":1,"at":[0],"shown":0,"other":1,"start":[1]}""", "start should have 2")]
    [InlineData("slice", """{"diagram":1,"at":[0],"shown":0,"along":1}""", "along should be less than 1")]
    [InlineData("save", """{"diagram":1,"kind":"../figure.png"}""", "should be png")]
    [InlineData("save", """{"diagram":1,"kind":"orbit","point":0}""", "no orbit")]
    [InlineData("save", """{"diagram":1,"kind":"json"}""", "Only the equilibria")]
    [InlineData("save", """{"diagram":1,"kind":"html"}""", "Only the equilibria")]
    [InlineData("solution", """{"diagram":1,"at":[7],"point":1,"value":7}""", "could not be computed")]
    public void ABadRequestIsRefusedWithItsCause(string action, string request, string cause)
    {
        explorer.Answer("diagram", Preview);
        Assert.Contains(cause, Assert.Throws<InputException>(() => explorer.Answer(action, request)).Message);
    }

    [Fact]
    public void APathInARequestIsNeitherReadNorWritten()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["other.ode"], "par other=1\nx'=other-x\n");
        string Naming(string name) => string.Concat(
            from field in "path file name out model".Split(' ') select $",\"{field}\":{JsonConvert.ToString(folder[name])}");

        JObject model = Json(explorer.Answer("model", $$"""{"reread":true{{Naming("other.ode")}}}"""));
        Assert.Equal(["p", "c"], model["parameters"].Select(parameter => (string)parameter["name"]));
        explorer.Answer("diagram", Whole);
        Assert.Contains("<svg", Text(explorer.Answer("save", $$"""{"diagram":1,"kind":"svg"{{Naming("figure.svg")}}}""")));
        Assert.Equal(["other.ode"], folder.Names);
    }

    [Fact]
    public void EachOpenPageKeepsTheDiagramThatItShows()
    {
        int Compute(string page, int onScreen) =>
            (int)Json(explorer.Answer("diagram", $$"""{"page":"{{page}}","diagram":{{onScreen}},{{Preview[1..]}}"""))["diagram"];
        bool IsKept(string page, int number) =>
            Record.Exception(() => explorer.Answer("point", $$"""{"page":"{{page}}","diagram":{{number}},"point":0}""")) is null;

        int quiet = Compute("quiet", 0), shown = Compute("busy", 0);
        int[] unseen = [.. Enumerable.Range(0, 20).Select(_ => Compute("busy", shown))];
        Assert.True(IsKept("quiet", quiet) && IsKept("busy", shown) && IsKept("busy", unseen[^1]));
        Assert.False(IsKept("busy", unseen[0]));

        // Only the quiet page goes on looking at the model's file, so the other has been closed.
        for (int k = 1; k < KeptDiagrams.MostPages; k++)
        {
            explorer.Answer("model", """{"page":"quiet"}""");
            Compute($"new {k}", 0);
        }
        Assert.True(IsKept("quiet", quiet));
        Assert.False(IsKept("busy", shown));
    }

    [Theory]
    [InlineData("par a=1, k=2\nx'=a-k*x\n", "a")]
    [InlineData("par I=0, k=2\nx'=I-k*x\n", "I")]
    [InlineData("par C=20, unused=1, off=0, I=3\nv'=(I+off-v)/C\n", "I")]
    [InlineData("par cell=1, k=2\nx'=cell*k-cell*x\n", "k")]
    [InlineData("par cyt=2, er=1, k=3\nc'=(cyt*k-er*(c-e)-cyt*c)/cyt\ne'=(er*(c-e)-e)/er\n", "k")]
    [InlineData("par tau=2\nx'=(1-x)/tau\n", "tau")]
    [InlineData("par r=3, c=0.1\nx(t+1)=r*(x*(1-x)+c)\n", "r")]
    public void TheFirstDiagramVariesWhatCanMoveAnEquilibrium(string text, string varied) =>
        Assert.Equal([varied], Json(new Explorer(() => Model.Parse(text)).Answer("model", "{}"))["varied"].Values<string>());

    // The equilibria are at x = 1, and at x = -50 where no population is.
    [Theory]
    [InlineData("x'=p*(1-x)*(x+50)/50\ny'=x-y\ninit x=0.5, y=0.5\n")]
    [InlineData("x'=p*(1-x)*(x+50)/50\ny'=x-y\nz'=y-z\ninit x=0.5, y=0.5\n")]
    public void AnUnphysicalEquilibriumDoesNotSetTheAxesOfAPhasePlane(string equations)
    {
        var population = new Explorer(() => Model.Parse("par p=1\n" + equations));
        population.Answer("diagram", """{"set":[],"vary":[{"name":"p","low":1,"high":2}]}""");
        JToken plane = Json(population.Answer("solution", """{"diagram":1,"at":[1],"shown":0,"other":1}"""))["plane"];
        Assert.InRange((double)plane["x"]["ends"][0], -1, 0.5);
        Assert.InRange((double)plane["x"]["ends"][1], 1, 3);
    }

    [Fact]
    public void CancelledWorkGivesNoAnswerAndKeepsNothing()
    {
        Assert.ThrowsAny<OperationCanceledException>(() => explorer.Answer("diagram", Whole, new CancellationToken(canceled: true)));
        Assert.Equal(1, (int)Json(explorer.Answer("diagram", Preview))["diagram"]);
    }

    [Fact]
    public void AnEndlessRunStopsAtTheTimeLimit()
    {
        var hurried = new Explorer(() => Model.Parse(Hopf), new() { TimeLimit = TimeSpan.FromSeconds(1) });

        // The limit holds for the diagram too, which on a busy machine may need more than one try.
        Assert.Contains(Enumerable.Range(0, 60), _ => Record.Exception(() => hurried.Answer("diagram", Preview)) is null);
        const string Endless = """{"diagram":1,"at":[1],"shown":0,"other":1,"duration":1e8,"kind":"course"}""";
        Assert.Contains("took too long", (string)Json(hurried.Answer("solution", Endless))["warning"]);
        Assert.Contains("stopped after 1 second", Assert.Throws<InputException>(() => hurried.Answer("save", Endless)).Message);
    }

    [Fact]
    public void AFoldCurveDoesNotSetTheLengthOfARun()
    {
        // The stable equilibria of this cusp relax at rates of about 1.
        var cusp = new Explorer(() => Model.Parse("par a=0, b=1\nx'=a+b*x-x^3\ny'=x-y\n"));
        cusp.Answer("diagram", """{"set":[],"vary":[{"name":"a","low":-1,"high":1},{"name":"b","low":-1,"high":2}]}""");
        Assert.InRange((double)Json(cusp.Answer("solution", """{"diagram":1,"at":[0.3,1],"shown":0,"other":0}"""))["duration"], 4, 40);
    }

    [Fact]
    public void AFileThatGoesMissingLeavesTheLastModel()
    {
        using var folder = new ScratchFolder();
        string path = folder["cell.ode"];
        File.WriteAllText(path, Hopf);
        var watching = new Explorer(() => Model.Load(path), new() { WatchedFile = path });
        File.Delete(path);
        Assert.Contains("cell.ode", (string)Json(watching.Answer("model", """{"known":1}"""))["error"]);
        Assert.Contains("HB1", Text(watching.Answer("diagram", Preview)));

        File.WriteAllText(path, "par a=3\nx'=a-x\n");
        JObject mended = Json(watching.Answer("model", """{"known":2}"""));
        Assert.Null((string)mended["error"]);
        Assert.Equal(["a"], mended["varied"].Values<string>());
    }

    [Fact]
    public void AModelWithoutParametersIsRefused() =>
        Assert.Contains("no parameter to vary", Assert.Throws<InputException>(() => new Explorer(() => Model.Parse("x'=1-x\n"))).Message);

    private static string Text(ExplorerReply reply) => Encoding.UTF8.GetString(reply.Content.Span);

    private static JObject Json(ExplorerReply reply) => JObject.Parse(Text(reply));
}
