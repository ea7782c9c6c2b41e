using Continuation.Reporting.Summaries;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>What the searches for branches must find, and what they must leave out.</summary>
public class SearchTests
{
    // Besides the positive root of p = x + x/(1 + x) there is one below -1.
    private const string Saturating = "x'=p-x-x/(1+x)";

    // The equilibria are x = 1 and x = -2. The oscillator has a Hopf point where p = x.
    private const string TwoRoots = "x'=(1-x)*(x+2);s=a^2+b^2;a'=a*(p-x-s)-b;b'=b*(p-x-s)+a";

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-3, -1)]
    public void EquilibriaBeyondAPoleAreLeftOutAndNamed(int initial, int side)
    {
        Diagram diagram = Quick.Vary($"{Saturating};init x={initial}", 0.5, 2);
        Assert.Equal(side * Math.Sqrt(2), Assert.Single(diagram.Branches).Points[^1].State[0], 1e-7);
        Assert.Matches("pole.*--init x=", Assert.Single(diagram.Warnings));
    }

    [Fact]
    public void ARemovableSingularityCutsNothingOff() =>
        Assert.Equal(2, Quick.Vary("x'=(p-x^2)*x/(1-exp(-x));init x=1", 1, 2).Branches.Length);

    [Fact]
    public void NoCyclesAreFollowedAtNegativeConcentrations()
    {
        Diagram diagram = Quick.Vary(TwoRoots + ";init x=0.5", -3, 2);
        diagram.Has(1e-10, (HB, -2), (HB, 1));
        Assert.Equal(1, Assert.Single(diagram.All(BranchKind.Cycle)).Points[0].State[0], 1e-9);
        Assert.Single(diagram.Warnings, warning => warning.Contains("negative", StringComparison.Ordinal));
        Assert.Equal(2, Quick.Vary(TwoRoots + ";init x=-0.5", -3, 2).All(BranchKind.Cycle).Length);
    }

    [Fact]
    public void ALineOfEquilibriaOnTheEdgeIsNoBranch()
    {
        // At p = 0 every x is at rest.
        Diagram diagram = Quick.Vary("x'=p*(1-x)*x;init x=0.5", 0, 1);
        Assert.Equal([0, 1], diagram.Branches.Select(branch => Math.Round(branch.Points[^1].State[0], 9)).Order());
    }

    [Fact]
    public void ALineOfEquilibriaWithinTheRangeHasNoPointsOfItsOwn()
    {
        Diagram diagram = Quick.Vary("x'=(p-0.3)*(1-x)*x;init x=0.5", -1, 1.3);
        diagram.Has(1e-9, (BP, 0.3), (BP, 0.3));
        Assert.DoesNotContain(diagram.Branches, branch => branch.Start.Reason == EndReason.Closed || branch.End.Reason == EndReason.Closed);
    }

    [Fact]
    public void TheBudwormsBranchPointIsOnTheEdge() =>
        Assert.Equal(0, Quick.Vary("x'=p*x*(1-x/10)-x^2/(1+x^2);init x=1", 0, 1).All(BP).Single().Parameters[0]);

    [Fact]
    public void ARatioOfPopulationsMakesNoBranchAtTheOrigin()
    {
        Diagram diagram = Quick.Vary("x'=x*(1-x)-x*y/(0.2+x);y'=p*y*(1-y/x);init x=0.5,y=0.5", 0.02, 0.5);

        // The trace vanishes where p = x (0.8 - 2x)/(0.2 + x), with x² + 0.2 x = 0.2.
        double x = Math.Sqrt(0.21) - 0.1;
        Assert.Equal(x * (0.8 - (2 * x)) / (0.2 + x), diagram.All(HB).Single().Parameters[0], 1e-10);
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
    }

    [Fact]
    public void ARangeWithNoStableBranchHasItsAttractorNamed()
    {
        // Lorenz's equilibria lose stability at rho = 470/19, and the cycles born there are unstable.
        Section section = new Findings(Quick.Named("lorenz").Vary("rho", 20, 30)).Sections().Single(section => section.Heading == "Found by simulation");
        Assert.Contains(section.Lines, line => line.Contains("chaos", StringComparison.Ordinal));
    }

    [Fact]
    public void CyclesThatTakeOverAtAFoldAreFoundBesideOtherStableOnes()
    {
        // Jansen and Rit's spikes coexist with their alpha rhythm, and are born outside this range. The value is AUTO's.
        Diagram diagram = Quick.Named("jansen-rit").Vary("p", 5.7957, 396.69);
        Assert.Equal(137.3792672, diagram.All(SNC).Single().Parameters[0], 1e-5);
        Assert.Single(diagram.All(SNIC));
    }

    [Fact]
    public void AStableCycleBetweenTheSlicesIsFoundWhereNothingElseIsStable()
    {
        // The cycles s = 2 ± √(1 - q²) exist for |q| < 1 only, and the one equilibrium is a saddle.
        Diagram diagram = Quick.Vary("s=x^2+y^2;q=(p-0.75)/0.04;g=1-(s-2)^2-q^2;x'=g*x-y;y'=g*y+x;z'=z*(1-s);init x=2", 0.6, 1.2);
        Assert.Equal([0.71, 0.79], diagram.All(SNC).Select(fold => Math.Round(fold.Parameters[0], 7)));
    }
}
