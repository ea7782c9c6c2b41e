using Continuation.Expressions;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>Solutions and points that only rounding would make.</summary>
public class RoundingTests
{
    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    public void TheRunningBoundCoversACancellationAndIsNotFarAboveIt(double x)
    {
        // The series is exact to rounding here.
        Rounded rounded = Model.Parse("x'=cosh(x)/sinh(x)-1/x").Field().LinearizeWithErrors([x]);
        double exact = (x / 3) - (x * x * x / 45);
        Assert.InRange(rounded.Errors[0], Math.Abs(rounded.Values[0] - exact), 2e-15 / x);
    }

    [Fact]
    public void RatesThatOnlyFadeMakeNoEquilibria()
    {
        // The steady current changes sign once, and is positive all the way down.
        Assert.InRange(Assert.Single(Equilibrium.FindAll(Quick.Named("far-roots"))).State[0], -40, -30);
        Assert.Equal(1, Assert.Single(Equilibrium.FindAll(Model.Parse("x'=(1-x)*(1-tanh(x))"))).State[0], 1e-9);
    }

    [Fact]
    public void ALogarithmOverNineDecadesHasOneBranchThatIsAccurateAtBothEnds()
    {
        Branch branch = Assert.Single(Quick.Vary("x'=p-log10(x);init x=5", -3, 6).Branches);
        Assert.All(branch.Points, point => Assert.Equal(point.Parameters[0], Math.Log10(point.State[0]), 1e-4));
    }

    [Fact]
    public void AMapThatAlwaysRisesHasNoFixedPointFarOut() =>
        Assert.Empty(Quick.Vary("x(t+1)=x+1+p*cos(x)", 0, 0.9).All(BranchKind.Equilibrium));

    [Fact]
    public void APermanentDoubleRootHasNoBranchPoints()
    {
        var options = new DiagramOptions { Search = false, Cycles = false };
        Assert.Empty(Diagram.Compute(Quick.Named("subunits"), new ParameterRange("kd", 1e-6, 1e-4), options).SpecialPoints);
    }

    [Fact]
    public void CancellationMakesNoFolds()
    {
        // The rate is p - x³/15 + …, which falls with x everywhere.
        Diagram diagram = Quick.Vary("x'=p-x+3*(cosh(x)/sinh(x)-1/x);init x=0.5", -1, 1);
        Assert.Empty(diagram.SpecialPoints);
    }

    [Fact]
    public void AConservativeFamilyHasNoFolds()
    {
        // Hill's lunar problem. Its energy changes at the rate p (u² + v²), so p is 0 on every cycle.
        Model hill = Model.Parse("par p=0\nr3=(x^2+y^2)^1.5\nx'=u\ny'=v\nu'=2*v+3*x-x/r3+p*u\nv'=-2*u-y/r3+p*v\ninit x=0.69");
        Diagram diagram = Diagram.Compute(hill, new ParameterRange("p", -0.1, 0.1), new() { Search = false });
        Assert.NotEmpty(diagram.All(BranchKind.Cycle));
        Assert.Empty(diagram.All(SNC));
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
    }

    // The value is from shooting with the variational equations.
    [Fact]
    public void APitchforkOfCyclesHasNoFoldOnTop() =>
        Quick.Named("ueda").WithParameter("k", 0.2).WithParameter("B", 3).Vary("B", 2, 3).Has(1e-6, (BPC, 2.4033771160578));

    [Fact]
    public void TheSmallCyclesBesideAHopfPointAreDecided() => Assert.All(
        Assert.Single(Quick.Named("fitzhugh-nagumo").Vary("I", 0, 1.5).All(BranchKind.Cycle)).Points, point => Assert.True(point.Stable));
}
