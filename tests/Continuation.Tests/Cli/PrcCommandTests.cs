using System.Text.Json;
using Continuation.Tests.Reporting;
using Continuation.Tests.Responses;

namespace Continuation.Tests.Cli;

public sealed class PrcCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public PrcCommandTests()
    {
        File.WriteAllText(folder["circle.ode"], PhaseResponseTests.Sheared);
        File.WriteAllText(folder["nested.ode"], PhaseResponseTests.Nested);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ItWritesJsonTablesAndPicturesAndRemovesStaleOnes()
    {
        var (code, output, _) = Run($"prc '{folder["circle.ode"]}' --json --points 5 --coupling x=x_pre-x");
        Assert.Equal(0, code);
        using var json = JsonDocument.Parse(output);
        Assert.Equal(Math.PI, json.RootElement.GetProperty("period").GetDouble(), 1e-8);
        Assert.Equal(Math.PI / 4, json.RootElement.GetProperty("times")[1].GetDouble(), 1e-8);
        Assert.Equal(-0.5, json.RootElement.GetProperty("response").GetProperty("x")[1].GetDouble(), 1e-6);
        Assert.True(json.RootElement.GetProperty("interaction").GetProperty("lockedStates")[0].GetProperty("stable").GetBoolean());
        Assert.Equal("t,phase,x,y,Z_x,Z_y", File.ReadLines(folder["prc.csv"]).First());
        Assert.Equal("lead,phase,H,drift", File.ReadLines(folder["interaction.csv"]).First());
        Assert.Contains("interaction.png", folder.Names);

        Assert.Contains("(type II)", Run($"prc '{folder["circle.ode"]}'").Output);
        Assert.Equal(["circle.ode", "nested.ode", "prc.csv", "prc.png"], folder.Names);
    }

    [Fact]
    public void ACycleOfASavedDiagramIsChosenByValueAndNumber()
    {
        Assert.Equal(0, Run($"diagram '{folder["nested.ode"]}' --vary k=0.5:2 --no-plots").Code);
        Assert.Contains("2: stable, period 6.28319", Run($"prc '{folder["diagram.json"]}' --orbit 1.1").Error);
        Assert.Contains("a cycle of period 6.283185", Run($"prc '{folder["diagram.json"]}' --orbit 1.1 --cycle 2").Output);
    }

    [Theory]
    [InlineData("hodgkin-huxley", "--set I=VALUE")]
    [InlineData("morris-lecar --set I=100 --variable u", "no variable 'u'")]
    [InlineData("morris-lecar --set I=100 --points 1", "between 2 and")]
    [InlineData("morris-lecar --coupling V", "NAME=FORMULA")]
    [InlineData("morris-lecar --orbit 100", "saved diagram")]
    public void BadInputIsNamed(string line, string reason)
    {
        var (code, _, error) = Run($"prc {line}");
        Assert.Equal(2, code);
        Assert.Contains(reason, error);
    }

    private (int Code, string Output, string Error) Run(string line) => CommandLine.Run($"{line} --out '{folder.Path}'");
}
