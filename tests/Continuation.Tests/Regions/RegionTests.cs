using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Regions;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Tests.Curves;
using Continuation.Tests.Reporting.Json;
using Continuation.Tracing;
using OxyPlot;

namespace Continuation.Tests.Regions;

public class RegionTests
{
    // r' = r (a + b r² - r⁴). The origin is stable for a < 0. A cycle is for a > 0, and for a > -b²/4 if b > 0.
    private static readonly Model Bautin = Model.Parse("par a=0,b=0\ns=x^2+y^2\nx'=x*(a+b*s-s^2)-y\ny'=y*(a+b*s-s^2)+x");
    private static readonly ParameterRange A = new("a", -2, 1), B = new("b", -2, 2);
    private static readonly Diagram Plane = Diagram.ComputePlane(Bautin, A, B, new() { Threads = 1 });

    [Fact]
    public void BautinsPlaneHasItsThreeRegionsWithTheirExactAreas()
    {
        Assert.Equal([(1, 0), (0, 1), (1, 1)], Counts(Plane));
        Assert.Equal([11.0 / 18, 1.0 / 3, 1.0 / 18], Plane.Regions.Select(region => region.Share), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.All(Plane.Regions, region => Assert.True(region.Certain));
        Assert.DoesNotContain(Plane.Diagnostics, diagnostic => diagnostic.Code == DiagnosticCode.RegionUncertain);
        Assert.All(Plane.Regions.SelectMany(region => region.Samples), sample =>
        {
            var (a, b) = (sample.Parameters[0], sample.Parameters[1]);
            Assert.Equal((a < 0 ? 1 : 0, a > 0 || (b > 0 && a > -b * b / 4) ? 1 : 0), (sample.StableEquilibria, sample.StableCycles!.Value));
        });
    }

    [Fact]
    public void ARegionHasItsSolutionsAndAnOutlineRoundItsPoint()
    {
        Region both = Plane.Regions[2];
        var (a, b) = (both.Parameters[0], both.Parameters[1]);
        Assert.Equal(Math.Sqrt((b + Math.Sqrt((b * b) + (4 * a))) / 2), both.Solutions.Single(point => point.Cycle is not null).Cycle!.Maximum[0], 1e-4);
        Assert.Same(both, Plane.Regions.Single(region => new PlanePoint(a, b).IsInside(RegionShades.Of(Plane, region).Rings)));
    }

    [Fact]
    public void ThreadsDoNotChangeThem() =>
        Assert.Equal(DiagramJsonTests.Text(Plane), DiagramJsonTests.Text(Diagram.ComputePlane(Bautin, A, B, new() { Threads = 3 })));

    [Fact]
    public void WithoutASearchThereAreNone() => Assert.Empty(Diagram.ComputePlane(Bautin, A, B, new() { Search = false }).Regions);

    [Fact]
    public void WithoutCyclesOnlyEquilibriaAreCounted()
    {
        Diagram plane = Diagram.ComputePlane(Bautin, A, B, new() { Cycles = false });
        Assert.Equal([(1, null), (0, null)], Counts(plane));
        Assert.Contains("region 2: no rest, 33% of the plane", Summary.Of(plane).ToString());
    }

    [Fact]
    public void AnInterruptionLeavesTheCurvesAndNoRegions()
    {
        using var stop = new CancellationTokenSource();
        Diagram plane = Diagram.ComputePlane(Bautin, A, B, new() { Threads = 1 }, new StopAtRegions(stop), stop.Token);
        Assert.True(plane.Interrupted);
        Assert.Equal(Plane.Branches.Length, plane.Branches.Length);
        Assert.Empty(plane.Regions);
    }

    [Fact]
    public void AMissingCurveMakesItsRegionUncertain()
    {
        TracedDiagram whole = new PlaneSearch(ProblemSetup.Pose(Bautin, [new("a", -1, 1), new("b", -1, 3)]), new() { Threads = 1 }).Explore();
        Diagram plane = (whole with { Branches = [.. whole.Branches.Where(branch => branch.Kind == BranchKind.HopfCurve)] }).WithRegions().ToDiagram();
        Assert.All(plane.Regions, region => Assert.Equal(region.Parameters[0] > 0, region.Certain));
        Assert.Contains(plane.Diagnostics, diagnostic => diagnostic is { Code: DiagnosticCode.RegionUncertain, AffectsStable: true, Parameters: [< 0, _] });
        Assert.Contains("uncertain (rest", Summary.Of(plane).ToString());

        Panel panel = DiagramFigure.Create(plane, new());
        Assert.Equal(["oscillation", "uncertain"], panel.Shades.Select(shade => shade.Label).Order());
        Assert.Equal(["found: rest", "found: rest or oscillation"], panel.Markers.Select(marker => marker.Legend).OfType<string>().Distinct().Order());
    }

    [Fact]
    public void AFoldThatChangesNothingIsDoubted()
    {
        // The line a = -1.9 is passed off as a fold of stable equilibria.
        Problem problem = ProblemSetup.Pose(Bautin, [new("a", -1.91, -1.1), B]);
        var fold = new TracedBranch(BranchKind.FoldCurve);
        Array.ForEach([-2.0, 0, 2], b => fold.Add(new([-1.9, b], [0, 0], 0)));
        Diagram plane = Curves.Planes.Holding(problem, fold).WithRegions().ToDiagram();
        Assert.Equal([true, false], plane.Regions.Select(region => region.Certain));
        Assert.False(plane.Complete);
    }

    [Fact]
    public void TheCuspHasTwoRestStatesInside()
    {
        Diagram plane = Planes.Plane("x'=a+b*x-x^3", (-3, 3), (-1, 3));
        Assert.Equal([(1, 0), (2, 0)], Counts(plane));

        // Between the folds a = ±2 (b/3)^(3/2) lies an area of 24/5.
        Assert.Equal(4.8 / 24, plane.Regions[1].Share, 1e-4);
    }

    [Fact]
    public void WhereNothingIsStableSolutionsAreSaidToRunOff()
    {
        Diagram plane = Planes.Plane("x'=b-a-x^2;init x=1", (0, 1), (0.1, 2));
        Assert.Equal([(1, 0), (0, 0)], Counts(plane));
        Assert.All(plane.Regions[1].Samples, sample => Assert.Equal(AttractorKind.Unbounded, sample.Motion));
    }

    [Fact]
    public void AnAngleRestsOrRotates()
    {
        Diagram plane = Planes.Plane("x'=a-b*sin(x)", (0.1, 2), (0.5, 1));
        Assert.Equal([(0, 1), (1, 0)], Counts(plane));
        var (a, b) = (plane.Regions[0].Parameters[0], plane.Regions[0].Parameters[1]);
        Assert.Equal(Math.Tau / Math.Sqrt((a * a) - (b * b)), plane.Regions[0].Solutions[0].Cycle!.Period, 1e-5);
        Assert.Contains("region 1: rotation", Summary.Of(plane).ToString());
    }

    [Fact]
    public void AnArnoldTongueIsLockedInsideAndQuasiPeriodicOutside()
    {
        // The difference x - t obeys Adler's equation, and locks where |a - 1| < b. One slice finds that edge; a search would simulate tori at length.
        Problem problem = ProblemSetup.Pose(Model.Parse("par a=1.1,b=0.3\nx'=a-b*sin(x-t)"), [new("a", 1.05, 1.6), new("b", 0.25, 0.35)]);
        Diagram plane = (new PlaneSearch(problem, new() { Search = false }).Explore() with { Options = new() }).WithRegions().ToDiagram();
        Assert.Equal([(0, 0), (0, 1)], Counts(plane));
        Assert.Equal(0.25 / 0.55, plane.Regions[1].Share, 1e-4);
        Assert.Equal(["quasi-periodic", "1:1"], DiagramFigure.Create(plane, new()).Shades.Select(shade => shade.Label));
    }

    [Fact]
    public void ATotalCanBeAnAxisAndOnlyPhysicalStatesCount()
    {
        // With x + y = N, the state y = 0 is stable below aN = 1 and the state x = 1/a above.
        Model model = Model.Parse("par a=1\nx'=y-a*x*y\ny'=a*x*y-y\ninit x=1,y=0.5");
        Diagram plane = model.Plane(("a", 0.5, 2), ("total1", 0.2, 3));
        Assert.Equal([(1, 0), (1, 0)], Counts(plane));
        Assert.Equal(1 / plane.Regions[0].Parameters[0], plane.Regions[0].Solutions[0].State[0], 1e-8);
        Assert.Equal(0, plane.Regions[1].Solutions[0].State[1], 1e-8);
    }

    [Fact]
    public void TheyComeBackFromTheFileAndAnOlderFileHasNone()
    {
        string text = DiagramJsonTests.Text(Plane);
        Assert.True(DiagramJsonTests.Conforms(text));
        Diagram read = DiagramJson.Read(new StringReader(text));
        Assert.Equal(DiagramJsonTests.Values(Plane.Regions), DiagramJsonTests.Values(read.Regions));
        Assert.Equal(Plane.Regions.SelectMany(region => region.Outline[0]), read.Regions.SelectMany(region => region.Outline[0]));
        Assert.Empty(DiagramJson.Read(new StringReader(text.Replace("\"regions\"", "\"later\""))).Regions);
    }

    [Fact]
    public void EachNameIsWrittenInsideItsRegionInACloseViewToo()
    {
        var view = new PanelView(DiagramFigure.Create(Plane, new() { XRange = (-0.8, 0.4), YRange = (1, 2) }), new(480, 350));
        var area = new OxyRect(0, 0, 420, 290);
        var names = ShadeLabels.Arrange(view, area, new(area)).ToDictionary();
        Assert.Equal(["oscillation", "rest", "rest or oscillation"], names.Keys.Order());
        var (a, b) = (-0.8 + (1.2 * names["rest or oscillation"].Center.X / 420), 2 - (names["rest or oscillation"].Center.Y / 290));
        Assert.InRange(a, -b * b / 4, 0);
        Assert.Empty(DiagramFigure.Create(Plane, new() { Regions = false }).Shades);
    }

    private static IEnumerable<(int, int?)> Counts(Diagram plane) => plane.Regions.Select(region => (region.StableEquilibria, region.StableCycles));

    private sealed class StopAtRegions(CancellationTokenSource stop) : IProgress<DiagramProgress>
    {
        public void Report(DiagramProgress value)
        {
            if (value.Activity == "regions")
                stop.Cancel();
        }
    }
}
