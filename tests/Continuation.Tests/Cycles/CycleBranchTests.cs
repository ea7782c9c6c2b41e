using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Cycles;

/// <summary>Branches of cycles that are known exactly. Most are circles, with r' = r g(r², p).</summary>
public class CycleBranchTests
{
    private const string UnitCircle = "s=x^2+y^2;x'=x*(1-s)-y;y'=y*(1-s)+x;init x=0.5;";

    [Theory]
    [InlineData("")]
    [InlineData(";z'=-3*z+s")]
    public void TheHopfNormalFormHasItsRadiusPeriodAndMultiplier(string third)
    {
        Diagram diagram = Quick.Vary("s=x^2+y^2;x'=x*(p-s)-(2+s)*y;y'=y*(p-s)+(2+s)*x" + third, -1, 1);
        diagram.Has(1e-11, (HB, 0));
        Assert.Equal(-1, diagram.SpecialPoints[0].FirstLyapunov.Value, 1e-9);
        Branch branch = Assert.Single(diagram.All(BranchKind.Cycle));
        Assert.Equal((EndReason.Hopf, EndReason.Range, 1), (branch.Start.Reason, branch.End.Reason, branch.Points[^1].Parameters[0]));
        Assert.All(branch.Points.Skip(1), point =>
        {
            double p = point.Parameters[0], period = Math.Tau / (2 + p);
            Assert.Equal(1, point.Cycle.Maximum[0] / Math.Sqrt(p), 2e-5);
            Assert.Equal(1, point.Cycle.Period / period, 1e-6);
            Assert.Equal(-2 * p * period, point.Cycle.Multipliers[0].LogModulus, 1e-5);
            Assert.Equal(0, point.Cycle.Mean[0], 1e-6);
            Assert.True(point.Stable);
        });
    }

    [Fact]
    public void TheBautinFormFoldsAtMinusAQuarter() => Quick.Vary(Radial("p+s-s^2"), -1, 1).Has(1e-9, (SNC, -0.25), (HB, 0));

    [Fact]
    public void AFoldCloseToItsHopfPointIsNotSteppedOver() => Quick.Vary(Radial("p+0.002*s-s^2"), -1, 1).Has(1e-10, (SNC, -1e-6), (HB, 0));

    [Fact]
    public void ADetachedLoopOfCyclesIsFoundAndCloses()
    {
        Diagram diagram = Quick.Vary(Radial("1-(s-2)^2-p^2") + ";init x=2", -2, 2);
        diagram.Has(1e-8, (SNC, -1), (SNC, 1));
        Assert.Equal(EndReason.Closed, Assert.Single(diagram.All(BranchKind.Cycle)).End.Reason);
    }

    [Fact]
    public void ATorusIsBornWhereAPairLeavesTheCircle() =>
        Assert.Equal(0.4, Quick.Vary(UnitCircle + "a'=(p-0.4*s-2*(1-s))*a-0.37*b-a^3;b'=(p-0.4*s-2*(1-s))*b+0.37*a-b^3", 0, 1).All(NS).Single().Parameters[0], 1e-8);

