using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>Starting at a chosen point, on r' = r (a + b r² - r⁴): a Hopf point at a = 0, and a fold of cycles at a = -b²/4.</summary>
public class RestartTests
{
    private static readonly Model Bautin = Model.Parse("par a=-0.5,b=1\ns=x^2+y^2\ng=a+b*s-s^2\nx'=g*x-y\ny'=g*y+x");
    private static readonly ParameterRange A = new("a", -1, 1), B = new("b", -1, 1.5);
    private static readonly Diagram Saved = Diagram.Compute(Bautin, A);
    private static readonly DiagramOptions Connected = new() { Search = false };

    [Fact]
    public void TheRunnerYieldsEquilibriaWithTheirSpecialPointsAndItsEnd()
    {
        BranchStep[] steps = [.. BranchRunner.FromEquilibrium(Bautin, A)];
        Assert.Equal((-0.5, 1), (steps[0].Point.Parameters[0], steps[^1].Point.Parameters[0]));
        SpecialPoint hopf = Assert.Single(steps, step => step.Special is not null).Special;
        Assert.Equal(("HB1", 0), (hopf.Label, Math.Round(hopf.Parameters[0], 10)));
        Assert.Same(steps[^1], Assert.Single(steps, step => step.End?.Reason == EndReason.Range));
        Assert.Equal(-1, BranchRunner.FromEquilibrium(Bautin, A, Direction.Down).Last().Point.Parameters[0]);
    }

    [Fact]
    public void ALoopMayStopAtTheFirstFoldOfCycles()
    {
        BranchRunner runner = BranchRunner.FromHopf(Saved, "hb1", A);
        Assert.Equal(-0.25, runner.First(step => step.Special?.Kind == SNC).Point.Parameters[0], 1e-8);
        Assert.Equal(1, runner.Last().Point.Parameters[0]);
    }

    [Fact]
    public void ACycleGoesOnInAnotherParameter()
    {
        BranchPoint start = Assert.Single(Saved.CyclesAt(0.5));
        BranchPoint last = BranchRunner.Through(Saved, start, B, Direction.Down).Last().Point;
        Assert.Equal(Math.Sqrt((Math.Sqrt(3) - 1) / 2), last.Cycle.Maximum[0], 1e-5);
    }

    [Theory]
    [InlineData(0.5, 0.52)]
    [InlineData(0.9, 0.95)]
    public void ACloseViewHasItsCyclesOnBothEdges(double low, double high)
    {
        Diagram view = Diagram.Compute(Bautin, new("a", low, high));
        Assert.All([low, high], a => Assert.Equal(Math.Sqrt((1 + Math.Sqrt(1 + (4 * a))) / 2), Assert.Single(view.CyclesAt(a)).Cycle.Maximum[0], 1e-5));
    }

    [Fact]
    public void AFoldOfCyclesStartsADiagramInAnotherParameter()
    {
        Diagram diagram = Saved.ComputeFrom("SNC1", [B], Connected);
        diagram.Has(1e-7, (SNC, 1));
        Assert.Equal(BranchKind.Cycle, Assert.Single(diagram.Branches).Kind);
    }

    [Theory]
    [InlineData("HB1")]
    [InlineData("SNC1")]
    public void APointStartsItsCurveInAPlane(string label)
    {
        Diagram plane = Saved.ComputeFrom(label, [A, B], Connected);
        Branch folds = Assert.Single(plane.All(BranchKind.CycleFoldCurve));
        Assert.All(folds.Points, point => Assert.Equal(-Math.Pow(point.Parameters[1], 2) / 4, point.Parameters[0], 1e-6));
        Assert.Equal(1.5, folds.Points.Max(point => point.Parameters[1]));
    }

    [Fact]
    public void APointOfAPlaneStartsAnotherPlaneOrASlice()
    {
        Diagram plane = Diagram.ComputePlane(Bautin, A, B, new() { Cycles = false });
        Assert.Equal(GH, Assert.Single(plane.ComputeFrom("GH1", [B, A], Connected).SpecialPoints).Kind);
        plane.ComputeFrom("GH1", [A], Connected).Has(1e-9, (HB, 0));
    }

    [Fact]
    public void WithoutTheSearchADetachedBranchIsLeftOutAndThatIsSaid()
    {
        Model model = Model.Parse("par p=0\nx'=(x-1)*(x-3-p^2)\ninit x=0.9");
        Diagram diagram = Diagram.Compute(model, new("p", -1, 1), Connected);
        Assert.Equal((1, DiagnosticCode.SearchSkipped, false), (diagram.Branches.Length, Assert.Single(diagram.Diagnostics).Code, diagram.Complete));
        Assert.Equal(2, Diagram.Compute(model, new("p", -1, 1)).Branches.Length);
    }

    [Fact]
    public void BadStartsAreNamed()
    {
        static string Message(Action start) => Assert.Throws<InputException>(start).Message;
        Assert.Contains("HB1, SNC1", Message(() => Saved.ComputeFrom("PD1", [A])));
        Assert.Contains("outside the range", Message(() => Saved.ComputeFrom("SNC1", [new("a", 0, 1)])));
        Assert.Contains("cycles must be followed", Message(() => Saved.ComputeFrom("SNC1", [A], new() { Cycles = false })));
        Assert.Contains("no Hopf point", Message(() => BranchRunner.FromHopf(Saved, "SNC1", A)));
        Assert.Contains("outside the range", Message(() => BranchRunner.FromEquilibrium(Bautin, new("a", 0, 1))));
    }
}
