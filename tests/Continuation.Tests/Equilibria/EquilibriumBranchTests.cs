using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Equilibria;

/// <summary>Branches of equilibria whose bifurcations are known exactly.</summary>
public class EquilibriumBranchTests
{
    [Fact]
    public void ACircleClosesWithTwoFolds()
    {
        Diagram diagram = Quick.Vary("x'=1-x^2-p^2;init x=1", -2, 2);
        diagram.Has(1e-11, (SN, -1), (SN, 1));
        Assert.Equal(EndReason.Closed, Assert.Single(diagram.Branches).End.Reason);
    }

    [Theory]
    [InlineData("x'=(p-0.3)*x-x^2")]
    [InlineData("x'=(p-0.3)*x-x^3")]
    [InlineData("x'=(x-sin(p))*(sin(p)+0.05*(p-0.3)-x)")]
    public void CrossingBranchesAreEachTracedOnce(string equation)
    {
        Diagram diagram = Quick.Vary(equation, -1, 1);
        diagram.Has(1e-8, (BP, 0.3));
        Assert.Equal(2, diagram.Branches.Length);
        Assert.All(diagram.Branches, branch => Assert.Single(branch.Points, point => point.Label == "BP1"));
    }

    [Fact]
    public void AShallowCrossingIsOnePointWhereverTheStepsFall()
    {
        var random = new Random(1);
        for (int run = 0; run < 40; run++)
        {
            double angle = 0.02 + (0.2 * random.NextDouble());
            Quick.Vary(FormattableString.Invariant($"x'=(x-sin(p))*(sin(p)+{angle}*(p-0.3)-x)"), -0.5 - random.NextDouble(), 0.5 + random.NextDouble()).Has(1e-7, (BP, 0.3));
        }
    }

    [Fact]
    public void ALoopBetweenTwoBranchPointsCloses()
    {
        Diagram diagram = Quick.Vary("x'=x*(1-p^2-x^2)", -2, 2);
        diagram.Has(1e-9, (BP, -1), (BP, 1));
        Assert.Equal([EndReason.Range, EndReason.Closed], diagram.Branches.Select(branch => branch.End.Reason));
    }

    [Fact]
    public void ADetachedLoopIsFound() => Quick.Vary("x'=-x*((x-2)^2+(p-3)^2-1);init x=0.1", 0, 10).Has(1e-10, (SN, 2), (SN, 4));

    [Fact]
    public void ANeutralSaddleIsNoHopfPoint() => Quick.Vary("x'=(1+p)*x;y'=x-y", -0.5, 0.5).Has(0);

    [Fact]
    public void TwoHopfPointsAMillionthApartAreBothFound()
    {
        var model = Model.Parse("par p=0\nmu=2.5e-13-(p-0.3)^2\nx'=mu*x-y-x^3\ny'=x+mu*y");
        Diagram.Compute(model, new ParameterRange("p", 0.2, 0.35), new() { Cycles = false }).Has(1e-9, (HB, 0.3 - 5e-7), (HB, 0.3 + 5e-7));
    }

    [Fact]
    public void HopfPointsThatCrossInOppositeDirectionsDoNotCancel()
    {
        var model = Model.Parse("par p=0\nx'=(p-0.3-x^2-y^2)*x-y\ny'=x+(p-0.3-x^2-y^2)*y\na'=(0.3001-p-a^2-b^2)*a-2*b\nb'=2*a+(0.3001-p-a^2-b^2)*b");
        Diagram.Compute(model, new ParameterRange("p", 0.1, 0.45), new() { Cycles = false }).Has(1e-10, (HB, 0.3), (HB, 0.3001));
    }

    [Fact]
    public void AHopfPointOnAFoldIsListedWithIt() =>
        // Rössler's equilibria are born at c = 2√(ab), and for a = b with eigenvalues 0 and ±i√(2 - a²).
        Assert.Equal(Math.Tau / 1.4, Quick.Named("rossler").Vary("c", 0.3, 1).All(HB).Single().Period.Value, 1e-6);

    [Fact]
    public void ASmallValueInAWideRangeKeepsItsDigits() =>
        Assert.Equal(0.00123456789, Quick.Vary("x'=(p-0.00123456789)*x-y-x^3;y'=x-y^3", 0, 1000).All(HB).Single().Parameters[0], 1e-11);

