using Continuation.Cli;
using Continuation.Reporting.Summaries;

namespace Continuation.Tests.Reporting.Summaries;

public class SummaryTests
{
    // The logistic map's first doublings.
    private static readonly double[] Doublings = [3, 1 + Math.Sqrt(6), 3.5440903596, 3.5644072661];

    [Fact]
    public void ASubcriticalHopfPointGivesABistableWindowAndTypeTwo() => Assert.Equal(
        """
        bautin, p from -2 to 3: 2 branches, 2 special points

        Point  Branch  p (nA)  Error  Period (ms)  Remarks
        HB1    1       0       1e-09  6.28319      subcritical, first Lyapunov coefficient 4
        SNC1   2       -1      1e-09  3.14159

        Stable
          p from -2 to 0 (HB1): equilibrium, branch 1
          p from -1 (SNC1) to 3: cycle, branch 2

        Bistable
          p from -1 (SNC1) to 0 (HB1): 1 equilibrium and 1 cycle

        Onset of firing
          p rising through -1 (SNC1): starts at a non-zero frequency, 318.3 Hz (type II)

        """,
        Printed(ExactDiagrams.Bautin()));

    [Fact]
    public void AStableRangeThatIsCutShortSaysSo()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch cut = diagram.Branches[1] with { Points = diagram.Branches[1].Points[..16], End = new(EndReason.Limit, "Enough.") };
        string printed = Printed(diagram with { Branches = [cut] });
        Assert.Contains("p from -1 (SNC1) to 0.5625 (edge not located): cycle", printed);
        Assert.Contains("branch 2 stopped at a limit: Enough.", printed);
    }

    [Fact]
    public void ASnicGivesTypeOne()
    {
        Onset onset = Assert.Single(new DiagramFacts(ExactDiagrams.Snic()).Onsets);
        Assert.Equal(("SNIC1", true, 0, "I"), (onset.Point.Label, onset.FiresAbove, onset.Frequency, onset.Type));
    }

    [Fact]
    public void ACascadeGivesItsRatiosAndNeitherWindowsNorAType()
    {
        Diagram diagram = ExactDiagrams.Cascade(Doublings);
        var facts = new DiagramFacts(diagram);
        Assert.Contains("PD1, PD2, PD3, PD4: the gaps shrink by 4.7514, 4.6563", Printed(diagram));
        Assert.Empty(facts.Windows);
        Assert.Equal([("PD4", null)], facts.Onsets.Select(onset => (onset.Point.Label, onset.Type)));
    }

    [Fact]
    public void TheFactsDoNotDependOnTheDirectionOfTracing()
    {
        foreach (Diagram diagram in new[] { ExactDiagrams.Cascade(Doublings), ExactDiagrams.Snic(), ExactDiagrams.Bautin() })
        {
            Diagram reversed = diagram with { Branches = [.. diagram.Branches.Select(branch => branch with { Start = branch.End, End = branch.Start, Points = [.. branch.Points.Reverse()] })] };
            Assert.Equal(Printed(diagram), Printed(reversed));
        }
    }

    [Fact]
    public void AClosedBranchHasOneStableRangeWhereverItStarts()
    {
        var diagram = Diagram.Compute(Model.Parse("par p=0\nx'=1-x^2-p^2\ninit x=1"), new ParameterRange("p", -2, 2));
        StableRange range = Assert.Single(new DiagramFacts(diagram).StableRanges);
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
        StableRange range = Assert.Single(facts.StableRanges);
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
        StableRange range = Assert.Single(facts.StableRanges, range => range.Branch.Kind == BranchKind.Cycle);
        Assert.Equal(0, range.Low.Parameter, 1e-6);
        Assert.Equal(high, range.High.Parameter, 1e-9);
        Assert.DoesNotContain(facts.Windows, window => window.Cycles > 1);
    }

    [Fact]
    public void NeutralCyclesAreNamedAndGiveNeitherWindowNorOnset()
    {
        Diagram diagram = ExactDiagrams.Bautin();
        Branch cycles = diagram.Branches[1];
        cycles = cycles with { Points = [.. cycles.Points.Select(point => point with { Cycle = point.Cycle with { Multipliers = [new(-1e-12, 0)] } })] };
        string printed = Printed(diagram with { Branches = [diagram.Branches[0], cycles] });
        Assert.Contains("equilibrium, branch 1\n\nNeutral\n  branch 2 has cycles", printed);
        Assert.DoesNotContain("Onset", printed);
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
        Assert.Contains("the computation was interrupted", printed);
        Assert.Contains("branch 2 failed: try [2J again", printed);
        Assert.Contains("Warnings\n  try [2J again \n  branch 2: try", printed);
        Assert.Contains("p = -1.5: stable focus below, node above, branch 1", printed);
        Assert.DoesNotContain(printed, c => c is '\u001b' or '\r' or '\u202e');
    }

    private static string Printed(Diagram diagram)
    {
        using var output = new StringWriter { NewLine = "\n" };
        DiagramSummary.Print(diagram, output);
        return output.ToString();
    }
}
