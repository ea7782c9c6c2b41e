using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>Kinds of model on which a false point or a false verdict comes easily. Each has an exact answer, or names its source.</summary>
public class TrustTests
{
    private const string Oscillator = "x'=p*x-y-x*(x^2+y^2)+0.01*u;y'=x+p*y-y*(x^2+y^2)";

    private const string Circuit = "g=0.933578*(y-x)^3;x'=(beta*(y-x)-p*x-0.328578*x^3+g)/0.6;y'=beta*(x-y)-gamma*y-z-g;z'=y";

    [Theory]
    [InlineData("u'=1e4*(u-v+0.01*x);v'=1e4*(u+v)", 1e4)]
    [InlineData("u'=300*(u-v+0.01*x);v'=300*(u+v)", 300)]
    [InlineData("u'=1e4*(-u-4*w+0.01*x);v'=1e4*(4*u-v);w'=1e4*(4*v-w)", 1e4)]
    [InlineData("u'=5*u-1e4*v+x;v'=1e4*u+5*v", 5)]
    public void ACycleBesideAFastRepellerIsUnstable(string repeller, double rate)
    {
        Branch cycles = Assert.Single(Quick.Vary($"{Oscillator};{repeller}", -1, 1).All(BranchKind.Cycle));
        Assert.All(cycles.Points, point => Assert.Equal(Stability.Unstable, point.Stability));
        Assert.Equal(1, cycles.Points[^1].Cycle.Multipliers[0].LogModulus / (Math.Tau * rate), 1e-3);
    }

    [Theory]
    [InlineData("1e7")]
    [InlineData("1e11")]
    [InlineData("1e13")]
    public void AHopfPointBesideAFastExchangeIsFoundWithinItsError(string rate)
    {
        // In the limit a = b the oscillator sees their mean, with the real part p - 0.5. The finite rate moves that by about 1/rate.
        string equations = $"v={rate}*(a-b);a'=-v+2*((p-0.5)*a-y-a^3);b'=v;y'=a+(p-0.5)*y;init a=0.1,b=0.1";
        Diagram diagram = Diagram.Compute(Model.Parse("par p=0\n" + equations.Replace(';', '\n')), new("p", 0, 1), new() { Cycles = false });
        SpecialPoint hopf = Assert.Single(diagram.SpecialPoints);
        Assert.Equal(HB, hopf.Kind);
        Assert.InRange(Math.Abs(hopf.Parameters[0] - 0.5), 0, hopf.Error + (1 / double.Parse(rate, System.Globalization.CultureInfo.InvariantCulture)));
        Assert.InRange(hopf.Error, 0, 1e-9);
        Assert.All(diagram.Branches[0].Points.Where(point => point.Label is null), point => Assert.Equal(point.Parameters[0] < 0.5, point.Stable));
    }

    [Fact]
    public void ASlowRepellerBesideFastRatesIsNotStable()
    {
        Equilibrium rest = Assert.Single(Equilibrium.FindAll(Model.Parse("x'=1e-4*x+0.1*(z-x)\nz'=1e13*(x-z)")));
        Assert.Equal(("saddle", 1e-4), (rest.Type, Math.Round(rest.Eigenvalues[0].Real, 12)));
    }

    [Theory]
    [InlineData(0.06, 0)]
    [InlineData(0.02, 0)]
    [InlineData(0.01, 0.7)]
    public void ASymmetricCycleReachesItsFigureEight(double eps, double centre)
    {
        // The two small loops and the figure eight exist together, by symmetry, wherever its centre lies.
        Diagram diagram = Quick.Vary(FormattableString.Invariant($"z=v-{centre};v'=z-z^3/3-w;w'={eps}*(z-p*w);init v=0.1,w=0.1"), 0, 3);
        SpecialPoint[] loops = diagram.All(HC);
        Assert.Equal(3, loops.Length);
        Assert.InRange(loops[2].Parameters[0] - loops[0].Parameters[0], 0, Math.Min(1e-6, loops.Sum(loop => loop.Error)));
        Assert.Empty(diagram.All(BPC));
        Assert.True(diagram.Complete);
    }

    [Fact]
    public void ASymmetryThatHoldsOnlyWhereTheEquationsAreLinearIsDropped()
    {
        // Inside x < 1 every cycle is a symmetric circle. Further out the damping depends on x alone, and the mean of y must vanish.
        Diagram diagram = Quick.Vary("x'=y;y'=-x+(p-max(0,x-1)^4)*y", -1, 1);
        Branch cycles = Assert.Single(diagram.All(BranchKind.Cycle));
        Assert.Equal(EndReason.Range, cycles.End.Reason);
        Assert.NotEqual(cycles.Points[^1].Cycle.Maximum[0], -cycles.Points[^1].Cycle.Minimum[0], 0.1);
    }

    [Fact]
    public void APoleOrAZeroOverZeroIsNoBranchPoint()
    {
        // Mumby, Hastings and Edwards's reef. The branch of coexistence reaches c = 1, a = 0 as the grazing vanishes.
        Diagram diagram = Quick.Vary("bare=1-a-c;a'=a*(0.5*c+bare-p/(1-c));c'=c*(2*bare-0.8-0.5*a);init a=0.1,c=0.1", 0, 1.2);
        diagram.Has(1e-9, (BP, 0.28), (BP, 0.52), (SN, 1681.0 / 3000), (BP, 1));
    }

    [Fact]
    public void AnImperfectPitchforkHasAFoldAndNoBranchPoint() => Quick.Vary("x'=1e-12+p*x-x^3", -1, 1).Has(1e-13, (SN, 3 * Math.Cbrt(0.25e-24)));

