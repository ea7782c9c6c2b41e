using Continuation.Tests.Diagrams;
using static Continuation.Criticality;

namespace Continuation.Tests.Cycles;

public class NormalFormTests
{
    [Theory]
    [InlineData("moebius", "b", 0.19, Supercritical)]
    [InlineData("moebius", "b", 0.21, Subcritical)]
    [InlineData("twisted-torus", "om", 0.28, Supercritical)]
    [InlineData("twisted-torus", "om", 0.3, Subcritical)]
    [InlineData("twisted-torus", "om", 0.25, null)]
    [InlineData("twisted-torus", "om", 0.29, null)]
    public void ADoublingOrATorusHasTheSignOfItsCubicTerm(string model, string name, double value, Criticality? expected) =>
        Assert.Equal(expected, Assert.Single(Quick.Named(model).WithParameter(name, value).Vary("a", 0, 0.15).Reopened().SpecialPoints, point => point.Branch == 1).Criticality);

    // Only the quadratic terms decide here. With z = k(v² + w²) on the centre manifold, the radius obeys r' = p r + (k - 1) r³.
    [Theory]
    [InlineData(0.9, Supercritical)]
    [InlineData(1.1, Subcritical)]
    public void TheCentreManifoldsCurvatureCounts(double k, Criticality expected)
    {
        Diagram diagram = Quick.Vary(
            FormattableString.Invariant($"x'=x*(1-x^2-y^2)-y*(1+z);y'=y*(1-x^2-y^2)+x*(1+z);z'=-z+{k}*(v^2+w^2);")
            + "g=p+z-v^2-w^2;v'=g*v-0.3*w;w'=g*w+0.3*v;init x=1",
            -0.1,
            0.1);
        Assert.Equal(expected, Assert.Single(diagram.All(SpecialKind.NS)).Criticality);
    }

    // Continuation tells by other means: a supercritical doubling's cycles have as many unstable modes as its own.
    [Theory]
    [InlineData("rossler", "c", 2, 4.2)]
    [InlineData("hodgkin-huxley", "I", 5, 12)]
    [InlineData("morris-lecar-sodium", "gNa", -14, -13.3)]
    public void TheDoubledBranchLeavesOnTheSideThatTheNormalFormSays(string model, string name, double low, double high)
    {
        Diagram diagram = Quick.Named(model).Vary(name, low, high, doublings: 1);
        var births = diagram.Branches.Where(branch => branch.Doublings == 1)
            .Join(diagram.All(SpecialKind.PD), branch => branch.Start.Label, point => point.Label, (branch, point) => (point, Next: branch.Points[1])).ToArray();
        Assert.NotEmpty(births);
        Assert.All(births, birth => Assert.Equal(
            birth.Next.UnstableDimension == birth.point.Point.UnstableDimension ? Supercritical : Subcritical, birth.point.Criticality));
    }

    // For x → -x + a x² + b x³ the sign is that of a² + b. The logistic map's doublings and the delayed one's torus are classical.
    [Theory]
    [InlineData("x(t+1)=-(p-1)*x+0.5*x^2-0.24*x^3", 1.9, 2.001, Supercritical)]
    [InlineData("x(t+1)=-(p-1)*x+0.5*x^2-0.26*x^3", 1.9, 2.001, Subcritical)]
    [InlineData("x(t+1)=p*x*(1-x)", 2.9, 3.56, Supercritical)]
    [InlineData("x(t+1)=p*x*(1-y);y(t+1)=x", 1.9, 2.1, Supercritical)]
    [InlineData("g=p-1+x^2+y^2;x(t+1)=g*(0.6*x-0.8*y);y(t+1)=g*(0.8*x+0.6*y)", 1.9, 2.1, Subcritical)]
    public void AMapsPointsHaveTheirCriticality(string map, double low, double high, Criticality expected)
    {
        SpecialPoint[] points = [.. Quick.Vary(map + ";init x=0.1", low, high, doublings: 2).SpecialPoints
            .Where(point => point.Kind is SpecialKind.PD or SpecialKind.NS && Math.Abs(point.Point.State[0]) < 1)];
        Assert.NotEmpty(points);
        Assert.All(points, point => Assert.Equal(expected, point.Criticality));
    }

    [Fact]
    public void AHopfPointHasTheCriticalityOfItsLyapunovCoefficient() =>
        Assert.Equal([Subcritical, Supercritical], Quick.Named("hodgkin-huxley").Vary("I", 9, 200).All(SpecialKind.HB).Select(point => point.Criticality));
}
