using Continuation.Tests.Diagrams;

namespace Continuation.Tests.Curves;

public class LoopAndBranchPointTests
{
    // After Sandstede (1997): at mu=0 the curve H=0 is a loop of the origin, whose eigenvalues are a+1 and a-1.
    private const string Loop = "par mu=-0.01,a=-0.2;H=x^2*(1-x)-y^2;x'=a*x+y-a*x^2;y'=x+a*y-1.5*x^2-1.5*a*x*y+y*H+mu*x*(2-3*x)+mu*y;init x=0.7,y=0;";

    [Fact]
    public void ALoopsSaddleTurnsNeutralAndThenIntoAFocus()
    {
        // The leading stable eigenvalues are those of (z, w), which meet at a=-0.1, until a+1 outgrows them at a=-0.6.
        Diagram plane = Parse(Loop + "z'=w;w'=-(0.26+a)*z-0.8*w").Plane(("mu", -0.02, 0.02), ("a", -0.25, -0.03));
        SpecialPoint focus = Assert.Single(plane.All(SpecialKind.SSF));
        Assert.InRange(Math.Abs(focus.Parameters[0]), 0, focus.Error + 1e-9);
        Assert.Equal(-0.1, focus.Parameters[1], 1e-7);
        Assert.Empty(plane.All(SpecialKind.NSS));

        SpecialPoint neutral = Assert.Single(Parse(Loop).Plane(("mu", -0.02, 0.02), ("a", -0.25, 0.2)).All(SpecialKind.NSS));
        Assert.All(neutral.Parameters, value => Assert.Equal(0, value, 1e-7));
    }

    // The point is AUTO's.
    [Fact]
    public void KopersLoopEndsAtASaddleNodeLoop()
    {
        Diagram plane = Diagram.ComputePlane(Quick.Named("koper"), new("lam", -2.2, 0.5), new("k", -2.6, 0), new() { Doublings = 0, Search = false, Threads = 1 });
        SpecialPoint end = plane.All(SpecialKind.SNL)[^1];
        Assert.Equal(0.176506, end.Parameters[0], 1e-5);
        Assert.Equal(-2.40533, end.Parameters[1], 1e-5);
    }

    // The value is AUTO's. The way back lies on the prey's axis, exists at all parameters, and has no curve.
    [Fact]
    public void AHeteroclinicCurveIsFollowedAndSaidToBeOne()
    {
        Diagram plane = Quick.Named("harvested-prey").Plane(("q", 0, 1), ("e", 3, 5)).Reopened();
        Branch curve = Assert.Single(plane.All(BranchKind.HomoclinicCurve));
        Assert.True(curve.IsHeteroclinic);
        Assert.Contains("heteroclinic", Assert.Single(curve.Warnings), StringComparison.Ordinal);
        Assert.Equal(0.708072808, curve.Points.MinBy(point => point.Parameters[1]).Parameters[0], 1e-7);
    }

    [Theory]
    [InlineData("x'=(a-b^2)*x-x^3;y'=x-y")]
    [InlineData("x'=(x-a*b)*(a-b^2-x+a*b);y'=x-y")]
    public void BranchPointsOfEquilibriaAreFollowed(string equations)
    {
        Diagram plane = Parse("par a=0.5,b=0.1;" + equations).Plane(("a", -1, 1), ("b", -0.7, 0.8));
        Branch curve = Assert.Single(plane.Reopened().Branches);
        Assert.Equal((BranchKind.BranchPointCurve, "Range Range"), (curve.Kind, curve.Ends()));
        curve.Satisfies(1e-8, (a, b) => a - (b * b));
    }

    [Fact]
    public void AnInterruptedPlaneKeepsItsCurvesOfEquilibria()
    {
        using var stop = new CancellationTokenSource();
        Diagram plane = Diagram.ComputePlane(Quick.Named("koper"), new("lam", -2.2, 0.5), new("k", -2.6, 0), new() { Threads = 1 }, new AtCycles(stop), stop.Token);
        Assert.True(plane.Interrupted);
        Assert.Equal(["Range", "Range", "Range", "Range"], plane.All(BranchKind.FoldCurve).SelectMany(curve => curve.Ends().Split(' ')));
        Assert.Equal(2, plane.All(BranchKind.HopfCurve).Length);
    }

    private static Model Parse(string lines) => Model.Parse(lines.Replace(';', '\n'));

    private sealed class AtCycles(CancellationTokenSource stop) : IProgress<DiagramProgress>
    {
        public void Report(DiagramProgress value)
        {
            if (value.Activity == "cycles")
                stop.Cancel();
        }
    }
}
