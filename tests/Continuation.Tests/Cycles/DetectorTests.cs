using Continuation.Cycles.Detectors;
using Continuation.Tests.Tracing;
using Continuation.Tracing;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Cycles;

/// <summary>Each detector alone, on circles whose transverse multipliers are known.</summary>
public class DetectorTests
{
    private static readonly string UnitCircle = Probe.Radial("1-s");

    // Across the unit circle: a multiplier e^(2π(p - 0.1)), a negative one of modulus e^(2π(p - 0.2)), and a pair of modulus e^(2π(p - 0.3)).
    private static readonly string ThreeCrossings = UnitCircle
        + ";z'=(p-0.1)*z-z^3;u'=(p-0.7+x/2)*u+(y-1)/2*v;v'=(y+1)/2*u+(p-0.7-x/2)*v;a'=(p-0.3)*a-0.3*b;b'=0.3*a+(p-0.3)*b";

    [Fact]
    public void Fold() => Run<CycleFoldDetector>(Probe.Radial("p+2*s-s^2"), -2, 1, Math.Sqrt(2), -1).HasOnly(SNC, -1, 1e-8);

    [Fact]
    public void BranchPoint() => Run<CycleBranchPointDetector>(ThreeCrossings, -0.1, 0.4, 1).HasOnly(BPC, 0.1, 1e-6);

    [Fact]
    public void PeriodDoubling() => Run<PeriodDoublingDetector>(ThreeCrossings, -0.1, 0.4, 1).HasOnly(PD, 0.2, 1e-8);

    [Fact]
    public void Torus()
    {
        Bifurcation torus = Run<TorusDetector>(ThreeCrossings, -0.1, 0.4, 1).HasOnly(NS, 0.3, 1e-8);
        Assert.Contains(torus.Point.Cycle.Multipliers, multiplier => Math.Abs(multiplier.Argument - (0.3 * Math.Tau)) < 1e-6);
    }

    [Fact]
    public void ABranchPointIsNoFold() => Assert.Empty(Run<CycleFoldDetector>(ThreeCrossings, -0.1, 0.4, 1).Bifurcations);

    private static TracedBranch Run<T>(string equations, double low, double high, double radius, int sign = 1)
    {
        Problem problem = Probe.Pose(equations, low, high);
        return Probe.Cycles(problem).Only<T>().From(Probe.Circle(problem, radius, 0), sign);
    }
}
