using Continuation.Formulations;
using Continuation.Models;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Formulations;

/// <summary>The totals of reaction networks and cardiac cells.</summary>
public class NetworkTotalTests
{
    private const string Buffered = "par p=1, B=5, K=0.5 | j=p*s-c | c'=j/(1+B*K/(c+K)^2) | s'=-2*j | init c=1, s=3";

    [Fact]
    public void ALawSurvivesRatesManyDecadesApartAndUnequalVolumes()
    {
        Model model = Lines("par f=1e7, g=3e3, k=1, m=0.013, V=0.37 | a'=g*b-f*a+k*c*V | b'=f*a-g*b-m*b^2 | c'=m*b^2/V-k*c | init a=1");
        foreach (int step in Enumerable.Range(0, 40))
        {
            double[] weights = Assert.Single(Totals.Of(model.WithParameter("k", 0.01 * Math.Pow(1.3, step)))).Weights;
            Close(1, weights[1] / weights[0], 1e-11);
            Close(0.37, weights[2] / weights[0], 1e-11);
        }
    }

    // Both sinks fill from y, so p*a - b is conserved, with a weight that moves.
    [Fact]
    public void ATotalWhoseWeightsMoveKeepsNoAccumulator()
    {
        Diagram diagram = Diagram.Compute(Lines("par p=1 | x'=p-x | y'=-y | a'=y | b'=p*y | init y=1"), new ParameterRange("p", 0.5, 2));
        Assert.True(diagram.Complete);
        Assert.Equal(["a", "b"], diagram.Model.Frozen.AsSpan());
        Assert.All(Assert.Single(diagram.Branches).Points, point => Close(point.Parameters[0], point.State[0], 1e-9));
    }

    [Fact]
    public void ALeakIsNoLawHoweverSlow() => Assert.Empty(Totals.Of(Lines("par f=1e7, leak=1e-9 | a'=f*(b-a) | b'=f*(a-b)-leak*b")));

    [Fact]
    public void ExponentialsOfParametersHideNoLaw()
    {
        Model model = Lines("par u=25, w=3 | i=a*exp(100/u)-b | j=b*c-a | a'=j-i | b'=(i-c)/w | c'=c-j | init a=1, b=1, c=1");
        Assert.Equal("a + 3*b + c", Assert.Single(Totals.Of(model)).Describe(model.Variables));
    }

    [Fact]
    public void ABufferedIonCountsWithItsBoundPart()
    {
        Diagram diagram = Diagram.Compute(Lines(Buffered), new ParameterRange("p", 0.2, 3));
        Assert.True(diagram.Complete);
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points).Where(point => point.Physical), point =>
        {
            Close(point.Parameters[0] * point.State[1], point.State[0], 1e-8);
            Close(BufferedTotal(1, 3), BufferedTotal(point.State[0], point.State[1]), 1e-8);
        });
        Model moved = Lines(Buffered).WithParameter("total1", 20);
        Close(20, BufferedTotal(moved.InitialValues[0], moved.InitialValues[1]), 1e-10);
    }

    [Fact]
    public void ADoseAddsToABufferedTotal()
    {
        Diagram diagram = Diagram.Compute(Lines(Buffered + " | global 1 t-2 {s=s+1}"), new ParameterRange("p", 0.2, 3));
        Assert.True(diagram.Complete);
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points).Where(point => point.Physical),
            point => Close(BufferedTotal(1, 3) + 1, BufferedTotal(point.State[0], point.State[1]), 1e-6));
    }

    // The reset keeps 2c + s, and so loses what the buffer had bound of the c that it takes.
    [Fact]
    public void AResetOfTheFreeIonBreaksABufferedTotal() =>
        Assert.Empty(Formulation.TotalsOf(Lines(Buffered + " | global 1 c-1.5 {c=c-1; s=s+2}")));

    [Fact]
    public void AContinuumOfEquilibriaLeavesRoomForTheIsolatedOne()
    {
        // Without a, any b is at rest. Otherwise b = p and a = 1/p.
        Diagram diagram =
            Diagram.Compute(Lines("par p=1 | a'=a*(b-p) | b'=a*(1-a*b) | init a=0.5, b=2"), new ParameterRange("p", 1, 2), new() { Cycles = false });
        Assert.InRange(diagram.Branches.Length, 1, 8);
        Assert.Contains(diagram.Branches, branch => branch.Points.All(point => point.Stable && Math.Abs((point.State[0] * point.Parameters[0]) - 1) < 1e-8));
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.Message.Contains("form a continuum"));
    }

    [Fact]
    public void ASinkThatATotalDeterminesStaysAVariable()
    {
        Diagram diagram = Diagram.Compute(Lines("par k=1 | a'=-k*a | waste'=k*a | init a=2"), new ParameterRange("k", 1, 2));
        Assert.All(Assert.Single(diagram.Branches).Points, point => Close(2, point.State[1], 1e-9));
    }

    private static double BufferedTotal(double c, double s) => (2 * (c + (5 * c / (c + 0.5)))) + s;
}
