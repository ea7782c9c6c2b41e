using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Tests.Cli;
using Continuation.Tests.Diagrams;
using OxyPlot;

namespace Continuation.Tests.Reporting.Diagrams;

/// <summary>What a picture chooses to show, and what it can be told to.</summary>
public class FocusTests
{
    // The upper branch is about 5 / p, and folds at x = 4.8.
    private const string Runaway = "x'=1-p*x+4*x^2/(9+x^2)-6*x/(1+x^2);init x=0.2";

    [Fact]
    public void ABranchThatRunsOffDoesNotFlattenItsFold() => Assert.InRange(Default(Runaway, 0, 1).Y.High.Value, 10, 50);

    [Theory]
    [InlineData("autoymin=0, autoymax=20", true)]
    [InlineData("ylo=0, yhi=20", true)]
    [InlineData("autoymin=10, autoymax=20", false)]
    public void AFilesLimitsCountIfTheyHoldThePoints(string limits, bool count) =>
        Assert.Equal(count, Default($"{Runaway};@ {limits}", 0, 1).Y.High == 20);

    [Fact]
    public void LimitsThatWouldCutOffAStableBranchArePassedOver() =>
        Assert.InRange(Default("x'=p-x;@ ylo=0, yhi=2", 0, 3).Y.High.Value, 3, 3.5);

    [Fact]
    public void PositiveValuesOverManyDecadesGetALogarithmicAxis() =>
        Assert.True(Default("x'=p-log10(x);init x=5", -3, 6).Y.Scale.IsLogarithmic);

    [Fact]
    public void RoundingOnAZeroIsNoSpike()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch rest = diagram.Branches[0];
        rest = rest with { Points = [.. rest.Points.Select((point, k) => point with { State = [k == 1 ? 1e-43 : 0, 1] })] };
        Panel panel = DiagramFigure.Create(diagram with { Branches = [rest] }, new());
        Assert.All(panel.Lines.SelectMany(line => line.Y), height => Assert.Equal(0, height));
    }

    [Fact]
    public void AVariableThatNeverChangesIsPassedOver() => Assert.Equal("y", Default("x'=1-x;y'=p*x-y", 0, 1).Y.Title);

    [Fact]
    public void AnIncompleteDiagramSaysSoUnderAnyTitle()
    {
        Diagram whole = ExactDiagrams.Bautin(), partial = whole with { Diagnostics = [new(DiagnosticCode.BudgetSpent, "Enough.", true)] };
        Assert.Null(DiagramFigure.Create(whole, new()).Notice);
        Assert.StartsWith("Incomplete", DiagramFigure.Create(partial, new() { Title = "Mine" }).Notice);
    }

    [Fact]
    public void LeadersNeverCross()
    {
        var random = new Random(1);
        var area = new OxyRect(0, 0, 200, 150);
        (ScreenPoint, OxySize)[] labels =
            [.. Enumerable.Range(0, 12).Select(_ => (new ScreenPoint(20 * random.NextDouble(), 20 * random.NextDouble()), new OxySize(30, 12)))];
        Placement[] led = [.. LabelPlacer.Place(labels, area, new(area)).Where(place => place is { HasLeader: true })];
        static double Side(Placement line, ScreenPoint point) =>
            ((line.Foot.X - line.Anchor.X) * (point.Y - line.Anchor.Y)) - ((line.Foot.Y - line.Anchor.Y) * (point.X - line.Anchor.X));
        static bool Straddles(Placement a, Placement b) => Side(a, b.Anchor) * Side(a, b.Foot) < 0;
        Assert.True(led.Length > 3);
        Assert.All(led, a => Assert.DoesNotContain(led, b => Straddles(a, b) && Straddles(b, a)));
    }

    [Fact]
    public void BranchesLabelsAndStablePartsCanBeChosen()
    {
        static string[] Legends(Panel panel) => [.. panel.Lines.Select(line => line.Legend).Distinct()];
        Panel Drawn(PlotOptions options) => DiagramFigure.Create(ExactDiagrams.Bautin(), options);
        Assert.Equal(["stable equilibrium", "unstable equilibrium"], Legends(Drawn(new() { Branches = [1] })));
        Assert.Equal("HB_{1}", Assert.Single(Drawn(new() { Branches = [1] }).Labels).Text);
        Assert.Equal(["stable equilibrium", "stable cycle"], Legends(Drawn(new() { StableOnly = true })));
        Assert.Equal("SNC_{1}", Assert.Single(Drawn(new() { Points = ["snc1"] }).Labels).Text);
    }

    [Theory]
    [InlineData("--show frequency --time-unit ms", 0, "Frequency (Hz)")]
    [InlineData("--show period --time-unit min --stable --branch 2 --label HB1", 0, "Period (min)")]
    [InlineData("--time-unit sec", 2, "must be ms, s, min, h or day")]
    [InlineData("--branch 1,7", 2, "no branch 7. Its branches are 1 to 2")]
    [InlineData("--branch one", 2, "numbers of branches")]
    [InlineData("--label HB9", 2, "HB1")]
    [InlineData("--label HB1 --no-labels", 2, "Give one of them")]
    public void PlotTakesTheChoicesOrSaysWhatIsWrong(string options, int code, string words)
    {
        using var folder = new ScratchFolder();
        DiagramFiles.Save(Quick.Vary("x'=x*(p-x^2-y^2)-y;y'=y*(p-x^2-y^2)+x", -1, 1), folder.Path, plots: false);
        var result = CommandLine.Run($"plot {folder.Path} {options} --out {folder["a.svg"]}");
        Assert.Equal(code, result.Code);
        Assert.Contains(words, code == 0 ? File.ReadAllText(folder["a.svg"]) : result.Error);
    }

    private static Panel Default(string equations, double low, double high) => DiagramFigure.Create(Quick.Vary(equations, low, high), new());
}
