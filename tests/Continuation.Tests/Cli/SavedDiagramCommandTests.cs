using System.Globalization;
using System.Xml.Linq;
using Continuation.Reporting;
using Continuation.Reporting.Files;
using Continuation.Tests.Reporting;
using SkiaSharp;

namespace Continuation.Tests.Cli;

/// <summary>The commands that read a saved diagram: plot and export.</summary>
public sealed class SavedDiagramCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public SavedDiagramCommandTests() => DiagramFiles.Save(ExactDiagrams.Bautin(), folder.Path, plots: false);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "x (mV)|p (nA)|HB1|SNC1|stable equilibrium", "")]
    [InlineData("--variable Y --no-labels --title Folds", "y|Folds", "HB1|SNC1")]
    [InlineData("--show Frequency", "Frequency (Hz)|HB1", "stable equilibrium")]
    [InlineData("--show rate", "Firing rate (Hz)|HB1", "stable equilibrium")]
    [InlineData("--x-range -1.001:-0.999 --y-range 0.9:1.1", "−1.0005|1.10|SNC1", "HB1|stable equilibrium")]
    [InlineData("--no-legend --size 85x65", "x (mV)|HB1", "stable equilibrium")]
    [InlineData("--log-x --x-range 0.001:3 --no-labels", "10−3|10−2|10−1", "2.5")]
    [InlineData("--orbit snc1", "t (ms)|x (mV)|y|SNC1, p = −1", "p (nA)")]
    [InlineData("--orbit SNC1 --axes y,x", "x (mV)|y", "t (ms)")]
    public void PlotShowsWhatWasAsked(string options, string present, string absent)
    {
        string[] texts = Plot(options);
        Assert.All(present.Split('|'), text => Assert.Contains(text, texts));
        Assert.Empty(absent.Split('|').Intersect(texts));
    }

    [Theory]
    [InlineData("t,x,y,p\n0,0,0,-1\n1,41,0,2\n")]
    [InlineData("# x y p\n  0.0e+00  0 -1\n  4.1e+01  0  2\n")]
    [InlineData("\"x\" \"p\"\n0 -1\n41 2\n")]
    public void PlotLaysATrajectoryOverTheDiagramAndMakesRoomForIt(string table)
    {
        File.WriteAllText(folder["trajectory.csv"], table);
        Assert.Subset(Plot($"--trajectory {folder["trajectory.csv"]}").ToHashSet(), new HashSet<string> { "trajectory", "40" });
    }

    [Fact]
    public void PlotDrawsEveryCycleAtAValue()
    {
        DiagramFiles.Save(Diagram.Compute(ExactDiagrams.BautinModel, new ParameterRange("p", -2, 3)), folder.Path, plots: false);

        // Here r² = 1 ± 1/2, and the period is 2π/(1 + r²).
        string[] both = ["p = −0.75, unstable, T = 4.1888 ms", "p = −0.75, stable, T = 2.5133 ms"];
        Assert.Equal(both, Plot("--orbit -0.75").Intersect(both));
        Assert.Equal(both[1..], Plot("--orbit P=-0.75 --stable --axes x,y").Intersect(both));
    }

    [Fact]
    public void ALogarithmicAxisSaysThatItLeavesOutNegativeValues() => Assert.Contains("negative values are left out", Run("plot", "--log-y").Messages);

    [Fact]
    public void AFigureForPrintHasItsSizeAndEightPointNumbers()
    {
        Plot("--size 85x65");
        XElement svg = XDocument.Load(folder["a.svg"]).Root;
        Assert.Equal(("85mm", "65mm"), ((string)svg.Attribute("width"), (string)svg.Attribute("height")));
        double pointsPerUnit = 85 / 25.4 * 72 / double.Parse(svg.Attribute("viewBox").Value.Split(' ')[2], CultureInfo.InvariantCulture);
        var points = svg.Descendants(svg.Name.Namespace + "text").ToLookup(text => text.Value, text => (double)text.Attribute("font-size") * pointsPerUnit);
        Assert.All([.. points["0"], points["HB1"].Single()], size => Assert.Equal(8, size, 0.01));
        Assert.InRange(points.SelectMany(sizes => sizes).Min(), 6.5, 8);

        // 600 dots an inch.
        Run("plot", "--size 127x63.5");
        using var bitmap = SKBitmap.Decode(folder["plot.png"]);
        Assert.Equal((3000, 1500), (bitmap.Width, bitmap.Height));
    }

    [Fact]
    public void OverlaidDiagramsAreNamedByTheParameterInWhichTheyDiffer()
    {
        Diagram bautin = ExactDiagrams.Bautin();
        DiagramFiles.Save(bautin with { Model = bautin.Model.WithParameter("w", 2.5) }, folder["other"], plots: false);
        Assert.Subset(Plot(folder["other"]).ToHashSet(), new HashSet<string> { "w = 1", "w = 2.5", "stable equilibrium" });
        Assert.Subset(Plot($"{folder["other"]} --name control --name drug").ToHashSet(), new HashSet<string> { "control", "drug" });

        DiagramFiles.Save(ExactDiagrams.Plane(), folder["other"], plots: false);
        Assert.Contains("cannot share a picture", Run("plot", folder["other"]).Messages);
    }

    [Fact]
    public void PlotWarnsOfAnEmptyWindow() => Assert.Contains("warning: No branch lies in the window.", Run("plot", "--x-range 10:11").Messages);

    [Theory]
    [InlineData("--show frequncy", "Did you mean 'frequency'?")]
    [InlineData("--variable z", "no variable 'z'")]
    [InlineData("--x-range 2:1", "is empty")]
    [InlineData("--log-x", "holds 0")]
    [InlineData("--log-y --y-range -1:1", "holds 0")]
    [InlineData("--size 85", "such as 85x65")]
    [InlineData("--size 3.4x2.5", "not from 40x30")]
    [InlineData("--name a --name b", "needs a name of its own")]
    [InlineData("--y-range 2", "LOW:HIGH")]
    [InlineData("--orbit HB1", "HB1 is an equilibrium, so it has no orbit. These have orbits: SNC1.")]
    [InlineData("--orbit PD7", "no special point 'PD7'")]
    [InlineData("--orbit w=1", "varies p")]
    [InlineData("--orbit -1.5", "no cycle at p = -1.5")]
    [InlineData("--orbit SNC1 --axes x,y,x,y", "not 4")]
    [InlineData("--orbit SNC1 --show period", "--show does not apply")]
    [InlineData("--axes x,y", "needs --orbit")]
    [InlineData("--trajectory missing.csv", "no file 'missing.csv'")]
    [InlineData("--out picture.gif", ".png, .svg or .pdf")]
    public void PlotRefusesBadInputAndWritesNothing(string options, string message)
    {
        var (code, messages) = Run("plot", options);
        Assert.Equal(2, code);
        Assert.Contains(message, messages);
        Assert.Equal(["diagram.json"], folder.Names);
    }

    [Fact]
    public void ADamagedFileIsNamed()
    {
        File.WriteAllText(folder["diagram.json"], File.ReadAllText(folder["diagram.json"])[..900]);
        var (code, messages) = Run("export", "");
        Assert.Equal(2, code);
        Assert.Matches(@"diagram\.json' as a diagram: .*cut short \(line \d+", messages);
    }

    [Fact]
    public void ExportedTablesHoldTheExactValues()
    {
        Assert.Equal(0, Run("export", "").Code);
        var branches = CsvColumns.Load(folder["branches.csv"], "branch", "p", "x_max", "y_min", "period", "eigenvalue2_im", "multiplier1_log_modulus");
        Assert.Equal(24, branches[0].Count);
        Assert.Equal([1, -2, 0, 0, double.NaN, -1, double.NaN], branches.Select(column => column[0]));
        Assert.Equal([2, -0.4375, 0.5, -0.5, 2 * Math.PI / 1.25, double.NaN, 0.75 * (2 * Math.PI / 1.25)], branches.Select(column => column[10]));
        Assert.Equal([[0, -1], [4, double.NaN]], CsvColumns.Load(folder["special-points.csv"], "p", "first_lyapunov"));

        var orbits = CsvColumns.Load(folder["orbits.csv"], "p", "x", "y");
        Assert.Equal(3 * 13, orbits[0].Count);
        Assert.All(orbits[0].Zip(orbits[1].Zip(orbits[2], (x, y) => (x * x) + (y * y))), row => Assert.Equal(row.Second * (row.Second - 2), row.First, 1e-12));
    }

    [Fact]
    public void DiagramDatHasXppautsColumns()
    {
        Run("export", "");
        Assert.Subset(File.ReadAllLines(folder["diagram.dat"]).ToHashSet(), new HashSet<string> { "-2 0 0 1 1 0", "3 0 0 2 1 0", "0.5625 1.5 -1.5 3 2 0", "-0.4375 0.5 -0.5 4 2 0" });

        DiagramFiles.Save(ExactDiagrams.Plane(), folder.Path, plots: false);
        Run("export", "");
        Assert.Subset(File.ReadAllLines(folder["diagram.dat"]).ToHashSet(), new HashSet<string> { "0 -2 -2 1 1 3", "-1 2 2 3 2 2" });
        Assert.StartsWith("1,HB,0,0,,0,-2,true,0,,,-4,", File.ReadAllLines(folder["branches.csv"])[1]);
    }

    [Fact]
    public void OlderXppautsGetFiveColumns()
    {
        Run("export", "");
        string[] six = File.ReadAllLines(folder["diagram.dat"]);
        Run("export", "--columns 5");
        Assert.Equal(six.Select(line => line[..line.LastIndexOf(' ')]), File.ReadAllLines(folder["diagram.dat"]));
        Assert.Contains("and not 4", Run("export", "--columns 4").Messages);
    }

    // Each copy has a stable and an unstable equilibrium. XPPAUT 6.11 draws 100 such curves, and crashes on 104.
    [Theory]
    [InlineData(50, false)]
    [InlineData(52, true)]
    public void MoreCurvesThanXppautHoldsGetAWarning(int copies, bool warns)
    {
        Diagram diagram = ExactDiagrams.Bautin();
        diagram = diagram with { Branches = [.. Enumerable.Range(1, copies).Select(id => diagram.Branches[0] with { Id = id })], SpecialPoints = [] };
        DiagramFiles.Save(diagram, folder.Path, plots: false);
        (int code, string messages) = Run("export", "--columns 5");
        Assert.Equal((0, warns), (code, messages.Contains($"XPPAUT makes about {2 * copies} curves")));
    }

    [Fact]
    public void UndecidedCyclesAreNotExportedAsStable()
    {
        DiagramFiles.Export(ExactDiagrams.Bautin(2, Stability.Undecided), folder.Path);
        Assert.Contains("0.5625 1.5 -1.5 4 2 0", File.ReadAllLines(folder["diagram.dat"]));
        string[] lines = File.ReadAllLines(folder["branches.csv"]);
        Assert.Contains(",multiplier1_argument,stability,spikes,firing_rate,physical,spikes_per_burst,", lines[0]);
        Assert.Matches(@"^2,cycle,0,15,,0\.5625,false,0,.*,undecided,1,", lines[21]);
    }

    [Fact]
    public void TheTablesGiveTheFiringRateBesideTheFrequency()
    {
        DiagramFiles.Export(ExactDiagrams.Cascade(2, 3, 3.5), folder.Path);
        var last = CsvColumns.Load(folder["branches.csv"], "frequency", "spikes", "firing_rate").Select(column => column[^1]);
        Assert.Equal([0.25, 4, 1], last);
        Assert.Equal([[1, 2, 4], [1, 1, 1]], CsvColumns.Load(folder["special-points.csv"], "spikes", "firing_rate"));
    }

    private string[] Plot(string options)
    {
        Assert.Equal((0, $"Wrote {folder["a.svg"]}"), Run("plot", $"{options} --out {folder["a.svg"]}"));
        return [.. XDocument.Load(folder["a.svg"]).Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value.Trim())];
    }

    private (int Code, string Messages) Run(string command, string options)
    {
        (int code, _, string error) = CommandLine.Run([command, folder["diagram.json"], .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        return (code, error.Trim());
    }
}
