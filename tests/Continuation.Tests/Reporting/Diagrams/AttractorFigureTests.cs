using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Page;

namespace Continuation.Tests.Reporting.Diagrams;

/// <summary>What a picture shows besides the branches: simulated attractors, and ends that stop short.</summary>
public sealed class AttractorFigureTests : IDisposable
{
    private static readonly Diagram Simulated = ExactDiagrams.Bautin() with
    {
        Attractors =
        [
            new(AttractorKind.Chaotic, [1], [-4, -5], [9, 5]) { Peaks = [[9, 7, 8], []] },
            new(AttractorKind.Quasiperiodic, [2], [-3, -2], [3, 2]),
            new(AttractorKind.Unbounded, [2.5], [0, 0], [1e30, 1e30]),
        ],
    };

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Measure.Extremes, "x", new[] { 9.0, 7, 8 })]
    [InlineData(Measure.Extremes, "y", new[] { 5.0, -5 })]
    [InlineData(Measure.Peaks, "y", new[] { 5.0 })]
    [InlineData(Measure.Amplitude, "x", new[] { 13.0 })]
    [InlineData(Measure.Period, "x", new double[0])]
    public void DotsAreThePeaksOrElseTheExtremes(Measure measure, string variable, double[] heights)
    {
        Panel panel = DiagramFigure.Create(Simulated, new() { Show = measure, Variable = variable });
        Assert.Equal(heights, panel.Dots.Where(dots => dots.Legend == "chaotic (simulated)").SelectMany(dots => dots.Points).Select(dot => dot.Y));
    }

    [Fact]
    public void TheAxisFitsTheDotsButNotWhatRunsOff()
    {
        var view = new PanelView(DiagramFigure.Create(Simulated, new()), new(480, 350));
        Assert.InRange(view.Y.High, 9, 10);
        Assert.InRange(view.Y.Low, -4, -3);
        Assert.InRange(Assert.Single(view.Shown(view.Panel.Dots[^1])).Y, 9, view.Y.High);
    }

    [Theory]
    [InlineData(EndReason.Limit, true)]
    [InlineData(EndReason.Failed, true)]
    [InlineData(EndReason.Degenerate, true)]
    [InlineData(EndReason.Range, false)]
    [InlineData(EndReason.Unbounded, false)]
    public void ABranchThatStopsShortIsMarkedAtItsLastPoint(EndReason reason, bool marked)
    {
        // The cycle of radius 1.5 lies at p = r⁴ - 2r² = 0.5625.
        IEnumerable<Marker> stops = DiagramFigure.Create(Cut(reason), new()).Markers.Where(marker => marker.Legend == ShortStops.Legend);
        Assert.Equal(marked ? [(0.5625, 1.5)] : [], stops.Select(marker => (marker.X, marker.Y)));
    }

    [Fact]
    public void TheLegendNamesEachKindAndTheStop()
    {
        string path = Path.Combine(folder.Path, "dots.svg");
        DiagramFiles.Draw(Cut(EndReason.Limit), path);
        Assert.All(["chaotic (simulated)", "quasi-periodic (simulated)", "branch stops short"], entry => Assert.Contains(entry, File.ReadAllText(path)));
    }

    [Fact]
    public void ThePageIsGivenTheSameDotsAndStops()
    {
        using var page = new StringWriter();
        DiagramPage.Write(Cut(EndReason.Failed), page);
        var data = JsonNode.Parse(Regex.Match(page.ToString(), "id=\"data\"[^>]*>(.*)</script>").Groups[1].Value);
        Assert.Equal("""[{"p":1,"y":[9,7,8]}]""", data["quantities"][0]["dots"][1]["columns"].ToJsonString());
        Assert.Equal("[15]", data["branches"][1]["stops"].ToJsonString());
    }

    private static Diagram Cut(EndReason reason) =>
        Simulated with { Branches = [Simulated.Branches[0], Simulated.Branches[1] with { Points = Simulated.Branches[1].Points[..16], End = new(reason) }] };
}
