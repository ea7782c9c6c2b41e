using Continuation.Reporting;
using Continuation.Reporting.Files;

namespace Continuation.Tests.Reporting.Files;

public sealed class FileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        File.WriteAllText(folder["a.txt"], "old");
        var error = Assert.Throws<InputException>(() => AtomicFile.WriteText(folder["a.txt"], writer =>
        {
            writer.Write(new string('x', 200_000));
            throw new IOException("No space left on device");
        }));
        Assert.Contains("No space left", error.Message);
        Assert.Equal("old", File.ReadAllText(folder["a.txt"]));
        Assert.Equal(["a.txt"], folder.Names);
    }

    [Fact]
    public void AFileInPlaceOfTheFolderIsBadInput()
    {
        File.WriteAllText(folder["out"], "");
        Assert.Contains("Cannot write", Assert.Throws<InputException>(() => DiagramFiles.Save(ExactDiagrams.Bautin(), folder["out"])).Message);
    }

    [Fact]
    public void AFolderNeverKeepsPicturesOfAnEarlierDiagram()
    {
        DiagramFiles.Save(ExactDiagrams.Bautin(), folder.Path);
        Assert.Equal(["bifurcation.png", "diagram.html", "diagram.json", "frequency.png"], folder.Names);
        DiagramFiles.Save(ExactDiagrams.Plane(), folder.Path);
        Assert.Equal(["bifurcation.png", "diagram.html", "diagram.json"], folder.Names);
        DiagramFiles.Save(ExactDiagrams.Bautin(), folder.Path, plots: false);
        Assert.Equal(["diagram.json"], folder.Names);
    }

    [Fact]
    public void CsvKeepsNumbersExactAndTextInert()
    {
        Csv.Save(folder["a.csv"], ["x", "x", "=name"], [[-0.1, double.NaN, "a,\"b\""], [1e-300, true, "@SUM(A1)"]]);
        Assert.Equal("x,x,'=name\n-0.1,,\"a,\"\"b\"\"\"\n1E-300,true,'@SUM(A1)\n", File.ReadAllText(folder["a.csv"]));
    }

    [Theory]
    [InlineData("t,V,h\n0,-1.5,2\n1,3,4e-1\n")]
    [InlineData("\ufeffT, v, H\r\n0, −1.5, 2\r\n\r\n1, 3, .4\r\n,,\r\n")]
    [InlineData("A burst\n\nt;V;h\n0;-1,5;2\n1;3;0,4")]
    [InlineData("\"h\"\t\"V\"\t\n\"2\"\t\"-1.5\"\t\n0.4\t3\t\n")]
    public void ColumnsAreReadAsSpreadsheetsSaveThem(string text)
    {
        File.WriteAllText(folder["a.csv"], text);
        Assert.Equal([[2, 0.4], [-1.5, 3]], CsvColumns.Load(folder["a.csv"], "h", "V"));
    }

    [Theory]
    [InlineData("t,V\n0,1\n", "columns h and V")]
    [InlineData("h,V\n", "column h has no numbers")]
    [InlineData("h,V\n1,\n2,\n", "column V has no numbers")]
    [InlineData("h,V\n0,1\n1,abc\n", "line 3 has 'abc'")]
    [InlineData("h,V\n0,5,1,5\n", "line 2 has 4 cells")]
    [InlineData("h,V\n\"1,234\",1\n", "'1,234'")]
    [InlineData("h;V\n0,5;1.234\n", "decimal mark")]
    [InlineData("h,V,V\n0,1,2\n", "more than one column")]
    public void AnUnclearTableIsRefused(string text, string message)
    {
        File.WriteAllText(folder["a.csv"], text);
        Assert.Contains(message, Assert.Throws<InputException>(() => CsvColumns.Load(folder["a.csv"], "h", "V")).Message);
    }
}
