using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Studies;

/// <summary>Nothing is varied here, unlike in a diagram, so the map has no column for a parameter.</summary>
public class MapSettlementTests
{
    private static readonly Model Logistic = Lines("par r=2.5 | x(t+1)=r*x*(1-x) | init x=0.3");

    [Theory]
    [InlineData(1.5)]
    [InlineData(2.5)]
    [InlineData(2.9)]
    public void AFixedPointHasItsMultiplier(double r)
    {
        var settled = Settlement.Of(Logistic.WithParameter("r", r));
        Assert.Equal(AttractorKind.Equilibrium, settled.Kind);
        Assert.Equal(Math.Log(Math.Abs(2 - r)), settled.Lyapunov.Value, 1e-10);
    }

    [Theory]
    [InlineData(3.1)]
    [InlineData(3.4)]
    public void AnOrbitOfPeriodTwoHasItsMultiplier(double r)
    {
        var settled = Settlement.Of(Logistic.WithParameter("r", r));
        Assert.Equal(2, settled.Period);
        Assert.Equal(Math.Log(Math.Abs(4 + (2 * r) - (r * r))) / 2, settled.Lyapunov.Value, 1e-10);
    }

    [Fact]
    public void RoundingMakesNoOrbitAtTheDoublingItself() => Assert.Null(Settlement.Of(Logistic.WithParameter("r", 3)).Period);

    [Fact]
    public void HenonsFixedPointHasItsPlaceAndItsDerivative()
    {
        const double A = 0.2, B = 0.3;
        Model henon = Lines("par a=0.2, b=0.3 | x(t+1)=1-a*x^2+y | y(t+1)=b*x");
        double root = Math.Sqrt(((1 - B) * (1 - B)) + (4 * A)), x = (B - 1 + root) / (2 * A);
        var settled = Settlement.Of(henon);
        Assert.Equal(x, settled.Solution.State[0], 1e-12);
        Assert.Equal(Math.Log((A * x) + Math.Sqrt((A * A * x * x) + B)), settled.Lyapunov.Value, 1e-10);
        Assert.Equal(-x * x / root, Sensitivity.Of(henon).Parameters.Single(effect => effect.Name == "a").Derivatives[0], 1e-6);
    }
}
