using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Formulations;

public class AngleTests
{
    private const string Pendulum = "th'=w;w'=p-0.5*w-sin(th)";

    [Fact]
    public void TheThetaNeuronFiresWithItsExactPeriod()
    {
        Diagram diagram = Quick.Vary("th'=1-cos(th)+(1+cos(th))*p", -1, 2);
        diagram.Has(1e-9, (SN, 0), (SNIC, 0));
        Assert.All(Assert.Single(diagram.All(BranchKind.Cycle)).Points.Where(point => point.Parameters[0] > 1e-3), point =>
        {
            Assert.Equal(1, point.Cycle.Period * Math.Sqrt(point.Parameters[0]) / Math.PI, 1e-5);
            Assert.Equal((1, -Math.PI, Math.PI), (point.Cycle.Rotations, point.Cycle.Minimum[0], point.Cycle.Maximum[0]));
            Assert.Empty(point.Cycle.Multipliers);
        });
    }

    [Fact]
    public void APendulumsRotationEndsAtALoop()
    {
        // The loop by shooting. The multiplier of a rotation is Liouville's.
        Diagram diagram = Quick.Vary(Pendulum, 0, 1.5);
        diagram.Has(1e-8, (HC, 0.5973832003), (SN, 1));
        Assert.All(diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points).Where(point => point.Parameters[0] > 0.6), point =>
            Assert.Equal(-0.5 * point.Cycle.Period, Assert.Single(point.Cycle.Multipliers).LogModulus, 1e-3));
    }

    [Fact]
    public void EquilibriaHaveTheModelsOwnEigenvaluesAndAContinuousAngle()
    {
        Branch branch = Assert.Single(Quick.Vary(Pendulum, 0, 1.5).All(BranchKind.Equilibrium));
        Assert.All(branch.Points, point =>
        {
            Assert.Equal(point.Parameters[0], Math.Sin(point.State[0]), 1e-9);
            Assert.InRange(point.State[0], -1e-9, Math.PI + 1e-9);
            Assert.Equal(Math.Cos(point.State[0]), point.Eigenvalues.Aggregate((a, b) => a * b).Real, 1e-7);
        });
    }

    [Fact]
    public void AnglesThatShiftOnlyTogetherHaveEachEquilibriumOnce()
    {
        // With no torque and a stiff spring, only hanging and standing side by side are left.
        var found = Equilibrium.FindAll(Model.Parse("a'=-sin(a)+2*(b-a)\nb'=-sin(b)+2*(a-b)"));
        Assert.Equal([(0.0, true), (Math.Round(Math.PI, 6), false)], found.Select(rest => (Math.Round(Math.Abs(rest.State[1]), 6), rest.Stable)).Order());
        Assert.All(found, rest => Assert.Equal(2, rest.Eigenvalues.Length));
    }

    [Fact]
    public void AVariableThatCountsTheTimeIsAnAngleWhoseTurnMayBeVaried() => Assert.All(
        Assert.Single(Quick.Vary("x'=-x+cos(p*s);s'=1", 0.5, 2).Branches).Points,
        point => Assert.Equal(1 / Math.Sqrt(1 + Math.Pow(point.Parameters[0], 2)), point.Cycle.Maximum[0], 1e-5));

    [Fact]
    public void ASineOfWhatIsNoAngleIsLeftAlone() => Assert.Empty(Quick.Vary("x'=p+sin(x)-0.5*x", 0, 1).Remarks);
}
