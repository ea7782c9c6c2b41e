using Continuation.Reporting;
using Continuation.Reporting.Summaries;
using static Continuation.Tests.Reporting.Summaries.Printing;

namespace Continuation.Tests.Reporting.Summaries;

public class SummaryTests
{
    // The logistic map's first doublings.
    private static readonly double[] Doublings = [3, 1 + Math.Sqrt(6), 3.5440903596, 3.5644072661];

    [Fact]
    public void ASubcriticalHopfPointGivesABistableWindowAndTypeTwo() => Assert.Equal(
        """
        bautin, p from -2 to 3: 2 branches, 2 special points

        What the model does
          p from -2 to -1 (SNC1): rest with x and y at 0
          p from -1 (SNC1) to 0 (HB1): bistable: rest, or firing at 318 to 477 Hz
          p from 0 (HB1) to 3: firing at 477 to 637 Hz
        The diagram is complete: no diagnostic affects stable solutions.

        Point  Branch  p (nA)  Error  Period (ms)  Remarks
        SNC1   2       -1      1e-09  3.14159
        HB1    1       0       1e-09  6.28319      subcritical, first Lyapunov coefficient 4

        Abbreviations
          HB: Hopf bifurcation, where a cycle is born from an equilibrium
          SNC: fold (saddle-node) of cycles, where two cycles meet and vanish

        Stable
          p from -2 to 0 (HB1): equilibrium, branch 1
          p from -1 (SNC1) to 3: cycle, branch 2

        Bistable
          p from -1 (SNC1) to 0 (HB1): 1 equilibrium and 1 cycle

        Onset of firing
          p rising through -1 (SNC1): starts at a non-zero frequency, 318.3 Hz (type II)

        No check by simulation was made.
        The diagram is complete: no diagnostic affects stable solutions.
        """,
        Printed(ExactDiagrams.Bautin()));

