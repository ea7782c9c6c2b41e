using System.Numerics;
using Continuation.Tests.Diagrams;
using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Formulations;

public class DelayTests
{
    private const string Linear = "par a=1, b=2, tau=1 | x'=-a*x-b*delay(x,tau) | x(0)=0.1";

    [Fact]
    public void TheHopfCurveOfALinearFeedbackIsExact()
    {
        Diagram plane = Diagram.ComputePlane(Lines(Linear), new("tau", 0.5, 2), new("b", 1.1, 4), new() { Cycles = false });
        Assert.All(plane.Branches.Single(curve => curve.Kind == BranchKind.HopfCurve).Points, point =>
            Assert.Equal(Math.Acos(-1 / point.Parameters[1]) / Math.Sqrt((point.Parameters[1] * point.Parameters[1]) - 1), point.Parameters[0], 1e-7));
    }

    [Fact]
    public void OnlyTrueRootsAreListed()
    {
        Equilibrium rest = Assert.Single(Equilibrium.FindAll(Lines(Linear)));
        Assert.InRange(rest.Eigenvalues.Length, 4, 14);
        Assert.All(rest.Eigenvalues, root => Assert.InRange(Complex.Abs(root + 1 + (2 * Complex.Exp(-root))) / root.Magnitude, 0, 1e-3));
    }

    [Fact]
    public void MackeyAndGlassDoubleWhereSimulationDoes()
    {
        Model model = Lines("par tau=5 | x'=0.2*delay(x,tau)/(1+delay(x,tau)^10)-0.1*x | x(0)=1.2");
        Diagram diagram = Diagram.Compute(model, new("tau", 0, 14), new() { Doublings = 0, Search = false });
        Assert.Equal(Math.Acos(-0.25) / Math.Sqrt(0.15), diagram.SpecialPoints.First(point => point.Kind == SpecialKind.HB).Parameters[0], 1e-8);
        double doubling = diagram.SpecialPoints.First(point => point.Kind == SpecialKind.PD).Parameters[0];
        double Period(double tau) => Trajectory.Simulate(model.WithParameter("tau", tau), new() { Duration = 12000, Tolerance = 1e-8 }).Cycle.Period;
        Assert.Equal(2, Period(doubling + 0.2) / Period(doubling - 0.2), 0.1);

        BranchPoint cycle = diagram.Reopened().CyclesAt(10)[0];
        Assert.Single(cycle.State);
        Assert.Equal(Period(10), cycle.Cycle.Period, 1e-4);
    }

    // The oscillator's own frequency is far beyond what any degree resolves, so all degrees would agree that it is stable.
    [Fact]
    public void ADelayThatIsTooLongIsDeclared()
    {
        Diagram diagram = Diagram.Compute(Lines("par k=0.1 | x'=y | y'=-x-0.02*y+k*delay(x,500)"), new("k", 0.05, 0.1), new() { Cycles = false });
        Assert.Contains(diagram.Diagnostics, diagnostic => diagnostic.AffectsStable && diagnostic.Message.Contains("too long"));
    }

    [Theory]
    [InlineData("par k=1 | x'=-x-30*y+k*delay(x,4)+0.1*sin(t)-x^3 | y'=30*x-y")]
    [InlineData("par k=1 | u'=-u+k*sin(10*t) | x'=-x+delay(u,10)")]
    public void ADelayThatIsTooLongForACycleIsRefused(string text) =>
        Assert.Contains("too long", Assert.Throws<InputException>(() => Settlement.Of(Lines(text).WithParameter("k", 4))).Message);

    // Both are bistable, and a constant past would lead to the other state.
    [Theory]
    [InlineData("x'=-x+2*tanh(delay(x,5)) | x(0)=0.1+t", -1.9150080481545375)]
    [InlineData("x'=-x+3*delay(x,5)^2/(1+delay(x,5)^2)+heav(t-1)*heav(2-t) | x(0)=0", 0)]
    public void ThePastDecidesWhereAModelSettles(string text, double rest) => Assert.Equal(rest, Settlement.Of(Lines(text)).Minimum[0], 1e-8);

    // By the method of steps. As in XPPAUT, only x(0)= gives a past.
    [Theory]
    [InlineData("x(0)=1", 3, -1.0 / 6)]
    [InlineData("init x=1", 3, -0.5)]
    [InlineData("x(0)=1+t", 2, -1.0 / 3)]
    public void SimulationSolvesTheTrueEquation(string start, double time, double value) =>
        Assert.Equal(value, Final(Lines($"x'=-delay(x,1) | {start}"), "x", time), 1e-8);

    [Fact]
    public void ASwitchMayReadThePast() => Assert.Equal(-0.25, Final(Lines("x'=-sign(delay(x,1)) | x(0)=0.5"), "x", 0.75 + 4), 1e-7);

    [Fact]
    public void TheSbmlDelayHasAConstantPast() =>
        Assert.Equal(-1.0 / 6, Final(Model.Parse(Sbml(Parameters("x=1"), Rate("x", "(minus (@delay x 1))"))), "x", 3), 1e-8);

    [Fact]
    public void ADelayInAnOutputAloneAsksNothingOfTheInitialValues() => Assert.Equal(10, Lines("x'=-x | aux old=delay(x,1) | x(0)=10mV").InitialValues[0]);

    [Fact]
    public void WhatIsInTransitIsNotConserved() => Assert.Null(Lines("x'=-x+y | y'=delay(x,1)-y").ConservedQuantity);

    [Theory]
    [InlineData("par p=1 | x'=-delay(x,p-2)", "cannot be negative")]
    [InlineData("par p=1 | x'=p-delay(x,1) | global 1 x-0.5 {x=0}", "delays and resets")]
    [InlineData("par p=1 | x'=-x-p*sign(delay(x,1))", "delayed relay")]
    [InlineData("par p=1 | x'=-delay(delay(x,1),p)", "Delays of delayed")]
    public void WhatCannotBeFollowedIsNamed(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Diagram.Compute(Lines(text), new("p", 1, 3))).Message);
}
