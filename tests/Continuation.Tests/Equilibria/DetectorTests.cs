using Continuation.Equilibria;
using Continuation.Tests.Tracing;
using Continuation.Tracing;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Equilibria;

/// <summary>Each detector alone, on a branch that has its own kind of point and another.</summary>
public class DetectorTests
{
    // On x² = p the pair has the real part x - 1.5: a fold at p = 0, and a Hopf point of period π at p = 2.25.
    private const string FoldAndHopf = "x'=p-x^2;u'=(x-1.5)*u-2*v-u^3;v'=2*u+(x-1.5)*v;init x=1";

    [Fact]
    public void Fold() => Run<FoldDetector>(FoldAndHopf, -1, 4, [-1, 0, 0, 1], -1).HasOnly(SN, 0, 1e-9);

    [Fact]
    public void Hopf()
    {
        Bifurcation hopf = Run<HopfDetector>(FoldAndHopf, -1, 4, [-1, 0, 0, 1], -1).HasOnly(HB, 2.25, 1e-9);
        Assert.Equal(Math.PI, hopf.Special.Period.Value, 1e-10);
    }

    [Theory]
    [InlineData(102)]
    [InlineData(400)]
    public void ARealPartThatSwingsLosesNoZero(double high)
    {
        TracedBranch branch = Run<HopfDetector>("x'=sin(p)*x-y-x^3;y'=x+sin(p)*y", 1, high, [0, 0, 1]);
        Assert.Equal(Enumerable.Range(1, (int)(high / Math.PI)).Select(k => (double)k),
            branch.Bifurcations.Select(hopf => Math.Round(hopf.Point.Parameters[0] / Math.PI, 8)));
    }

    [Fact]
    public void ANeutralSaddleIsNoHopfPoint() => Assert.Empty(Run<HopfDetector>("x'=p*x+y;y'=x", -1, 1, [0, 0, -0.5]).Bifurcations);

    [Theory]
    [InlineData("x'=(x-sin(p))*(x-0.3-2*(p-0.3)+0.3-sin(0.3))", 0.3)]
    [InlineData("x'=(p-0.25)*(x-sin(p))-(x-sin(p))^3", 0.25)]
    public void BranchPoint(string equation, double value) => Run<BranchPointDetector>(equation, -1, 1, [Math.Sin(-0.5), -0.5]).HasOnly(BP, value, 1e-7);

    [Fact]
    public void ABranchPointIsNoFoldEvenWhereTheParameterTurns() => Assert.Empty(Run<FoldDetector>("x'=p*x-x^3", -1, 1, [0.5, 0.25], -1).Bifurcations);

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-12)]
    [InlineData(-1e-13)]
    public void AStepAcrossAnImperfectPitchforkIsTakenBack(double bias)
    {
        TracedBranch branch = Run<BranchPointDetector>(FormattableString.Invariant($"x'={bias}+p*x-x^3"), -1, 1, [0, -0.5]);
        Assert.Empty(branch.Bifurcations);
        Assert.Equal(Math.Sign(bias), branch.Vertices[^1].Point.State[0], 1e-5);
    }

    [Fact]
    public void Focus()
    {
        FocusTransition transition = Assert.Single(Run<FocusDetector>("x'=y;y'=-p*x-2*y", 0.2, 3, [0, 0, 0.5]).FocusTransitions);
        Assert.Equal(1, transition.Parameter, 1e-9);
        Assert.True(transition.FocusAbove);
    }

    [Fact]
    public void AChangeAtAKinkIsABorderCollisionAndNoFold()
    {
        TracedBranch branch = Probe.Equilibria(Probe.Pose("x'=p-abs(x);init x=1", -1, 2)).From([1, 1], -1);
        Assert.Empty(branch.Notes);
        Bifurcation kink = Assert.Single(branch.Bifurcations);
        Assert.Equal(SpecialKind.BC, kink.Kind);
        Assert.Equal(0, kink.Point.Parameters[0], kink.Special.Error);
        Assert.Equal(-2, branch.Vertices[^1].Point.State[0], 1e-8);
    }

    [Fact]
    public void AnEigenvalueThatChangesSignThroughInfinityIsNoBifurcation()
    {
        // Without the rule that ends a branch at a pole, the detectors must still refuse.
        BranchDefinition definition = Probe.Equilibria(Probe.Pose("x'=-x/(p-0.3)", -1, 1)) with { NewEndRules = (_, _) => [] };
        TracedBranch branch = definition.From([0, -0.5]);
        Assert.Empty(branch.Bifurcations);
        Assert.Contains(branch.Notes, note => note.Cause.Code == DiagnosticCode.PointNotLocated);
    }

    private static TracedBranch Run<T>(string equations, double low, double high, double[] start, int sign = 1) =>
        Probe.Equilibria(Probe.Pose(equations, low, high)).Only<T>().From(start, sign);
}
