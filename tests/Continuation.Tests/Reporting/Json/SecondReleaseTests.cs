using System.Text.Json.Nodes;
using Continuation.Reporting;

namespace Continuation.Tests.Reporting.Json;

/// <summary>The fixture was written by the release of commit d479d7c and stands for users' files. It is never regenerated.</summary>
public class SecondReleaseTests
{
    private static readonly string Lorenz = Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagram-d479d7c.json");

    /// <summary>Every value of the file is there when it is saved again, whatever fields are added, and it can be shown.</summary>
    internal static void AssertOpensWhole(string path)
    {
        string text = File.ReadAllText(path);
        JsonNode saved = JsonNode.Parse(DiagramJsonTests.Text(DiagramFiles.Load(path)));
        Assert.Empty(Leaves(JsonNode.Parse(text), "").Except(Leaves(saved, "")));
        Assert.True(DiagramJsonTests.Conforms(text));
        Assert.True(DiagramJsonTests.Survives(text));
    }

    [Fact]
    public void ItsDiagramOpensWhole() => AssertOpensWhole(Lorenz);

    [Fact]
    public void ItsAttractorsAndOrbitsCanBeUsed()
    {
        Diagram diagram = DiagramFiles.Load(Lorenz);
        Assert.True(diagram.Complete);
        Assert.Equal((20, 23), (diagram.Attractors.Length, diagram.CheckedAt.Length));
        Assert.All(diagram.Attractors, attractor => Assert.Equal(AttractorKind.Chaotic, attractor.Kind));
        Assert.Equal([470.0 / 19, 470.0 / 19], diagram.SpecialPoints.Select(hopf => hopf.Parameters[0]), (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal([false, false], diagram.CyclesAt(24.5).Select(cycle => cycle.Stable));
    }

    private static IEnumerable<string> Leaves(JsonNode node, string path) => node switch
    {
        JsonObject members => members.SelectMany(member => Leaves(member.Value, $"{path}.{member.Key}")),
        JsonArray items => items.SelectMany((item, k) => Leaves(item, $"{path}[{k}]")),
        _ => [$"{path} = {node?.ToJsonString()}"],
    };
}
