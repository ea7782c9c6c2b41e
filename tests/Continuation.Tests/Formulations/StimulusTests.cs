using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Page;
using Continuation.Tests.Diagrams;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Formulations;

/// <summary>Stimuli that end, and events and terms that do nothing. All expected values are in closed form.</summary>
public class StimulusTests
{
    private const string Hopf = "par a=0.5 | y'=x+a*y-y*(x^2+y^2) | init x=0.1 | x'=a*x-y-x*(x^2+y^2)";
    private const string Stepped = "par p=1, s=0, fired=0 | x'=p+s-x | go=(t>=10)&(fired==0) | global 1 go-0.5 {s=2; fired=1}";

    [Theory]
    [InlineData("par p=1 | x'=p+3*heav(t-5)*heav(7-t)-x", 0)]
    [InlineData("par p=1 | x'=p+3*heav(t-5)-x", 3)]
    [InlineData("par p=1, k=0.1 | x'=p+3*exp(-k*t)-x", 0)]
    [InlineData("par p=1, k=0.1 | x'=p+3*(1-exp(-k*t))-x", 3)]
    [InlineData("par p=1 | x'=p+exp(-t/5)*sin(t)-x", 0)]
    [InlineData("par p=1 | x'=p+min(t,4)-x", 4)]
    [InlineData("par p=1 | x'=p-x | global 1 t-5 {x=x+10}", 0)]
    [InlineData("par p=1, s=0 | x'=p+s-x | global 1 t-5 {s=7} | global 1 t-9 {s=s-2}", 5)]
    [InlineData(Stepped, 2)]
    public void AModelIsAnalysedAsItsStimuliLeaveIt(string text, double input)
    {
        Diagram diagram = Diagram.Compute(Lines(text), new ParameterRange("p", 0, 2));
        RestsAt(diagram, p => p + input);
        Assert.Contains(diagram.Remarks, remark => remark.Contains("as it is afterwards"));
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(15, 2)]
    public void AtAFrozenTimeTheEarlierEventsHaveHappened(double time, double input)
    {
        Model model = Lines(Stepped).Freeze("t").WithParameter("t", time);
        RestsAt(Diagram.Compute(model, new ParameterRange("p", 0, 2)), p => p + input);
        Close(1 + input, Trajectory.Simulate(model, new() { Duration = 40 }).Column("x").Values[^1], 1e-6);
    }

    [Fact]
    public void AVariedParameterKeepsItsValue() => RestsAt(Diagram.Compute(Lines(Stepped), new ParameterRange("s", 0, 1)), s => 1 + s);

    [Fact]
    public void AnEventPassesAVariedParameterOn() =>
        RestsAt(Diagram.Compute(Lines("par d=1, s=0 | x'=s-x | global 1 t-5 {s=d^2}"), new ParameterRange("d", 0, 2)), d => d * d);

    [Theory]
    [InlineData("par k=1, dose=3 | a'=b-k*a | b'=k*a-b | init a=1 | global 1 t-2 {b=b+dose}")]
    [InlineData("par k=1, dose=3 | a'=b-k*a | b'=k*a-b+dose*heav(t-2)*heav(3-t) | init a=1")]
    public void ATotalIsThatWhichTheDoseLeaves(string text)
    {
        RestsAt(Diagram.Compute(Lines(text), new ParameterRange("k", 0.5, 2)), k => 4 / (1 + k));
        RestsAt(Diagram.Compute(Lines(text), new ParameterRange("dose", 0, 5)), dose => (1 + dose) / 2);
    }

    [Fact]
    public void WhatIsLeftDifferentlyAcrossTheRangeIsDeclared()
    {
        Diagram diagram = Diagram.Compute(Lines("par p=1, s=0 | x'=p+s-x | global 1 t-1 {s=x}"), new ParameterRange("p", 0, 2));
        Assert.False(diagram.Complete);
        Assert.Contains(diagram.Warnings, warning => warning.Contains("leave of s changes across the range"));
    }

