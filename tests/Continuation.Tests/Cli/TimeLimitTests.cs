using Continuation.Reporting;
using Continuation.Tests.Cli.Sweeping;

namespace Continuation.Tests.Cli;

public sealed class TimeLimitTests : SweepFixture
{
    // Less than a millisecond, so it is over before the command starts, whatever the machine's speed.
    private const string AtOnce = "--time-limit 0.0001", Stopped = "Stopped by the time limit of 0.0001 s.";

    [Theory]
    [InlineData("diagram morris-lecar --no-plots --out ~out")]
    [InlineData("simulate morris-lecar --time 100")]
    [InlineData("equilibria morris-lecar")]
    [InlineData("phase morris-lecar --out ~out")]
    [InlineData("prc morris-lecar --set I=100 --out ~out")]
    [InlineData("threshold morris-lecar --kick V=-60:0 --when V>10")]
    [InlineData("sweep ~hopf.ode --vary mu=-1:1 --grid a=0:1:3 --no-plots --out ~out")]
    [InlineData("reproduce sodium")]
    [InlineData("plot ~saved.json --orbit 38")]
    [InlineData("export ~saved.json")]
    public void EveryCommandStopsAsAtCtrlCAndSaysWhyOnce(string line)
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagram-version-1.json"), Folder["saved.json"]);
        var limited = Run($"{line} {AtOnce}");
        var interrupted = Run(line, new CancellationToken(canceled: true));
        Assert.Equal((130, 130, interrupted.Output), (limited.Code, interrupted.Code, limited.Output));
        Assert.Equal(Stopped, Assert.Single(limited.Error.Split(Environment.NewLine), text => text.Contains("time limit")));
    }

    [Fact]
    public void ItEndsARunThatWouldTakeDays()
    {
        (int code, _, string error) = Run("simulate hodgkin-huxley --set I=20 --time 1e11 --time-limit 0.2 --no-plots --out ~out");
        Assert.Equal(130, code);
        Assert.Contains("time limit of 0.2 s", error);
        Assert.True(File.Exists(Folder["out/trajectory.csv"]));
    }

    [Fact]
    public void CtrlCIsNotBlamedOnTheLimit()
    {
        (int code, _, string error) = Run("equilibria morris-lecar --time-limit 1e6", new CancellationToken(canceled: true));
        Assert.Equal((130, "Interrupted."), (code, error.Trim()));
    }

    [Theory]
    [InlineData("--time-limit 1e6")]
    [InlineData("--time-limit=2000000")]
    public void ALimitThatIsNotReachedLeavesNoTrace(string limit)
    {
        const string Line = "diagram ~hopf.ode --vary mu=-1:1 --no-cycles --no-plots";
        Run($"{Line} --out ~free");
        (int code, _, string error) = Run($"{Line} {limit} --out ~limited");
        Assert.Equal(0, code);
        Assert.DoesNotContain("time limit", error);
        AssertSameFiles("free", "limited");
    }

    [Fact]
    public void AStoppedDiagramIsSaved()
    {
        Run($"diagram ~hopf.ode --vary mu=-1:1 {AtOnce} --out ~out");
        Assert.True(DiagramFiles.Load(Folder["out"]).Interrupted);
    }

    [Fact]
    public void AStoppedSweepResumesUnderAnyLimit()
    {
        const string Rows = "--grid a=0:1:3 --no-cycles --no-plots";
        Sweep($"{Rows} --out ~whole");
        Sweep($"{Rows} --shard 2/3 --out ~out");
        Assert.Equal(130, Sweep($"{Rows} {AtOnce} --out ~out").Code);
        Assert.Equal(["pending", "ok", "pending"], Results("out").Select(line => line["status"]));
        Assert.Equal(0, Sweep($"{Rows} --time-limit 1e6 --out ~out").Code);
        AssertSameFiles("whole", "out");
    }

    [Theory]
    [InlineData("0", "more than 0")]
    [InlineData("-5", "more than 0")]
    [InlineData("1e300", "at most 2000000 seconds")]
    [InlineData("NaN", "not a finite number")]
    [InlineData("Infinity", "not a finite number")]
    [InlineData("5min", "in seconds: '5min' is not a finite number")]
    [InlineData("", "needs --time-limit SECONDS")]
    [InlineData("1 --time-limit 2", "takes --time-limit once")]
    public void ABadLimitIsRefused(string value, string message)
    {
        (int code, string output, string error) = Run($"equilibria morris-lecar --time-limit {value}");
        Assert.Equal((2, ""), (code, output));
        Assert.Contains("--time-limit", error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void HelpIsGivenBesideABadLimit() => Assert.Contains("--time-limit <SECONDS>", Run("diagram --time-limit 0 --help").Output);
}
