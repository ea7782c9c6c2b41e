using System.Text.Json.Nodes;
using Continuation.Reporting;
using Continuation.Reporting.Json;

namespace Continuation.Tests.Reporting.Json;

/// <summary>Files without the fields that came after release 0.1.0.</summary>
public class FirstReleaseTests
{
    [Fact]
    public void AFileWithoutDoubtsIsCompleteAndFollowsTheSchema()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagram-version-1.json");
        Assert.Empty(DiagramFiles.Load(path).Diagnostics);
        Assert.True(DiagramJsonTests.Conforms(File.ReadAllText(path)));
    }

    [Fact]
    public void WarningsAndShortEndsBecomeDiagnostics()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch rest = diagram.Branches[0] with { Start = new(EndReason.Limit, "Spent."), End = new(EndReason.Failed, "Stuck."), Warnings = ["Odd."] };
        diagram = Reopened(diagram with { Branches = [rest], Warnings = ["Left out."], Interrupted = true });
        Assert.False(diagram.Complete);
        Assert.Equal(DiagnosticCode.Interrupted, diagram.Diagnostics[0].Code);
        Assert.Equal(
            ["Other Left out.  ", "Other Spent. 1 -2", "NoConvergence Stuck. 1 3", "Other Odd. 1 "],
            diagram.Diagnostics.Skip(1).Select(found => $"{found.Code} {found.Message} {found.Branch} {string.Concat(found.Parameters)}"));
    }

    [Fact]
    public void EachDoublingDoublesTheSpikes()
    {
        Diagram diagram = Reopened(ExactDiagrams.Cascade(2, 3, 3.5));
        Assert.Equal([1, 2, 4], diagram.SpecialPoints.Select(special => special.Point.Cycle.Spikes));
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points), point => Assert.Equal(1, point.Cycle.FiringRate));
    }

    [Fact]
    public void AStretchOfCyclesThatNeverAttractIsNeutral()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Assert.Empty(new DiagramFacts(Reopened(diagram)).DoubtfulRanges);
        Branch cycles = diagram.Branches[1];
        cycles = cycles with { Points = [.. cycles.Points.Select(point => point with { Cycle = point.Cycle with { Multipliers = [new(-1e-12, 0)] } })] };
        var facts = new DiagramFacts(Reopened(diagram with { Branches = [cycles] }));
        Assert.Empty(facts.StableRanges);
        Assert.Equal(Stability.Neutral, Assert.Single(facts.DoubtfulRanges).Stability);
    }

    [Fact]
    public void ADiagramOfAModelThatWasCutShortIsIncomplete()
    {
        Diagram diagram = Reopened(new(Model.Parse("par p=0\nx'=p-x\n+1"), [new("p", 0, 1)], new()));
        Assert.Contains("Compute it again", Assert.Single(diagram.Diagnostics, found => found.AffectsStable).Message);
    }

    private static Diagram Reopened(Diagram diagram)
    {
        JsonNode root = JsonNode.Parse(DiagramJsonTests.Text(diagram));
        Strip(root);
        return DiagramJson.Read(new StringReader(root.ToJsonString()));
    }

    private static void Strip(JsonNode node)
    {
        foreach (string later in (string[])["complete", "diagnostics", "stability", "spikes", "firingRate"])
            (node as JsonObject)?.Remove(later);
        foreach (JsonNode child in (node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [])
            Strip(child);
    }
}