    [Fact]
    public void APitchforkOfCyclesGivesTwoBranches()
    {
        Diagram diagram = Quick.Vary(UnitCircle + "z'=(p+1.6*s-2)*z-z^3", 0, 1);
        diagram.Has(1e-7, (BPC, 0.4));
        double[] ends = [.. diagram.All(BranchKind.Cycle).Select(branch => branch.Points[^1].Cycle.Mean[2]).Order()];
        Assert.Equal([-Math.Sqrt(0.6), 0, Math.Sqrt(0.6)], ends, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void ABubbleOfDoubledCyclesJoinsAtBothEnds()
    {
        // In a frame that turns at half the cycle's rate the modes are real, with rates 0.1 - p² and -1.9 - p²: a Möbius band.
        Diagram diagram = Quick.Vary(UnitCircle + "g=-0.9-p^2-a^2-b^2;a'=g*a-b/2+x*a+y*b;b'=g*b+a/2+y*a-x*b", -1, 1, doublings: 1);
        diagram.Has(1e-8, (PD, -Math.Sqrt(0.1)), (PD, Math.Sqrt(0.1)));
        Branch doubled = Assert.Single(diagram.Branches, branch => branch.Doublings == 1);
        Assert.Equal(["PD1", "PD2"], new[] { doubled.Start.Label, doubled.End.Label }.Order());
        Assert.All(doubled.Points, point => Assert.Equal(2 * Math.Tau, point.Cycle.Period, 1e-5));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(150)]
    public void AHugeNegativeMultiplierKeepsItsSignAndSize(double rate)
    {
        Diagram diagram = Quick.Vary($"s=x^2+y^2;x'=x*(p-s)-y;y'=y*(p-s)+x;a'=-b/2+{rate}*(x*a+y*b)-a;b'=a/2+{rate}*(y*a-x*b)-b", -0.1, 1);
        BranchPoint last = diagram.All(BranchKind.Cycle)[0].Points[^1];
        Assert.Equal([Math.PI, 0, Math.PI], last.Cycle.Multipliers.Select(multiplier => multiplier.Argument));
        Assert.Equal([rate - 1, -2, -rate - 1], last.Cycle.Multipliers.Select(multiplier => multiplier.LogModulus / Math.Tau), (a, b) => Math.Abs((b / a) - 1) < 1e-3);
    }

    [Fact]
    public void AStiffModeDoesNotDisturbTheOthers()
    {
        BranchPoint last = Quick.Vary(Radial("p-s") + ";z'=1e7*(x*y-z)", -1, 1).All(BranchKind.Cycle)[0].Points[^1];
        Assert.Equal([-2, -1e7], last.Cycle.Multipliers.Select(multiplier => multiplier.LogModulus / Math.Tau), (a, b) => Math.Abs((b / a) - 1) < 1e-3);
    }

    [Fact]
    public void AHomoclinicLoopIsSolvedFor()
    {
        // The level H = 0 of a Hamiltonian with a saddle at the origin is invariant for p = 0.
        Diagram diagram = Quick.Vary("h=y^2/2-x^2/2+x^3/3;x'=y;y'=x-x^2-y*(h-p);init x=1.1", -0.3, 0.1);
        diagram.Has(1e-9, (HB, -1.0 / 6), (HC, 0));
        Assert.Equal(EndReason.Homoclinic, diagram.All(BranchKind.Cycle).Single().End.Reason);
        Assert.Equal([0, 0], diagram.All(HC)[0].Point.State, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void AFoldTooNearItsLoopToBeSeenIsNoted()
    {
        // The last term leaves the loop where it was, to first order, and makes it repel. Only cycles of a period beyond 1000 do too.
        Diagram diagram = Quick.Vary("h=y^2/2-x^2/2+x^3/3;x'=y;y'=x-x^2-y*(h-p)+0.001*y*(1-7*x/6);init x=1.1", -0.3, 0.1);
        Assert.Contains("change stability once more", diagram.All(HC).Single().Note);
    }

    [Theory]
    [InlineData(0.01, 0.2763994)]
    [InlineData(0.05, 0.3784508)]
    public void AHeteroclinicCycleOfPopulationsIsNotedAsSuch(double threshold, double expected)
    {
        // The values are from shooting between the two saddles with SciPy.
        SpecialPoint end = Quick.Vary(FormattableString.Invariant($"x'=x*(x-{threshold})*(1-x)-x*y;y'=y*(x-p);init x=0.6,y=0.1"), 0.1, 0.9).All(HC).Single();
        Assert.Equal(expected, end.Parameters[0], 1e-7 + end.Error);
        Assert.InRange(end.Error, 0, 1e-4);
        Assert.Contains("several saddles", end.Note);
    }

    [Fact]
    public void CyclesThatPassASaddleWithoutPredatorsAreNoLoop()
    {
        // Bazykin's model. The period is from SciPy, integrating the logarithms.
        Diagram diagram = Quick.Vary("x'=x-x*y/(1+0.204*x)-0.01*x^2;y'=-y+x*y/(1+0.204*x)-p*y^2;init x=1,y=1", 0, 0.1);
        Assert.Empty(diagram.All(HC));
        Assert.Equal(110.98, diagram.CyclesAt(0).Single().Cycle.Period, 0.01);
    }

    [Fact]
    public void ACanardThatEndsInALoopKeepsAFitMesh()
    {
        // The parameter stands still through a canard, so the loop at its end has the value of its last fold.
        Diagram diagram = Quick.Named("connor-stevens").Vary("I", 0.388, 388);
        Assert.Equal(diagram.All(SNC)[^1].Parameters[0], diagram.All(HC).Single().Parameters[0], 1e-7);

        // Only there is a cycle unsure, since its parameter value does not determine it.
        double canard = diagram.All(HC).Single().Parameters[0];
        IEnumerable<BranchPoint> unsure = diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points).Where(point => point.Cycle.Error > 1e-3);
        Assert.All(unsure, point => Assert.Equal(canard, point.Parameters[0], 0.05));
    }

    [Fact]
    public void LorenzsSaddleQuantityIsThatOfTheOrigin()
    {
        SpecialPoint loop = Quick.Named("lorenz").Vary("rho", 10, 26).All(HC)[0];
        Assert.Equal(((Math.Sqrt(81 + (40 * 13.92655741)) - 11) / 2) - (8.0 / 3), loop.SaddleQuantity.Value, 1e-7);
    }

    [Fact]
    public void ASaddleNodeOnTheCircleEndsTheCycles()
    {
        Diagram diagram = Quick.Vary("s=x^2+y^2;x'=x*(1-s)-y*(p-y);y'=y*(1-s)+x*(p-y);init x=1", 0.5, 2);
        diagram.Has(1e-9, (SN, 1), (SNIC, 1));
        Assert.All(diagram.All(BranchKind.Cycle).Single().Points.Where(point => point.Label is null), point =>
            Assert.Equal(1, point.Cycle.Period * Math.Sqrt((point.Parameters[0] * point.Parameters[0]) - 1) / Math.Tau, 1e-4));
    }

    [Fact]
    public void AVeryStiffCanardIsFollowedThroughWithNoFold()
    {
        // Van der Pol's canard is supercritical, and his period tends to 3 - 2 ln 2.
        Diagram diagram = Quick.Vary("x'=(y-x^3/3+x)/1e-5;y'=p-x", 0, 1.5);
        diagram.Has(1e-9, (HB, 1));
        Assert.Equal(3 - (2 * Math.Log(2)), diagram.All(BranchKind.Cycle).Single().Points[^1].Cycle.Period, 5e-3);
    }

    [Theory]
    [InlineData("par g=0;CELL;s'=(1-s)/(1+exp(20*(0.5-v)))-0.01*s")]
    [InlineData("par g=0;s'=(1-s)/(1+exp(20*(0.5-v)))-0.01*s;CELL")]
    [InlineData("par g=1;CELL;s'=-0.002*s")]
    public void AVariableOutsideTheFeedbackChangesNoBifurcation(string model)
    {
        const string Cell = "v'=-v*(1-v)*(0.139-v)-w+p-g*s;w'=0.001*(v-2.54*w)";
        double[] alone = [.. Quick.Vary("g=0;s=0;" + Cell, 0, 0.3).SpecialPoints.Select(point => point.Parameters[0])];
        Diagram driven = Quick.Vary(model.Replace("CELL", Cell), 0, 0.3);
        Assert.Equal([HB, HB, SNC, SNC], driven.SpecialPoints.Select(point => point.Kind));
        Assert.Equal(alone, driven.SpecialPoints.Select(point => point.Parameters[0]), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void APopulationNearExtinctionIsNoHomoclinicOrbit()
    {
        // The prey falls to 1e-35. The period is from SciPy, integrating the logarithms.
        Diagram diagram = Quick.Vary("x'=x*(1-x/p)-x*y/(1+x);y'=y*(x/(1+x)-0.5)", 1.5, 50);
        diagram.Has(1e-9, (HB, 3));
        Assert.Equal(181.42, diagram.All(BranchKind.Cycle).Single().Points[^1].Cycle.Period, 0.01);
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(0, 1)]
    public void AHopfPointOnTheEdgeOfTheRangeIsListed(double low, double high)
    {
        Diagram diagram = Quick.Vary(Radial("p+s-s^2"), low, high);
        Assert.Equal(0, diagram.All(HB).Single().Parameters[0], 1e-12);
        Assert.Single(diagram.All(BranchKind.Cycle));
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
    }

    [Fact]
    public void ACloseViewHasTheUnstableCyclesBornOutsideIt()
    {
        Diagram diagram = Quick.Vary(Radial("p-10+s"), 9.749, 9.75);
        Branch branch = Assert.Single(diagram.All(BranchKind.Cycle));
        Assert.Equal((EndReason.Range, EndReason.Range), (branch.Start.Reason, branch.End.Reason));
        Assert.Equal([9.749, 9.75], new[] { branch.Points[0].Parameters[0], branch.Points[^1].Parameters[0] }.Order());
        Assert.InRange(branch.Points.Length, 20, 30);
        Assert.All(branch.Points, point => Assert.Equal(Math.Sqrt(10 - point.Parameters[0]), point.Cycle.Maximum[0], 1e-5));
        Assert.Empty(diagram.SpecialPoints);
    }

    [Fact]
    public void ACloseViewOfTheCascadeKeepsItsDoublings()
    {
        Diagram diagram = Quick.Named("morris-lecar-sodium").Vary("gNa", -13.4334, -13.43204, doublings: 2);
        double[] doublings = [.. diagram.SpecialPoints.Where(special => special.Kind == PD).Select(special => special.Parameters[0])];
        Assert.Equal([-13.43339422882, -13.4322804727, -13.43204581815], doublings, (expected, found) => Math.Abs(expected - found) < 3e-8);
    }

    [Fact]
    public void ATranscriticalBranchPointIsWithinItsStatedError()
    {
        SpecialPoint crossing = Quick.Vary(UnitCircle + "z'=z*(p-x^2)-z^2", 0.1, 1).SpecialPoints.Single();
        Assert.Equal(BPC, crossing.Kind);
        Assert.InRange(Math.Abs(crossing.Parameters[0] - 0.5), 0, Math.Min(crossing.Error, 1e-7));
    }

    [Fact]
    public void ACycleRunThroughTwiceIsNotANewBranch() =>
        Assert.Single(Quick.Named("food-chain").Vary("b1", 1.5, 2.4).All(BranchKind.Cycle), branch => branch.Doublings == 0 && branch.Points[0].Cycle.Maximum[2] > 1e-6);

    [Fact]
    public void CyclesAreRecomputedAtAnyValue()
    {
        var cycles = Quick.Vary(Radial("p+s-s^2"), -1, 1).CyclesAt(-0.16);
        Assert.Equal([(0.2, false), (0.8, true)], cycles.Select(point => (Math.Round(point.Cycle.Orbit.Values[0].Zip(point.Cycle.Orbit.Values[1], (x, y) => (x * x) + (y * y)).Average(), 4), point.Stable)));
    }

    [Fact]
    public void ACentreIsNotTakenForBifurcations()
    {
        Diagram diagram = Quick.Vary("x'=p*x-y;y'=x+p*y", -1, 1);
        diagram.Has(1e-11, (HB, 0));
        Assert.Contains("Degenerate", diagram.SpecialPoints[0].Note);
    }

    // Two Selkov cells in step. Their planar cycle is stable, and grows without bound as p falls towards 0.9.
    // The multipliers across it are its own times exp(-40 T), so nothing bifurcates after the Hopf point.
    [Theory]
    [InlineData(1.2)]
    [InlineData(3)]
    public void AMultiplierMadeOfRoundingIsNoBifurcation(double high)
    {
        Diagram diagram = Quick.Vary("x1'=-x1+y1*x1^2+20*(x2-x1);y1'=p-y1*x1^2+20*(y2-y1);x2'=-x2+y2*x2^2+20*(x1-x2);y2'=p-y2*x2^2+20*(y1-y2);init x1=1,y1=1,x2=1,y2=1", 0.8, high);
        SpecialPoint only = Assert.Single(diagram.SpecialPoints);
        Assert.Equal((HB, 1), (only.Kind, Math.Round(only.Parameters[0], 9)));
        Branch cycles = Assert.Single(diagram.All(BranchKind.Cycle));
        Assert.All(cycles.Points.Skip(1), point => Assert.Contains(point.Stability, (Stability[])[Stability.Stable, Stability.Undecided]));
        Assert.False(diagram.Complete);
    }

    private static string Radial(string rate) => $"s=x^2+y^2;g={rate};x'=g*x-y;y'=g*y+x";
}
