using Continuation.Curves;
using Continuation.Equilibria;
using Continuation.Tracing;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Curves;

/// <summary>Each detector of codimension 2 alone, on a normal form that has its point at a = b = 0.</summary>
public class DetectorTests
{
    private const string Oscillator = "s=x^2+y^2;x'=(a+m*s-s^2)*x-y;y'=x+(a+m*s-s^2)*y";

    [Fact]
    public void Cusp() => Finds<CoefficientDetector>(CP, "x'=a+b*x-x^3", BranchKind.FoldCurve, [0.5], [-0.25, 0.75]);

    [Fact]
    public void GeneralizedHopf() => Finds<CoefficientDetector>(GH, "m=b;" + Oscillator, BranchKind.HopfCurve, [0, 0], [0, 0.5]);

    [Fact]
    public void BogdanovTakens() => Finds<BogdanovTakensDetector>(BT, "x'=y;y'=a+b*y+x^2+x*y", BranchKind.FoldCurve, [0, 0], [0, 0.5]);

    [Fact]
    public void ZeroHopf() => Finds<SecondModeDetector>(ZH, "z'=a-z^2;x'=(b+z)*x-y;y'=x+(b+z)*y", BranchKind.FoldCurve, [0, 0, 0], [0, 0.5]);

    [Fact]
    public void DoubleHopf() => Finds<SecondModeDetector>(HH, $"m=-1;{Oscillator};u'=b*u-3.7*v;v'=3.7*u+b*v", BranchKind.HopfCurve, [0, 0, 0, 0], [0, 0.5]);

    private static void Finds<T>(SpecialKind kind, string equations, BranchKind curve, double[] state, double[] parameters)
    {
        Problem problem = ProblemSetup.Pose(Model.Parse("par a=0,b=0\n" + equations.Replace(';', '\n')), [new("a", -1, 1.1), new("b", -1, 1.2)]);
        var seed = new CurveSeed(curve, new(new(SN, new([0], [.. state], 0), 0), [], []), parameters) { Frequency = 1 };
        var (definition, start, step, _) = EquilibriumCurve.At(curve == BranchKind.FoldCurve ? new FoldSystem(problem) : new HopfSystem(problem), seed);
        var branch = new TracedBranch(curve);
        (definition with { Detectors = [.. definition.Detectors.Where(detector => detector is T)] }).FollowBothWays(branch, start, step);

        Bifurcation bifurcation = Assert.Single(branch.Bifurcations);
        Assert.Equal(kind, bifurcation.Kind);
        Assert.InRange(Math.Abs(bifurcation.Point.Parameters[0]), 0, bifurcation.Special.Error);
        Assert.Equal(0, bifurcation.Point.Parameters[1], 1e-9);
    }
}
