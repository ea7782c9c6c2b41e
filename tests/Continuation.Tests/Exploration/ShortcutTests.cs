using Continuation.Equilibria;
using Continuation.Tests.Diagrams;
using Continuation.Tracing;

namespace Continuation.Tests.Exploration;

/// <summary>What symmetries and uncoupled parts spare the search must not be lost.</summary>
public class ShortcutTests
{
    [Fact]
    public void ACurveThatIsFollowedOnceIsGivenWithItsMirrorImage()
    {
        // Bautin's normal form beside a switch z = ±1. Its cycles fold where p = -q²/4.
        var model = Model.Parse("par p=0,q=1\ns=x^2+y^2\ng=p+q*s-s^2\nx'=g*x-y\ny'=g*y+x\nz'=z-z^3\ninit x=0.5,z=0.7");
        var plane = Diagram.ComputePlane(model, new("p", -1, 0.5), new("q", 0.5, 1.5));
        Branch[] folds = plane.All(BranchKind.CycleFoldCurve);
        Assert.Equal([-1, 0, 1], folds.Select(curve => Math.Round(curve.Points.Average(point => point.Cycle.Mean[2]), 6) + 0).Order());
        Assert.All(folds.SelectMany(curve => curve.Points), point => Assert.Equal(-Math.Pow(point.Parameters[1], 2) / 4, point.Parameters[0], 1e-6));
    }

    [Fact]
    public void ASymmetryThatHoldsOnlyWhereATermIsSwitchedOffIsNotTrusted()
    {
        Problem problem = ProblemSetup.Pose(Model.Parse("par p=1\nx'=-p*x+max(abs(x)-5,0)\ninit x=1"), [new("p", 0.5, 2)]) with { Scales = [1] };
        Symmetry reflection = Assert.Single(Symmetry.Of(problem));
        Assert.True(reflection.HoldsOn(new([1], [2], 0), problem));
        Assert.False(reflection.HoldsOn(new([1], [6], 0), problem));
    }

    [Fact]
    public void OnePartOscillatesWhileTheOtherRests()
    {
        // Two of Bautin's oscillators with one frequency. For -1/4 < p < 0 each may rest or run with r² = (1 + √(1 + 4p)) / 2.
        const string Cells = "s=x^2+y^2;r=u^2+v^2;x'=(p+s-s^2)*x-y;y'=(p+s-s^2)*y+x;u'=(p+r-r^2)*u-v;v'=(p+r-r^2)*v+u;init x=1,u=1";
        BranchPoint[] stable = [.. Quick.Vary(Cells, -0.5, 0.5).CyclesAt(-0.1).Where(point => point.Stable)];
        Assert.Equal([0, 2], stable.Select(point => point.Cycle.Maximum[0] > 0.5 ? 0 : 2).Order());
        Assert.All(stable, point => Assert.Equal(Math.Sqrt((1 + Math.Sqrt(0.6)) / 2), point.Cycle.Maximum.Max(), 1e-5));
    }

    [Fact]
    public void ASlowSpiralIsNoCycle()
    {
        Diagram diagram = Quick.Vary("x'=p*x+y;y'=-x;init x=1", -1, 1);
        Assert.All(diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points), point => Assert.Equal(0, point.Parameters[0], 1e-9));
    }
}