    [Theory]
    [InlineData(" | global 1 x-10 {x=10}")]
    [InlineData(" | par seen=0 | global 1 x {seen=seen+1}")]
    [InlineData("+amp*heav(t-50) | par amp=0")]
    [InlineData("+amp*sin(t) | par amp=0")]
    [InlineData("+amp*xi | par amp=0 | wiener xi")]
    [InlineData("+sqrt(2*D)*x*normal(0,1) | par D=0")]
    public void WhatDoesNothingBlocksNothing(string addition)
    {
        Diagram diagram = Diagram.Compute(Lines(Hopf + addition), new ParameterRange("a", -1, 1));
        Assert.True(diagram.Complete);
        SpecialPoint hopf = Assert.Single(diagram.SpecialPoints);
        Assert.Equal((SpecialKind.HB, 0), (hopf.Kind, Math.Round(hopf.Point.Parameters[0], 8)));
    }

    [Fact]
    public void AClampThatStableCyclesReachIsDeclared()
    {
        Diagram diagram = Diagram.Compute(Lines(Hopf + " | global 1 x-0.8 {x=0.8}"), new ParameterRange("a", -1, 1));
        Assert.False(diagram.Complete);
        Assert.Contains(diagram.Warnings, warning => warning.Contains("Stable solutions pass the bound x = 0.8"));
    }

    [Fact]
    public void SilentNoiseCannotBeSwitchedOn()
    {
        Model model = Lines(Hopf + "+amp*xi | par amp=0 | wiener xi");
        Assert.Contains("switches off", Assert.Throws<InputException>(() => model.WithParameter("amp", 0.1)).Message);
        Assert.Contains("wiener", Assert.Throws<InputException>(() => Lines(Hopf + "+amp*xi | par amp=0.1 | wiener xi")).Message);
    }

    [Fact]
    public void ATriggerThatIsNoInequalityIsRefusedWithTheOptionThatHelps()
    {
        Model model = Lines("par p=1 | x'=p*m-x | m'=m | init m=1 | global 1 (flr(m)==2)-0.5 {m=m/2}");
        Assert.Contains("--freeze m", Assert.Throws<InputException>(() => Diagram.Compute(model, new ParameterRange("p", 0, 2))).Message);
        RestsAt(Diagram.Compute(model.Freeze("m"), new ParameterRange("p", 0, 2)), p => p);
    }

    [Fact]
    public void ASavedDiagramKeepsItsStimuli()
    {
        Diagram diagram = Diagram.Compute(Lines(Stepped), new ParameterRange("p", 0, 2));
        Diagram read = diagram.Reopened();
        Close(3, Trajectory.Simulate(read.Model, new() { Duration = 50 }).Column("x").Values[^1], 1e-6);
        RestsAt(Diagram.Compute(read.Model, read.Ranges[0]), p => p + 2);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" | global 1 x-10 {x=10}")]
    [InlineData("+heav(t-1)*heav(2-t)")]
    public void OrbitsAreWrittenWithWhatTheEventsLeave(string addition)
    {
        const string Turned = "par a=1, w=1 | global 1 t-5 {w=3} | aux rate=w | init x=0.1 | y'=w*x+a*y-y*(x^2+y^2) | x'=a*x-w*y-x*(x^2+y^2)";
        Diagram diagram = Diagram.Compute(Lines(Turned + addition), new ParameterRange("a", 0.5, 2)).Reopened();
        BranchPoint point = diagram.All(BranchKind.Cycle).Single().Points.First(cycle => cycle.Cycle.Orbit is not null);
        Orbit orbit = new OrbitRefiner(diagram).WithOutputs(point);
        Assert.All(orbit.Values[0].Zip(orbit.Values[1]), state => Close(Math.Sqrt(point.Parameters[0]), double.Hypot(state.First, state.Second), 1e-5));
        Assert.All(orbit.Values[2], rate => Assert.Equal(3, rate));
        Assert.True(PageResponses.Exist(diagram));
    }

    private static void RestsAt(Diagram diagram, Func<double, double> state)
    {
        Assert.True(diagram.Complete);
        Assert.All(Assert.Single(diagram.Branches).Points, point => Assert.Equal(state(point.Parameters[0]), point.State[0], 1e-6));
    }
}
