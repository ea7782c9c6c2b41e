using Continuation.Reporting;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Cli;

public sealed class ConvertCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("brusselator.xml")]
    [InlineData("paced-membrane.cellml")]
    public void TheConvertedTextIsTheSameModel(string name)
    {
        File.WriteAllText(folder["model.ode"], Succeeds("convert", Fixture(name)));
        Assert.Equal(Succeeds("check", Fixture(name), "--json"), Succeeds("check", folder["model.ode"], "--json"));
    }

    [Fact]
    public void ASavedDiagramStandsAloneAndCitesItsSource()
    {
        File.Copy(Fixture("paced-membrane.cellml"), folder["cell"]);
        string summary = Succeeds(
            "diagram", folder["cell"], "--freeze", "stimulus", "--set", "stimulus=2", "--vary", "membrane.tau=1:2", "--no-plots", "--out", folder.Path);
        File.Delete(folder["cell"]);
        Assert.Contains("Source: A passive membrane", summary);
        Model saved = DiagramFiles.Load(folder.Path).Model;
        Close(2 - (0.5 / 4), AtStart(saved)[0]);
        Assert.Equal("mV", saved.UnitOf("V"));
        Assert.Contains("other values", CommandLine.Run(["convert", folder["diagram.json"]]).Error);
    }

    [Fact]
    public void ColumnsAndSweepsTellIdsApartByCase()
    {
        File.WriteAllText(folder["m.xml"], Sbml(Parameters("t=0 T=0 k=1 K=2"), Rate("t", "(minus (times k K) t)"), Rule("T", "(times 2 t)")));
        Succeeds("simulate", folder["m.xml"], "--time", "1", "--input", "k=2", "--input", "K=time", "--trace", "T", "--no-plots", "--out", folder.Path);
        Assert.Equal("time,t,T", File.ReadLines(folder["trajectory.csv"]).First());

        File.WriteAllText(folder["rows.csv"], "K,t\n3,1\n");
        Succeeds("sweep", folder["m.xml"], "--vary", "k=1:2", "--table", folder["rows.csv"], "--keep-diagrams", "--no-plots", "--out", folder["sweep"]);
        Diagram row = DiagramFiles.Load(Assert.Single(Directory.GetFiles(folder["sweep/rows"], "*.json", SearchOption.AllDirectories)));
        Assert.All(row.Branches[0].Points, point => Close(6 * point.Parameters[0], point.Outputs[0], 1e-9));
    }

    private static string Succeeds(params string[] words)
    {
        var (code, output, error) = CommandLine.Run(words);
        Assert.True(code == 0, error);
        return output;
    }
}