    [Fact]
    public void EigenvaluesThatStayOnTheAxisMakeNoHopfPoint()
    {
        // λ⁴ + p λ² + 1 = 0: beyond p = 2 all four are imaginary.
        Diagram diagram = Quick.Vary("a'=b;b'=c;c'=d;d'=-a-p*c", 1, 3);
        Assert.Empty(diagram.SpecialPoints);
        Assert.All(diagram.Branches[0].Points, point => Assert.Equal(point.Parameters[0] < 2 ? Stability.Unstable : Stability.Neutral, point.Stability));
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.Code == DiagnosticCode.NeutralMode);
    }

    [Theory]
    [InlineData("x'=p*x+y;y'=-x;init x=1")]
    [InlineData("x'=x*(1-y)+p*x*(x-1);y'=y*(x-1);init x=1.1,y=1")]
    public void ACentresOrbitsAreNotStable(string equations)
    {
        Diagram diagram = Quick.Vary(equations, -0.5, 0.5);
        BranchPoint[] orbits = [.. diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points).Where(point => point.Label is null)];
        Assert.NotEmpty(orbits);
        Assert.DoesNotContain(orbits, point => point.Stable);
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.Code == DiagnosticCode.NeutralMode);
    }

    [Fact]
    public void ARoundedKinkMakesNoFalseFoldAndNoDoubleCover()
    {
        // The values are from shooting with the variational equations.
        Diagram diagram = Quick.Vary("x'=y-x;y'=-x*z+0.1*sqrt(z^2+1e-4);z'=x*y-p;init x=-4,y=5", 4.7, 6, doublings: 1);
        Assert.Equal(5.643101156, Assert.Single(diagram.All(SNC), fold => fold.Point.Cycle.Spikes == 1).Parameters[0], 1e-8);
        Assert.DoesNotContain(diagram.Branches.Where(branch => branch.Doublings > 0).SelectMany(branch => branch.Points), point => point.Parameters[0] > 5.9562);
        Assert.Equal([4.737122454, 4.944945949], diagram.All(PD).Take(2).Select(point => point.Parameters[0]), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void MirrorTwinsHaveTheSamePointsOnTheWayToASaddleFocus()
    {
        // Freire's circuit, with the first doublings from AUTO-07p and shooting.
        Diagram diagram = Quick.Vary("beta=0.6;gamma=0;" + Circuit, -0.9, -0.4);
        double[] expected = [-0.70249065166, -0.71676608129, -0.72058205614, -0.72116956362, -0.7212920797, -0.7213041766];
        Assert.All(expected, value => Assert.Equal(2, diagram.All(PD).Count(point => Math.Abs(point.Parameters[0] - value) < 1e-8)));
    }

    [Fact]
    public void AFoldRightBesideABranchPointIsKept()
    {
        // The same circuit. The folds are from shooting over half a period.
        Diagram diagram = Quick.Vary("beta=0.5;gamma=-0.6;" + Circuit, -0.9, -0.4);
        SpecialPoint[] folds = [.. diagram.All(SNC).Where(fold => fold.Branch == diagram.All(BranchKind.Cycle)[0].Id)];
        Assert.All([-0.79989917416, -0.79690905528, -0.79767313851], value => Assert.Contains(folds, fold => Math.Abs(fold.Parameters[0] - value) < 1e-9));
    }

    [Fact]
    public void CyclesThatCrossAtAShallowAngleAreSwitchedTo()
    {
        Model model = Model.Parse("par p=1\nr=sqrt(x^2+y^2)\ng=(r-p)*(r-2)\nx'=-g*x-6*y\ny'=-g*y+6*x\ninit x=1");
        Diagram diagram = model.Vary("p", 1.79, 2.15);
        diagram.Has(1e-7, (BPC, 2));
        Assert.Equal([1.8, 2], diagram.CyclesAt(1.8).Select(point => Math.Round(point.Cycle.Maximum[0], 4)).Order());
    }

    [Fact]
    public void AFailureOutsideACloseViewIsStillReported()
    {
        // The stable branch ends its budget of steps in wiggles below the view, which it would otherwise go on to.
        Diagram diagram = Quick.Vary("x'=10-p+0.2*(sin(x)+sin(sqrt(2)*x));init x=0.1", 10.5, 10.6);
        Assert.False(diagram.Complete);
    }

    [Fact]
    public void ADoubledCycleHasTwiceTheSpikesAndTheSameFiringRate()
    {
        Diagram diagram = Quick.Vary("x'=-y-z;y'=x+0.2*y;z'=0.2+z*(x-p);init x=1", 2, 3.5, doublings: 1);
        Branch doubled = Assert.Single(diagram.Branches, branch => branch.Doublings == 1);
        Assert.All(doubled.Points, point => Assert.Equal(2, point.Cycle.Spikes));
        Assert.Equal(1 / diagram.All(PD)[0].Period.Value, doubled.Points[0].Cycle.FiringRate, 1e-12);
    }

    [Fact]
    public void AStableDoubledCycleThatIsNotFollowedIsListed()
    {
        Diagram diagram = Quick.Named("food-chain").Vary("b1", 1.5, 2.37, doublings: 0);
        double doubling = Assert.Single(diagram.All(PD)).Parameters[0];
        Assert.Equal(doubling, Assert.Single(diagram.Diagnostics, diagnostic => diagnostic.Code == DiagnosticCode.BranchNotFollowed).Parameters[0]);
        Assert.DoesNotContain(diagram.Branches, branch => branch.Doublings > 0);
        Assert.All(diagram.Attractors, attractor => Assert.Equal((AttractorKind.Periodic, true), (attractor.Kind, attractor.Parameters[0] > doubling)));
        Assert.InRange(diagram.Attractors[^1].Parameters[0], 2.335, 2.37);
    }
}
