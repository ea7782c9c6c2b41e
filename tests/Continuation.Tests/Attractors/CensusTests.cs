using Continuation.Attractors;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Tests.Attractors;

public class CensusTests
{
    private const string Circle = "x'=x*(1-x^2-y^2)-y;y'=y*(1-x^2-y^2)+x;init x=0.2";
    private const string Lorenz = "x'=10*(y-x);y'=28*x-y-x*z;z'=x*y-8*z/3;init x=1";

    [Fact]
    public void AnEquilibriumIsSolvedFor()
    {
        LimitSet limit = Take("x'=2*p-x^2;init x=5");
        Assert.Equal(AttractorKind.Equilibrium, limit.Kind);
        Assert.Equal(Math.Sqrt(2), limit.Point.State[0], 1e-10);
    }

    [Fact]
    public void ACycleIsSolvedFor()
    {
        LimitSet limit = Take(Circle);
        Assert.Equal(AttractorKind.Periodic, limit.Kind);
        Assert.Equal(Math.Tau, limit.Point.Cycle.Period, 1e-5);
    }

    [Fact]
    public void TwoFrequenciesMakeATorus() => Assert.Equal(
        AttractorKind.Quasiperiodic,
        Take(Circle + ";u'=u*(1-u^2-v^2)-v*(1.618034+0.01*x);v'=v*(1-u^2-v^2)+u*(1.618034+0.01*x);init u=0.3").Kind);

    [Fact]
    public void ASlowDecayBesideARhythmMakesNoTorus() =>
        Assert.NotEqual(AttractorKind.Quasiperiodic, Take(Circle + ";z'=-1e-6*(z-x);init z=1").Kind);

    [Fact]
    public void ChaosHasItsExponent()
    {
        // Sprott gives 0.906 for the limit, and a run of this length is within a fifth of that.
        LimitSet limit = Take(Lorenz);
        Assert.Equal(AttractorKind.Chaotic, limit.Kind);
        Assert.Equal(0.906, limit.Lyapunov[0], 0.18);
    }

    [Fact]
    public void AnEpidemicEndsOnAContinuumAtItsFinalSize()
    {
        // s + i - ln(s) / 2 is constant.
        LimitSet limit = Take("s'=-2*s*i;i'=2*s*i-i;init s=0.99,i=0.01");
        Assert.Equal(AttractorKind.Continuum, limit.Kind);
        Assert.Equal(1 - (Math.Log(0.99) / 2), limit.State[0] - (Math.Log(limit.State[0]) / 2), 1e-4);
    }

    [Theory]
    [InlineData("x'=x*y;y'=1-y;init x=1")]
    [InlineData("x'=1e-9*y*x/(1+x);y'=1-y;init x=1,y=1")]
    [InlineData("x'=1/x;y'=1-y;init x=1")]
    public void GrowthIsNamedHoweverSlow(string equations)
    {
        Problem problem = Pose(equations);
        Attractor attractor = Take(problem).ToAttractor(problem, 1);
        Assert.Equal(AttractorKind.Unbounded, attractor.Kind);
        Assert.Equal<string>(["x"], attractor.Growing);
    }

    [Fact]
    public void GrowthThatStopsFarAwayIsRest() => Assert.Equal(1, Take("x'=x*(1-1e-14*x)-0.5*x*y;y'=1-y;init x=100").Point.State[0] / 5e13, 1e-9);

    [Fact]
    public void ALongPauseBetweenBeatsIsNoRest()
    {
        LimitSet limit = Take("x'=-x+heav(1-mod(t,1000))");
        Assert.Equal(AttractorKind.Periodic, limit.Kind);
        Assert.Equal(1000, limit.Period.Value, 1e-3);
    }

    [Theory]
    [InlineData("x'=x*(1-y);y'=y*(x-1);init x=4,y=1")]
    [InlineData("x'=y;y'=-x;init x=1")]
    public void TheOrbitsOfACentreAreNoAttractors(string equations) => Assert.Equal(AttractorKind.Undecided, Take(equations).Kind);

    [Fact]
    public void ARunThatIsCutShortIsUndecided() => Assert.Equal(AttractorKind.Undecided, Take(Pose(Lorenz), allowance: 10_000).Kind);

    [Fact]
    public void AKnownSolutionEndsARunEarly()
    {
        Problem problem = Pose(Circle);
        var (census, known) = (new Census(new FlowDynamics(problem), WorkMeter.Second), new KnownSolutions(problem));
        LimitSet first = null, second = null;
        long solving = WorkMeter.Uncharged(() => first = census.RunRoughly(1, [0.2, 0], known));
        known.Add(first.Point);
        long recognising = WorkMeter.Uncharged(() => second = census.RunRoughly(1, [0.2, 0], known));
        Assert.Equal((false, true), (first.IsKnown, second.IsKnown));
        Assert.InRange(recognising, 1, solving / 2);
    }

    [Fact]
    public void TheAnswerDoesNotDependOnEarlierRuns()
    {
        Problem problem = Pose(Lorenz);
        var census = new Census(new FlowDynamics(problem), WorkMeter.Second);
        double[] End(double[] start) => census.RunAccurately(1, census.RunRoughly(1, start, new(problem)), new(problem)).State;
        double[] first = End([1, 0, 0]);
        Assert.NotEqual(first, End([-3, 2, 20]));
        Assert.Equal(first, End([1, 0, 0]));
    }

    private static Problem Pose(string equations) => ProblemSetup.Pose(Model.Parse("par p=1\n" + equations.Replace(';', '\n')), [new("p", 0.5, 2)]);

    private static LimitSet Take(string equations) => Take(Pose(equations));

    private static LimitSet Take(Problem problem, long allowance = WorkMeter.Second)
    {
        var census = new Census(new FlowDynamics(problem), allowance);
        LimitSet rough = census.RunRoughly(1, [.. problem.Model.InitialValues], new(problem));
        return rough.Point is null ? census.RunAccurately(1, rough, new(problem)) : rough;
    }
}
