using System.Text.Json;
using Continuation.Reporting;
using Continuation.Tests.Cli;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Studies;

public sealed class StudyTests : IDisposable
{
    // Its cycles have r^4 - c r^2 = mu and the period 2 pi/(w + s r^2). They fold at mu = -c^2/4.
    private const string Circle = "par mu=0.5, c=1, w=1, s=0.5 | q=x^2+y^2 | g=mu+c*q-q^2 | x'=g*x-(w+s*q)*y | y'=g*y+(w+s*q)*x | init x=1";
    private const string HindmarshRose = "par I=2, r=0.001 | x'=y-x^3+3*x^2-z+I | y'=1-5*x^2-y | z'=r*(4*(x+1.6)-z) | init x=-1.5, y=-10, z=2";
    private const string FitzHughRinzel = "v'=v-v^3/3-w+y+0.3125 | w'=0.08*(0.7+v-0.8*w) | y'=0.0001*(-0.775-v-y) | init v=-1, w=-0.4";

    private const string Lactotroph = "ica=2/(1+exp((-20-v)/12))*(v-50) | v'=-(ica+(6*n+1.7*c^2/(c^2+0.25)+1/(1+exp((-20-v)/5.6)))*(v+75))/5"
        + " | n'=(1/(1+exp((-5-v)/10))-n)/43 | c'=-0.01*(0.0015*ica+0.16*c) | init v=-60, n=0.1, c=0.1";

    private const string Plant = "u=(127*v+8265)/105 | am=0.1*(50-u)/(exp((50-u)/10)-1) | m=am/(am+4*exp((25-u)/18))"
        + " | v'=(4*m^3*h+0.01*x)*(30-v)+(0.3*n^4+0.03*ca/(0.5+ca))*(-75-v)+0.003*(-40-v)"
        + " | h'=(0.07*exp((25-u)/20)*(1-h)-h/(exp((55-u)/10)+1))/12.5 | n'=(0.01*(55-u)/(exp((55-u)/10)-1)*(1-n)-0.125*exp((45-u)/80)*n)/12.5"
        + " | x'=(1/(exp(0.15*(-v-50))+1)-x)/235 | ca'=0.0003*(0.0085*x*(140-v)-ca) | init v=-55, h=0.5, n=0.1, x=0.7, ca=0.8";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // The classes are those of Izhikevich (2000), and of Teka, Tabak and Bertram for the plateau.
    [Theory]
    [InlineData(HindmarshRose, "", "fold/homoclinic")]
    [InlineData(FitzHughRinzel, "", "subHopf/fold cycle")]
    [InlineData(Lactotroph, "c", "fold/subHopf")]
    [InlineData(Plant, "", "circle/circle")]
    [InlineData("x'=x-x^3/3-y | y'=0.01*x | init x=1", "y", "")]
    public void BurstsAreNamed(string text, string slow, string name) =>
        Assert.Equal(name, Dissection.Compute(Lines(text), slow == "" ? null : [slow]).Class ?? "");

    [Fact]
    public void KopersFoldedNodeHasItsExactRatio()
    {
        // On the fold x = 1 the desingularised system has the characteristic polynomial s^2 + 10 s + 6.
        Model koper = Lines("x'=(-10*y-x^3+3*x+7)/0.1 | y'=x-2*y+z | z'=y-z | init x=1.5, y=0.8, z=0.8");
        FoldedSingularity node = Dissection.Compute(koper, ["y", "z"]).FoldedSingularities.Single(point => point.Kind == FoldedKind.Node);
        Assert.Equal(0.9, node.State[1], 1e-8);
        Assert.Equal((10 - Math.Sqrt(76)) / (10 + Math.Sqrt(76)), node.Ratio.Value, 1e-7);
    }

