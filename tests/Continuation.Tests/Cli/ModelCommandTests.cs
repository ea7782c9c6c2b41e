using Newtonsoft.Json.Linq;
using static Continuation.Tests.Cli.CommandLine;

namespace Continuation.Tests.Cli;

public class ModelCommandTests
{
    [Fact]
    public void CheckReportsTheModelAsTheOptionsLeaveIt()
    {
        (int code, string output, string error) = Run("check fitzhugh-nagumo --set i=2 --set EPS=0.5 --init v=1 --init w=0.25 --freeze w --json");
        var json = JObject.Parse(output);
        Assert.Equal((0, ""), (code, error));
        Assert.Equal(["v"], json["variables"].Values<string>());
        Assert.Equal((0.25, 1, 3.5), ((double)json["parameters"]["w"], (double)json["initial"]["v"], (double)json["derivative"]["v"]));
        Assert.Empty(json["warnings"]);
    }

    [Fact]
    public void ASetComesBeforeSingleValues()
    {
        JToken parameters = JObject.Parse(Run("check morris-lecar --set phi=1 --use-set snic --json").Output)["parameters"];
        Assert.Equal((1, 12), ((double)parameters["phi"], (double)parameters["v3"]));
    }

    [Fact]
    public void AnUndefinedDerivativeIsNullAndWarnedOf()
    {
        (_, string output, string error) = Run("check fitzhugh-nagumo --set eps=0 --set I=1 --json");
        Assert.Equal(JTokenType.Null, JObject.Parse(output)["derivative"]["v"].Type);
        Assert.Contains("warning: The derivative of v is not finite", error);
    }

    [Fact]
    public void CheckShowsUnits() => Assert.Matches(@"gK +36 mS/cm²", Run("check hodgkin-huxley").Output);

    [Fact]
    public void ModelsListsEveryModelAndPrintsTextThatLoads()
    {
        string list = Run("models").Output;
        Assert.All(Model.BuiltInNames, name => Assert.Contains(name + " ", list));
        Assert.Equal<string>(["V", "w"], Model.Parse(Run("models Morris-Lecar").Output).Variables);
    }

    [Theory]
    [InlineData("check hodgkin-huxley --set gNs=1", "Did you mean 'gNa'?")]
    [InlineData("check hodgkin-huxley --set V=1", "is a variable")]
    [InlineData("check hodgkin-huxley --init gK=1", "is a parameter")]
    [InlineData("check hodgkin-huxley --set gK", "NAME=VALUE")]
    [InlineData("check hodgkin-huxley --set gK=1,5", "with a point")]
    [InlineData("check hodgkin-huxley --set gK=NaN", "not a finite number")]
    [InlineData("check hodgkin-huxley --use-set fast", "no set 'fast'")]
    [InlineData("check fitzhugh-nagumo --freeze v --freeze w", "without a variable")]
    [InlineData("check missing.ode", "no file or built-in model 'missing.ode'")]
    [InlineData("check --jsno hodgkin-huxley", "Did you mean '--json'?")]
    [InlineData("chekc", "Did you mean 'check'?")]
    [InlineData("check", "check needs MODEL.")]
    [InlineData("check morris-lecar --set gK=1 gL=2", "Each --set takes one NAME=VALUE")]
    [InlineData("check morris-lecar --format pdf", "it belongs to simulate, phase, prc, dissect, sensitivity, screen, scan.")]
    [InlineData("diagram morris-lecar --threads two", "--threads takes a whole number, not 'two'.")]
    [InlineData("diagram morris-lecar --out", "diagram needs --out DIR.")]
    [InlineData("diagram morris-lecar --out a --out b", "diagram takes --out once.")]
    [InlineData("diagram morris-lecar --out figure.pdf", "is the name of a picture")]
    [InlineData("simulate morris-lecar --format jpg", "--format takes marks, pdf, png, svg, not 'jpg'.")]
    [InlineData("threshold morris-lecar --when V>0", "threshold needs --kick NAME=LOW:HIGH.")]
    [InlineData("plot cell.ode", "is a model, not a saved diagram")]
    [InlineData("export morris-lecar", "is a model, not a saved diagram")]
    [InlineData("models hodgkin-huxly", "Did you mean 'hodgkin-huxley'?")]
    public void BadInputGivesOneMessageAndExitCodeTwo(string arguments, string message)
    {
        (int code, string output, string error) = Run(arguments);
        Assert.Equal((2, ""), (code, output));
        Assert.Contains(message, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
