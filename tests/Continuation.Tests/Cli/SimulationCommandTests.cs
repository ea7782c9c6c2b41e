using System.Globalization;
using Continuation.Cli.Reproduction;
using Continuation.Tests.Reporting;
using Newtonsoft.Json.Linq;

namespace Continuation.Tests.Cli;

public sealed class SimulationCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SimulateWritesTheTableUpToTheFilesTotalAndItsPictures()
    {
        string model = Write("par a=0\nx'=a\ny'=x\naux twice=2*x\n@ total=3");
        (int code, string output, _) = Run($"simulate '{model}' --input 'a=2*pulse(1,2)' --format svg --json --out out");
        string[] lines = File.ReadAllLines(folder["out/trajectory.csv"]);
        Assert.Equal((0, "t,x,y,twice"), (code, lines[0]));
        Assert.Equal([3, 2, 3, 4], lines[^1].Split(',').Select(cell => Math.Round(double.Parse(cell, CultureInfo.InvariantCulture), 9)));
        Assert.Equal(1, (double)JObject.Parse(output)["run"]["mean"]["x"], 1e-9);
        Assert.Equal(["projection.svg", "trace.svg", "trajectory.csv"], Directory.GetFiles(folder["out"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void ABlowUpGivesAMessageAndThePartComputed()
    {
        (int code, _, string error) = Run($"simulate '{Write("x'=x^2\ninit x=1")}' --time 2 --out out");
        Assert.Equal(3, code);
        Assert.Contains("error: The solution blows up at t = ", error);
        Assert.True(File.ReadAllLines(folder["out/trajectory.csv"]).Length > 100 && File.Exists(folder["out/trace.png"]));
    }

    [Fact]
    public void AnInterruptedRunWritesWhatItHas()
    {
        using var interruption = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        (int code, _, string error) = Run("simulate hodgkin-huxley --set I=20 --time 1e7 --dt 100 --no-plots --out out", interruption.Token);
        Assert.Equal(130, code);
        Assert.Contains("Interrupted at t = ", error);
        Assert.StartsWith("0,0,0.05,0.6,0.32", File.ReadAllLines(folder["out/trajectory.csv"])[1]);
    }

    [Fact]
    public void TheSlowPicturesOfALongRunGiveWayToAnInterruption()
    {
        string model = Write("x'=1\ny'=x");
        Run($"simulate '{model}' --time 1 --out out");
        using var interruption = new CancellationTokenSource();
        using var error = new CancelsAtFirstLine(interruption);
        string[] words = ["simulate", model, "--time", "250000", "--dt", "1", "--out", folder["out"]];
        Assert.Equal(130, Continuation.Cli.Program.Run(words, TextWriter.Null, error, interruption.Token));
        Assert.Contains("The trace is not drawn", error.ToString());
        Assert.Equal(["trajectory.csv"], Directory.GetFiles(folder["out"]).Select(Path.GetFileName));
        Assert.Equal(250_002, File.ReadLines(folder["out/trajectory.csv"]).Count());
    }

    [Fact]
    public void EquilibriaAreAJsonList()
    {
        JToken saddle = JArray.Parse(Run("equilibria fitzhugh-nagumo-slow --set gamma=8 --json").Output)[1];
        Assert.Equal("saddle", (string)saddle["type"]);
        Assert.Equal(0.3238778308, (double)saddle["state"]["v"], 1e-10);
        Assert.True((double)saddle["eigenvalues"][0]["re"] > 0);
    }

    [Fact]
    public void PhaseFreezesTheOtherVariables()
    {
        (int code, string output, _) = Run("phase hodgkin-huxley --x n --y v=-20:40 --init m=0.06 --time 5 --format pdf --out out");
        Assert.Equal(0, code);
        Assert.StartsWith("Frozen: m = 0.06, h = 0.6", output);
        Assert.True(File.Exists(folder["out/phase.pdf"]) && File.Exists(folder["out/phase-trace.pdf"]));
    }

    [Theory]
    [InlineData("simulate morris-lecar", "--time")]
    [InlineData("simulate morris-lecar --time 0", "must be positive")]
    [InlineData("simulate morris-lecar --time 5 --transient 5", "must be shorter")]
    [InlineData("simulate morris-lecar --time 5 --dt 1e-9", "Take them at least")]
    [InlineData("simulate morris-lecar --time 5 --input gCaa=t", "Did you mean 'gCa'")]
    [InlineData("simulate morris-lecar --time 5 --input I=t --input i=1", "given twice")]
    [InlineData("simulate morris-lecar --time 5 --input I=sin(", "column")]
    [InlineData("simulate morris-lecar --time 5 --trace V,ww", "Did you mean 'w'")]
    [InlineData("simulate morris-lecar --time 5 --axes V", "two or three")]
    [InlineData("threshold morris-lecar --kick V=0 --when V>0", "NAME=LOW:HIGH")]
    [InlineData("threshold morris-lecar --kick V=-60:0 --when V", "must be an inequality")]
    [InlineData("phase morris-lecar --x V --y v --out out", "must differ")]
    [InlineData("phase morris-lecar --start 1,2 --out out", "by name")]
    [InlineData("reproduce sodum", "Did you mean 'sodium'")]
    [InlineData("reproduce --check missing.csv", "no file")]
    public void BadInputGetsOneMessage(string line, string message)
    {
        (int code, _, string error) = Run(line);
        Assert.Equal(2, code);
        Assert.Contains(message, error);
    }

    [Fact]
    public void ReproduceWritesAPageAndNoticesDrift()
    {
        Assert.Equal(0, Run("reproduce morris-lecar --out out").Code);
        string page = File.ReadAllText(folder["out/morris-lecar.md"]), table = folder["out/morris-lecar.csv"];
        Assert.Contains("continuation plot morris-lecar/I --out morris-lecar/I.png", page);
        Assert.All(page.Split("<img src=\"").Skip(1), tag => Assert.True(File.Exists(folder["out/" + tag[..tag.IndexOf('"')]])));
        Assert.Equal(0, Run($"reproduce morris-lecar --check '{table}'").Code);

        File.WriteAllText(table, File.ReadAllText(table).Replace("93.8576", "93.8577").Replace("second fold", "last fold"));
        (int code, _, string error) = Run($"reproduce morris-lecar --check '{table}'");
        Assert.Equal(3, code);
        Assert.Contains("first Hopf point: computed 93.8576", error);
        Assert.Contains("second fold of cycles: the saved table has no such row", error);
        Assert.Contains("last fold of cycles', which is no longer computed", error);
    }

    [Fact]
    public void NoTwoRecipesWriteToOnePlaceAndNoTwoValuesShareAName()
    {
        Study[] studies = Study.All;
        Assert.Distinct(studies.SelectMany(study => study.Exhibits).SelectMany(exhibit => exhibit.Recipes).Distinct().Select(recipe => recipe.Output.ToUpperInvariant()));
        Assert.All(studies, study => Assert.Distinct(study.Values.Select(value => value.Name)));
    }

    private string Write(string model)
    {
        File.WriteAllText(folder["model.ode"], model);
        return folder["model.ode"];
    }

    private (int Code, string Output, string Error) Run(string line, CancellationToken cancellation = default) =>
        CommandLine.Run(new Recipe(line).Within(folder.Path), cancellation);

    private sealed class CancelsAtFirstLine(CancellationTokenSource stop) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string value)
        {
            stop.Cancel();
            base.WriteLine(value);
        }
    }
}
