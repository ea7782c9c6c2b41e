using Continuation.Numerics;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Simulation;
using Continuation.Tests.Diagrams;

namespace Continuation.Tests.Reporting.Diagrams;

public class DiagramFigureTests
{
    [Fact]
    public void TheEndsOfABranchThatRepeatsItselfAreNotJoined()
    {
        Panel panel = DiagramFigure.Create(Diagram.Compute(Model.Parse("par p=0\nx'=p-sin(x)"), new ParameterRange("p", -2, 2), new() { Cycles = false }), new());
        Assert.NotEmpty(panel.Lines);
        Assert.All(panel.Lines.SelectMany(line => line.X.Zip(line.Y)), point => Assert.Equal(Math.Sin(point.Second), point.First, 1e-2));
    }

    [Fact]
    public void CyclesFollowTheExactCurveBetweenTheirPoints()
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Bautin(), new());

        // Distance from p = r⁴ - 2r², to first order. Straight chords would be off by 0.01.
        Assert.All(Points(panel, "stable cycle").Concat(Points(panel, "unstable cycle")), point =>
        {
            double r = point.Y;
            Assert.InRange((point.X - (r * r * ((r * r) - 2))) / double.Hypot(1, 4 * r * ((r * r) - 1)), -0.002, 0.002);
        });
        Assert.Equal(-1, Points(panel, "stable cycle").Concat(Points(panel, "unstable cycle")).Min(point => point.X));
    }

    [Fact]
    public void StyleChangesExactlyAtTheSpecialPoints()
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Bautin(), new());
        Assert.Equal((-2, 0), Span(panel, "stable equilibrium", point => point.X));
        Assert.Equal((0, 3), Span(panel, "unstable equilibrium", point => point.X));
        Assert.Equal((0, 1), Span(panel, "unstable cycle", point => Math.Abs(point.Y)));
        Assert.Equal((1, Math.Sqrt(3)), Span(panel, "stable cycle", point => Math.Abs(point.Y)));
        Assert.All(panel.Lines, line => Assert.Equal(
            (line.Legend.EndsWith("cycle", StringComparison.Ordinal) ? Palette.Orange : Palette.Black, line.Legend[0] == 'u' ? Dash.Dashed : Dash.Solid), (line.Colour, line.Dash)));
        Assert.Equal([new(-1, 1, "SNC_{1}"), new(0, 0, "HB_{1}")], panel.Labels);
        Assert.Equal(("p (nA)", "x (mV)"), (panel.X.Title, panel.Y.Title));
    }

    [Theory]
    [InlineData(Measure.Frequency, "Frequency (Hz)", 500 / Math.PI, 1000 / Math.PI)]
    [InlineData(Measure.Period, "Period (ms)", 2 * Math.PI, Math.PI)]
    [InlineData(Measure.Amplitude, "Peak-to-peak amplitude of x (mV)", 0, 2)]
    [InlineData(Measure.Mean, "Mean of x (mV)", 0, 0)]
    [InlineData(Measure.Peaks, "Local maxima of x (mV)", 0, 1)]
    public void EachMeasureIsRightAtTheHopfPointAndTheFold(Measure measure, string title, double atHopf, double atFold)
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Bautin(), new() { Show = measure });
        var unstable = Points(panel, "unstable cycle");
        Assert.Equal(title, panel.Y.Title);
        Assert.Equal([atHopf, atFold, atHopf, atFold], [unstable[0].Y, unstable[^1].Y, panel.Markers[1].Y, panel.Markers[0].Y], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(1, Stability.Neutral, "neutral equilibrium", -2, 0)]
    [InlineData(1, Stability.Undecided, "undecided equilibrium", -2, 0)]
    [InlineData(2, Stability.Neutral, "neutral cycle", -1, 3)]
    [InlineData(2, Stability.Undecided, "undecided cycle", -1, 3)]
    public void NeutralAndUndecidedHaveStylesOfTheirOwn(int branch, Stability verdict, string legend, double from, double to)
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Bautin(branch, verdict), new());
        Assert.Equal((from, to), Span(panel, legend, point => Math.Round(point.X, 9)));
        string[] Legends(Dash dash) => [.. panel.Lines.Where(line => line.Dash == dash).Select(line => line.Legend).Distinct()];
        Assert.Equal([legend], Legends(verdict == Stability.Neutral ? Dash.Dotted : Dash.DashDot));
        Assert.Equal([branch == 1 ? "stable cycle" : "stable equilibrium"], Legends(Dash.Solid));
    }

    [Fact]
    public void ACascadeKeepsItsFiringRateWhileItsFrequencyHalves()
    {
        Figure figure = DiagramFigure.Rates(ExactDiagrams.Cascade(2, 3, 3.5));
        Assert.Equal(["Firing rate (Hz)", "Repeat frequency (Hz)"], figure.Panels.Select(panel => panel.Y.Title));
        Assert.Equal([[1000], [1000, 500, 250]], figure.Panels.Select(panel => panel.Lines.SelectMany(line => line.Y).Distinct().ToArray()));
        Assert.Equal("Frequency (Hz)", Assert.Single(DiagramFigure.Rates(ExactDiagrams.Bautin()).Panels).Y.Title);
    }

    [Fact]
    public void AtASnicTheFrequencyReachesZeroAndThePeriodLeavesTheFrame()
    {
        Assert.Equal((1, 0), Points(DiagramFigure.Create(ExactDiagrams.Snic(), new() { Show = Measure.Frequency }), "stable cycle")[^1]);
        Panel period = DiagramFigure.Create(ExactDiagrams.Snic(), new() { Show = Measure.Period });
        Assert.InRange(period.Y.High.Value, 30, 100);
        Assert.Equal(period.Y.High, Assert.Single(period.Markers).Y);
    }

    [Fact]
    public void AZoomFitsItsHeightAndKeepsOnlyItsOwnLabels()
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Bautin(), new() { Show = Measure.Amplitude, XRange = (-1.1, -0.96) });

        // At p = -0.96, r² = 1 ± 0.2.
        Assert.InRange(panel.Y.Low.Value, (2 * Math.Sqrt(0.8)) - 0.04, 2 * Math.Sqrt(0.8));
        Assert.InRange(panel.Y.High.Value, 2 * Math.Sqrt(1.2), (2 * Math.Sqrt(1.2)) + 0.04);
        Assert.Equal("SNC_{1}", Assert.Single(panel.Labels).Text);
        Assert.Empty(DiagramFigure.Create(ExactDiagrams.Bautin(), new() { Labels = false }).Labels);
    }

    [Fact]
    public void PointsOnOneSpotShareALabelUntilAZoomPartsThem()
    {
        Diagram cascade = ExactDiagrams.Cascade(2, 3, 3.001, 3.0012);
        Assert.Equal(["PD_{1}", "PD_{2–4}"], DiagramFigure.Create(cascade, new()).Labels.Select(label => label.Text));
        Assert.Equal(["PD_{2}", "PD_{3}", "PD_{4}"], DiagramFigure.Create(cascade, new() { XRange = (2.999, 3.002) }).Labels.Select(label => label.Text));
    }

    [Fact]
    public void OnlyADozenOfACrowdAreNamedAndTheOthersGetSmallMarks()
    {
        // The folds are where cos(x) = 0.05: two in each of eight turns. The steep term adds one near each of ±8π.
        Panel panel = DiagramFigure.Create(Quick.Vary("x'=p+sin(x)-0.05*x-(x/25)^201", -2.5, 2.5), new());
        Assert.Equal(12, panel.Labels.Count);
        Assert.Equal((6, 12), (panel.Markers.Count(marker => marker.Radius < 1), panel.Markers.Count(marker => marker.Radius > 2)));
        Assert.Equal("SNC_{2}, PD_{1,3,…}", PointLabels.Text(["SNC2", "PD1", "PD3", "PD10", "PD12", "PD20"]));
    }

    [Fact]
    public void ThePlaneTellsTheTwoKindsOfHopfPointApart()
    {
        Panel panel = DiagramFigure.Create(ExactDiagrams.Plane(), new());
        Assert.Equal((-2, 0), Span(panel, "supercritical Hopf", point => point.Y));
        Assert.Equal((0, 2), Span(panel, "subcritical Hopf", point => point.Y));
        Assert.All(Points(panel, "fold of cycles (SNC)"), point => Assert.Equal(-point.Y * point.Y / 4, point.X, 0.003));
        Assert.Equal(new(0, 0, "GH_{1}"), Assert.Single(panel.Labels));
    }

    [Fact]
    public void ASplineDoesNotOvershootAStep()
    {
        var spline = new Spline([0, 1, 2, 2.01, 3, 4], [0, 0, 0, 1, 1, 1], extremaAtKnots: false);
        Assert.All(Enumerable.Range(0, 401), k => Assert.InRange(spline.At(k / 100.0), 0, 1));
    }

    [Fact]
    public void PeaksAreFoundBetweenSamples()
    {
        // cos 2u + 0.1 cos u has its maxima at u = 0 and π.
        Orbit orbit = ExactDiagrams.Sampled(7, 80, phase => Math.Cos(2 * (phase + 0.03)) + (0.1 * Math.Cos(phase + 0.03)));
        Assert.Equal([1.1, 0.9], Peaks.Of(orbit, 0), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void TheModelFillsInACoarseOrbit()
    {
        // Twelve samples of a circle: chords are off by 0.05, and Hermite's error bound is 1.5 (π/6)⁶/46080.
        Diagram diagram = ExactDiagrams.Bautin();
        Orbit fine = new OrbitRefiner(diagram).Of(diagram.Branches[1].Points[15]);
        Assert.Equal(49, fine.Times.Length);
        Assert.All(fine.Times.Zip(fine.Values[0]), sample => Assert.Equal(1.5 * Math.Cos(3.25 * sample.First), sample.Second, 7e-7));
    }

    private static (double X, double Y)[] Points(Panel panel, string legend) =>
        [.. panel.Lines.Where(line => line.Legend == legend).SelectMany(line => line.X.Zip(line.Y))];

    private static (double, double) Span(Panel panel, string legend, Func<(double X, double Y), double> value) =>
        (Points(panel, legend).Min(value), Points(panel, legend).Max(value));
}
