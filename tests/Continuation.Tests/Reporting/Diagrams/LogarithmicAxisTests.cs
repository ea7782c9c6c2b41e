using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;

namespace Continuation.Tests.Reporting.Diagrams;

public class LogarithmicAxisTests
{
    [Theory]
    [InlineData(1e-3, 10, "10^{−3} 10^{−2} 10^{−1} 10^{0} 10^{1}")]
    [InlineData(-100, -0.01, "−10^{2} −10^{1} −10^{0} −10^{−1} −10^{−2}")]
    public void DecadesAreEquallyWide(double low, double high, string numbers)
    {
        PanelView view = View(Logarithm(low, high), new());
        Assert.Equal(numbers, string.Join(' ', view.XTicks.Texts));
        Assert.Equal(50, view.OnPaper(new(0, 0, 100, 100), Math.Sign(low) * Math.Sqrt(low * high), 0).X, 1e-9);
    }

    [Fact]
    public void ACurveIsInterpolatedInLogarithms()
    {
        Line line = Assert.Single(View(Logarithm(1e-3, 10), new()).Panel.Lines);
        Assert.True(line.X.Count(x => x < 1e-2) > 30);
        Assert.All(line.X.Zip(line.Y), point => Assert.Equal(Math.Log(point.First), point.Second, 1e-9));
    }

    [Theory]
    [InlineData(1, 5, false)]
    [InlineData(0, 10, false)]
    [InlineData(0.01, 5, true)]
    public void ACloseViewIsEven(double low, double high, bool logarithmic) =>
        Assert.Equal(logarithmic, View(Logarithm(1e-3, 10), new() { XRange = (low, high) }).X.Scale.IsLogarithmic);

    [Fact]
    public void AStableRangeInTheLowestDecadesIsNotLost()
    {
        Diagram whole = Logarithm(1e-12, 1);
        Diagram cut = whole with { Branches = [whole.Branches[0] with { Points = whole.Branches[0].Points[..2] }] };
        Assert.Contains("p from 1e-12 to 1e-11 (edge not located): equilibrium", Summary.Of(cut, modelWarnings: true, verbose: true).ToString());
    }

    private static PanelView View(Diagram diagram, PlotOptions options) => new(DiagramFigure.Create(diagram, options), new(480, 350));

    // The equilibrium x = ln |p|, with one point to a decade.
    private static Diagram Logarithm(double low, double high)
    {
        int decades = (int)Math.Round(Math.Abs(Math.Log10(high / low)));
        IEnumerable<double> values = Enumerable.Range(0, decades + 1).Select(k => low * Math.Pow(high / low, (double)k / decades));
        BranchPoint[] points = [.. values.Select(p => new BranchPoint([p], [Math.Log(Math.Abs(p))], 0))];
        return new(Model.Parse("par p=1\nx'=ln(abs(p))-x"), [new("p", low, high)], new())
        {
            Branches = [new(BranchKind.Equilibrium, new(EndReason.Range), new(EndReason.Range), [.. points]) { Id = 1 }],
        };
    }
}
