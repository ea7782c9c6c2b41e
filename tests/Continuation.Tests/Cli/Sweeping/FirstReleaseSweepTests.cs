using System.Globalization;
using Continuation.Reporting;
using Continuation.Reporting.Sweeps;

namespace Continuation.Tests.Cli.Sweeping;

/// <summary>The fixture was written by release 0.1.0 and stands for users' folders. It is never regenerated.</summary>
public sealed class FirstReleaseSweepTests : SweepFixture
{
    private const string Resume = "sweep ~hopf.ode --vary mu=-1:1 --table ~sets.csv --no-plots --out ~shard1";

    public FirstReleaseSweepTests() => CopyFixture("sweep-version-1");

    [Fact]
    public void ItsShardsMergeIntoItsOwnTableWithColumnsAddedAtTheEnd()
    {
        (int code, string output, _) = Run("merge ~shard2 ~shard1 --out ~merged");
        Assert.Equal(3, code);
        Assert.Contains("Rows: 5 (1 invalid, 4 ok)", output);
        string[] added = [",complete,diagnostics,onset_firing_rate", ",true,,", ",true,,", ",false,,", ",true,,", ",true,,"];
        Assert.Equal(File.ReadAllLines(Folder["merged.csv"]).Zip(added, string.Concat), File.ReadAllLines(Folder["merged/sweep.csv"]));
        Assert.True(File.Exists(Folder["merged/sweep.png"]));
    }

    [Fact]
    public void ItIsResumedWithoutTouchingItsRows()
    {
        byte[] finished = File.ReadAllBytes(Folder["shard1/rows/0/1.txt"]);
        Assert.Contains("3 of 5 rows are already done", Run(Resume).Error);
        Assert.Equal(finished, File.ReadAllBytes(Folder["shard1/rows/0/1.txt"]));
        var lines = Results("shard1");
        Assert.Equal(["ok", "ok", "invalid", "ok", "ok"], lines.Select(line => line["status"]));
        Assert.Equal(0.5, double.Parse(lines[1]["mu"], CultureInfo.InvariantCulture), 1e-8);
        Assert.Equal(1 / Math.PI, double.Parse(lines[1]["onset_firing_rate"], CultureInfo.InvariantCulture), 1e-8);
    }

    [Fact]
    public void ItsKeptDiagramsAreCopiedAndOpen()
    {
        Assert.Equal(0, Run("merge ~kept --strict --no-plots --out ~merged").Code);
        Assert.Equal(0.5, DiagramFiles.Load(Folder["merged/rows/0/2.json"]).SpecialPoints.Single().Parameters[0], 1e-8);
    }

    [Fact]
    public void ItSurvivesACopyThatChangesItsLineEnds()
    {
        foreach (string file in Directory.GetFiles(Folder["kept"], "*.txt", SearchOption.AllDirectories))
            File.WriteAllText(file, File.ReadAllText(file).ReplaceLineEndings("\r\n") + "\r\n");
        Assert.Contains("Rows: 2 (2 ok)", Run("merge ~kept --no-plots").Output);
    }

    // The digests are those of the models' texts in release 0.1.0, which had other citations.
    [Theory]
    [InlineData("morris-lecar-sodium --grid gNa=2", "dc1daa0b39b88257")]
    [InlineData("fitzhugh-nagumo --grid eps=0.1", "190206034a21a40e")]
    [InlineData("fitzhugh-nagumo-sine --grid eps=0.1", "6d2c66704198971e")]
    public void ABuiltInModelIsStillTheOneThatItSwept(string rows, string digest)
    {
        Run($"sweep {rows} --no-cycles --no-plots --out ~built-in");
        Assert.Contains($"model: {digest}", File.ReadAllLines(Folder["built-in/settings.txt"]));
    }

    [Fact]
    public void ARowWithARemarkIsNotTakenForComplete()
    {
        SweepFolder folder = SweepFolder.Open(Folder["kept"]);
        folder.Write(2, folder.Read(2).TrimEnd('\n') + "The rest are left out.\n");
        Assert.Equal((0, 3), (Run("merge ~kept --no-plots").Code, Run("merge ~kept --no-plots --strict").Code));
        Assert.Equal(["true", ""], Results("kept").Select(line => line["complete"]));
    }

    [Fact]
    public void ASweepThatAnotherReleaseBeganIsFinishedWithAWarning()
    {
        string settings = Checksummed.Unwrap(File.ReadAllText(Folder["shard1/settings.txt"]));
        File.WriteAllText(Folder["shard1/settings.txt"], Checksummed.Wrap(settings.Replace("release: 0.1.0", "release: 0.0.1")));
        Directory.Delete(Folder["shard1/rows"], recursive: true);
        Assert.Contains("was begun by release 0.0.1", Run(Resume).Error);
        Assert.Equal(4, Results("shard1").Count(line => line["status"] == "ok"));
    }
}
