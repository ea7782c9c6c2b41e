using Continuation.Regions;

namespace Continuation.Tests.Regions;

public class ArrangementTests
{
    [Fact]
    public void CrossingLinesMakeFourFaces() =>
        AssertAreas([0.42, 0.28, 0.18, 0.12], Border.Exact(new(0.3, 0), new(0.3, 1)), Border.Exact(new(0, 0.4), new(1, 0.4)));

    [Fact]
    public void NestedLoopsMakeHoles()
    {
        List<Face> faces = AssertAreas([0.64, 0.32, 0.04], Square(0.2, 0.8), Square(0.4, 0.6));
        Assert.Equal([2, 2, 1], faces.Select(face => face.Rings.Length));
        Assert.All(faces, face => Assert.All(face.Places(5), place => Assert.Same(face, faces.Single(other => place.IsInside(other.Rings)))));
    }

    [Fact]
    public void CurvesThatCoincideDivideOnce() =>
        AssertAreas([0.5, 0.5], Border.Exact(new(0, 0), new(0.3, 0.3), new(1, 1)), Border.Exact(new(0, 0), new(0.5, 0.5), new(0.7, 0.7), new(1, 1)));

    [Theory]
    [InlineData(0)]
    [InlineData(0.004)]
    public void ACurveThatEndsOnOrJustShortOfAnotherDivides(double gap) =>
        AssertAreas([0.5, 0.35, 0.15], Border.Exact(new(0.5, 0), new(0.5, 1)), Border.Exact(new(0, 0.3), new(0.5 - gap, 0.3)));

    [Fact]
    public void ALooseEndDividesNothingAndIsExaminedOnBothSides()
    {
        var loose = new Border([new(new(0, 0.5)), new(new(0.2, 0.5), 0, Change.OfCount), new(new(0.4, 0.5), 0, Change.OfCount)]);
        List<PlanePoint> places = Assert.Single(AssertAreas([1], loose)).Places(0);
        Assert.Contains(places, place => place is { X: < 0.41, Y: > 0.5 and < 0.52 });
        Assert.Contains(places, place => place is { X: < 0.41, Y: < 0.5 and > 0.48 });
    }

    private static Border Square(double low, double high) => Border.Exact(new(low, low), new(high, low), new(high, high), new(low, high), new(low, low));

    private static List<Face> AssertAreas(double[] expected, params Border[] borders)
    {
        List<Face> faces = Arrangement.Divide(borders).FindAll(face => face.Area > 1e-6);
        Assert.Equal(expected, faces.Select(face => face.Area), (a, b) => Math.Abs(a - b) < 1e-6);
        return faces;
    }
}
