using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Tests.Diagrams;
using Continuation.Tests.Reporting.Json;

namespace Continuation.Tests.Reporting;

public partial class OutputTests
{
    // The cycles are circles of radius √p. On them x y lies within ±p/2, and x² + 1 has the mean p/2 + 1.
    private const string Hopf = "g=p-x^2-y^2;x'=g*x-y;y'=g*y+x;aux product=x*y;aux x=x^2+1;aux p=x^2+y^2;aux root=sqrt(x-1)";

    private static readonly Diagram Circles = Quick.Vary(Hopf, -1, 2);

    [Fact]
    public void OutputsAreSavedAndReadBack()
    {
        string text = DiagramJsonTests.Text(Circles);
        Assert.True(DiagramJsonTests.Conforms(text));
        Assert.Equal(DiagramJsonTests.Values(Circles), DiagramJsonTests.Values(DiagramJson.Read(new StringReader(text))));
        Assert.All(JsonNode.Parse(text)!["branches"]![1]!["points"]!.AsArray(), point =>
        {
            double p = (double)point!["parameters"]!["p"]!;
            Assert.Equal(p / 2, (double)point["outputMaximum"]!["product"]!, 1e-5);
            Assert.Equal(-p / 2, (double)point["outputMinimum"]!["product"]!, 1e-5);
            Assert.Equal((p / 2) + 1, (double)point["outputMean"]!["x_aux"]!, 1e-6);
            Assert.Equal(p, (double)point["outputs"]!["p"]!, 1e-6);
        });
    }

    [Fact]
    public void AFileWithoutThemHasThemComputedFromItsOrbits()
    {
        JsonNode old = JsonNode.Parse(OutputFields().Replace(DiagramJsonTests.Text(Circles), ""))!;
        old["model"]!.AsObject().Remove("outputs");
        Diagram read = DiagramJson.Read(new StringReader(old.ToJsonString()));
        Assert.All(read.Branches[0].Points, point => Assert.Equal(1, point.Outputs[1], 1e-12));
        BranchPoint[] stored = [.. read.Branches[1].Points.Where(point => point.Cycle!.Orbit is not null)];
        Assert.NotEmpty(stored);
        Assert.All(stored, point =>
        {
            Assert.Equal(point.Parameters[0] / 2, point.Cycle!.OutputMaximum[0], 1e-4);
            Assert.Equal(-point.Parameters[0] / 2, point.Cycle.OutputMinimum[0], 1e-4);
            Assert.Equal((point.Parameters[0] / 2) + 1, point.Cycle.OutputMean[1], 1e-4);
        });
        Assert.Equal(1, CyclePoints(DiagramFigure.Create(read, new() { Variable = "product" })).Max(point => point.Y), 1e-3);
    }

    [Theory]
    [InlineData("product", Measure.Extremes, 0.5, 0)]
    [InlineData("product", Measure.Amplitude, 1, 0)]
    [InlineData("product", Measure.Peaks, 0.5, 0)]
    [InlineData("x_aux", Measure.Mean, 0.5, 1)]
    [InlineData("P", Measure.Peaks, 1, 0)]
    public void AnOutputIsDrawn(string name, Measure measure, double slope, double offset)
    {
        var points = CyclePoints(DiagramFigure.Create(Circles, new() { Variable = name, Show = measure }));
        Assert.Equal(2, points.Max(point => point.X), 1e-6);
        Assert.All(points, point => Assert.Equal(offset + (slope * point.X), Math.Abs(point.Y), 5e-3));
    }

    [Fact]
    public void AnOutputHasATimeCourse()
    {
        Orbit orbit = OrbitFigure.Titled(Circles, Assert.Single(Circles.CyclesAt(1))).Orbit;
        Line course = OrbitFigure.Create(Circles.Model, [new("", orbit)], ["product"]).Panels[0].Lines[0];
        Assert.Equal(orbit.Values[0].Zip(orbit.Values[1], (x, y) => x * y), course.Y);
    }

    [Theory]
    [InlineData("", "x")]
    [InlineData("@ yp=Y", "y")]
    [InlineData("@ yplot=sum, yp2=y", "sum")]
    [InlineData("@ autovar=y, yp=sum", "y")]
    [InlineData("@ autovar=nothing, yp=sum", "sum")]
    [InlineData("@ yp=t", "x")]
    public void TheFileChoosesTheVerticalAxis(string options, string title) =>
        Assert.Equal(title, DiagramFigure.Create(Quick.Vary($"x'=p-x;y'=x-y;aux sum=x+y;{options}", 0, 1), new()).Y.Title);

    [Fact]
    public void AnUnknownNameIsRefusedWithTheChoices() => Assert.Contains(
        "Did you mean 'product'? Its variables and outputs are x, y, product, x_aux, p, root.",
        Assert.Throws<InputException>(() => DiagramFigure.Create(Circles, new() { Variable = "produkt" })).Message);

    [Fact]
    public void ExportsHaveTheOutputsAfterTheOtherColumns()
    {
        using var folder = new ScratchFolder();
        DiagramFiles.Save(Circles, folder.Path);
        DiagramFiles.Export(Circles, folder.Path);
        Assert.Contains(",firing_rate,physical,product,x_aux,p_aux,root,product_min,", File.ReadLines(folder["branches.csv"]).First());
        Assert.All(Rows(folder["branches.csv"]), row => Assert.Equal(row("x_max") * row("x_max") / 2, row("product_max"), 1e-5));
        Assert.All(Rows(folder["orbits.csv"]), row => Assert.Equal(row("x") * row("y"), row("product"), 1e-12));
        Assert.Equal(1, Assert.Single(Rows(folder["special-points.csv"]))("x_aux_mean"), 1e-12);
    }

    [GeneratedRegex("\"output(s|Minimum|Maximum|Mean)\":\\{[^}]*\\},")]
    private static partial Regex OutputFields();

    private static (double X, double Y)[] CyclePoints(Panel panel) =>
        [.. panel.Lines.Where(line => line.Colour == Palette.Orange).SelectMany(line => line.X.Zip(line.Y))];

    private static Func<string, double>[] Rows(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Assert.True(rows.Length > 1);
        return [.. rows.Skip(1).Select(row => (Func<string, double>)(name => double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture)))];
    }
}