    [Fact]
    public void TheBrusselatorsLyapunovCoefficientIsKuznetsovs()
    {
        // l₁ = -(2 + A²)/(2 A (1 + A²)) for q = (-(A² + iA)/(1 + A²), 1), whose squared length is 1 + A²/(1 + A²).
        SpecialPoint hopf = Quick.Vary("x'=2-(p+1)*x+x^2*y;y'=p*x-x^2*y;init x=1,y=1", 4, 5.2).All(HB).Single();
        Assert.Equal(5, hopf.Parameters[0], 1e-10);
        Assert.Equal(-0.3 / 1.8, hopf.FirstLyapunov.Value, 1e-9);
    }

    [Fact]
    public void ANodeTurnsIntoAFocusAtCriticalDamping()
    {
        FocusTransition transition = Assert.Single(Quick.Vary("x'=y;y'=-x-p*y", 0.5, 4).FocusTransitions);
        Assert.Equal(2, transition.Parameter, 1e-9);
        Assert.Equal((true, false), (transition.Stable, transition.FocusAbove));
    }

    [Theory]
    [InlineData("x'=p-abs(x);init x=1", true)]
    [InlineData("x'=p-0.1*abs(x);init x=1", true)]
    [InlineData("x'=p-x+0.5*max(x,0)", false)]
    public void AKinkIsPassedAndNamedIfStabilityChanges(string equation, bool turns)
    {
        Diagram diagram = Quick.Vary(equation, -1, 1);
        Assert.Equal(turns ? [SpecialKind.BC] : [], diagram.SpecialPoints.Select(special => special.Kind));
        Branch branch = Assert.Single(diagram.Branches);
        Assert.Equal((EndReason.Range, EndReason.Range), (branch.Start.Reason, branch.End.Reason));
    }

    [Theory]
    [InlineData("x'=1-p*x", "infinity")]
    [InlineData("x'=sqrt(p)-x", "not defined")]
    public void ABranchThatCannotGoOnSaysWhy(string equation, string cause) =>
        Assert.Contains(Quick.Vary(equation, -1, 1).Branches, branch => $"{branch.Start.Message}{branch.End.Message}".Contains(cause));

    [Fact]
    public void AStartWhereNewtonTurnsBackIsOvercome() =>
        Assert.All(Assert.Single(Quick.Vary("x'=p+2-2*x+x^3;init x=0", 0, 0.01).Branches).Points, point => Assert.Equal(-1.77, point.State[0], 0.01));

    [Fact]
    public void BranchesThatMeetOnTheEdgeAreBothKept() =>
        Assert.Equal([0, 10], Quick.Vary("x'=x*(1-x/p)", 0, 10).Branches.Select(branch => Math.Round(branch.Points[^1].State[0], 9)).Order());

    [Fact]
    public void AnAsymptoteHoldsNoFalsePoints()
    {
        // Goodwin's loop with a Hill coefficient of 10 oscillates once z¹⁰ = 4, where p³ z = 1/5.
        var model = Model.Parse("par p=1\nx'=1/(1+z^10)-p*x\ny'=x-p*y\nz'=y-p*z");
        Diagram.Compute(model, new("p", 0, 2), new() { Cycles = false }).Has(1e-9, (HB, Math.Cbrt(0.2 / Math.Pow(4, 0.1))));
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(1.999972, 2.00004)]
    public void APitchforkIsNoFold(double low, double high) => Quick.Vary("u'=p/(1+v^2)-u;v'=p/(1+u^2)-v", low, high).Has(1e-9, (BP, 2));

    [Fact]
    public void AnAngleGivesOneCopyOfItsEquilibria()
    {
        Diagram diagram = Quick.Vary("a'=1-cos(a)+(1+cos(a))*p", -1, 1);
        diagram.Has(1e-10, (SN, 0), (SNIC, 0));
        Assert.Single(diagram.All(BranchKind.Equilibrium));
    }

    [Fact]
    public void AConservedQuantityIsNamed() => Assert.Contains("a + b is conserved", Assert.Single(Quick.Vary("a'=b-p*a;b'=p*a-b", 1, 2).Remarks));

    [Fact]
    public void NoEquilibriumIsSaidSo() => Assert.Contains("No isolated equilibrium", Assert.Single(Quick.Vary("x'=p+x^2", 1, 2).Warnings));
}