    [Fact]
    public void AStableRangeThatIsCutShortSaysSo()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch cut = diagram.Branches[1] with { Points = diagram.Branches[1].Points[..16], End = new(EndReason.Limit, "Enough.") };
        string printed = Printed(diagram with { Branches = [cut], Diagnostics = [new(DiagnosticCode.BudgetSpent, "Enough.", true) { Branch = 2 }] });
        Assert.Contains("p from -1 (SNC1) to 0.5625 (edge not located): cycle", printed);
        Assert.Contains("so a stable branch may also have been missed\n", printed);
        Assert.Contains("Incomplete\n  branch 2: Enough.", printed);
    }

    [Fact]
    public void ASnicGivesTypeOne()
    {
        Onset onset = Assert.Single(new DiagramFacts(ExactDiagrams.Snic()).Onsets);
        Assert.Equal(("SNIC1", true, 0, Excitability.TypeOne), (onset.Point.Label, onset.FiresAbove, onset.Frequency, onset.Type));
    }

    [Fact]
    public void ACascadeGivesItsRatiosAndNeitherWindowsNorAType()
    {
        Diagram diagram = ExactDiagrams.Cascade(Doublings);
        var facts = new DiagramFacts(diagram);
        Assert.Contains("PD1-PD4: the gaps shrink by 4.7514, 4.6563", Printed(diagram));
        Assert.Empty(facts.Windows);
        Assert.Equal([("PD4", Excitability.Unknown)], facts.Onsets.Select(onset => (onset.Point.Label, onset.Type)));
    }

    [Fact]
    public void TheFactsDoNotDependOnTheDirectionOfTracing()
    {
        static Branch Reversed(Branch branch) => branch with { Start = branch.End, End = branch.Start, Points = [.. branch.Points.Reverse()] };
        foreach (Diagram diagram in new[] { ExactDiagrams.Cascade(Doublings), ExactDiagrams.Snic(), ExactDiagrams.Bautin() })
        {
            Diagram reversed = diagram with { Branches = [.. diagram.Branches.Select(Reversed)] };
            Assert.Equal(Printed(diagram), Printed(reversed));
        }
    }

    [Fact]
    public void AClosedBranchHasOneStableRangeWhereverItStarts()
    {
        var diagram = Diagram.Compute(Model.Parse("par p=0\nx'=1-x^2-p^2\ninit x=1"), new ParameterRange("p", -2, 2));
        BranchRange range = Assert.Single(new DiagramFacts(diagram).StableRanges);
        Assert.Equal(-1, range.Low.Parameter, 1e-8);
        Assert.Equal(1, range.High.Parameter, 1e-8);
    }

    [Fact]
    public void NodesAndFociAreListedOnceByRisingParameter()
    {
        FocusTransition At(double p) => new(1, p, [0, 0], stable: true, focusAbove: true);
        Diagram diagram = ExactDiagrams.Bautin() with { FocusTransitions = [At(-0.5), At(-1.5), At(-1), At(-1.5)] };
        Section section = new Findings(diagram).Sections().Single(section => section.Heading == "Node or focus");
        Assert.Equal(["p = -1.5", "p = -1", "p = -0.5"], section.Lines.Select(line => line.Split(':')[0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void AnAngleHasOneStableEquilibriumBetweenItsFolds(double start)
    {
        var facts = new DiagramFacts(Diagram.Compute(Model.Parse("par p=0\nx'=p-sin(x)").WithInitial("x", start), new ParameterRange("p", -2, 2)));
        BranchRange range = Assert.Single(facts.StableRanges, stable => stable.Branch.Kind == BranchKind.Equilibrium);
        Assert.Equal((SpecialKind.SN, SpecialKind.SN), (range.Low.Special?.Kind, range.High.Special?.Kind));
        Assert.Equal(-1, range.Low.Parameter, 1e-8);
        Assert.Equal(1, range.High.Parameter, 1e-8);
    }

    // At p = 0 van der Pol's equation is the harmonic oscillator, and for p > 0 it has one cycle (Liénard).
    [Theory]
    [InlineData("x'=y\ny'=p*(1-x^2)*y-x", -1, 1)]
    [InlineData("x'=y\ny'=p*(1-x^2)*y-x", 0, 2)]
    [InlineData("x'=p*(x-x^3/3)-y\ny'=x\ninit x=1", -1, 2)]
    public void NeutralCyclesAreNoAttractors(string equations, double low, double high)
    {
        var facts = new DiagramFacts(Diagram.Compute(Model.Parse("par p=1\n" + equations), new ParameterRange("p", low, high)));
        BranchRange range = Assert.Single(facts.StableRanges, range => range.Branch.Kind == BranchKind.Cycle);
        Assert.Equal(0, range.Low.Parameter, 1e-6);
        Assert.Equal(high, range.High.Parameter, 1e-9);
        Assert.DoesNotContain(facts.Windows, window => window.Cycles > 1);
    }

    [Theory]
    [InlineData(Stability.Neutral)]
    [InlineData(Stability.Undecided)]
    public void DoubtfulCyclesAreNamedAndGiveNeitherWindowNorOnset(Stability verdict)
    {
        Diagram diagram = ExactDiagrams.Bautin(2, verdict);
        var facts = new DiagramFacts(diagram);
        BranchRange range = Assert.Single(facts.DoubtfulRanges);
        Assert.Equal((verdict, -1, 3), (range.Stability, range.Low.Parameter, Math.Round(range.High.Parameter, 9)));
        Assert.Equal(BranchKind.Equilibrium, Assert.Single(facts.StableRanges).Branch.Kind);
        Assert.Empty(facts.Windows);
        Assert.Empty(facts.Onsets);
        Assert.Contains($"equilibrium, branch 1\n\n{verdict}\n  p from -1 (SNC1) to 3: cycle, branch 2\n", Printed(diagram));
        Assert.DoesNotContain("Nothing stable found", Printed(diagram));
    }

    [Fact]
    public void TheOrbitsOfACentreAreAtOneValueDespiteTheirErrors()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch cycles = diagram.Branches[1];
        IEnumerable<BranchPoint> family = cycles.Points[1..4].Zip(
            [-1e-9, 1e-9, 1e-15], (point, p) => point with { Parameters = [p], UnstableDimension = 0, Stability = Stability.Neutral });
        string printed = Printed(diagram with { Branches = [diagram.Branches[0], cycles with { Points = [cycles.Points[0], .. family] }] });
        Assert.Contains("Neutral\n  p = 0 (HB1): cycle, branch 2\n", printed);
        Assert.Contains("Nothing stable found\n  p from 0 (HB1) to 3\n", printed);
    }

    [Fact]
    public void NothingStableIsNotSaidWithoutTheDoubt()
    {
        Diagram diagram = ExactDiagrams.Bautin(1, Stability.Undecided);
        Section[] sections = [.. new Findings(diagram with { Branches = [diagram.Branches[0]] }).Details()];
        Assert.Equal(["Abbreviations", "Undecided", "Nothing stable found"], sections.Select(section => section.Heading));
        Assert.Equal("p from 0 (HB1) to 3", sections[2].Lines[0]);
        Assert.Contains("undecided stretches", sections[2].Lines[^1]);
    }

    [Fact]
    public void EachDiagnosticIsStatedOnceWithThoseThatAffectStableSolutionsFirst()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        diagram = diagram with
        {
            Warnings = ["Harmless."],
            Branches = [.. diagram.Branches.Select(branch => branch with { Warnings = ["Grave."], End = new(EndReason.Failed, "Grave.") })],
            Diagnostics =
            [
                new(DiagnosticCode.Other, "Harmless.", false),
                .. new[] { 2, 1, 2 }.Select(id => new Diagnostic(DiagnosticCode.NoConvergence, "Grave.", true) { Branch = id }),
            ],
        };
        Assert.EndsWith(
            "(type II)\n\nIncomplete\n  branches 1, 2: Grave.\n\nWarnings\n  Harmless.\n\n"
            + "No check by simulation was made.\nThe diagram is incomplete: stable solutions may be missing or misjudged.",
            Printed(diagram));
    }

    [Fact]
    public void TheOnsetOfACascadeHasTheFiringRateAndTheRepeatRateApart()
    {
        Diagram diagram = ExactDiagrams.Cascade(Doublings);
        Onset onset = Assert.Single(new DiagramFacts(diagram).Onsets);
        Assert.Equal((1, 0.125), (onset.FiringRate, onset.Frequency));
        Assert.Contains("fires at 1000 Hz in a pattern of 8 spikes that repeats at 125 Hz", Printed(diagram));
    }

    [Theory]
    [InlineData("x'=1-x^2-p^2\ninit x=1", true)]
    [InlineData("x'=p-sin(x)", false)]
    public void ALoopIsToldFromARepeatingBranchWhateverItsEndsSay(string equations, bool isLoop)
    {
        Branch branch = Diagram.Compute(Model.Parse("par p=0\n" + equations), new ParameterRange("p", -2, 2)).Branches[0];
        Assert.All([null, "Closed."], message => Assert.Equal(isLoop, Route.IsLoop(branch with { End = branch.End with { Message = message } })));
    }

    [Theory]
    [InlineData(10.298437661234, 3e-5, "10.2984")]
    [InlineData(-13.431982938151, 1e-15, "-13.431982938")]
    [InlineData(1.23456e-9, 1e-12, "1.235e-09")]
    [InlineData(154.5, 7, "150")]
    [InlineData(3e-13, 1e-12, "0")]
    [InlineData(0.5, 0, "0.5")]
    [InlineData(-1.25, double.PositiveInfinity, "-1.25")]
    [InlineData(-1.25, double.NaN, "-1.25")]
    public void DigitsKeepWithinTheError(double value, double error, string text) => Assert.Equal(text, Digits.Within(value, error));

    [Fact]
    public void DoubtsAreShownAndCannotControlTheTerminal()
    {
        string printed = Printed(ExactDiagrams.Awkward("try\u001b[2J\ragain\u202e"));
        Assert.Contains("Incomplete\n  branch 2: try [2J again \n\nWarnings\n  line 1: try [2J again", printed);
        Assert.Contains("p = -1.5: stable focus below, node above, branch 1", printed);
        Assert.DoesNotContain(printed, c => c is '\u001b' or '\r' or '\u202e');
    }
}
