using System.Globalization;
using Continuation.Reporting;

namespace Continuation.Tests.Cli.Sweeping;

public sealed class SweepCommandTests : SweepFixture
{
    [Fact]
    public void EachRowOfAGridHasItsOwnHopfPoint()
    {
        (int code, string output, _) = Sweep("--grid A=-0.1:0.2:4 --grid w=1,2 --set b=0.5 --keep-diagrams --out ~out");
        Assert.Equal(0, code);
        Assert.Contains("8 type II", output);
        var lines = Results("out");
        Assert.Equal(["-0.1 1", "-0.1 2", "0 1", "0 2", "0.1 1", "0.1 2", "0.2 1", "0.2 2"], lines.Select(line => $"{line["a"]} {line["w"]}"));
        Assert.All(lines, line =>
        {
            Assert.Equal(("ok", "II", "HB1", "above"), (line["status"], line["excitability"], line["point"], line["firing"]));
            Assert.Equal(Number(line["a"]) + 0.5, Number(line["mu"]), 1e-8);
            Assert.Equal(2 * Math.PI / Number(line["w"]), Number(line["period"]), 1e-8);
            Assert.Equal(Number(line["w"]) / (2 * Math.PI), Number(line["onset_frequency"]), 1e-8);
        });
        Assert.Equal(0.7, DiagramFiles.Load(Folder["out/rows/0/8.json"]).SpecialPoints.Single().Parameters[0], 1e-8);
        Assert.Equal("PNG"u8, File.ReadAllBytes(Folder["out/sweep.png"]).AsSpan(1, 3));
    }

    // On the unit circle the angle obeys θ' = mu - a sin θ: a SNIC at mu = a, and rest below it.
    [Fact]
    public void ExcitabilityIsNamedOnlyWhereTheRangeShowsIt()
    {
        File.WriteAllText(Folder["ring.ode"], "par mu=0, a=1\nx'=x*(1-x^2-y^2)-y*(mu-a*y)\ny'=y*(1-x^2-y^2)+x*(mu-a*y)\ninit x=1\n");
        Assert.Equal(0, Run("sweep ~ring.ode --vary mu=0.5:2 --grid a=0.1,1,3 --out ~out").Code);
        var lines = Results("out");
        Assert.Equal(["unknown", "I", "none"], lines.DistinctBy(line => line["row"]).Select(line => line["excitability"]));
        var snic = Assert.Single(lines, line => line["kind"] == "SNIC");
        Assert.Equal(1, Number(snic["mu"]), 1e-8);
        Assert.Equal(("I", "0"), (snic["onset_type"], snic["onset_frequency"]));
    }

    [Fact]
    public void ABadRowCostsOnlyItself()
    {
        File.WriteAllText(Folder["sets.csv"], "name,a,w\n=first,0.25,1\nword,n/a,1\n5\" dish,1,1\nempty,,1\nlong,1,5,1\n6\" dish,1,1\nlast,0.75,1\n");
        (int code, string output, string error) = Sweep("--table ~sets.csv --no-cycles --out ~out");
        Assert.Equal(3, code);
        Assert.Contains("5 invalid, 2 ok", output);
        Assert.Contains("row 2 is invalid: line 3: a is 'n/a'", error);
        var lines = Results("out");
        Assert.Equal(["ok", "invalid", "invalid", "invalid", "invalid", "invalid", "ok"], lines.Select(line => line["status"]));
        Assert.Equal(("'=first", "unknown"), (lines[0]["name"], lines[0]["excitability"]));
        Assert.Equal(0.75, Number(lines[6]["mu"]), 1e-8);
    }

    [Fact]
    public void ARowAtWhichTheEquationsAreUndefinedIsNotOk()
    {
        File.WriteAllText(Folder["root.ode"], "par mu=0, a=1\nx'=mu+sqrt(a)-x\n");
        Assert.Equal(3, Run("sweep ~root.ode --vary mu=0:1 --grid a=-1,1 --out ~out").Code);
        var lines = Results("out");
        Assert.NotEqual("ok", lines[0]["status"]);
        Assert.NotEmpty(lines[0]["message"]);
        Assert.Equal(("ok", "none", ""), (lines[1]["status"], lines[1]["excitability"], lines[1]["point"]));
    }

    [Fact]
    public void StrictFailsASweepWithARowThatIsOkAndIncomplete()
    {
        File.WriteAllText(Folder["endless.ode"], Endless);
        const string Line = "sweep ~endless.ode --vary mu=-3:3 --grid a=0,1 --no-plots --out ~out";
        Assert.Equal(0, Run($"{Line} --shard 1/2 --strict").Code);
        (int code, _, string error) = Run(Line);
        Assert.Equal(0, code);
        Assert.Contains("misjudged in row 2.", error);
        Assert.Equal((3, 3), (Run($"{Line} --strict").Code, Run("merge ~out --no-plots --strict").Code));
        var rows = Results("out").DistinctBy(line => line["row"]).ToArray();
        Assert.Equal([("ok", "true", "none"), ("ok", "false", "unknown")], rows.Select(row => (row["status"], row["complete"], row["excitability"])));
        Assert.Contains("budget-spent", rows[1]["diagnostics"].Split(' '));
    }

    [Fact]
    public void TheModelsWarningsReachEachRow()
    {
        File.WriteAllText(Folder["wrapped.ode"], "par mu=0, complete=0\nx'=mu+complete\n-x\n");
        Assert.Equal(0, Run("sweep ~wrapped.ode --vary mu=0:1 --grid complete=7 --strict --no-plots --out ~out").Code);
        var row = Results("out").Single();
        Assert.Equal(("7", "true", "model-text"), (row["complete"], row["complete_"], row["diagnostics"]));
        Assert.StartsWith("line 3: Joined", row["message"]);
    }

    [Fact]
    public void AColumnOfAVariableSetsItsInitialValueAndNoHeadingIsRepeated()
    {
        File.WriteAllText(Folder["clash.ode"], "par mu=0, period=1\nx'=mu-period*x\n");
        Assert.Equal(0, Run("sweep ~clash.ode --vary mu=0:1 --grid period=2 --grid X=7 --keep-diagrams --no-plots --out ~out").Code);
        Assert.Equal("2", Results("out").Single()["period_"]);
        Assert.Equal(7, DiagramFiles.Load(Folder["out/rows/0/1.json"]).Model.InitialValues[0]);
    }

    [Theory]
    [InlineData("", "--table FILE or --grid")]
    [InlineData("--grid a=1 --table ~hopf.ode", "not both")]
    [InlineData("--grid ww=1,2", "Did you mean 'w'?")]
    [InlineData("--grid a=0:1", "LOW:HIGH:COUNT")]
    [InlineData("--grid a=0:1:0.1", "number of values")]
    [InlineData("--grid a=1 --grid A=2", "twice")]
    [InlineData("--grid MU=1,2", "varied within each diagram")]
    [InlineData("--grid a=0:1:2000 --grid b=0:1:2000", "limit")]
    [InlineData("--grid a=1 --shard 0/2", "from 1 to N")]
    [InlineData("--grid a=1 --shard 3/2", "from 1 to N")]
    [InlineData("--grid a=1 --vary b=0:1", "--vary once")]
    [InlineData("--table ~absent.csv", "no such file")]
    public void BadInputGivesOneMessageAndWritesNothing(string options, string message)
    {
        (int code, _, string error) = Sweep($"{options} --out ~out");
        Assert.Equal(2, code);
        Assert.Contains(message, error);
        Assert.Equal(["hopf.ode"], Folder.Names);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
