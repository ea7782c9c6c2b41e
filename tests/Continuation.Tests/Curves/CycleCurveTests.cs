using Continuation.Curves;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;
using static Continuation.Tests.Curves.Planes;

namespace Continuation.Tests.Curves;

/// <summary>Curves of cycles' bifurcations and of homoclinic orbits, against exact answers.</summary>
public class CycleCurveTests
{
    private const double Exact = 1e-9, Discretized = 1e-7;

    // The unit circle, with a plane across it that makes half a turn each period. In the turning frame the plane's exponents
    // are s ± √(0.04 - b²), and the multipliers are minus their exponentials.
    private const string Moebius = "g=1-x^2-y^2;x'=g*x-y;y'=x+g*y;u'=(s+0.2*x)*u+(0.2*y-0.5-b)*v;v'=(0.2*y+0.5+b)*u+(s-0.2*x)*v;init x=1";

    // The second model is the first with a third variable, in coordinates that mix all three.
    [Theory]
    [InlineData("r=x^2+y^2;m=a+b*r-r^2;x'=m*x-y;y'=x+m*y")]
    [InlineData("x=p-0.4*z;r=x^2+y^2;m=a+b*r-r^2;dz=-3*z+x*y+x;p'=m*x-y+0.4*dz;y'=x+m*y;z'=dz")]
    public void BautinsFoldsOfCyclesLieOnAParabola(string equations)
    {
        Diagram diagram = Plane(equations, (-1, 0.5), (-1, 1.5));
        diagram.HasPoints(Exact, (GH, 0, 0));
        Branch folds = Assert.Single(diagram.All(BranchKind.CycleFoldCurve));
        folds.Satisfies(Discretized, (a, b) => a + (b * b / 4));
        Assert.Equal("GH1 Range", folds.Ends());
        Assert.All(folds.Points, point => Assert.Equal(point.Parameters[1] / 2, Math.Pow(point.Cycle.Maximum[1], 2), 1e-5));
    }

    // The two Bautin points are so close that no slice passes between them.
    [Fact]
    public void FoldsOfCyclesAreStartedFromABautinPoint()
    {
        Diagram diagram = Plane("c=0.04-(b-0.25)^2;r=x^2+y^2;m=a-0.3*b-0.1+c*r-r^2;x'=m*x-y;y'=x+m*y", (-1, 1), (-1, 1));
        diagram.HasPoints(Exact, (GH, 0.115, 0.05), (GH, 0.235, 0.45));
        Branch folds = Assert.Single(diagram.All(BranchKind.CycleFoldCurve));
        folds.Satisfies(Discretized, (a, b) => a - (0.3 * b) - 0.1 + (Math.Pow(0.04 - Math.Pow(b - 0.25, 2), 2) / 4));
        Assert.Equal("GH1 GH2", folds.Ends());
    }

    [Fact]
    public void TheLoopsOfBogdanovTakensFollowTheirLeadingTerm()
    {
        Diagram diagram = Plane("x'=y;y'=a+b*x+x^2-x*y", (-0.3, 0.1), (-0.6, 0.3));
        Branch loops = Assert.Single(diagram.All(BranchKind.HomoclinicCurve));
        Assert.Equal("BT1 Range", loops.Ends());

        // a = -(6/25) b² + O(b³): the ratio, extrapolated to b = 0.
        (double B, double Ratio) Near(double b) => loops.Points.Where(point => point.Label is null)
            .Select(point => (B: point.Parameters[1], Ratio: point.Parameters[0] / Math.Pow(point.Parameters[1], 2))).MinBy(point => Math.Abs(point.B - b));
        var (inner, outer) = (Near(-0.04), Near(-0.08));
        Assert.Equal(-6.0 / 25, inner.Ratio - (inner.B * (outer.Ratio - inner.Ratio) / (outer.B - inner.B)), 2e-5);
    }

    // The damping drives the energy to a - b², and the loop is the level 0. The saddle's rates vary tenfold along the curve.
    [Fact]
    public void AnExactLoopIsFollowedWhileItsSaddleChanges()
    {
        Diagram diagram = Plane("k=exp(5*b);h=y^2/2-x^2/2+x^3/3;x'=k*y;y'=k*(x-x^2-y*(h-a+b^2));init x=1", (-0.3, 0.3), (-0.25, 0.25));
        Branch loops = Assert.Single(diagram.All(BranchKind.HomoclinicCurve));
        loops.Satisfies(Discretized, (a, b) => a - (b * b));
        Assert.Equal("Range Range", loops.Ends());
        Assert.All(loops.Points, point => Assert.Equal(1.5, point.Cycle.Maximum[0], 1e-5));
    }

    [Fact]
    public void TorusCurvesIssueFromADoubleHopfPoint()
    {
        Diagram diagram = Plane("r=x^2+y^2;s=u^2+v^2;m=a-0.1-r-s/4;n=b-0.2-2*r-s;x'=m*x-y;y'=x+m*y;u'=n*u-0.37*v;v'=0.37*u+n*v", (-0.5, 1), (-0.5, 1));
        diagram.HasPoints(Exact, (HH, 0.1, 0.2));
        Branch[] tori = [.. diagram.All(BranchKind.TorusCurve).OrderBy(curve => curve.Points[1].Cycle.Period)];
        Assert.Equal(["HH1 Range", "HH1 Range"], tori.Select(Planes.Ends));
        tori[0].Satisfies(Discretized, (a, b) => b - 0.2 - (2 * (a - 0.1)));
        tori[1].Satisfies(Discretized, (a, b) => a - 0.1 - ((b - 0.2) / 4));
    }

