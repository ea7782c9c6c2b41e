using Continuation.Cli;
using Continuation.Reporting;
using Continuation.Reporting.Summaries;
using Continuation.Tests.Cli.Sweeping;
using Continuation.Tests.Diagrams;
using Continuation.Tests.Reporting;

namespace Continuation.Tests.Cli;

public sealed class DiagramCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void OneCommandGivesThePublishedDiagram()
    {
        (int code, string output, _) = Run("morris-lecar-sodium --vary gk=1:60");
        Assert.Equal(0, code);
        Assert.Equal(["bifurcation.png", "diagram.html", "diagram.json", "frequency.png"], folder.Names);
        Assert.Matches(@"SNC1 .*9\.344654.*\s+HB1 .*10\.2984376.*subcritical.*\s+HB2 .*46\.582763.*subcritical.*\s+SNC2 .*46\.598219", output);
        Assert.Contains("type II", output);
        Assert.Matches(@"HB: Hopf bifurcation.*\s+SNC: fold", output);
        Assert.Equal("gK", DiagramFiles.Load(folder["diagram.json"]).Ranges[0].Name);
    }

    [Fact]
    public void ASavedDiagramServesAsItsModel()
    {
        Assert.Equal($"Wrote {folder["diagram.json"]}", Run("morris-lecar --set gK=7 --no-cycles --no-plots").Error.Trim());
        Assert.Equal(CommandLine.Run("check morris-lecar --set gK=7 --json"), CommandLine.Run(["check", folder["diagram.json"], "--json"]));
    }

    [Fact]
    public void EveryKindOfPointIsSpeltOutInItsOwnWords() => Assert.Distinct(Enum.GetValues<SpecialKind>().Select(kind => Abbreviations.Meaning(kind, false)));

    [Theory]
    [InlineData("gK=1:60", "gK=1:60", "gK=1:60")]
    [InlineData("I=I*sin(t)", "'I=I*sin(t)'", "\"I=I*sin(t)\"")]
    [InlineData(@"C:\models\a.ode", @"'C:\models\a.ode'", @"C:\models\a.ode")]
    [InlineData(@"my models\", @"'my models\'", "\"my models\\\\\"")]
    [InlineData("v'=\"", @"'v'\''=""'", "\"v'=\"\"\"")]
    [InlineData("", "''", "\"\"")]
    public void TheRecordedCommandIsQuotedForThePlatformsShell(string word, string posix, string windows) =>
        Assert.Equal((posix, windows), (ShellWord.ForPosix(word), ShellWord.ForWindows(word)));

    [Fact]
    public void ASnicIsTypeOne() => Assert.Contains("(type I)", Run("morris-lecar --use-set snic --vary I=0:150 --no-plots").Output);

    [Theory]
    [InlineData("morris-lecar --vary gKK=1:2", "Did you mean 'gK'?")]
    [InlineData("morris-lecar --vary I=2:2", "is empty")]
    [InlineData("morris-lecar --vary I=5:1", "is empty")]
    [InlineData("morris-lecar --vary I=1..2", "NAME=LOW:HIGH")]
    [InlineData("morris-lecar --vary I=0:inf", "not a finite number")]
    [InlineData("morris-lecar --vary V=0:1", "is a variable")]
    [InlineData("morris-lecar --vary I=0:1 --vary i=0:2", "varied twice")]
    [InlineData("morris-lecar --doublings -1", "between 0 and 10")]
    [InlineData("morris-lecar --threads 0", "at least 1")]
    [InlineData("missing.ode --vary I=0:1", "missing.ode")]
    public void BadInputGivesOneMessageAndWritesNothing(string arguments, string message)
    {
        (int code, string output, string error) = Run(arguments);
        Assert.Equal((2, ""), (code, output));
        Assert.Contains(message, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(folder.Names);
    }

    [Fact]
    public void ABranchThatFailsCostsOnlyItself()
    {
        // Adding and taking away 1e13 p⁴⁰ leaves rounding noise that swamps the first equation as p nears 1.
        File.WriteAllText(folder["noisy.ode"], "par p=0\nbig=1e13*p^40*(2+sin(x))\nx'=((big+5*x)-big)+p-6*x\ny'=(p-0.2)*y-z\nz'=y+(p-0.2)*z\n");
        Assert.Equal(3, Run($"{folder["noisy.ode"]} --vary p=0:1 --no-cycles --no-plots").Code);
        Diagram diagram = DiagramFiles.Load(folder["diagram.json"]);
        Assert.Equal(0.2, diagram.All(SpecialKind.HB).Single().Parameters[0], 1e-10);
        Assert.All(diagram.Branches.Where(branch => branch.Failed), branch => Assert.Matches(@"p = 0\.\d+.*Try", branch.Start.Message + branch.End.Message));
    }

    [Fact]
    public void StrictFollowsWhatTheFileAndTheLastLineSay()
    {
        File.WriteAllText(folder["wrapped.ode"], "par p=0\nx'=p\n  -x\n");
        (int code, string output, string error) = Run($"{folder["wrapped.ode"]} --vary p=0:1 --strict --no-plots --verbose");
        Assert.Equal(0, code);
        Assert.Matches(@"by simulation.*\s+The diagram is complete.*\s+$", output);

        // A terminal shows both streams, so the model's warning is in one alone.
        Assert.StartsWith("warning: line 3: Joined", error);
        Assert.DoesNotContain("Joined", output);
        Assert.Equal(DiagnosticCode.ModelText, Assert.Single(DiagramFiles.Load(folder.Path).Diagnostics).Code);

        File.WriteAllText(folder["endless.ode"], SweepFixture.Endless);
        string arguments = $"{folder["endless.ode"]} --vary mu=-3:3 --no-plots";
        Assert.Equal(0, Run(arguments).Code);
        (code, output, _) = Run($"{arguments} --strict --verbose");
        Assert.Equal(3, code);
        Assert.Matches(@"The diagram is incomplete.*\s+$", output);
        Assert.False(DiagramFiles.Load(folder.Path).Complete);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void CancellationReturnsWhatWasComputed(int threads)
    {
        using var stop = new CancellationTokenSource();
        var diagram = Diagram.Compute(Model.Load("hodgkin-huxley"), new("I", 0, 200), new() { Threads = threads }, new StopAtCycles(stop), stop.Token);
        Assert.True(diagram.Interrupted);
        Assert.Equal(2, diagram.All(SpecialKind.HB).Length);

        // A thread that works ahead may cancel before any of its branch has been taken.
        Assert.InRange(diagram.All(BranchKind.Cycle).Length, threads == 1 ? 1 : 0, 2);
        Assert.All(diagram.All(BranchKind.Cycle), branch => Assert.Equal(EndReason.Limit, branch.End.Reason));
    }

    [Fact]
    public void AnInterruptedRunWritesItsFileAndSaysSo()
    {
        Assert.Equal(130, Run("hodgkin-huxley --no-plots", new CancellationToken(canceled: true)).Code);
        Assert.True(DiagramFiles.Load(folder["diagram.json"]).Interrupted);
    }

    private (int Code, string Output, string Error) Run(string arguments, CancellationToken cancellation = default) =>
        CommandLine.Run(["diagram", .. arguments.Split(' '), "--out", folder.Path], cancellation);

    private sealed class StopAtCycles(CancellationTokenSource stop) : IProgress<DiagramProgress>
    {
        public void Report(DiagramProgress value)
        {
            if (value.Activity == "cycles")
                stop.Cancel();
        }
    }
}
