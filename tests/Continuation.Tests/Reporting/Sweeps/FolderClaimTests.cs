using Continuation.Reporting.Sweeps;

namespace Continuation.Tests.Reporting.Sweeps;

public class FolderClaimTests
{
    // The rival runs from start to end just after the given look of the first has found the file vacant.
    [Theory]
    [InlineData(1, "rival")]
    [InlineData(2, "first")]
    public void BothSweepsEndUpWithTheSameSettings(int look, string winner)
    {
        using var folder = new ScratchFolder();
        string path = folder["settings.txt"], seenByRival = "";
        int looks = 0;
        FolderClaim.Settle(path, "first", () =>
        {
            bool wasVacant = !File.Exists(path);
            if (++looks == look)
            {
                FolderClaim.Settle(path, "rival", () => !File.Exists(path));
                seenByRival = File.ReadAllText(path);
            }

            return wasVacant;
        });
        Assert.Equal((winner, winner), (seenByRival, File.ReadAllText(path)));
        Assert.Equal(["settings.txt"], folder.Names);
    }

    [Fact]
    public void TheClaimOfAKilledSweepBlocksNobody()
    {
        using var folder = new ScratchFolder();
        string path = folder["settings.txt"];
        int looks = 0;
        bool DiesAtSecondLook() => ++looks == 1 ? true : throw new OperationCanceledException();
        Assert.Throws<OperationCanceledException>(() => FolderClaim.Settle(path, "killed", DiesAtSecondLook));
        FolderClaim.Settle(path, "next", () => !File.Exists(path));
        Assert.Equal("killed", File.ReadAllText(path));
        Assert.Equal(["settings.txt"], folder.Names);
    }
}
