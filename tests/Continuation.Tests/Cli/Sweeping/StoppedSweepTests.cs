using Continuation.Reporting;

namespace Continuation.Tests.Cli.Sweeping;

public sealed class StoppedSweepTests : SweepFixture
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Fact]
    public void ALargeSweepKeepsItsRowsAndLeavesItsTableToMerge()
    {
        const string Line = "sweep ~hopf.ode --vary mu=-1:3 --grid a=0:1:20000 --no-cycles --no-plots --out ~out";
        Run($"{Line} --shard 1/10000");
        (int code, _, string error) = Run(Line, Cancelled);
        Assert.Equal(130, code);
        Assert.Contains("continuation merge", error);
        Assert.False(File.Exists(Folder["out/sweep.csv"]));
        Assert.Contains("Rows: 20000 (2 ok, 19998 pending)", Run("merge ~out --no-plots").Output);
    }

    [Fact]
    public void NoRowIsBegunAfterTheCancellation()
    {
        using var stop = new CancellationTokenSource();
        SweepFolder folder = Grid().Run(Folder["out"], progress: new StopAfter(2, stop), cancellation: stop.Token);
        Assert.Equal([1, 2], folder.Rows().Where(row => row.Status != RowStatus.Pending).Select(row => row.Number));
    }

    [Fact]
    public void ACancelledRunDoesNotReadTheFinishedRows()
    {
        Grid().Run(Folder["out"], new Shard(1, 100));

        // Reading a row under another's number is refused.
        File.Copy(Folder["out/rows/0/1.txt"], Folder["out/rows/0/2.txt"]);
        Grid().Run(Folder["out"], cancellation: Cancelled);
        Assert.Throws<InputException>(() => Grid().Run(Folder["out"]));
    }

    private static Sweep Grid()
    {
        var sweep = Continuation.Reporting.Sweep.OverGrid(Model.Parse(Equations), new("mu", -1, 3), SweepAxis.Even("a", 0, 1, 100));
        return sweep with { Options = new() { Cycles = false, Threads = 1 } };
    }

    private sealed class StopAfter(int rows, CancellationTokenSource stop) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value)
        {
            if (value.Done == rows)
                stop.Cancel();
        }
    }
}
