using System.Globalization;
using Continuation.Reporting;
using Continuation.Tests.Reporting.Json;

namespace Continuation.Tests.Cli.Sweeping;

/// <summary>
/// The fixture was written by the release of commit d479d7c, and is never regenerated. It has shards 1 and 2 of 3, so row 3 is pending.
/// merged.csv is that release's own table of the two.
/// </summary>
public sealed class SecondReleaseSweepTests : SweepFixture
{
    private const string Resume = "sweep ~hopf.ode --vary mu=-1:1 --table ~sets.csv --keep-diagrams --no-plots";

    public SecondReleaseSweepTests() => CopyFixture("sweep-d479d7c");

    [Fact]
    public void ItsShardsMergeIntoItsOwnTable()
    {
        (int code, string output, _) = Run("merge ~shard2 ~shard1 --out ~merged");
        Assert.Equal(3, code);
        Assert.Contains("Rows: 4 (1 invalid, 2 ok, 1 pending)", output);

        // Later releases may add columns at the end.
        string[] before = File.ReadAllLines(Folder["merged.csv"]), now = File.ReadAllLines(Folder["merged/sweep.csv"]);
        Assert.Equal(before.Length, now.Length);
        Assert.All(before.Zip(now), lines => Assert.StartsWith(lines.First + ",", lines.Second + ","));
        Assert.Equal(File.ReadAllBytes(Folder["shard2/rows/0/2.json"]), File.ReadAllBytes(Folder["merged/rows/0/2.json"]));
    }

    [Theory]
    [InlineData("shard1/rows/0/1.json")]
    [InlineData("shard2/rows/0/2.json")]
    public void ItsKeptDiagramsOpenWhole(string file) => SecondReleaseTests.AssertOpensWhole(Folder[file]);

    [Fact]
    public void ItIsResumedWithoutTouchingItsRows()
    {
        string[] finished = Directory.GetFiles(Folder["shard1/rows/0"]);
        string[] before = Array.ConvertAll(finished, File.ReadAllText);
        Assert.Contains("2 of 4 rows are already done", Run($"{Resume} --out ~shard1").Error);
        Assert.Equal(before, finished.Select(File.ReadAllText));
        var lines = Results("shard1");
        Assert.Equal(["ok", "ok", "ok", "invalid"], lines.Select(line => line["status"]));
        Assert.Equal(0.5, double.Parse(lines[2]["mu"], CultureInfo.InvariantCulture), 1e-8);
        Assert.Equal(Math.PI, DiagramFiles.Load(Folder["shard1/rows/0/3.json"]).SpecialPoints.Single().Period.Value, 1e-8);
    }

    [Fact]
    public void ANewShardMergesWithItsOwn()
    {
        Assert.Equal(0, Run($"{Resume} --shard 3/3 --out ~shard3").Code);
        Assert.Contains("Rows: 4 (1 invalid, 3 ok)", Run("merge ~shard3 ~shard1 ~shard2 --no-plots --out ~merged").Output);
    }
}
