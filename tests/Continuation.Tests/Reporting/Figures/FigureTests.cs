using System.Text;
using System.Xml.Linq;
using Continuation.Reporting.Figures;
using OxyPlot;
using SkiaSharp;

namespace Continuation.Tests.Reporting.Figures;

public sealed class FigureTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void MarkupGivesSubscriptsAndSuperscripts() => Assert.Equal(
        [("g", 0), ("Na", -1), (" (10", 0), ("−3", 1), (") PD", 0), ("1,2", -1), (" _x^2_", 0)],
        Lettering.Runs("g_Na (10^{−3}) PD_{1,2} _x^2_"));

    [Theory]
    [InlineData(0, 60, "0 10 20 30 40 50 60", "x")]
    [InlineData(-13.43245, -13.43185, "−13.4324 −13.4322 −13.4320", "x")]
    [InlineData(-1e-10, 6.1e-9, "0 1 2 3 4 5 6", "x [×10^{−9}]")]
    [InlineData(13.39999999999, 13.40000000061, "0 1 2 3 4 5 6", "x − 13.4 [×10^{−10}]")]
    public void TicksStayShortAndDistinct(double low, double high, string texts, string title)
    {
        var ticks = Ticks.Choose(new(low, high), 320, horizontal: true);
        Assert.Equal((texts, title), (string.Join(' ', ticks.Texts), ticks.Title("x")));
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(60, true)]
    [InlineData(190, true)]
    [InlineData(320, false)]
    public void EveryAxisHasTwoNumbers(double length, bool horizontal)
    {
        foreach (double low in (double[])[-85, -13.43245, 1e-7, 0.51, 1234567.1])
        {
            for (double width = 1e-5; width < 1e3; width *= 1.17)
                Assert.InRange(Ticks.Choose(new(low, low + width), length, horizontal).Texts.Distinct().Count(), 2, 1 + (length / 12));
        }
    }

    [Fact]
    public void ALongLineIsStrokedInPiecesThatJoin()
    {
        double[] x = [.. Enumerable.Range(0, 10_000).Select(k => Math.Sin(0.1 * k))], y = [.. Enumerable.Range(0, x.Length).Select(k => Math.Cos(0.137 * k))];
        var view = new PanelView(new(new("x"), new("y")) { Lines = [new(x, y)] }, new(400, 300));
        var pieces = PanelPlot.Create(view, default, numberedX: true).Series.Cast<OxyPlot.Series.LineSeries>().Select(series => series.Points.FindAll(point => point.IsDefined())).ToList();
        Assert.All(pieces, piece => Assert.InRange(piece.Count, 2, 200));
        Assert.All(pieces.Zip(pieces.Skip(1)), pair => Assert.Equal(0, (pair.First[^1] - pair.Second[0]).Length, 1e-12));
        Assert.Equal(x.Length - 1, pieces.Sum(piece => piece.Count - 1));
    }

    [Fact]
    public void AnOpenAxisFitsWhatLiesInsideTheOther()
    {
        var panel = new Panel(new("x", 2, 3), new("y")) { Lines = [new([0, 10], [0, 1000])] };
        Interval y = PanelView.Window(panel).Y;
        Assert.InRange(y.Low, 190, 200);
        Assert.InRange(y.High, 300, 310);
    }

    [Fact]
    public void CrowdedLabelsCoverNeitherEachOtherNorTheCurve()
    {
        double[] places = [.. Enumerable.Range(0, 8).Select(k => 0.6 - (0.3 * Math.Pow(0.3, k)))];
        var panel = new Panel(new("x", 0, 1), new("y", 0, 1)) { Lines = [new([0, 1], [0, 1])], Labels = [.. places.Select((x, k) => new Label(x, x, $"PD_{k}"))] };
        var area = new OxyRect(0, 0, 300, 300);
        OxyRect[] boxes = [.. TextLayer.Arrange(new(panel, new(300, 300)), area).Select(item => item.Place.Box)];

        // On paper the line is x + y = 300.
        Assert.Equal(8, boxes.Length);
        Assert.All(boxes, box => Assert.True(box.Right + box.Bottom < 300 || box.Left + box.Top > 300));
        Assert.All(boxes, box => Assert.Single(boxes, other => other.Intersect(box).Width > 0));
    }

    [Fact]
    public void APngShowsALineZoomedBeyondSinglePrecision()
    {
        var line = new Line([0, 2], [0, 2]) { Colour = Palette.Orange, Dash = Dash.Dashed };
        new Figure(new Panel(new("x", 1, 1 + 1e-9), new("y")) { Lines = [line] }).Save(folder["a.png"]);
        using var bitmap = SKBitmap.Decode(folder["a.png"]);
        Assert.InRange(bitmap.Pixels.Count(pixel => pixel == new SKColor(235, 130, 0)), 1000, 6000);
    }

    [Fact]
    public void DashedLinesThatCoincideStayDashed()
    {
        int Inked(params double[] starts)
        {
            var lines = starts.Select(start => new Line([start, 1], [0.5, 0.5]) { Colour = Palette.Orange, Dash = Dash.Dashed, Opaque = true });
            new Figure(new Panel(new("x", 0, 1), new("y", 0, 1)) { Lines = [.. lines] }).Save(folder["a.png"]);
            using var bitmap = SKBitmap.Decode(folder["a.png"]);
            return bitmap.Pixels.Count(pixel => pixel == new SKColor(235, 130, 0));
        }

        Assert.InRange(Inked(0.003, 0.006, 0.009, 0), 100, Inked(0) * 1.05);
    }

    [Fact]
    public void TextStaysTextInSvg()
    {
        const string Hostile = "</text><script>alert(\"1\", \"2\")</script>&amp;";
        new Figure(new Panel(new(Hostile), new("y\u001b\0"))).Save(folder["a.SVG"]);
        var svg = XDocument.Load(folder["a.SVG"]);
        Assert.Contains(Hostile, svg.Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value.Trim()));
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
    }

    [Fact]
    public void ATitleInSvgIsOneTextWithOnePosition()
    {
        new Figure(new Panel(new("g_Na (mS)"), new("y"))).Save(folder["a.svg"]);
        XElement title = XDocument.Load(folder["a.svg"]).Descendants().Single(element => element.Name.LocalName == "text" && element.Value == "gNa (mS)");
        Assert.DoesNotMatch("[ ,]", Assert.Single(title.DescendantsAndSelf().Attributes("x")).Value);
        Assert.Equal(["Na", " (mS)"], title.Elements().Select(span => span.Value));
    }

    // 600 dots an inch are 23,622 a metre.
    [Fact]
    public void APngOfAGivenSizeStatesItsResolution()
    {
        new Figure(new Panel(new("x"), new("y"))) { Millimetres = (85, 65) }.Save(folder["a.png"]);
        byte[] png = File.ReadAllBytes(folder["a.png"]);
        int chunk = png.AsSpan().IndexOf("pHYs"u8);
        Assert.Equal(23_622, System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(chunk + 4)));
        using var bitmap = SKBitmap.Decode(png);
        Assert.Equal((2008, 1535), (bitmap.Width, bitmap.Height));
    }

    [Fact]
    public void APdfCarriesItsFont()
    {
        new Figure(new Panel(new("x"), new("y"))).Save(folder["a.pdf"]);
        string pdf = File.ReadAllText(folder["a.pdf"], Encoding.Latin1);
        Assert.StartsWith("%PDF", pdf);
        Assert.Contains("DejaVuSans", pdf);
        Assert.Contains("/FontFile2", pdf);
    }

    [Fact]
    public void AnotherFormatIsRefused()
    {
        Assert.Contains(".png, .svg or .pdf", Assert.Throws<InputException>(() => new Figure(new Panel(new("x"), new("y"))).Save(folder["a.jpg"])).Message);
        Assert.Empty(folder.Names);
    }
}
