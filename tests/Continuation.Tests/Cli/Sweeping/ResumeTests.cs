using System.Diagnostics;
using Continuation.Cli;

namespace Continuation.Tests.Cli.Sweeping;

public sealed class ResumeTests : SweepFixture
{
    private const string Five = "--grid a=0:1:5 --no-cycles";

    [Fact]
    public void MergedShardsEqualTheSingleRunByteForByte()
    {
        const string Options = "--grid a=0:1:5 --keep-diagrams";
        Sweep($"{Options} --threads 1 --out ~single");
        foreach (int shard in (int[])[3, 1, 2])
            Assert.Equal(0, Sweep($"{Options} --shard {shard}/3 --out ~part{shard}").Code);
        Assert.Equal(0, Run("merge ~part2 ~part1 ~part3 ~part1 --out ~merged").Code);
        AssertSameFiles("single", "merged");
    }

    [Fact]
    public void ShardsMayShareAFolderAndOutnumberTheRows()
    {
        Sweep($"{Five} --no-plots --out ~single");
        Parallel.For(1, 8, shard => Assert.Equal(0, Sweep($"{Five} --shard {shard}/7 --out ~shared").Code));
        Assert.Equal(0, Run("merge ~shared --no-plots").Code);
        AssertSameFiles("single", "shared");
    }

    [Fact]
    public void AMissingShardIsNamed()
    {
        Sweep($"{Five} --shard 1/2 --out ~out");
        (int code, _, string error) = Run("merge ~out");
        Assert.Equal(3, code);
        Assert.Contains("row 2, 4.", error);
        Assert.Equal(["ok", "pending", "ok", "pending", "ok"], Results("out").Select(line => line["status"]));
    }

    [Fact]
    public void OnlyMissingAndDamagedRowsAreComputedAgain()
    {
        Sweep($"{Five} --no-plots --out ~whole");
        Sweep($"{Five} --no-plots --out ~out");
        var longAgo = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(Folder["out/rows/0/1.txt"], longAgo);
        File.Move(Folder["out/rows/0/2.txt"], Folder["out/rows/0/.killed.partial"]);
        File.WriteAllText(Folder["out/rows/0/3.txt"], "");
        File.WriteAllText(Folder["out/rows/0/4.txt"], File.ReadAllText(Folder["out/rows/0/4.txt"])[..^20]);

        Assert.Contains("2 of 5 rows are already done", Sweep($"{Five} --no-plots --out ~out").Error);
        Assert.Equal(longAgo, File.GetLastWriteTimeUtc(Folder["out/rows/0/1.txt"]));
        AssertSameFiles("whole", "out");
    }

    [Fact]
    public void AnInterruptedSweepWritesWhatItHas()
    {
        Sweep($"{Five} --shard 2/5 --out ~out");
        Assert.Equal(130, Run($"sweep ~hopf.ode --vary mu=-1:3 {Five} --no-plots --out ~out", new CancellationToken(canceled: true)).Code);
        Assert.Equal(["pending", "ok", "pending", "pending", "pending"], Results("out").Select(line => line["status"]));
    }

    [Fact]
    public async Task AKilledProcessIsResumed()
    {
        const string Options = "--grid a=0:1:60 --no-cycles --no-plots";
        string[] arguments = [typeof(Program).Assembly.Location, .. Words($"sweep ~hopf.ode --vary mu=-1:3 {Options} --out ~out")];
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using (var process = Process.Start(new ProcessStartInfo(host, arguments) { RedirectStandardError = true, RedirectStandardOutput = true }))
        {
            for (int wait = 0; wait < 30_000 && !process.HasExited && !File.Exists(Folder["out/rows/0/3.txt"]); wait++)
                await Task.Delay(2);
            process.Kill();
            await process.WaitForExitAsync();
        }

        Assert.Contains("Resuming", Sweep($"{Options} --out ~out").Error);
        Sweep($"{Options} --out ~whole");
        AssertSameFiles("whole", "out");
    }

    [Theory]
    [InlineData("~other.ode --vary mu=-1:3 " + Five, "its model")]
    [InlineData("~hopf.ode --vary mu=-1:3 --grid a=0:2:5 --no-cycles", "its table or grid")]
    [InlineData("~hopf.ode --vary mu=-1:3 --grid b=0:1:5 --no-cycles", "its value column is 'a'")]
    [InlineData("~hopf.ode --vary mu=-1:2 " + Five, "its range is 'mu=-1:3'")]
    [InlineData("~hopf.ode --vary mu=-1:3 --set w=2 " + Five, "its value of w is '1'")]
    [InlineData("~hopf.ode --vary mu=-1:3 --init x=2 " + Five, "its initial value of x")]
    [InlineData("~hopf.ode --vary mu=-1:3 --doublings 2 " + Five, "its --doublings")]
    [InlineData("~hopf.ode --vary mu=-1:3 --grid a=0:1:5", "its --no-cycles")]
    public void ADifferentSweepIsNeverMixedIn(string different, string message)
    {
        File.WriteAllText(Folder["other.ode"], Equations.Replace("w*x", "2*w*x"));
        Sweep($"{Five} --shard 1/5 --out ~before");
        Sweep($"{Five} --shard 1/5 --out ~out");
        Run($"sweep {different} --shard 2/5 --out ~other");
        foreach (string line in (string[])[$"sweep {different} --out ~out", "merge ~other ~out --out ~merged", "merge ~other --out ~out"])
        {
            (int code, _, string error) = Run(line);
            Assert.Equal(2, code);
            Assert.Contains(message, error);
        }

        AssertSameFiles("before", "out");
        File.Copy(Folder["other/rows/0/2.txt"], Folder["out/rows/0/2.txt"]);
        Assert.Contains("comes from another", Run("merge ~out").Error);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 512)]
    [InlineData(70, 0)]
    public void SettingsThatAPowerCutEmptiedAreRestoredByTheSameSweepAlone(int kept, int zeros)
    {
        Sweep($"{Five} --no-plots --out ~whole");
        Sweep($"{Five} --shard 1/2 --out ~out");
        File.WriteAllText(Folder["out/settings.txt"], File.ReadAllText(Folder["out/settings.txt"])[..kept] + new string('\0', zeros));

        Assert.Equal(2, Run("merge ~out").Code);
        Assert.Equal(2, Sweep($"{Five} --set w=2 --out ~out").Code);
        Assert.Contains("3 of 5 rows are already done", Sweep($"{Five} --no-plots --out ~out").Error);
        AssertSameFiles("whole", "out");
    }

    [Fact]
    public void EditedSettingsAreRefused()
    {
        Sweep($"{Five} --shard 1/5 --out ~out");
        File.WriteAllText(Folder["out/settings.txt"], File.ReadAllText(Folder["out/settings.txt"]).Replace("rows: 5", "rows: five"));
        Assert.Contains("edited or is damaged", Run("merge ~out").Error);
    }
}
