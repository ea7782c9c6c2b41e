using System.Globalization;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Diagrams;

/// <summary>Each kind of stable state that no Hopf point or branch point leads to, on a model whose answer is known.</summary>
public class WholenessTests
{
    // The model's symmetry makes the two strips between the Hopf curve and the folds of cycles alike.
    [Fact]
    public void ACycleThatPassesCloseToAWeakFocusIsFoundInItsRegion()
    {
        Diagram plane = Diagram.ComputePlane(Quick.Named("fitzhugh-nagumo-slow"), new("I", 0, 0.2), new("eps", 0.001, 0.12));
        Assert.True(plane.Complete);
        Assert.Equal(2, plane.Regions.Count(region => region is { StableEquilibria: 1, StableCycles: 1 }));
    }

    [Fact]
    public void EachDoublingOfACascadeBelongsToTheBranchThatDoubles()
    {
        Diagram diagram = Quick.Named("morris-lecar-sodium").Vary("gNa", -20, 5, doublings: 5);
        int DoublingsAt(int k) => diagram.Branches[diagram.SpecialPoints.Single(point => point.Label == $"PD{k + 1}").Branch - 1].Doublings;
        Assert.Equal(Enumerable.Range(0, 6), Enumerable.Range(0, 6).Select(DoublingsAt));
    }

    [Fact]
    public void ATorusBesideAStableEquilibriumIsFoundBeyondItsBirth()
    {
        // In polar coordinates r' = (z - 1) r, and the cycle at z = 1 is a focus of (r, z) with the trace p - 1. A sink lies at z < -1.
        Diagram diagram = Quick.Vary("x'=(z-1)*x-5*y;y'=(z-1)*y+5*x;z'=0.6+p*z-z^3/3-x^2-y^2;init x=1,z=1", 0.94, 1.1);
        Assert.Equal(1, Assert.Single(diagram.All(SpecialKind.NS)).Parameters[0], 1e-7);
        Assert.Contains(diagram.Attractors, attractor => attractor is { Kind: AttractorKind.Quasiperiodic, Parameters: [> 1] });
    }

    [Fact]
    public void APreyAloneIsFoundOnItsFace()
    {
        Diagram diagram = Quick.Vary("x'=x-x*y/(1+0.3142*x)-p*x^2;y'=-y+x*y/(1+0.3142*x)-0.3*y^2;init x=1,y=1", 0.0035, 0.0235);
        Assert.Contains(diagram.All(BranchKind.Equilibrium), branch =>
            branch.Points.All(point => Math.Abs(point.State[1]) < 1e-12 && Math.Abs((point.State[0] * point.Parameters[0]) - 1) < 1e-8));
    }

