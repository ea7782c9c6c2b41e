using System.Text;
using Continuation.Reporting.Page;

namespace Continuation.Tests.Reporting.Page;

/// <summary>What can be checked without a browser. tools/test-browser does the rest.</summary>
public class DiagramPageTests
{
    [Fact]
    public void TheModelsTextAddsNoMarkup()
    {
        string page = Page(ExactDiagrams.Awkward("</script><!--<img src=x>@@script@@"));
        Assert.Equal(Page(ExactDiagrams.Awkward("harmless")).Count(c => c == '<'), page.Count(c => c == '<'));
        Assert.Contains("img src=x", page);
    }

    [Fact]
    public void OrbitsAreThinnedToKeepThePageUnderThreeMegabytes()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        BranchPoint point = diagram.Branches[1].Points[1];
        Orbit orbit = ExactDiagrams.Sampled(1, 500, Math.Cos, Math.Sin);
        BranchPoint Copy(int _) => point with { Cycle = point.Cycle with { Orbit = new(orbit.Times, orbit.Values) } };
        Branch heavy = diagram.Branches[1] with { Points = [.. Enumerable.Range(0, 200).Select(Copy)] };
        Assert.InRange(Encoding.UTF8.GetByteCount(Page(diagram with { Branches = [heavy] })), 2_000_000, 3_000_000);
    }

    private static string Page(Diagram diagram)
    {
        using var page = new StringWriter();
        DiagramPage.Write(diagram, page);
        return page.ToString();
    }
}
