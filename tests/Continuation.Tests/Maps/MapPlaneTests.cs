using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Maps;

/// <summary>Planes of maps. All expected values are in closed form.</summary>
public class MapPlaneTests
{
    [Fact]
    public void TheCircleMapsFirstTongueHasStraightBorders()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par W=0, K=0.5 | x(t+1)=x+W-K/(2*pi)*sin(2*pi*x)"),
            new("W", -0.2, 0.2), new("K", 0.1, 1), new() { Cycles = false });
        Assert.Equal(2, plane.Branches.Length);
        Assert.All(plane.Branches.SelectMany(curve => curve.Points), point =>
            Assert.Equal(point.Parameters[1] / Math.Tau, Math.Abs(point.Parameters[0]), 1e-9));
    }

    /// <summary>To leading order its half-width is K²/8π.</summary>
    [Fact]
    public void TheCircleMapsSecondTongueIsParabolic()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par W=0.5, K=0.1 | x(t+1)=x+W-K/(2*pi)*sin(2*pi*x)"), new("W", 0.4994, 0.5006), new("K", 0.02, 0.1));
        Assert.Equal(2, plane.Branches.Length);
        Assert.All(plane.Branches.SelectMany(curve => curve.Points), point =>
            Assert.Equal(1, Math.Abs(point.Parameters[0] - 0.5) * 8 * Math.PI / Math.Pow(point.Parameters[1], 2), 2e-3));
        Assert.Contains(plane.Regions, region => region.Solutions is [{ Cycle.Period: 2 }]);
    }

    /// <summary>A fixed point x has the slope b - 3x². The cubic coefficient of its doubling, 9x² - 1, vanishes at a = ±16/27.</summary>
    [Fact]
    public void ACubicMapHasItsCuspAndItsGeneralisedDoublings()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par a=0, b=0.5 | x(t+1)=a+b*x-x^3"), new("a", -1, 1), new("b", -1.5, 1.8), new() { Cycles = false });
        foreach (var (kind, slope) in new[] { (BranchKind.FoldCurve, 1), (BranchKind.PeriodDoublingCurve, -1) })
            Assert.All(Assert.Single(plane.Branches, curve => curve.Kind == kind).Points, point =>
                Assert.Equal(slope, point.Parameters[1] - (3 * point.State[0] * point.State[0]), 1e-7));
        Has(plane, SpecialKind.CP, 0, 1);
        Has(plane, SpecialKind.GPD, 16.0 / 27, -2.0 / 3);
        Has(plane, SpecialKind.GPD, -16.0 / 27, -2.0 / 3);
        Assert.Equal(3, plane.SpecialPoints.Length);
    }

    /// <summary>At the fixed point y, the trace is 2y and the determinant b. So the pair is on the circle at b = 1, with the cosine y = 1 - √(1 - a).</summary>
    [Fact]
    public void AQuadraticMapHasAllFourStrongResonances()
    {
        Model map = Lines("par a=0, b=0.5 | x(t+1)=y | y(t+1)=a-b*x+y^2+0.2*(x-y)^2 | init x=0.1");
        Diagram plane = Diagram.ComputePlane(map, new("a", -4, 1.5), new("b", 0.5, 1.3), new() { Cycles = false });
        Assert.All(Assert.Single(plane.Branches, curve => curve.Kind == BranchKind.TorusCurve).Points, point => Assert.Equal(1, point.Parameters[1], 1e-6));
        foreach (int order in Enumerable.Range(1, 4))
            Has(plane, SpecialKind.R1 + order - 1, 1 - Math.Pow(1 - Math.Cos(Math.Tau / order), 2), 1);
    }

    [Fact]
    public void ATranscriticalCurveIsFollowed()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par r=2, s=0.5 | x(t+1)=r*s*x*(1-x) | init x=0.3"),
            new("r", 0.5, 2.5), new("s", 0.5, 1), new() { Cycles = false });
        Assert.All(Assert.Single(plane.Branches).Points, point => Assert.Equal(1, point.Parameters[0] * point.Parameters[1], 1e-6));
        Assert.Equal(BranchKind.BranchPointCurve, plane.Branches[0].Kind);
    }

    /// <summary>The logistic map in rs has period 2 from 3 to 1 + √6. Tried as a guess below 3, that orbit shrinks to the fixed point.</summary>
    [Fact]
    public void ARegionOfPeriodTwoEndsAtItsDoubling()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par r=2, s=0.5 | x(t+1)=r*s*x*(1-x) | init x=0.3"), new("r", 0.5, 3.6), new("s", 0.5, 1));
        Assert.All(plane.Regions.SelectMany(region => region.Samples), sample =>
            Assert.Equal(sample.Parameters[0] * sample.Parameters[1] > 3 ? 1 : 0, sample.StableCycles));
    }

    private static void Has(Diagram plane, SpecialKind kind, double first, double second) => Assert.Single(plane.SpecialPoints, special =>
        special.Kind == kind && Math.Abs(special.Parameters[0] - first) <= special.Error && Math.Abs(special.Parameters[1] - second) < 1e-6);
}