    [Fact]
    public void AFoldOfCyclesAndAPeriodHaveTheirExactDerivatives()
    {
        var fold = Sensitivity.Of(Diagram.Compute(Lines(Circle), new("mu", -1, 1)), "SNC1");
        Assert.Equal(("c", 2), (fold.Parameters[0].Name, Math.Round(fold.Parameters[0].Relative, 6)));
        Assert.Equal(-Math.Tau / (1.25 * 1.25), fold.Parameters.Single(effect => effect.Name == "w").Derivatives[1], 4e-5);
        double speed = 1 + ((1 + Math.Sqrt(3)) / 4);
        Assert.Equal(-Math.Tau / (speed * speed), Sensitivity.Of(Lines(Circle)).Parameters.Single(effect => effect.Name == "w").Derivatives[0], 1e-6);
    }

    [Fact]
    public void WhatBreaksAPitchforkHasNoDerivative()
    {
        var point = Sensitivity.Of(Diagram.Compute(Lines("par a=0, b=2, e=0 | x'=(a-b)*x-x^3+e"), new("a", 0, 5)), "BP1");
        Assert.Equal(1, point.Parameters.Single(effect => effect.Name == "b").Derivatives[0], 1e-5);
        Assert.Contains("no derivative by e", Assert.Single(point.Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-11)]
    public void AParameterNearZeroHasItsDerivative(double value)
    {
        var result = Sensitivity.Of(Lines("par I=0, s=1e7 | x'=I+s-0.1*x").WithParameter("I", value));
        Assert.Equal(10, result.Parameters.Single(effect => effect.Name == "I").Derivatives[0], 1e-4);
    }

    [Fact]
    public void TheDurationsAlongAPacedBranchAreThoseOfASimulation()
    {
        Model cell = Lines("par bcl=400 | s=1/(1+exp((0.13-v)/0.02)) | v'=h*v^2*(1-v)/0.3-v/6+0.2*(mod(t,bcl)<2) | h'=(1-s)*(1-h)/120-s*h/190 | init h=1");
        DiagramFiles.Export(Diagram.Compute(cell, new("bcl", 400, 600), new() { Search = false }), folder.Path);
        string[][] rows = [.. File.ReadLines(folder["branches.csv"]).Select(line => line.Split(','))];
        double Cell(string[] row, string name) => double.Parse(row[Array.IndexOf(rows[0], name)], System.Globalization.CultureInfo.InvariantCulture);
        string[][] measured = [.. rows.Skip(1).Where(row => row[^1] != "")];
        Assert.NotEmpty(measured);
        Assert.All(measured, row => Assert.Equal(
            Trajectory.Simulate(cell.WithParameter("bcl", Cell(row, "bcl")), new() { Duration = 20000 }).Rhythm.ActionPotentialDurations[0],
            Cell(row, "apd_longest"),
            0.05));
    }

    [Fact]
    public void AScreenRanksByTheNearestChange()
    {
        var screen = Screening.Compute(Lines(Circle).WithParameter("mu", -0.5));
        Assert.Equal(["c", "mu"], screen.Parameters.Where(one => one.Nearest is not null).Select(one => one.Range.Name));
        Assert.Equal(Math.Sqrt(2), screen.Parameters[0].Nearest.Parameters[0], 1e-6);
    }

    [Fact]
    public void ACurveOfConstantPeriodHasIt()
    {
        Diagram plane = Diagram.ComputePlane(Lines(Circle), new("mu", 0.1, 2), new("s", 0.2, 1.5), new() { Isoperiods = [Math.PI] });
        Assert.All(
            plane.Branches.Single(branch => branch.Kind == BranchKind.Isoperiod).Points,
            point => Assert.Equal(2, point.Parameters[1] * (1 + Math.Sqrt(1 + (4 * point.Parameters[0]))), 1e-5));
    }

    [Fact]
    public void TheRhythmAndTheSectionOfASineAreExact()
    {
        var run = Trajectory.Simulate(Lines("x'=y | y'=-x | init y=1"), new() { Duration = 30, Section = "x>0.5" });
        Assert.Equal(0.5, run.Rhythm.DutyCycle, 1e-4);
        Assert.Equal(Math.PI + (2 * Math.Asin(0.8)), Assert.Single(run.Rhythm.ActionPotentialDurations), 1e-3);
        Assert.Equal(Math.Tau + (Math.PI / 6), run.SectionTimes[1], 1e-7);
    }

    [Fact]
    public void AScanCountsTheSpikesThatSciPyCounts()
    {
        var points = new Scan(Lines(HindmarshRose), 2, new ParameterRange("I", 1.4, 2.9)).Run(folder.Path).Points();
        Assert.Equal([6, 17], points.Select(point => point.SpikesPerBurst.Value));
        Assert.Equal(552.3353, points[0].Period.Value, 1e-2);
    }

    [Fact]
    public void BasinsMeetAtTheUnstableStateAndShardsMergeIntoOneRun()
    {
        File.WriteAllText(folder["well.ode"], "x'=(x-0.26)*(1-x^2)\ny'=-y");
        string scan = $"scan '{folder["well.ode"]}' --vary x=-0.9:0.9 --vary y=-1:1 --points 10";
        using var json = JsonDocument.Parse(CommandLine.Run($"{scan} --json --out '{folder["whole"]}'").Output);
        Assert.Equal([0.6, 0.4], json.RootElement.GetProperty("basins").EnumerateArray().Select(basin => basin.GetProperty("share").GetDouble()));
        Assert.Equal(0, CommandLine.Run($"{scan} --shard 1/2 --out '{folder["a"]}'").Code);
        Assert.Equal(3, CommandLine.Run($"merge '{folder["a"]}' --no-plots").Code);
        CommandLine.Run($"{scan} --shard 2/2 --out '{folder["b"]}'");
        Assert.Equal(0, CommandLine.Run($"merge '{folder["a"]}' '{folder["b"]}' --out '{folder["c"]}'").Code);
        Assert.Equal(File.ReadAllText(folder["whole/scan.csv"]), File.ReadAllText(folder["c/scan.csv"]));
        Assert.Contains("--points is '10'", CommandLine.Run($"{scan}1 --out '{folder["a"]}'").Error);
    }

    [Fact]
    public void AKilledScanLeavesNothingBehindOnceItIsFinished()
    {
        var scan = new Scan(Lines("par a=0 | x'=a-x"), 3, new ParameterRange("a", 1, 3));
        scan.Run(folder.Path);
        string leftover = folder["rows/0/.killed.partial"];
        File.Move(folder["rows/0/2.txt"], leftover);
        File.SetLastWriteTimeUtc(leftover, DateTime.UnixEpoch);

        // While a batch is pending, another process may be writing it.
        ScanFolder opened = ScanFolder.Open(folder.Path);
        opened.SaveTable(folder["scan.csv"]);
        Assert.True(File.Exists(leftover));

        scan.Run(folder.Path);
        opened.SaveTable(folder["scan.csv"]);
        Assert.False(File.Exists(leftover));
        Assert.Equal([1, 2, 3], opened.Points().Select(point => Math.Round(point.Maximum[0], 9)));
    }

    [Theory]
    [InlineData("dissect hodgkin-huxley", "comes to rest")]
    [InlineData("dissect morris-lecar --slow V --slow w", "needs a fast one")]
    [InlineData("sensitivity morris-lecar --point HB1", "saved diagram")]
    [InlineData("screen morris-lecar --factor 1", "greater than 1")]
    [InlineData("scan morris-lecar --vary I=0:1 --points 1", "at least 2 points")]
    [InlineData("scan morris-lecar --vary I=0:1 --points 2 --show basins", "only initial values")]
    public void AQuestionWithoutAnAnswerSaysWhy(string line, string reason)
    {
        var (code, _, error) = CommandLine.Run($"{line} --out '{folder.Path}'");
        Assert.Equal(2, code);
        Assert.Contains(reason, error);
    }
}
