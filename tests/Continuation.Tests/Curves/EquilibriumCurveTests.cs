using Continuation.Tests.Diagrams;
using static System.FormattableString;
using static Continuation.SpecialKind;
using static Continuation.Tests.Curves.Planes;

namespace Continuation.Tests.Curves;

/// <summary>Curves of folds and Hopf points. Reference values are from Newton's method with symbolic derivatives; the rest are exact.</summary>
public class EquilibriumCurveTests
{
    private const double Reference = 1e-8, Exact = 1e-9;

    [Fact]
    public void TheSodiumModelInItsTwoConductances() => Quick.Named("morris-lecar-sodium").Plane(("gNa", -20, 20), ("gK", 2, 70), cycles: false)
        .HasPoints(Reference, (GH, 2.866007318, 48.54388298), (GH, 8.621732049, 25.24972526));

    [Fact]
    public void TheSodiumModelInCurrentAndSodium() => Quick.Named("morris-lecar-sodium").Plane(("Iext", -100, 150), ("gNa", -10, 6), cycles: false)
        .HasPoints(Reference, (BT, -60.33045955, 3.188470116), (BT, 33.11126462, 0.1260422045), (CP, 44.82406167, -5.028547793));

    [Fact]
    public void CarbonMonoxideOxidation() => Quick.Named("co-oxidation").Plane(("q2", 0.5, 2), ("k", 0.1, 1.2), cycles: false).HasPoints(
        Reference, (BT, 1.161198709, 0.7223390725), (BT, 1.417627638, 0.9713975735), (CP, 1.00640833, 0.3559912732), (GH, 0.8913189808, 0.2324873542), (GH, 0.9242550152, 0.3058792675));

    [Theory]
    [InlineData(1, 1, 1, 1, 1)]
    [InlineData(1e9, 1e-6, 1e-9, 1e7, 1e-8)]
    [InlineData(1e-9, 1e3, 1e9, 1e-9, 1e9)]
    public void FitzHughNagumoInAnyUnits(double v, double w, double time, double a, double b)
    {
        string equations = Invariant($"x=v/{v};y=w/{w};v'={v * time}*(-x*(1-x)*(0.139-x)-y+a/{a});w'={w * time}*0.008*(x-b/{b}*y)");
        Plane(equations, (-0.2 * a, 0.4 * a), (b, 15 * b), cycles: false).HasPoints(
            Reference,
            (BT, -0.05818720653 * a, 11.18033989 * b),
            (BT, 0.01274047138 * a, 11.18033989 * b),
            (CP, 0.05472772663 * a, 3.407847819 * b),
            (GH, 0.04710008717 * a, 1.74545341 * b),
            (GH, 0.2745713449 * a, 1.74545341 * b));
    }

    [Fact]
    public void TheCuspIsOneCurve()
    {
        Diagram diagram = Plane("x'=a+b*x-x^3", (-1, 1), (-1, 1));
        diagram.HasPoints(Exact, (CP, 0, 0));
        Assert.Single(diagram.Branches).Satisfies(Exact, (a, b) => (27 * a * a) - (4 * b * b * b));
    }

    [Fact]
    public void AHopfCurveEndsAtBogdanovTakens()
    {
        Diagram diagram = Plane("x'=y;y'=a+b*x+x^2-x*y", (-1, 1), (-1, 1), cycles: false);
        diagram.HasPoints(Exact, (BT, 0, 0));
        Assert.Equal([BranchKind.FoldCurve, BranchKind.HopfCurve], diagram.Branches.Select(branch => branch.Kind));
        diagram.Branches[0].Satisfies(Exact, (a, b) => (4 * a) - (b * b));
        diagram.Branches[1].Satisfies(Exact, (a, b) => Math.Abs(a) + Math.Max(b, 0));
        Assert.Equal("BT1 Range", diagram.Branches[1].Ends());
    }

