using Continuation.Reporting;
using Continuation.Tests.Cli.Sweeping;

namespace Continuation.Tests.Reporting.Sweeps;

public sealed class SweepTests : SweepFixture
{
    private readonly Model model = Model.Parse(Equations);
    private readonly ParameterRange range = new("MU", -1, 3);

    [Fact]
    public void ShardsRunMergeAndReadBackTheirHopfPoints()
    {
        var sweep = Continuation.Reporting.Sweep.OverGrid(model, range, SweepAxis.Even("A", 0, 0.6, 3), new("b", 1, 2));
        sweep = sweep with { Options = new() { Threads = 1 } };
        var reports = new Reports();
        SweepFolder odd = sweep.Run(Folder["odd"], new(1, 2), reports);
        Assert.Equal([(0, 3), (1, 3), (2, 3), (3, 3)], reports.Select(report => (report.Done, report.Total)));
        Assert.All(odd.Rows(new(2, 2)), row => Assert.Equal((RowStatus.Pending, false, null), (row.Status, row.Complete, row.Excitability)));

        SweepFolder whole = SweepFolder.Merge([odd, sweep.Run(Folder["even"], new(2, 2))], Folder["odd"]);
        Assert.Equal(["a", "b"], whole.Columns.ToArray());
        Assert.Equal([[0, 1], [0, 2], [0.3, 1], [0.3, 2], [0.6, 1], [0.6, 2]], whole.Rows().Select(row => row.Values.ToArray()));
        Assert.All(whole.Rows(), row =>
        {
            Assert.Equal((RowStatus.Ok, true, Excitability.TypeTwo), (row.Status, row.Complete, row.Excitability));
            Assert.Equal(row.Values.Sum(), Assert.Single(row.Points, point => point.Label == "HB1").Parameter, 1e-8);
        });
        Assert.Equal([Folder["odd/sweep.csv"]], whole.SaveResults(plots: false));
    }

    [Fact]
    public void WhatMakesNoSweepIsRefusedWithItsCause()
    {
        static void Refused(string cause, Func<object> make) => Assert.Contains(cause, Assert.Throws<InputException>(make).Message);
        Refused("at least one axis", () => Continuation.Reporting.Sweep.OverGrid(model, range));
        Refused("point or a comma", () => Continuation.Reporting.Sweep.OverTable(model, range, Folder["hopf.ode"], decimalMark: ';'));
        Refused("at least one value", () => new SweepAxis("a"));
        Refused("finite", () => SweepAxis.Even("a", 0, double.PositiveInfinity, 3));
        Refused("no folder", () => SweepFolder.Merge([], Folder["out"]));
    }

    private sealed class Reports : List<SweepProgress>, IProgress<SweepProgress>
    {
        public void Report(SweepProgress value) => Add(value);
    }
}
