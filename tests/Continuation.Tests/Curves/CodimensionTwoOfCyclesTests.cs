using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Curves;

/// <summary>Models that carry a normal form round the unit circle, so that each point is known exactly.</summary>
public class CodimensionTwoOfCyclesTests
{
    private const string Circle = "r=sqrt(x^2+y^2);c=x/r;s=y/r;x'=radial*x-y;y'=radial*y+x;init x=1.2,y=0;";

    // The circles have a fold at a=0.1.
    private const string Fold = "radial=a-0.1-(x^2+y^2-1)^2;";
    private const string Attracting = "radial=1-x^2-y^2;";

    // The plane of (p, q) turns half way round in a period. One direction in it grows at the rate g.
    private const string Flip = "pp=(p+c*p+s*q)/2;pq=(q+s*p-c*q)/2;p'=-q/2+(g-p^2-q^2)*pp-(p-pp);q'=p/2+(g-p^2-q^2)*pq-(q-pq);";

    // A pair of multipliers leaves the unit circle at b=0.2.
    private const string Pair = "v'=(b-0.2-v^2-w^2)*v-0.29*w;w'=(b-0.2-v^2-w^2)*w+0.29*v;";

    [Fact]
    public void FoldsOfCyclesMeetInACusp() => HasOnly(Quick.Named("cycle-cusp").Plane(("a", 0, 0.2), ("b", 0, 0.5)), (CPC, 0.1, 0.2));

    [Fact]
    public void FoldsOfDoubledCyclesEndAtAGeneralisedDoubling()
    {
        Diagram plane = Diagram.ComputePlane(Quick.Named("moebius"), new("a", 0.05, 0.15), new("b", -0.3, 0.7), new() { Threads = 1 });
        HasOnly(plane, (GPD, 0.1, 0.2));
        Branch folds = Assert.Single(plane.All(BranchKind.CycleFoldCurve));
        Assert.Equal(("GPD1 Range", 1), (folds.Ends(), folds.Doublings));
        folds.Satisfies(1e-6, (a, b) => a - 0.1 + ((b - 0.2) * (b - 0.2) / 40));

        // Without any slice, the point itself starts both curves.
        Diagram restarted = plane.ComputeFrom("GPD1", plane.Ranges, new() { Search = false, Threads = 1 });
        Assert.Equal([BranchKind.CycleFoldCurve, BranchKind.PeriodDoublingCurve], restarted.Branches.Select(branch => branch.Kind));
    }

    [Fact]
    public void ATorusCurvePassesTwoResonancesAndAChencinerPoint()
    {
        Diagram plane = Quick.Named("twisted-torus").Plane(("a", 0, 0.2), ("om", 0.2, 0.4));
        HasOnly(plane, (CH, 0.1, 0.29), (R3, 0.1, 1.0 / 3), (R4, 0.1, 0.25));
        Assert.Equal(["CH1", "R3.1", "R4.1"], plane.Reopened().SpecialPoints.Select(point => point.Label));
    }

    [Theory]
    [InlineData(LPPD, Fold + "g=b-0.2;" + Flip)]
    [InlineData(LPNS, Fold + Pair)]
    [InlineData(PDNS, Attracting + "g=a-0.1;" + Flip + Pair)]
    public void TwoModesAreCriticalTogether(SpecialKind kind, string modes)
    {
        Diagram plane = Plane(modes);
        HasOnly(plane, (kind, 0.1, 0.2));
        Assert.Equal(2, plane.Branches.Count(branch => branch.Points.Any(point => point.Label == $"{kind}1")));
    }

    // Across the circle lies Bogdanov and Takens's normal form.
    [Fact]
    public void ATorusCurveEndsOnFoldsAtAOneToOneResonance()
    {
        Diagram plane = Plane(Attracting + "u'=v;v'=a-0.1+(b-0.2)*u+u^2+u*v;init u=-0.2");
        HasOnly(plane, (R1, 0.1, 0.2), (R3, 0.1, 0.2 - (1.0 / 9)), (R4, 0.1, 0.2 - (1.0 / 16)));
        Assert.Contains("R1.1", Assert.Single(plane.All(BranchKind.TorusCurve)).Ends(), StringComparison.Ordinal);
    }

    // The matrix [0 1; a-0.1 b-0.2] acts in a frame that turns half way round.
    [Fact]
    public void ATorusCurveEndsOnDoublingsAtAOneToTwoResonance()
    {
        Diagram plane = Plane(
            Attracting + "m=(b-0.2)/2-p^2-q^2;k=(1.1-a)/2-0.5;al=-(b-0.2)/2;be=(0.9+a)/2;"
            + "p'=m*p+k*q+(al*c-be*s)*p+(al*s+be*c)*q;q'=m*q-k*p+(al*s+be*c)*p-(al*c-be*s)*q",
            lowA: 0.06);
        HasOnly(plane, (R2, 0.1, 0.2), (R3, 0.1 - (1.0 / 36), 0.2));
        Assert.Contains("R2.1", Assert.Single(plane.All(BranchKind.TorusCurve)).Ends(), StringComparison.Ordinal);
    }

    // The second multiplier passes 1 at a pitchfork, which is no resonance.
    [Fact]
    public void AFoldThatCrossesBranchPointsIsNoResonance()
    {
        Diagram plane = Plane(Fold + "z'=(b-0.2-(x^2+y^2-1)/20)*z-z^3");
        Assert.NotEmpty(plane.All(BranchKind.CycleFoldCurve));
        Assert.DoesNotContain(plane.SpecialPoints, point => point.Kind == R1);
    }

    [Theory]
    [InlineData("z'=(a-0.1-(b-0.2)^2)*z-z^3")]
    [InlineData("z'=(a-0.1-(b-0.2)^2)*z-z^2")]
    public void BranchPointsOfCyclesAreFollowed(string mode) =>
        Assert.Single(Plane(Attracting + mode).All(BranchKind.CycleBranchPointCurve)).Satisfies(1e-6, (a, b) => a - 0.1 - ((b - 0.2) * (b - 0.2)));

    private static Diagram Plane(string modes, double lowA = 0) =>
        Model.Parse(("par a=0.15,b=0.1;" + Circle + modes).Replace(';', '\n')).Plane(("a", lowA, 0.23), ("b", 0, 0.37));

    private static void HasOnly(Diagram plane, params (SpecialKind Kind, double First, double Second)[] expected)
    {
        SpecialPoint[] found = [.. plane.SpecialPoints.Where(point => point.Kind >= CPC)];
        Assert.Equal(expected.Select(point => point.Kind), found.Select(point => point.Kind));
        Assert.All(expected.Zip(found), pair =>
        {
            Assert.InRange(pair.Second.Error, Math.Abs(pair.First.First - pair.Second.Parameters[0]), 1e-6);
            Assert.Equal(pair.First.Second, pair.Second.Parameters[1], 1e-6);
        });
    }
}