    // On the Hopf curve x = -b, and the cubic coefficient is -1 - 1/(2x): a pole at the ZH point, and a zero at b = 1/2.
    [Fact]
    public void ThePoleOfTheLyapunovCoefficientAtZeroHopfIsNoBautinPoint()
    {
        Diagram diagram = Plane("r=u^2+v^2;x'=a+x^2+r;u'=(b+x-r)*u-2*v;v'=2*u+(b+x-r)*v", (-1, 1), (-0.8, 0.9), cycles: false);
        diagram.HasPoints(Exact, (GH, -0.25, 0.5), (ZH, 0, 0));
        Assert.Equal(Math.PI, diagram.All(ZH)[0].Period.Value, Exact);
        Assert.Single(diagram.All(BranchKind.HopfCurve)).Satisfies(Exact, (a, b) => a + (b * b));
    }

    // The eigenvalues 1 + b and -1.5 sum to zero at b = 1/2, on the fold curve and on the Hopf curve.
    [Theory]
    [InlineData("x'=a+x^2")]
    [InlineData("x'=a*x-y-x*(x^2+y^2);y'=x+a*y-y*(x^2+y^2)")]
    public void NeutralSaddlesAreNoPoints(string critical)
    {
        Diagram diagram = Plane(critical + ";u'=(1+b)*u+x^2;v'=-1.5*v+x^2", (-1, 1), (0, 1), cycles: false);
        diagram.HasPoints(Exact);
        Assert.Single(diagram.Branches).Satisfies(Exact, (a, _) => a);
    }

    [Fact]
    public void AClosedCurveAwayFromTheModelsOwnValuesIsFoundOnceAndCloses()
    {
        Diagram diagram = Plane("m=0.04-(a-0.6)^2-(b+0.5)^2;x'=(m-x^2-y^2)*x-y;y'=x+(m-x^2-y^2)*y", (-1, 1), (-1, 1), cycles: false);
        Branch circle = Assert.Single(diagram.Branches);
        circle.Satisfies(Exact, (a, b) => double.Hypot(a - 0.6, b + 0.5) - 0.2);
        Assert.Equal("Closed Closed", circle.Ends());
        Assert.Equal(0.2 * Math.Tau, circle.Length(), 0.01);
        Assert.All(circle.Points, point => Assert.Equal(-2, point.FirstLyapunov.Value, Exact));
    }

    [Fact]
    public void TwoCloseBautinPointsAreBothFound() =>
        Plane("c=(b-0.3)^2-1e-6;m=a-b+c*(x^2+y^2);x'=m*x-y;y'=x+m*y", (-1, 1), (-1, 1), cycles: false).HasPoints(Reference, (GH, 0.299, 0.299), (GH, 0.301, 0.301));

    // A predator and its prey with a linear damping a: at a = 0 every orbit is closed, whatever b is.
    [Fact]
    public void ALyapunovCoefficientThatIsZeroAllAlongGivesNoPoints()
    {
        Diagram diagram = Plane("x'=x*(1-y)+a*(x-b);y'=y*(x-b);init x=1,y=1", (-0.3, 0.3), (0.5, 2), cycles: false);
        diagram.HasPoints(Exact);
        Assert.Single(diagram.All(BranchKind.HopfCurve)).Satisfies(Exact, (a, _) => a);
    }

    // Lorenz's equations: the Hopf points of the two mirror images lie at ρ = σ(σ + β + 3)/(σ - β - 1), and the pitchfork at ρ = 1.
    [Fact]
    public void APitchforkHasItsOwnCurveAndIsNotDrawnAsAFold()
    {
        Diagram diagram = Quick.Named("lorenz").Plane(("rho", 0, 60), ("sigma", 2, 30), cycles: false);
        diagram.HasPoints(Exact);
        Assert.Equal([BranchKind.HopfCurve, BranchKind.HopfCurve, BranchKind.BranchPointCurve], diagram.Branches.Select(branch => branch.Kind));
        Assert.All(diagram.Branches[..2], curve => curve.Satisfies(1e-7, (rho, sigma) => rho - (sigma * (sigma + (17.0 / 3)) / (sigma - (11.0 / 3)))));
        diagram.Branches[2].Satisfies(1e-8, (rho, _) => rho - 1);
    }

    [Fact]
    public void ASymmetricDoubleZeroStartsNoFoldCurve()
    {
        Diagram diagram = Plane("x'=y;y'=a*x+b*y-x^3-x^2*y", (-1, 1), (-1.1, 0.9), cycles: false);
        diagram.HasPoints(1e-7, (BT, 0, 0));
        Assert.Empty(diagram.All(BranchKind.FoldCurve));
    }

