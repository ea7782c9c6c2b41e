using System.IO.Compression;
using System.Text;
using Continuation.Models.Exchange;
using Continuation.Reporting;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public sealed class PackedFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AGzippedModelIsReadUnderItsOwnName()
    {
        Model model = Load(Gzip(Relaxing(3)), "cell.xml.gz");
        Assert.Equal(("cell", 3.0), (model.Name, AtStart(model)[0]));
        Assert.Equal([5], AtStart(Load([.. Gzip("par a=5\n"), .. Gzip("x'=a\n")])));
    }

    [Fact]
    public void AGzippedFileThatIsCutAnywhereIsRefused()
    {
        byte[] whole = Gzip("x'=1+2+3+4+5+6+7+8+9\n");
        Assert.All(Enumerable.Range(2, whole.Length - 2),
            length => Assert.Contains("cut short", Refused(whole[..length])));
    }

    [Fact]
    public void TheLimitsHoldForWhatIsUnpacked()
    {
        string huge = Relaxing(1) + new string(' ', ExchangeLimits.FileSize);
        Assert.Contains("limit of 30000000 bytes", Refused(Gzip(huge)));
        Assert.Contains("limit of 30000000 bytes", Refused(Zip(("m.xml", huge))));
        Assert.Contains("limit of 8000000 bytes", Refused(Gzip("x'=1" + new string(' ', 8_000_000))));
    }

    // The manifest is written as LOCATION:FORMAT, with a star for a master.
    [Theory]
    [InlineData("./a.xml:sbml ./in/b%20c.xml:sbml.level-3.version-2*", 2)]
    [InlineData("a.xml:sbml* in/b%20c.xml:sbml", 1)]
    [InlineData(".:omex /a.xml:sbml", 1)]
    [InlineData("a.xml:sbml in/b%20c.xml:sbml in/run.xml:sed-ml*", 2)]
    [InlineData("a.xml:xml* in/b%20c.xml:xml", 1)]
    public void TheManifestChoosesTheModel(string manifest, double rate) =>
        Assert.Equal([rate], AtStart(Load(TwoModels(manifest))));

    [Theory]
    [InlineData("a.xml:sbml in/b%20c.xml:sbml", "holds 2 models.*'a.xml', 'in/b c.xml'")]
    [InlineData("a.xml:sbml* in/b%20c.xml:sbml*", "holds 2 models")]
    [InlineData("../outside.xml:sbml*", "lists '../outside.xml', which is missing")]
    public void AManifestThatChoosesNoModelIsRefused(string manifest, string cause) =>
        Assert.Matches(cause, Refused(TwoModels(manifest)));

    [Fact]
    public void AZipWithoutAManifestNeedsExactlyOneModel()
    {
        byte[] zipped = Zip(("m/a.xml", Relaxing(4)), ("__MACOSX/m/a.xml", Relaxing(1)), ("b.xml", "<b/>"));
        Assert.Equal([4], AtStart(Load(zipped)));
        Assert.Matches("no SBML or CellML model.*'notes.txt'", Refused(Zip(("notes.txt", "text"))));
        Assert.Contains("It is empty", Refused(Zip()));
    }

    [Fact]
    public void ADamagedArchiveIsRefused()
    {
        byte[] whole = Zip(("a.xml", Relaxing(7)));
        Assert.Contains("cut short", Refused(whole[..^30]));
        whole[whole.AsSpan().IndexOf("'7'"u8) + 1] = (byte)'8';
        Assert.Contains("does not match its checksum", Refused(whole));
    }

    [Fact]
    public void ImportsComeFromTheArchiveAloneAndTheDiagramNeedsNoFile()
    {
        string part = CellMl(Component("c", "t x=0 k=2", "(eq (diff [bvar t] x) (minus k x))"));
        (string, string)[] files =
        [
            ("manifest.xml", Manifest("top/m.cellml:cellml*")),
            ("top/m.cellml",
                CellMl("<import xlink:href='../part.cellml'><component name='c' component_ref='c'/></import>")),
        ];
        Model model = Load(Zip([.. files, ("part.cellml", part)]));
        Assert.Equal(["model"], folder.Names);
        DiagramFiles.Save(Diagram.Compute(model, new ParameterRange("k", 1, 3)), folder["out"], false);

        File.WriteAllText(folder["part.cellml"], part);
        Assert.Contains("is not beside the model", Refused(Zip(files)));
        Assert.Equal([2], AtStart(DiagramFiles.Load(folder["out"]).Model));
    }

    [Theory]
    [InlineData("<!doctype html>\n<html><body>Not found</body></html>", "a web page")]
    [InlineData("\n<!DOCTYPE html PUBLIC 'x' 'y'><HTML><br>", "a web page")]
    [InlineData("<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'><p>", "a web page")]
    [InlineData("version https://git-lfs.github.com/spec/v1\noid sha256:aa\nsize 12\n", "a Git LFS pointer")]
    [InlineData("No style.\n\n<sbml level='2'>\n</sbml>", "text before the XML, which begins on line 3")]
    [InlineData("Copied: <?xml version='1.0'?><model name='m'/>", "text before the XML")]
    [InlineData("// Antimony\nmodel osc\n  J0: S1 -> S2; k1*S1;\nend\n", "Antimony.*Export it as SBML")]
    [InlineData("model *cell()\n  x' = -k*x;\n  x = 1;\nend\n", "Antimony")]
    [InlineData("A + B => C; k*A*B\nk = 1\n", "Antimony")]
    [InlineData("## Set file for m.ode on Monday\n2   Number of equations\n", "--use-set")]
    [InlineData("<sedML><listOfModels/></sedML>", "SED-ML")]
    [InlineData("%PDF-1.7\n\0", "a PDF document")]
    [InlineData("BZh91AY&SY\0", "bzip2")]
    [InlineData("# A -> B; fast\nx'=k\ndone\n<sbml level='2'>", "Unknown name 'k'")]
    [InlineData("<sbml level='9'><notes><html/></notes></sbml>", "levels 1, 2 and 3")]
    public void AFileOfAnotherKindIsNamed(string text, string cause) =>
        Assert.Matches($"^model[:,].*{cause}", Refused(Encoding.UTF8.GetBytes(text)));

    private static string Relaxing(int level) => Sbml(Parameters($"x=0 k={level}"), Rate("x", "(minus k x)"));

    private static string Manifest(string entries) =>
        "<omexManifest xmlns='http://identifiers.org/combine.specifications/omex-manifest'>"
        + string.Concat(entries.Split(' ').Select(entry => entry.Split(':')).Select(entry =>
            $"<content location='{entry[0]}' master='{(entry[1].EndsWith('*') ? "true" : "false")}' "
            + $"format='http://identifiers.org/combine.specifications/{entry[1].TrimEnd('*')}'/>"))
        + "</omexManifest>";

    private static byte[] TwoModels(string manifest) => Zip(
        ("manifest.xml", Manifest(manifest)), ("a.xml", Relaxing(1)), ("in/b c.xml", Relaxing(2)),
        ("in/run.xml", "<sedML><listOfModels><model source='b c.xml'/></listOfModels></sedML>"));

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }

    // Short files are stored as they are, so that a test can change a digit.
    private static byte[] Zip(params (string Path, string Text)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (path, text) in files)
            {
                CompressionLevel level = text.Length < 1000 ? CompressionLevel.NoCompression : CompressionLevel.Fastest;
                using Stream entry = zip.CreateEntry(path, level).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }

    private Model Load(byte[] bytes, string name = "model")
    {
        File.WriteAllBytes(folder[name], bytes);
        return Model.Load(folder[name]);
    }

    private string Refused(byte[] bytes) => Assert.Throws<InputException>(() => Load(bytes)).Message;
}
