using Continuation.Reporting;
using Continuation.Tests.Cli;
using Newtonsoft.Json.Linq;

namespace Continuation.Tests.Simulation;

public class LyapunovTests
{
    private const string Lorenz = "x'=10*(y-x)\ny'=28*x-y-x*z\nz'=x*y-8*z/3";

    // On the unit circle r' = r (1 - r²) has the slope -2.
    private const string Circle = "x'=x*(1-x^2-y^2)-y\ny'=y*(1-x^2-y^2)+x\ninit x=0.5";

    [Fact]
    public void LorenzsExponentsComeWithoutAnySetting()
    {
        LyapunovSpectrum spectrum = Run(Lorenz + "\ninit x=1").Lyapunov;
        AssertWithinErrors([0.9056, 0, -14.5723], spectrum, 0.02);
        Assert.Equal(-41.0 / 3, spectrum.MeanTrace, 1e-8);
        Assert.Equal(-41.0 / 3, spectrum.Exponents.Sum(), 1e-3);
    }

    [Theory]
    [InlineData("x'=-x+5*y\ny'=-3*y\ninit y=1", null, new[] { -1.0, -3 })]
    [InlineData("x'=-1e-6*x\ninit x=1", null, new[] { -1e-6 })]
    [InlineData("x'=-x-4*y\ny'=4*x-y\nz'=-20*z", null, new[] { -1.0, -1, -20 })]
    [InlineData(Circle, 200.0, new[] { 0.0, -2 })]
    [InlineData(Circle + "\nz'=-300*z\nw'=-100*w", 100.0, new[] { 0.0, -2, -100, -300 })]
    [InlineData(Circle + "\nu'=u*(2-u^2-v^2)-sqrt(2)*v\nv'=v*(2-u^2-v^2)+sqrt(2)*u\ninit u=1", 500.0, new[] { 0.0, 0, -2, -4 })]
    [InlineData("x'=-(1+2*(mod(t,1)<0.25))*x+1", 200.0, new[] { -1.5 })]
    public void ClosedFormsLieWithinTheStatedErrors(string equations, double? duration, double[] exact) =>
        AssertWithinErrors(exact, Run(equations, duration).Lyapunov, 0.01 * Math.Abs(exact[^1]));

    [Fact]
    public void OneModeTooFastToResolveIsTakenFromTheTrace() => AssertWithinErrors([0, -2, -1e7], Run(Circle + "\nz'=1e7*(x-z)", 100).Lyapunov, 100);

    [Fact]
    public void SeveralUnresolvedModesGetAWarning()
    {
        Trajectory run = Run("x'=-x\ny'=-1e7*y\nz'=-3e7*z", 100);
        AssertWithinErrors([-1, -1e7, -3e7], run.Lyapunov, 4e7);
        Assert.True(run.Lyapunov.Errors[0] < 1e-3);
        Assert.Contains("too stiff for 2", Assert.Single(run.Warnings));
    }

    [Fact]
    public void AnUnstableEquilibriumIsToldFromChaos()
    {
        Trajectory run = Run(Lorenz);
        AssertWithinErrors([(Math.Sqrt(1201) - 11) / 2, -8.0 / 3, (-Math.Sqrt(1201) - 11) / 2], run.Lyapunov, 0.01);
        Assert.Contains("unstable equilibrium", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData("x'=1\nglobal 1 x-1 {x=0}", "events")]
    [InlineData("x'=y\ny'=-sign(x)\ninit x=1", "crosses a jump")]
    public void JumpsAreRefused(string equations, string reason) => Assert.Contains(reason, Assert.Throws<InputException>(() => Run(equations, 10)).Message);

    [Fact]
    public void ABlowUpHasNoExponents()
    {
        Trajectory run = Run("x'=x^2\ninit x=1");
        Assert.Null(run.Lyapunov);
        Assert.Contains("blows up", run.Failure);
    }

    [Fact]
    public void TheSummaryGivesTheSpanAndTheErrors() =>
        Assert.Matches(@"Lyapunov exponents, t from 1 to 10\s+-(2|2\.0000\d*|1\.9999\d*) +\+/- ", Summary.Of(Run("x'=-2*x", 10)).ToString());

    [Fact]
    public void TheCommandPrintsThemAsJson()
    {
        var json = JObject.Parse(CommandLine.Run("simulate morris-lecar --set I=100 --time 5000 --transient 1000 --lyapunov --json").Output);
        double[] exponents = json["lyapunov"].ToObject<double[]>();

        // A cycle in the plane has one exponent of zero, so the other is the mean trace.
        Assert.Equal(0, exponents[0], (double)json["lyapunovErrors"][0]);
        Assert.Equal((double)json["meanTrace"], exponents[1], 1e-3);
        Assert.Equal([1000, 5000], json["lyapunovSpan"].ToObject<double[]>());
    }

    private static Trajectory Run(string equations, double? duration = null) =>
        Trajectory.Simulate(Model.Parse(equations), new() { Duration = duration, Lyapunov = true });

    private static void AssertWithinErrors(double[] exact, LyapunovSpectrum spectrum, double largestError)
    {
        Assert.Equal(exact.Length, spectrum.Exponents.Length);
        for (int k = 0; k < exact.Length; k++)
        {
            Assert.Equal(exact[k], spectrum.Exponents[k], (1.01 * spectrum.Errors[k]) + (1e-9 * Math.Abs(exact[k])));
            Assert.InRange(spectrum.Errors[k], 0, largestError);
        }
    }
}
