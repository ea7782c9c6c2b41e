using static Continuation.Tests.Models.Exchange.Markup;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Formulations;

public class ConstraintTests
{
    private const string Neuron = "par I=0 | v'=2*v-v^3/3-y-w+I | w'=0.08*(v+0.7-0.8*w) | init v=-1.2, w=-0.6 | ";
    private const string Folded = "par p=0 | x'=p-y | 0=y^3/3-y-x | solv y=2 | init x=1";

    [Fact]
    public void AConstrainedModelIsTheOneReducedByHand()
    {
        Diagram reduced = Diagram.Compute(Lines(Neuron + "y=ln(v+sqrt(v^2+1))"), new("I", -1, 3));
        Diagram whole = Diagram.Compute(Lines(Neuron + "0=z-v | solv y=3 | 0=sinh(y)-z | solv z=0"), new("I", -1, 3));
        Assert.Contains(reduced.SpecialPoints, point => point.Kind == SpecialKind.HB);
        foreach (SpecialPoint known in reduced.SpecialPoints.Where(point => point.Kind == SpecialKind.HB))
        {
            SpecialPoint found = whole.SpecialPoints.Single(point => point.Label == known.Label);
            Assert.Equal((known.Criticality, 2), (found.Criticality, found.Point.Eigenvalues.Length));
            Assert.Equal(known.Parameters[0], found.Parameters[0], 1e-8);
        }

        Cycle expected = reduced.CyclesAt(0.9)[0].Cycle, cycle = whole.CyclesAt(0.9)[0].Cycle;
        Assert.Equal(expected.Period, cycle.Period, 1e-5);
        Assert.Equal(1, Assert.Single(cycle.Multipliers).LogModulus / expected.Multipliers[0].LogModulus, 1e-2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    public void AZeroOverZeroInAConstraintIsRemoved(double offset)
    {
        // The Hopf point is at x = 0, and its Lyapunov coefficient needs the fourth derivative of the constraint.
        const string Oscillator = "par p=0 | x'=p*x+y-y0-z | z'=x | ";
        string rate = FormattableString.Invariant($"(x+{offset})/(exp(x+{offset})-1)");
        string level = FormattableString.Invariant($"number y0={(offset == 0 ? 1 : offset / (Math.Exp(offset) - 1))} | ");
        SpecialPoint Hopf(string equations) =>
            Assert.Single(Diagram.Compute(Lines(Oscillator + level + equations), new("p", 0, 1), new() { Cycles = false }).SpecialPoints);

        SpecialPoint reduced = Hopf($"y={rate}"), whole = Hopf($"0=y-{rate} | solv y=1");
        double slope = offset == 0 ? -0.5 : ((Math.Exp(offset) * (1 - offset)) - 1) / Math.Pow(Math.Exp(offset) - 1, 2);
        Assert.Equal(-slope, whole.Parameters[0], 1e-8);

        // The unknown lengthens the eigenvector (1, -i), to which the coefficient is scaled.
        Assert.Equal(reduced.FirstLyapunov.Value, whole.FirstLyapunov.Value * (2 + (slope * slope)) / 2, 1e-7);
    }

    [Fact]
    public void RunsAndBranchesEndWhereTheConstraintIsSingular()
    {
        // Along the constraint, dt = (1/y - y) dy.
        var run = Trajectory.Simulate(Lines(Folded), new() { Duration = 10 });
        double start = run["y"][0];
        Assert.Equal(1, (start * start * start / 3) - start, 1e-12);
        Assert.Equal((((start * start) - 1) / 2) - Math.Log(start), run.Times[^1], 1e-6);
        Assert.Contains("become singular", run.Failure);

        Branch branch = Diagram.Compute(Lines(Folded), new("p", 0.5, 2), new() { Search = false }).Branches[0];
        Assert.Contains("become singular", $"{branch.Start.Message}{branch.End.Message}");
        Assert.Equal(1, branch.Points.Min(point => point.Parameters[0]), 1e-2);
    }

    [Fact]
    public void AnUnknownJumpsWithItsInputAndFollowsAFrozenVariable()
    {
        Assert.Equal(2, Final(Lines("x'=y | 0=y^3+y-2*heav(t-1) | solv y=5"), "x", 3), 1e-8);
        Assert.Equal(3, Final(Lines("x'=y | u'=1 | 0=y^3+y-u | solv y=5 | init u=2").Freeze("u"), "x", 3), 1e-8);
    }

    [Theory]
    [InlineData("x'=y | 0=x-sin(t) | solv y=1", "index above 1")]
    [InlineData("x'=y | 0=y+z-x | 0=3*y+3*z-1 | solv y=1 | solv z=1", "index above 1")]
    [InlineData("x'=1 | 0=x-1", "needs one unknown")]
    public void WhatIsNotOfIndexOneIsRefused(string text, string reason) => Assert.Contains(reason, Assert.Throws<InputException>(() => Lines(text)).Message);

    [Fact]
    public void AnEntryOfARegularSystemMayVanish()
    {
        Model model = Lines("par p=3 | x'=1-x-u | 0=p*u+v-x | 0=u-v-2*x | solv u=0 | solv v=0").WithParameter("p", 0);
        Assert.Equal([0.25, 0.75, 0.25], Assert.Single(Equilibrium.FindAll(model)).State, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void NothingSettlesBeyondASingularity() => Assert.Contains("singular", Assert.Throws<InputException>(() => Settlement.Of(Lines(Folded))).Message);

    [Fact]
    public void AStartWithoutASolutionSaysSo() =>
        Assert.Contains("no solution of the algebraic", Trajectory.Simulate(Lines("x'=y | 0=y^2+1 | solv y=2"), new() { Duration = 1 }).Failure);

    [Fact]
    public void SbmlHasAlgebraicRules()
    {
        string rule = List("Rules", $"<algebraicRule>{MathMl("(minus (times y y) x)")}</algebraicRule>");
        Model model = Model.Parse(Sbml(Parameters("x=1 y=3").Replace("id='y'", "id='y' constant='false'"), Rate("x", "(times 2 y)"), rule));
        Assert.Equal(9, Final(model, "x", 2), 1e-8);
    }

    [Fact]
    public void FastReactionsAreAtEquilibrium()
    {
        // B = 2 A and C = 3 B at all times, and only C decays: the total of 9 falls at the rate 2/3.
        static string Fast(string reaction) => reaction.Replace("<reaction ", "<reaction fast='true' ");
        Model model = Model.Parse(Sbml(
            Cell(2),
            Species("A", "initialConcentration='9'"),
            Species("B", "initialConcentration='0'"),
            Species("C", "initialConcentration='0'"),
            Fast(Reaction("ab", "A", "B", "(minus (times 2 A) B)")),
            Fast(Reaction("bc", "B", "C", "(minus (times 3 B) C)")),
            Reaction("out", "C", "", "(times cell C)")));
        Assert.Equal(Math.Exp(-2), Final(model, "A", 3), 1e-8);
        Assert.Equal(6 * Math.Exp(-2), Final(model, "C", 3), 1e-8);
    }

    [Theory]
    [InlineData("t x=1 k", "(eq (times k k) 2)", 1.4142135623730951)]
    [InlineData("t x=1 k", "(eq k (cos k))", 0.7390851332151607)]
    [InlineData("t x=1 k m", "(eq k (cos m))(eq m (times 1 k))", 0.7390851332151607)]
    public void CellMlHasImplicitEquations(string variables, string equations, double rate) =>
        Assert.Equal(1 + rate, Final(Model.Parse(CellMl(Component("a", variables, "(eq (diff [bvar t] x) k)", equations))), "x", 1), 1e-8);
}
