using System.Text;
using Continuation.Cli;
using Continuation.Tests.Reporting;

namespace Continuation.Tests.Cli;

public sealed class OutputFailureTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    // The model has a warning, which is written before any work.
    public OutputFailureTests() => File.WriteAllText(folder["m.ode"], "par a=1/2\nx'=a-x\ny'=x-y\n@ total=1\n");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("diagram --vary a=0:1", "diagram.json")]
    [InlineData("simulate", "trajectory.csv")]
    [InlineData("sweep --vary a=0:1 --grid x=1,2", "sweep.csv")]
    public void AFullDiskBehindEitherStreamLosesNoFile(string command, string file)
    {
        string[] Words(string place) => [.. command.Split(' '), folder["m.ode"], "--no-plots", "--out", folder[place]];
        using StringWriter output = new(), error = new();
        using var full = new FullDisk();

        Assert.Equal(0, Program.Run(Words("a"), output, full));
        Assert.NotEmpty(output.ToString());
        Assert.Equal(2, Program.Run(Words("b"), full, error));
        Assert.Contains("error: Cannot write to standard output: No space left", error.ToString());
        Assert.All(["a", "b"], place => Assert.True(File.Exists(Path.Combine(folder[place], file))));
    }

    [Theory]
    [InlineData("diagram --vary a=0:1")]
    [InlineData("simulate")]
    [InlineData("phase")]
    [InlineData("prc")]
    [InlineData("sweep --vary a=0:1 --grid x=1,2")]
    public void AFolderThatCannotBeMadeIsRefusedBeforeTheWork(string command)
    {
        foreach (string place in (string[])[folder["m.ode/below"], folder["new/" + new string('n', 300)]])
        {
            var (code, output, error) = CommandLine.Run([.. command.Split(' '), folder["m.ode"], "--out", place]);
            Assert.Equal((2, ""), (code, output));
            Assert.Contains($"error: Cannot write to the folder '{place}'", error);
            Assert.Equal(["m.ode"], folder.Names);
        }
    }

    [Fact]
    public void ATrialLeavesNothingAndFindsAFolderInAFilesPlace()
    {
        WriteTrial.Require(folder["a/b"], "diagram.json");
        Assert.Equal(["m.ode"], folder.Names);
        Directory.CreateDirectory(folder["diagram.json"]);
        var refusal = Assert.Throws<InputException>(() => WriteTrial.Require(folder.Path, "diagram.json"));
        Assert.EndsWith("diagram.json': it is a folder.", refusal.Message);
    }

    [Fact]
    public void AWindowsConsoleGetsUtf16AndAFileUtf8()
    {
        Assert.Equal(1200, StandardStreams.ForConsole(isWindows: true).CodePage);
        using var file = new MemoryStream();
        StandardStreams.ForFile(file).Write("µ");
        Assert.Equal([0xC2, 0xB5], file.ToArray());
    }

    private sealed class FullDisk : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => throw new IOException("No space left on device");
    }
}
