using Continuation.Tests.Diagrams;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Hybrid;

/// <summary>Cycles with resets. Expected values are in closed form, but for Izhikevich's cell.</summary>
public class ResetTests
{
    private const string Leaky = "par I=1.5, vr=0 | v'=I-v | global 1 v-1 {v=vr}";
    private const string Izhikevich =
        "par I=10, a=0.02, b=0.2, c=-55, d=0.8 | v'=0.04*v^2+5*v+140-u+I | u'=a*(b*v-u) | global 1 v-30 {v=c; u=u+d} | init v=-70, u=-14";

    public static BranchPoint[] Cycles(Diagram diagram) =>
        [.. diagram.Branches.Where(branch => branch.Kind == BranchKind.Cycle).SelectMany(branch => branch.Points).Where(point => point.Label is null)];

    private static void Locates(Diagram diagram, string label, double value)
    {
        SpecialPoint special = diagram.SpecialPoints.Single(point => point.Label == label);
        Assert.Equal(value, special.Parameters[0], special.Error);
        Assert.InRange(special.Error, 0, 1e-5);
    }

    [Theory]
    [InlineData(Leaky, 0)]
    [InlineData("par I=1.5 | v'=I-v | n'=0 | global 1 (v>1)-0.5 {v=0; n=n+1}", 0)]
    [InlineData("par I=1.5, last=-9 | v'=(I-v)*heav(t-last-0.3) | global 1 v-1 {v=0; last=t}", 0.3)]
    [InlineData("par I=1.5 | v'=if(t>(last+0.3))then(I-v)else(0) | last'=0 | global 1 v-1 {v=0; last=t} | init last=-9", 0.3)]
    public void TheLeakyIntegratorFiresWithItsExactPeriod(string text, double refractory)
    {
        Diagram diagram = Diagram.Compute(Lines(text), new ParameterRange("I", 0, 3));
        Assert.True(diagram.Complete);
        Locates(diagram, "HC1", 1);
        Assert.InRange(Cycles(diagram).Length, 20, 300);
        Assert.All(Cycles(diagram), point =>
        {
            double current = point.Parameters[0], period = refractory + Math.Log(current / (current - 1));
            Assert.Equal(period, point.Cycle.Period, period * point.Cycle.Error);
            Assert.Equal((true, 1, 1), (point.Stable, point.Cycle.Spikes, point.Cycle.Resets));
            Assert.Equal(1, point.Cycle.Maximum[0], 1e-6);
        });
        Assert.Equal(refractory + Math.Log(2), Assert.Single(diagram.CyclesAt(2)).Cycle.Period, 1e-8);
    }

    [Fact]
    public void AResetMayBeSetOffThroughAParameter()
    {
        Model model = Lines("par I=1.5, f=0 | v'=I-v | global 1 v-1 {f=1} | global 1 f-0.5 {v=0; f=0}");
        Diagram diagram = Diagram.Compute(model, new ParameterRange("I", 1.2, 3), new() { Effort = DiagramEffort.Quick });
        Assert.Equal(Math.Log(2), Assert.Single(diagram.CyclesAt(2)).Cycle.Period, 1e-8);
    }

    [Fact]
    public void AChainOfEventsGoesOnAtAFrozenTime()
    {
        Model model = Lines("par s=0, f=0, g=0 | v'=1.5+s-v | global 1 t-1 {s=0.5} | "
            + "global 1 v-1 {f=1} | global 1 f-0.5 {g=1; f=0} | global 1 g-0.5 {v=0; g=0}");
        var run = Trajectory.Simulate(model.Freeze("t").WithParameter("t", 5), new() { Duration = 10 });
        Assert.Equal(Math.Log(2), run.Cycle.Period, 1e-8);
    }

    [Fact]
    public void EquilibriaCountOnlyBeforeTheThreshold()
    {
        Diagram diagram = Diagram.Compute(Lines(Leaky), new ParameterRange("I", 0, 3));
        Branch rest = Assert.Single(diagram.Branches, branch => branch.Kind == BranchKind.Equilibrium);
        Assert.All(rest.Points, point => Assert.InRange(point.State[0], 0, 1));
        Locates(diagram, rest.End.Label, 1);
        Assert.Equal("BC1", rest.End.Label);
    }

    [Fact]
    public void AnEventThatTurnsNothingBackLeavesBothSidesTheirEquilibria()
    {
        Diagram diagram = Diagram.Compute(Lines("par p=0.5 | x'=p-x | y'=-y | global 1 x-1 {y=y+1}"), new ParameterRange("p", 0, 3));
        Assert.Equal((0, 3), (Assert.Single(diagram.Branches).Points[0].Parameters[0], diagram.Branches[0].Points[^1].Parameters[0]));
    }