    // In this and the next, the points of codimension 2 are so close that no slice passes between them.
    [Fact]
    public void BothTorusCurvesAreStartedFromADoubleHopfPoint()
    {
        Diagram diagram = Plane("r=x^2+y^2;s=u^2+v^2;m=0.01-(a-0.25)^2-r-s/4;n=b-0.2-2*r-s;x'=m*x-y;y'=x+m*y;u'=n*u-0.37*v;v'=0.37*u+n*v", (-1, 1), (-1, 1));
        diagram.HasPoints(Exact, (HH, 0.15, 0.2), (HH, 0.35, 0.2));
        Branch[] tori = [.. diagram.All(BranchKind.TorusCurve).OrderBy(curve => curve.Points[1].Cycle.Period)];
        Assert.Equal(["HH1 HH2", "HH1 HH2"], tori.Select(Planes.Ends));
        tori[0].Satisfies(Discretized, (a, b) => b - 0.2 - (2 * (0.01 - Math.Pow(a - 0.25, 2))));
        tori[1].Satisfies(Discretized, (a, b) => b - 0.2 - (4 * (0.01 - Math.Pow(a - 0.25, 2))));
    }

    // The cycles' multipliers have product 1 at x = 0, so at b = 0.1. With the other sign they are real, and there is no torus.
    [Theory]
    [InlineData("-", "ZH1 ZH2")]
    [InlineData("+")]
    public void ATorusCurveIsStartedFromAZeroHopfPointThatHasOne(string sign, params string[] ends)
    {
        Diagram diagram = Plane($"m=b-0.1{sign}x;x'=(a-0.25)^2-0.01+x^2+u^2+v^2;u'=m*u-2*v;v'=2*u+m*v", (-1, 1), (-1, 1));
        Assert.Equal(2, diagram.All(ZH).Length);
        Assert.Equal(ends, diagram.All(BranchKind.TorusCurve).Select(Planes.Ends));
        Assert.All(diagram.All(BranchKind.TorusCurve), torus => torus.Satisfies(Discretized, (_, b) => b - 0.1));
        Assert.Empty(diagram.Warnings);
    }

    // The cycle with r = 1/2 folds at a = -1/4. The one with r = 1, at a = 0, is invaded by z at b = 0.
    [Theory]
    [InlineData(0.5, -0.25, -0.5, false)]
    [InlineData(1, 0, 1e-7, true)]
    public void ABranchPointOfCyclesIsToldFromAFold(double r, double a, double b, bool expected)
    {
        var model = Model.Parse("par a=0,b=0\nr=x^2+y^2\nm=a+r-r^2\nx'=m*x-y\ny'=x+m*y\nz'=(b-z)*z\ninit x=1,z=1");
        var system = new CycleCurveSystem(ProblemSetup.Pose(model, [new("a", -1, 1), new("b", -1, 1)]), BranchKind.CycleFoldCurve);
        double[] u = PiecewiseOrbit.Discretize(
            (time, state) => (state[0], state[1], state[2]) = (Math.Sqrt(r) * Math.Cos(time), Math.Sqrt(r) * Math.Sin(time), 0), 3, PiecewiseOrbit.EvenPositions(32, Math.Tau / 32), [a, b]);
        Assert.Equal(expected, system.IsBranchPoint(u, system.FrameAt(u)));
    }

    [Fact]
    public void ADoublingCurveClosesAndATorusCurveEndsOnIt()
    {
        Diagram diagram = Plane("s=a;" + Moebius, (-0.5, 0.3), (-0.22, 0.45));
        Branch doublings = Assert.Single(diagram.All(BranchKind.PeriodDoublingCurve));
        doublings.Satisfies(Discretized, (a, b) => double.Hypot(a, b) - 0.2);
        Assert.Equal("Closed Closed", doublings.Ends());

        Branch torus = Assert.Single(diagram.All(BranchKind.TorusCurve), curve => curve.Points[0].Parameters[1] > 0);
        torus.Satisfies(Discretized, (a, _) => a);
        Assert.Matches(@"^R2\.\d Range$", torus.Ends());
        Assert.Equal(0.2, torus.Points.Min(point => point.Parameters[1]), 1e-6);

        // The pair turns by π + 2π√(b² - 0.04). The equations across the circle are linear, so there is no Chenciner point.
        Assert.Equal([SpecialKind.R2, SpecialKind.R2, SpecialKind.R3, SpecialKind.R4], diagram.SpecialPoints.Select(point => point.Kind));
        double[] exact = [0.2, 0.2, double.Hypot(0.2, 1.0 / 6), double.Hypot(0.2, 0.25)];
        Assert.All(exact.Zip(diagram.SpecialPoints), pair => Assert.Equal(pair.First, Math.Abs(pair.Second.Parameters[1]), 1e-7));
    }

    // With a cubic term there is a torus for a > 0. Doubled cycles lock on it for |b| < 0.2, and shrink into the circle at a = 0.
    [Fact]
    public void FoldsOfDoubledCyclesEndWhereTheirHalvesMeet()
    {
        Branch folds = Assert.Single(Plane("s=a-u^2-v^2;" + Moebius, (-1, 0.4), (0.12, 0.202)).All(BranchKind.CycleFoldCurve));
        folds.Satisfies(Discretized, (_, b) => b - 0.2);
        Assert.Equal("Joined Range", folds.Ends());
        Assert.Equal(0, folds.Points.Min(point => point.Parameters[0]), 1e-3);
    }
}
