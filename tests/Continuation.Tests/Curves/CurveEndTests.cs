using Continuation.Tests.Diagrams;
using static Continuation.Tests.Curves.Planes;

namespace Continuation.Tests.Curves;

/// <summary>Curves of orbits that run close beside something without ending there.</summary>
public class CurveEndTests
{
    // A laser with a saturable absorber (Yamada). It turns on at a = 6.8, a line of branch points, and its only fold is at a = 6.06.
    private static readonly Lazy<Diagram> Yamada = new(() =>
        Model.Parse("par a=7,b=0.05\nG'=b*(a-G-G*I)\nQ'=b*(5.8-Q-1.8*Q*I)\nI'=(G-Q-1)*I\ninit G=6,Q=5,I=0.5").Plane(("a", 5.5, 8), ("b", 0.01, 0.2)));

    // Bazykin's predator and prey. The two saddle-node loops are from shooting along the fold curve with SciPy.
    [Fact]
    public void LoopsBesideAFoldCurveGoOnToTheirSaddleNodeLoops()
    {
        Diagram diagram = Model.Parse("par a=0.3,b=0.2\nc=x*y/(1+a*x)\nx'=x-c-0.01*x^2\ny'=c-y-b*y^2\ninit x=2,y=1").Plane(("a", 0, 1.2), ("b", 0, 0.6));
        Branch[] loops = [.. diagram.All(BranchKind.HomoclinicCurve).Where(curve => !curve.IsHeteroclinic).OrderBy(curve => curve.Points[0].Parameters[0])];
        Assert.Equal(["BT SNL", "SNL SNL", "BT SNL"], loops.Select(curve => string.Concat(curve.Ends().Where(letter => !char.IsDigit(letter)))));
        Assert.Equal(0.38337, loops[0].Points[0].Parameters[0], 1e-5);
        Assert.Equal(0.8330, loops[1].Points[0].Parameters[0], 1e-4);
    }

    [Fact]
    public void LoopsThatNearALineOfBranchPointsEndAtNoFold()
    {
        Branch loops = Assert.Single(Yamada.Value.All(BranchKind.HomoclinicCurve));
        Assert.Equal(6.8, loops.Points[^1].Parameters[0], 1e-6);
        Assert.True(loops.End.Reason is EndReason.Limit or EndReason.Range or EndReason.Degenerate, loops.End.Message);
    }

    [Fact]
    public void FoldsOfCyclesReachANearlyDegenerateBautinPointInOnePiece() =>
        Assert.Equal("GH1 Homoclinic", Assert.Single(Yamada.Value.All(BranchKind.CycleFoldCurve)).Ends());

    // Wang and Rinzel's rebound neuron. Its Bogdanov-Takens point is beside a cusp, so the loops are still small at the other fold.
    [Fact]
    public void ASmallLoopThatSticksAtAFoldIsNotBackAtItsStart()
    {
        const string Rebound = "k=1/(1+exp((v+81)/11));v'=a-b*h*(v-120)/(1+exp(-(v+65)/7.8))^3-0.1*(v+60);h'=3*(k-h)/(k*exp((v+162.3)/17.8));init v=-60,h=0.1";
        Assert.Equal(["BT1 SNL1", "Range SNL2"], Plane(Rebound, (-3, 2), (0.1, 3)).All(BranchKind.HomoclinicCurve).Select(Planes.Ends).Order());
    }
}
