using Continuation.Tests.Diagrams;
using static Continuation.SpecialKind;

namespace Continuation.Tests.Formulations;

public class ConservationTests
{
    private static readonly Model Epidemic = Model.Parse("par be=0.5\nS'=-be*S*Y+0.05*R\nY'=be*S*Y-0.2*Y\nR'=0.2*Y-0.05*R\ninit S=0.99,Y=0.01");

    [Fact]
    public void AnEpidemicHasItsThresholdAndAllItsClasses()
    {
        Diagram diagram = Epidemic.Vary("be", 0.1, 1);
        diagram.Has(1e-9, (BP, 0.2));
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points), point =>
        {
            Assert.Equal((3, 2), (point.State.Length, point.Eigenvalues.Length));
            Assert.Equal(1, point.State.Sum(), 1e-12);
            Assert.Equal(point.State[1] > -1e-9, point.Physical);
        });
    }

    [Fact]
    public void ATotalCanBeVariedAndSet()
    {
        Epidemic.Vary("total1", 0.1, 2).Has(1e-9, (BP, 0.4));
        Model larger = Epidemic.WithParameter("total1", 4);
        Assert.Equal(4, larger.InitialValues.Sum(), 1e-12);
        larger.Vary("be", 0.01, 1).Has(1e-9, (BP, 0.05));
        Assert.Equal(5, larger.WithInitial("R", 1).ParameterValues[^1], 1e-6);
    }

    [Fact]
    public void AReducedModelIsTheOneReducedByHand()
    {
        // Brusselator's y with a conserved partner z, on which nothing else depends but through the total.
        Diagram whole = Quick.Vary("x'=1-(p+1)*x+x^2*y;y'=p*x-x^2*y+0.01*z;z'=x^2*y-p*x-0.01*z;init x=1,y=2,z=8", 1, 3);
        Diagram byHand = Quick.Vary("x'=1-(p+1)*x+x^2*y;y'=p*x-x^2*y+0.01*(10-y);init x=1,y=2", 1, 3);
        whole.Has(1e-9, (HB, Assert.Single(byHand.All(HB)).Parameters[0]));
        Cycle cycle = Assert.Single(whole.CyclesAt(2.8)).Cycle, other = Assert.Single(byHand.CyclesAt(2.8)).Cycle;
        Assert.Equal(other.Period, cycle.Period, 1e-5);
        Assert.Equal(10 - other.Minimum[1], cycle.Maximum[2], 1e-4);
        Assert.Equal(other.Multipliers[0].LogModulus, Assert.Single(cycle.Multipliers).LogModulus, 1e-4);
        Assert.All(cycle.Orbit.Values[1].Zip(cycle.Orbit.Values[2]), sample => Assert.Equal(10, sample.First + sample.Second, 1e-5));
    }

    [Fact]
    public void TwoLawsAreGivenWithPositiveWeights()
    {
        Diagram diagram = Quick.Vary("e'=-p*e*s+c;s'=-p*e*s+c;c'=p*e*s-c;init e=1,s=3", 0.5, 2);
        Assert.Equal(["e + c", "s + c"], diagram.Remarks.Select(remark => remark[..5]));
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points), point =>
            Assert.Equal(point.State[2], point.Parameters[0] * (1 - point.State[2]) * (3 - point.State[2]), 1e-8));
    }

    [Fact]
    public void ASlowLeakBesideFastExchangeIsNoLaw() => Assert.Empty(Model.Parse("par p=1,k=1e13\na'=k*(b-a)+p\nb'=k*(a-b)-b").WithTotals().Parameters.Skip(2));

    [Fact]
    public void WeightsThatChangeWithTheVariedParameterAreRefused() =>
        Assert.Contains("weights", Assert.Throws<InputException>(() => Quick.Vary("a'=(b-a)/p;b'=a-b;init a=1", 1, 2)).Message);

    [Fact]
    public void ASavedDiagramKeepsItsTotalAndRestartsInIt()
    {
        Diagram saved = Epidemic.Vary("be", 0.1, 1).Reopened();
        Assert.Equal("total1", saved.Model.Parameters[^1]);
        saved.ComputeFrom("BP1", [new("total1", 0.5, 2)]).Has(1e-8, (BP, 1));
    }
}
