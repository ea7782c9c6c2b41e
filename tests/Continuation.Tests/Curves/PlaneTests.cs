using Continuation.Reporting.Json;
using Continuation.Tests.Cli;
using Continuation.Tests.Diagrams;
using Continuation.Tests.Reporting;

namespace Continuation.Tests.Curves;

/// <summary>Whole planes of published models.</summary>
public class PlaneTests
{
    private static readonly Lazy<Diagram> Sodium = new(() => Quick.Named("morris-lecar-sodium").Plane(("gNa", -20, 20), ("gK", 7.5, 70)));
    private static readonly Lazy<Diagram> MorrisLecar = new(() => Quick.Named("morris-lecar").WithSet("snic").Plane(("I", -20, 150), ("phi", 0.03, 0.5)));
    private static readonly Lazy<Diagram> Oscillator = new(() => Quick.Named("torus-oscillator").Plane(("nu", -0.62, -0.56), ("beta", 0.47, 0.56)));

    // A one-parameter diagram locates its points by other means: from sign changes, on meshes that it halves until they agree.
    [Theory]
    [InlineData(BranchKind.FoldCurve, SpecialKind.SN)]
    [InlineData(BranchKind.HopfCurve, SpecialKind.HB)]
    [InlineData(BranchKind.CycleFoldCurve, SpecialKind.SNC)]
    [InlineData(BranchKind.PeriodDoublingCurve, SpecialKind.PD)]
    [InlineData(BranchKind.TorusCurve, SpecialKind.NS)]
    [InlineData(BranchKind.HomoclinicCurve, SpecialKind.HC)]
    public void ACurveCrossesASliceAtItsSpecialPoint(BranchKind kind, SpecialKind special)
    {
        Diagram plane = (special switch { SpecialKind.SN or SpecialKind.HC => MorrisLecar, SpecialKind.NS => Oscillator, _ => Sodium }).Value;
        Assert.NotEmpty(plane.All(kind));
        foreach (BranchPoint point in plane.All(kind).Select(curve => curve.Points[curve.Points.Length * 2 / 5]))
        {
            Diagram slice = plane.Model.WithParameter(plane.Ranges[1].Name, point.Parameters[1]).Vary(plane.Ranges[0].Name, plane.Ranges[0].Low, plane.Ranges[0].High);
            Assert.InRange(slice.All(special).Min(other => Math.Abs(other.Parameters[0] - point.Parameters[0])), 0, 1e-6);
        }
    }

    [Fact]
    public void EachBautinPointOfTheSodiumModelEndsACurveOfFolds()
    {
        Diagram plane = Sodium.Value;
        Assert.Equal(["GH1 Range", "GH2 Range", "Range Range"], plane.All(BranchKind.CycleFoldCurve).Select(Planes.Ends).Order());
        Assert.Equal("Range Range", Assert.Single(plane.All(BranchKind.PeriodDoublingCurve)).Ends());

        // Beside the doublings lie windows whose curves are not followed, and the regions say so.
        Assert.Empty(plane.Warnings.Except(plane.Diagnostics.Where(doubt => doubt.Code == DiagnosticCode.RegionUncertain).Select(doubt => doubt.Message)));
    }