    [Fact]
    public void TheQuadraticIntegratorStartsAtASnic()
    {
        Diagram diagram = Diagram.Compute(Lines("par I=1 | v'=I+v^2 | global 1 v-100 {v=-1} | init v=-1"), new ParameterRange("I", -1, 1));
        Locates(diagram, "SNIC1", 0);
        Assert.All(Cycles(diagram), point =>
        {
            double root = Math.Sqrt(point.Parameters[0]), period = (Math.Atan(100 / root) + Math.Atan(1 / root)) / root;
            Assert.Equal(period, point.Cycle.Period, period * point.Cycle.Error);
        });
    }

    [Fact]
    public void ThePhaseResponseOfTheLeakyIntegratorIsExponential()
    {
        PhaseResponse response = PhaseResponse.Compute(Lines(Leaky));
        Assert.Equal(Math.Log(3), response.Period, 1e-8);
        Assert.All(response.Times.Zip(response.Response[0]), sample => Assert.Equal(Math.Exp(sample.First) / 1.5, sample.Second, 1e-4));
    }

    [Fact]
    public void ASavedDiagramGivesItsCyclesAndTheirResponsesAgain()
    {
        Diagram saved = Diagram.Compute(Lines(Leaky), new ParameterRange("I", 1.2, 3)).Reopened();
        BranchPoint cycle = Assert.Single(saved.CyclesAt(2));
        Assert.Equal((1, 0.5), (cycle.Cycle.Resets, Math.Round(PhaseResponse.Compute(saved, cycle).At(0)[0], 6)));
        BranchPoint last = BranchRunner.Through(saved, cycle, new("vr", -1, 0.5)).Last().Point;
        Assert.Equal(Math.Log(1.5), last.Cycle.Period, 1e-8);
    }