    // The fold curve a = -b²/4 meets that of the branch points at b = 0, where the quadratic coefficient changes sign with x.
    [Theory]
    [InlineData("x'=a*x+b*x^3-x^5")]
    [InlineData("x'=a*x+b*x^2-x^3")]
    public void ADegenerateBranchPointIsNoCusp(string equation)
    {
        Diagram diagram = Plane(equation, (-1, 1), (-1, 1));
        diagram.HasPoints(Exact);
        Assert.Single(diagram.All(BranchKind.FoldCurve)).Satisfies(1e-7, (a, b) => a + (b * b / 4));
    }

    // An epidemic with hospital beds (Shan and Zhu). The disease invades at a = 10.4, and the endemic I solves a quadratic.
    [Fact]
    public void ALineOfInvasionIsNoFoldCurve()
    {
        Diagram diagram = Plane("mu=10+(a-10)*b/(I+b);c=11.5*S*I/(S+I+R);S'=20-0.1*S-c;I'=c-(1.1+mu)*I;R'=mu*I-0.1*R;init S=195,I=0.05,R=4", (10, 11), (0, 0.15), cycles: false);
        Assert.Single(diagram.All(BranchKind.FoldCurve)).Satisfies(1e-6, (a, b) => Math.Pow(8 - ((10.4 - a + (11.5 * (0.1 + a))) * b), 2) + (4 * 116.55 * 20 * (10.4 - a) * b));
        Assert.Empty(diagram.All(CP));
    }

    // Selkov's equilibrium has y = b/(a + b²), which grows without bound along the Hopf curve (a + b²)² = b² - a toward the origin.
    [Fact]
    public void ACurveWhoseEquilibriaRunOffEndsWhenItsParametersAreThere()
    {
        Branch hopf = Assert.Single(Plane("x'=-x+a*y+x^2*y;y'=b-a*y-x^2*y;init x=1,y=1", (0, 0.15), (0, 1.2), cycles: false).Branches);
        hopf.Satisfies(1e-8, (a, b) => Math.Pow(a + (b * b), 2) - (b * b) + a);
        Assert.Contains("run off to infinity", hopf.Start.Message + hopf.End.Message);
        Assert.InRange(hopf.Points.Min(point => point.Parameters[1]), 0, 2e-4);
        Assert.InRange(hopf.Points.Length, 0, 1000);
    }

    [Fact]
    public void TheCurvesOfAnAngleAreListedOnce()
    {
        Diagram diagram = Plane("x'=a-b*sin(x)", (-2, 2), (0.5, 1.5), cycles: false);
        Branch[] folds = [.. diagram.Branches.OrderBy(curve => curve.Points[0].Parameters[0])];
        Assert.Equal(2, folds.Length);
        folds[0].Satisfies(Exact, (a, b) => a + b);
        folds[1].Satisfies(Exact, (a, b) => a - b);
        Assert.Contains("x is an angle", Assert.Single(diagram.Remarks));
    }

    // The fold's angle gains 2π on the way round the unit circle.
    [Fact]
    public void ACurveClosesOnAPeriodicCopyOfItsStart()
    {
        Branch circle = Assert.Single(Plane("x'=a*cos(x)+b*sin(x)-1", (-2, 2), (-2, 2), cycles: false).Branches);
        circle.Satisfies(1e-8, (a, b) => double.Hypot(a, b) - 1);
        Assert.Equal("Closed Closed", circle.Ends());
        Assert.Equal(Math.Tau, circle.Length(), 0.01);
    }

    // For a > 1 the root x = ab/(1 - a) lies beyond the pole at x = -b.
    [Fact]
    public void EquilibriaBeyondAPoleAreNamedInOneWarning() =>
        Assert.Single(Plane("x'=(a-x/(b+x))*(5-x);init x=1", (0.1, 3), (0.5, 1), cycles: false).Warnings, warning => warning.Contains("beyond a pole"));

    [Fact]
    public void AKinkIsNoBautinPoint() => Plane("c=sign(b-0.3);r=x^2+y^2;x'=(a+c*r)*x-y;y'=x+(a+c*r)*y", (-1, 1), (-1, 1), cycles: false).HasPoints(Exact);
}