    // The equilibria do not depend on φ, so the fold curves are vertical, at AUTO's values.
    [Fact]
    public void MorrisLecarsFoldsAreVerticalAndItsLoopsEndOnThem()
    {
        Diagram plane = MorrisLecar.Value;
        Branch[] folds = [.. plane.All(BranchKind.FoldCurve).OrderBy(curve => curve.Points[0].Parameters[0])];
        Assert.Equal(2, folds.Length);
        folds[0].Satisfies(1e-8, (current, _) => current + 9.949039323);
        folds[1].Satisfies(1e-8, (current, _) => current - 39.96315309);
        Assert.Equal([SpecialKind.BT, SpecialKind.GH, SpecialKind.SNL], plane.SpecialPoints.Select(point => point.Kind));

        Branch loops = Assert.Single(plane.All(BranchKind.HomoclinicCurve));
        Assert.Equal("BT1 SNL1", loops.Ends());
        Assert.Equal(39.96315309, loops.Points.Max(point => point.Parameters[0]), 1e-7);

        // One-parameter diagrams tell by other means whether the cycles end on the fold.
        double phi = plane.All(SpecialKind.SNL)[0].Parameters[1];
        int Snics(double factor) => plane.Model.WithParameter("phi", factor * phi).Vary("I", -20, 150).All(SpecialKind.SNIC).Length;
        Assert.Equal((1, 0), (Snics(0.95), Snics(1.05)));
        Assert.All(folds[1].Points, point => Assert.Equal(point.Parameters[1] <= phi, point.IsSnic));
        Assert.DoesNotContain(folds[0].Points, point => point.IsSnic);
        Assert.Equal(folds[1].Points.Select(point => point.IsSnic), plane.Reopened().Branches[folds[1].Id - 1].Points.Select(point => point.IsSnic));
    }

    [Fact]
    public void TheResultIsTheSameOnAnyNumberOfThreadsAndSurvivesSaving()
    {
        Diagram plane = MorrisLecar.Value;
        string saved = Json(plane);
        Assert.Equal(saved, Json(Diagram.ComputePlane(plane.Model, plane.Ranges[0], plane.Ranges[1], plane.Options with { Threads = 3 })));
        Assert.Equal(saved, Json(DiagramJson.Read(new StringReader(saved))));
    }

    [Fact]
    public void DoubledCyclesGiveTheirOwnDoublingCurves()
    {
        Diagram plane = Quick.Named("rossler").Plane(("c", 2.4, 3.9), ("a", 0.19, 0.21), doublings: 1);
        Assert.Equal([0, 1], plane.All(BranchKind.PeriodDoublingCurve).Select(curve => curve.Doublings));
        BranchPoint point = plane.All(BranchKind.PeriodDoublingCurve)[1].Points[5];
        Assert.Equal(plane.Model.WithParameter("a", point.Parameters[1]).Vary("c", 2.4, 4, doublings: 1).All(SpecialKind.PD)[1].Parameters[0], point.Parameters[0], 1e-6);
    }

    [Fact]
    public void CancellingKeepsTheCurvesDone()
    {
        using var stop = new CancellationTokenSource();
        var watcher = new Watcher(progress =>
        {
            if (progress.Activity == "Hopf curves")
                stop.Cancel();
        });
        var plane = Diagram.ComputePlane(Quick.Named("fitzhugh-nagumo-slow"), new("I", -0.2, 0.4), new("gamma", 1, 15), new() { Cycles = false, Threads = 1 }, watcher, stop.Token);
        Assert.True(plane.Interrupted);
        Assert.Equal("Limit Limit", plane.All(BranchKind.HopfCurve).Single().Ends());
        Assert.Empty(plane.Warnings);
    }

    [Fact]
    public void TheCommandTakesTwoRangesOfDifferentParameters()
    {
        using var folder = new ScratchFolder();
        (int Code, string Output, string Error) Run(string second) => CommandLine.Run(["diagram", "fitzhugh-nagumo-slow", "--vary", "I=-0.2:0.4", "--vary", second, "--no-cycles", "--no-plots", "--out", folder.Path]);
        var (plane, twice) = (Run("gamma=1:15"), Run("i=0:1"));
        Assert.Equal((0, 2), (plane.Code, twice.Code));
        Assert.Contains("3 curves, 5 special points", plane.Output);
        Assert.Contains("varied twice", twice.Error);
    }

    private static string Json(Diagram diagram)
    {
        using var text = new StringWriter();
        DiagramJson.Write(diagram, text);
        return text.ToString();
    }

    private sealed class Watcher(Action<DiagramProgress> report) : IProgress<DiagramProgress>
    {
        public void Report(DiagramProgress value) => report(value);
    }
}