    /// <summary>
    /// A ball that bounces once a period leaves at g/2. The table's speed then is g(1 - r)/(2(1 + r)), and the trace of the map gives the
    /// doubling.
    /// </summary>
    [Fact]
    public void ABallOnAShakenTableHasItsFoldAndItsDoubling()
    {
        const double R = 0.5, G = 10, W = Math.Tau;
        Model ball = Lines("par A=0.3 | x'=v | v'=-10 | global -1 x-A*sin(2*pi*t) {v=1.5*A*2*pi*cos(2*pi*t)-0.5*v} | init x=0.3, v=4.5");
        Diagram diagram = Diagram.Compute(ball, new ParameterRange("A", 0.25, 0.4), new() { Effort = DiagramEffort.Quick, Doublings = 0 });
        double speed = G * (1 - R) / (2 * (1 + R)), braking = 2 * G * (1 + (R * R)) / ((1 + R) * (1 + R));
        Locates(diagram, "SNC1", speed / W);
        Locates(diagram, "PD1", double.Hypot(speed / W, braking / (W * W)));
        Assert.All(diagram.Branches[0].Points, point => Assert.Equal(2 * Math.Log(R), point.Cycle.Multipliers.Sum(multiplier => multiplier.LogModulus), 1e-6));
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.Message.Contains("ever faster"));
        Assert.DoesNotContain(diagram.Attractors, attractor => attractor.Kind == AttractorKind.Unbounded);
    }

    /// <summary>The linear response has the amplitude F / |1 - ω² + 0.4iω|.</summary>
    [Fact]
    public void AForcedOscillatorGoesOnFromItsGrazingWithAnImpact()
    {
        Model model = Lines("par F=0.5 | x'=v | v'=-x-0.4*v+F*cos(2*t) | global 1 x-0.3 {v=-0.5*v}");
        Diagram diagram = Diagram.Compute(model, new ParameterRange("F", 0.5, 2), new() { Search = false, Doublings = 0 });
        Locates(diagram, "GR1", 0.3 * double.Hypot(3, 0.8));
        Assert.Equal([0, 1], diagram.Branches.Where(branch => branch.Start.Label == "GR1" || branch.End.Label == "GR1")
            .Select(branch => branch.Points[1].Cycle.Resets));
        Assert.Equal(0, diagram.Branches[0].Points[0].Cycle.Resets);
    }

    [Theory]
    [InlineData("par P=2 | x'=-x | global 1 mod(t,P)-0.25 {x=x+1}")]
    [InlineData("par P=2 | x'=-x | global 1 sin(2*pi*t/P) {x=x+1}")]
    [InlineData("par P=2 | x'=-x | global 1 (mod(t,P)<0.1)-0.5 {x=x+1}")]
    [InlineData("par P=2, next=1 | x'=-x | global 1 t-next {x=x+1; next=next+P}")]
    public void PeriodicDosesAreFollowed(string text)
    {
        Diagram diagram = Diagram.Compute(Lines(text), new ParameterRange("P", 0.5, 3), new() { Effort = DiagramEffort.Quick });
        Assert.True(diagram.Complete);
        Assert.All(Assert.Single(diagram.Branches).Points, point =>
        {
            Assert.Equal(point.Parameters[0], point.Cycle.Period, 1e-7);
            Assert.Equal(1 / (1 - Math.Exp(-point.Parameters[0])), point.Cycle.Maximum[0], 1e-6);
            Assert.Equal(-point.Parameters[0], Assert.Single(point.Cycle.Multipliers).LogModulus, 1e-6);
        });
    }

    [Fact]
    public void AThermostatKeepsItsFlag()
    {
        Model model = Lines("par h=2, on=1 | x'=h*on-x | global 1 ((x>1)&(on==1))-0.5 {on=0} | global 1 ((x<0.5)&(on==0))-0.5 {on=1}");
        Diagram diagram = Diagram.Compute(model, new ParameterRange("h", 1.5, 3));
        Assert.All(Assert.Single(diagram.Branches).Points, point =>
        {
            Assert.Equal(Math.Log(2 * (point.Parameters[0] - 0.5) / (point.Parameters[0] - 1)), point.Cycle.Period, 1e-7);
            Assert.Equal((2, 0), (point.Cycle.Resets, point.Cycle.Multipliers.Length));
        });
    }

    [Fact]
    public void EventsThatPileUpEndABranch()
    {
        Diagram diagram = Diagram.Compute(Lines(Leaky), new ParameterRange("vr", 0, 1), new() { Search = false });
        Branch branch = Assert.Single(diagram.Branches);
        Assert.Contains("pile up", branch.End.Message);
        Assert.Equal(1, branch.Points[^1].Parameters[0], 1e-4);
    }

    /// <summary>The values are from shooting with SciPy.</summary>
    [Fact]
    public void IzhikevichsCellDoublesItsPeriod()
    {
        Diagram diagram = Diagram.Compute(Lines(Izhikevich), new ParameterRange("d", 0.7, 0.89));
        Locates(diagram, "PD1", 0.8366689093);
        Locates(diagram, "PD2", 0.883291717);
        Assert.All(diagram.SpecialPoints, special => Assert.Equal(Criticality.Supercritical, special.Criticality));
    }

    [Theory]
    [InlineData(-55, 4, 6, 14)]
    [InlineData(-50, 2, 6, 14)]
    public void BurstingAndChatteringCellsAgreeWithSimulation(double reset, double kick, double low, double high)
    {
        Model cell = Lines(Izhikevich).WithParameter("c", reset).WithParameter("d", kick);
        Diagram diagram = Diagram.Compute(cell, new ParameterRange("I", low, high), new() { Effort = DiagramEffort.Quick, Doublings = 0 });
        Assert.True(diagram.Complete);
        foreach (double current in Enumerable.Range(0, 5).Select(k => double.Lerp(low, high, 0.1 + (0.2 * k))))
        {
            Cycle cycle = Assert.Single(diagram.CyclesAt(current), point => point.Stable).Cycle;
            var spikes = Trajectory.Simulate(cell.WithParameter("I", current), new() { Duration = 3000 }).Spikes;
            Assert.Equal(spikes[^1] - spikes[^(1 + cycle.Spikes)], cycle.Period, 1e-5 * cycle.Period);
        }
    }

    [Fact]
    public void APlaneHasTheBorderOfFiring()
    {
        Diagram plane = Diagram.ComputePlane(Lines("par I=1, g=1 | v'=I-g*v | global 1 v-1 {v=0}"), new("I", 0.1, 3), new("g", 0.5, 2));
        Assert.True(plane.Complete);
        Assert.Equal(BranchKind.BorderCurve, Assert.Single(plane.Branches).Kind);
        Assert.All(plane.Branches[0].Points, point => Assert.Equal(point.Parameters[0], point.Parameters[1], 1e-8));
        Assert.Equal([(0, 1), (1, 0)], plane.Regions.Select(region => (region.StableEquilibria, region.StableCycles.Value)));
    }

    /// <summary>The return map is w → c - w², which doubles at c = 3/4.</summary>
    [Fact]
    public void APlaneHasTheDoublingsOfCyclesWithResets()
    {
        Model model = Lines("par I=2, k=0.5 | v'=I-v+0.1*w | w'=0 | global 1 v-1 {v=0; w=k-w^2+0.1*(I-2)} | init w=0.1");
        Diagram plane = Diagram.ComputePlane(model, new("I", 1.5, 3), new("k", 0.3, 1), new() { Doublings = 0, Effort = DiagramEffort.Quick });
        Branch curve = Assert.Single(plane.Branches, branch => branch.Kind == BranchKind.PeriodDoublingCurve);
        Assert.All(curve.Points, point => Assert.Equal(0.75, point.Parameters[1] + (0.1 * (point.Parameters[0] - 2)), 1e-7));
    }
}