    // The folds are those of the model reduced to one equation. Toward high c the equations suggest sizes far below the true ones.
    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(100)]
    public void AnIslandIsFoundThoughTheEquationsSuggestTinySizes(double high) =>
        Quick.Named("island").Vary("c", 0, high).Has(1e-7, (SN, 0.117116602), (SN, 0.2517664869), (SN, 0.3523754366), (SN, 0.364147665));

    // Both conversions are at most 1, so the temperature is below heat·(1 + alpha)/(1 + beta), and each temperature has one value of d.
    [Fact]
    public void NoRootIsTakenFromFarUpAnExponential()
    {
        Model tank = Quick.Named("stirred-tank").WithParameter("alpha", 1.079).WithParameter("beta", 1.457).WithParameter("heat", 7.798);
        Branch only = Assert.Single(tank.WithParameter("sel", 0.04534).Vary("d", 0, 0.5044).All(BranchKind.Equilibrium));
        Assert.All(only.Points, point => Assert.InRange(point.State[2], -1e-9, 6.6));
    }

    // The loop is AUTO's.
    [Fact]
    public void CyclesAreFollowedFromAnUnphysicalStretchOfAPhysicalBranch() =>
        Assert.Equal(0.76620238497, Assert.Single(Quick.Named("coral").Vary("g", 0.01, 1).All(HC)).Parameters[0], 1e-6);

    [Fact]
    public void AnIsolaLowInAWideRangeIsFound() => Quick.Vary("x'=0.25-(x-2)^2-(log10(p)+1.5)^2;init x=1", 1e-3, 1e3).Has(1e-9, (SN, 0.01), (SN, 0.1));

    // The radii are 3, and those on an ellipse that no other branch touches. Its inner half attracts what leaves the origin.
    [Fact]
    public void TheFiringThatFollowsALossOfRestIsFound() => Quick.Vary(
        "s=x^2+y^2;q=(s-1)^2+((p-0.02)/0.1)^2;g=(p+s)*(q-0.25)/(q+1)*(9-s)/(9+s);x'=g*x-y;y'=g*y+x;init x=0.01", -2, 4)
        .Has(1e-8, (SNC, -0.03), (HB, 0), (SNC, 0.07));

    // The cycles r² = p exist for p > 0 alone, and are unstable, so that no simulation finds them.
    [Fact]
    public void CyclesThatAreBornOutsideTheRangeAreFollowedInsideIt()
    {
        Branch cycles = Assert.Single(Quick.Vary("g=x^2+y^2-p;x'=g*x-y;y'=g*y+x", 0.5, 2).All(BranchKind.Cycle));
        Assert.All(cycles.Points, point => Assert.Equal(Math.Sqrt(point.Parameters[0]), point.Cycle.Maximum[0], 1e-5));
        Assert.Equal((0.5, 2.0), (cycles.Points[0].Parameters[0], cycles.Points[^1].Parameters[0]));
    }

    [Fact]
    public void ADoublingOfLorenzsCyclesIsListedWithItsMirrorTwin()
    {
        // By shooting.
        SpecialPoint[] doublings = Quick.Named("lorenz").WithParameter("rho", 280).Vary("rho", 220, 280).All(PD);
        Assert.Equal(2, doublings.Length);
        Assert.All(doublings, doubling => Assert.Equal(229.40670856, doubling.Parameters[0], 1e-5));
        Assert.Equal(-doublings[0].Point.Cycle.Mean[0], doublings[1].Point.Cycle.Mean[0], 1e-4);
    }

    // The second stable cycle has z near -sqrt(p - 1/2), and folds where 27 h² = 4 (p - 1/2)³.
    [Fact]
    public void TheOtherHalfOfAnImperfectPitchforkOfCyclesIsFound() =>
        Quick.Vary("s=x^2+y^2;x'=(p-s)*x-y;y'=(p-s)*y+x;z'=(s-0.5)*z-z^3+2e-6", -1, 1).Has(1e-8, (HB, 0), (SNC, 0.5003));

    [Fact]
    public void ATinySourceTermDoesNotHideWhatIsNotLinear() =>
        Assert.Equal(3, Equilibrium.FindAll(Model.Parse("x'=(27*x+y)/1.2e-8\ny'=0.04+(y-0.18*y^3-x)/1.2e-11")).Length);

    // The periods are SciPy's, from the equations in logarithms.
    [Fact]
    public void ACycleGoesOnWhileItsPreyAllButVanishes()
    {
        Diagram diagram = Quick.Vary("eat=x*y/(1+1.25*x);x'=x*(p-x)-eat;y'=eat-0.1*y;init x=0.3,y=0.05", 0, 20);
        Assert.True(diagram.Complete);
        Assert.Equal(89.42598, Assert.Single(diagram.CyclesAt(16)).Cycle.Period, 0.01);
    }

    [Fact]
    public void ABurstersStableRhythmsComeFirst()
    {
        // By simulation, each burst has one spike more than the last.
        Diagram diagram = Model.Parse("par I=2\nx'=y-x^3+3*x^2-z+I\ny'=1-5*x^2-y\nz'=0.001*(4*(x+1.6)-z)\ninit x=-1.5,y=-10,z=2").Vary("I", 1.4, 1.85);
        int Spikes(double current) => diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points.Zip(branch.Points.Skip(1)))
            .Single(side => side.First.Stable && side.Second.Stable && side.First.Parameters[0] < current != side.Second.Parameters[0] < current).First.Cycle.Spikes;
        Assert.Equal([6, 7, 8], [Spikes(1.45), Spikes(1.6), Spikes(1.8)]);
        Assert.DoesNotContain(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Chaotic);
    }

    [Fact]
    public void LorenzsAttractorIsChaoticWithItsPublishedExponent()
    {
        Attractor[] found = [.. Quick.Named("lorenz").Vary("rho", 27.5, 28.5).Attractors];
        Assert.NotEmpty(found);
        Assert.All(found, attractor => Assert.Equal(AttractorKind.Chaotic, attractor.Kind));
        Assert.Equal(0.906, found.Average(attractor => attractor.Lyapunov[0]), 0.05);
    }

    // Two oscillators whose frequencies have no common measure.
    [Fact]
    public void ATorusIsQuasiperiodic()
    {
        Diagram diagram = Quick.Vary("r=x^2+y^2;s=u^2+v^2;x'=(1-r)*x-y;y'=(1-r)*y+x;u'=(p-s)*u-1.618034*v;v'=(p-s)*v+1.618034*u;init x=1,u=0.5", 0.5, 1);
        Assert.NotEmpty(diagram.Attractors);
        Assert.All(diagram.Attractors, attractor => Assert.Equal(AttractorKind.Quasiperiodic, attractor.Kind));
        Assert.All(diagram.Attractors, attractor => Assert.Equal(Math.Sqrt(attractor.Parameters[0]), attractor.Maximum[2], 1e-3));
    }

    [Fact]
    public void WithoutTheSearchNothingIsSimulated()
    {
        var diagram = Diagram.Compute(Quick.Named("lorenz"), new("rho", 20, 30), new() { Search = false });
        Assert.Empty(diagram.CheckedAt);
        Assert.Empty(diagram.Attractors);
    }

    // Hopf's point of the ratio-dependent model is at p = 5/3. Beyond its loop everything ends at the origin, where the rates are 0/0.
    [Fact]
    public void RestAtAZeroOverZeroIsSaidAndMakesNoPoints()
    {
        Diagram diagram = Quick.Vary("x'=x*(1-x)-p*x*y/(x+y);y'=-0.5*y+x*y/(x+y);init x=0.5,y=0.5", 0.1, 1.9);
        Assert.Equal([HB, HC], diagram.SpecialPoints.Select(special => special.Kind));
        Assert.Equal(5.0 / 3, diagram.SpecialPoints[0].Parameters[0], 1e-9);
        Assert.False(diagram.Complete);
    }

    // Every level of the energy attracts when c is that level, so all three loops are at c = 0.
    [Fact]
    public void AFigureEightsErrorCoversItsTrueError() => Assert.All(
        Quick.Vary("x'=y;y'=x-x^3-y*(y^2/2-x^2/2+x^4/4-p);init x=1", -0.4, 0.3).All(HC),
        loop => Assert.InRange(0, loop.Parameters[0] - loop.Error, loop.Parameters[0] + loop.Error));

    // Selkov's cycle grows without bound, until its shortest interval is lost in the rounding of its period. Hopf's point is at p = 1.
    [Fact]
    public void ACycleThatGrowsWithoutBoundComesToAnEnd() =>
        Assert.Equal(1, Assert.Single(Quick.Vary("x'=1-x*y^2;y'=p*y*(x*y-1);init x=1.1,y=1", 0.5, 1.6).SpecialPoints).Parameters[0], 1e-9);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void ANarrowRangeShowsWhatAWideOneShowsThere(int seed)
    {
        var random = new Random(seed);
        Model model = Quick.Named("morris-lecar");
        foreach (string name in (string[])["gCa", "gK", "phi"])
            model = model.WithParameter(name, model.ParameterValues[model.ParameterIndex(name)] * (0.85 + (0.3 * random.NextDouble())));
        Diagram wide = model.Vary("I", -50, 400);
        foreach (SpecialPoint around in wide.SpecialPoints)
        {
            double low = around.Parameters[0] - (30 * random.NextDouble()), high = around.Parameters[0] + (30 * random.NextDouble());
            Diagram narrow = model.Vary("I", low, high);
            narrow.Has(1e-5, [.. wide.SpecialPoints.Where(special => special.Parameters[0] > low && special.Parameters[0] < high)
                .OrderBy(special => Math.Round(special.Parameters[0], 6)).ThenBy(special => special.Kind).Select(special => (special.Kind, special.Parameters[0]))]);
            double value = low + ((high - low) * random.NextDouble());
            Assert.Equal(Census(wide, value), Census(narrow, value));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void UncoupledPartsGiveTheProductOfTheirDiagrams(int seed)
    {
        var random = new Random(seed);
        string Number(double low, double high) => (low + ((high - low) * random.NextDouble())).ToString("F3", CultureInfo.InvariantCulture);
        string Switch(string x) => $"{x}'={Number(0.5, 2)}*({Number(0.1, 0.5)}*(p-{Number(0, 1)})+{x}-{x}^3)";
        string oscillator = $"g=p-{Number(0.3, 0.7)}+(u^2+v^2)-(u^2+v^2)^2;u'=g*u-v;v'=g*v+u";
        string first = Switch("x"), second = seed % 2 == 0 ? Switch("y") : oscillator;
        Diagram a = Quick.Vary(first, 0, 1), b = Quick.Vary(second, 0, 1), both = Quick.Vary($"{first};{second}", 0, 1);
        for (int k = 0; k < 5; k++)
        {
            double value = random.NextDouble();
            var (one, other) = (Census(a, value), Census(b, value));
            Assert.Equal((one.Equilibria * other.Equilibria, one.Resting * other.Resting, one.Resting * other.Firing), Census(both, value));
        }
    }

    [Fact]
    public void LikeUncoupledCellsFireOneAtATimeAndSayThatBothMay()
    {
        // Each cell has r' = r (p + s - s²) with s = r², so its cycles fold at p = -1/4.
        static string Cell(string x, string y) => $"g{x}=p+({x}^2+{y}^2)-({x}^2+{y}^2)^2;{x}'=g{x}*{x}-{y};{y}'=g{x}*{y}+{x}";
        Diagram diagram = Quick.Vary($"{Cell("x", "y")};{Cell("u", "v")}", -0.5, -0.05);
        diagram.Has(1e-7, (SpecialKind.SNC, -0.25), (SpecialKind.SNC, -0.25));
        Assert.All(diagram.All(BranchKind.Cycle).SelectMany(branch => branch.Points), point =>
            Assert.Equal(0, Math.Min(point.Cycle.Maximum[0], point.Cycle.Maximum[2]), 1e-8));
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.AffectsStable && diagnostic.Message.Contains("uncoupled parts", StringComparison.Ordinal));
    }

    [Fact]
    public void ANestedCycleIsNotTakenForItsLookalike()
    {
        // The period is from a simulation by CVODE. The next cycle inward has one that is only 2% longer.
        Model model = Quick.Named("fitzhugh-nagumo-sine").WithParameter("gamma", 0.4994).WithParameter("eps", 0.01005).WithParameter("a", 0.9736);
        Diagram diagram = Diagram.Compute(model, new("I", -5, 7.371));
        Assert.Contains(diagram.CyclesAt(0.34491346), point => point.Stable && Math.Abs(point.Cycle.Period - 0.66328) < 1e-3);
    }

    [Fact]
    public void AHopfPointOfTwoUncoupledCellsStartsTheCyclesOfOne()
    {
        Model model = Model.Parse("par p=-0.2\nx'=(p-x^2-y^2)*x-y\ny'=(p-x^2-y^2)*y+x\nu'=(p-u^2-v^2)*u-v\nv'=(p-u^2-v^2)*v+u");
        Branch cycles = Assert.Single(Diagram.Compute(model, new("p", -0.2, 0.25), new() { Search = false }).All(BranchKind.Cycle));
        Assert.Equal(EndReason.Range, cycles.End.Reason);
        Cycle last = cycles.Points[^1].Cycle;
        Assert.Equal(0.5, Math.Max(last.Maximum[0], last.Maximum[2]), 1e-5);
        Assert.Equal(0, Math.Min(last.Maximum[0], last.Maximum[2]), 1e-8);
    }

    [Fact]
    public void TheSearchDoesNotDependOnTheThreads()
    {
        Diagram On(int threads) => Diagram.Compute(Quick.Named("morris-lecar-sodium"), new("gNa", -20, 5), new() { Threads = threads });
        Assert.Equal(Quick.Json(On(1)), Quick.Json(On(2)));
    }

    /// <summary>The numbers of all equilibria, of stable ones and of stable cycles at a value.</summary>
    private static (int Equilibria, int Resting, int Firing) Census(Diagram diagram, double value)
    {
        int Count(BranchKind kind, bool stable) => diagram.All(kind).SelectMany(branch => branch.Points.Zip(branch.Points.Skip(1)))
            .Count(side => side.First.Parameters[0] < value != side.Second.Parameters[0] < value && (!stable || (side.First.Stable && side.Second.Stable)));
        return (Count(BranchKind.Equilibrium, false), Count(BranchKind.Equilibrium, true), Count(BranchKind.Cycle, true));
    }
}
