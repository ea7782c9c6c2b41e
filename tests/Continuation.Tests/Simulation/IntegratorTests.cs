using Continuation.Models;
using Continuation.Simulation;

namespace Continuation.Tests.Simulation;

public class IntegratorTests
{
    // Nonlinear, coupled and dependent on time, so that no order condition drops out. x = 1 / (2 + sin t), y = exp(sin t).
    private const string Exact = "x'=-cos(t)*x^2*y/exp(sin(t))\ny'=cos(t)*y*x*(2+ln(y))\n";

    private static double[] Solution(double t) => [1 / (2 + Math.Sin(t)), Math.Exp(Math.Sin(t))];

    [Theory]
    [InlineData(false, 1.0, 6)]
    [InlineData(false, 0.3, 5)]
    [InlineData(true, 1.0, 6)]
    [InlineData(true, 0.3, 4)]
    public void OneStepHasItsOrder(bool stiff, double fraction, int localOrder)
    {
        double order = Math.Log2(StepError(stiff, 0.04, fraction) / StepError(stiff, 0.02, fraction));
        Assert.InRange(order, localOrder - 0.3, localOrder + 0.5);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-10)]
    public void ErrorFollowsTheTolerance(double tolerance)
    {
        Integrator integrator = Started(Exact, [0.1, 0.1], tolerance, Solution(0));
        RunTo(integrator, 3);
        Assert.Equal(3, integrator.Time);
        Assert.Equal(Solution(3)[0], integrator.State[0], 20 * tolerance);
    }

    [Fact]
    public void AStiffVariableIsRightBetweenTheSteps()
    {
        Integrator integrator = Started("x'=-1e9*(x-sin(t))+cos(t)", [1], 1e-8, [0]);
        double[] middle = new double[1];
        for (int steps = 0; integrator.Time < 20; steps++)
        {
            Assert.True(integrator.Step(20) && steps < 2000);
            double time = integrator.PreviousTime + (0.8 * (integrator.Time - integrator.PreviousTime));
            integrator.Interpolate(time, middle);
            Assert.Equal(Math.Sin(time), middle[0], 1e-7);
        }
    }

    [Fact]
    public void TheMethodChangesBothWays()
    {
        Integrator integrator = Started("x'=-1e6*exp(-(t-10)^2)*(x-sin(t))+cos(t)", [1], 1e-7, [0]);
        bool[] stiff = [.. new[] { 3.0, 10, 30 }.Select(time => RunTo(integrator, time) > 0 && integrator.Stiff)];
        Assert.Equal([false, true, false], stiff);
        Assert.Equal(Math.Sin(30), integrator.State[0], 1e-5);
    }

    // Robertson's reaction; the value at t = 40 is from SciPy's Radau at a tolerance of 1e-12.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-9, 1e9)]
    [InlineData(1e9, 1e-9)]
    public void UnitsDoNotMatter(double size, double duration)
    {
        string text = FormattableString.Invariant($"""
            par s={size:R}, d={duration:R}
            a'=(-0.04*a+1e4*b/s*c)/d
            b'=s*(0.04*a-1e4*b/s*c-3e7*(b/s)^2)/d
            c'=3e7*(b/s)^2/d
            """);
        Integrator integrator = Started(text, [1, 1e-5 * size, 1], 1e-7, [1, 0, 0]);
        Assert.InRange(RunTo(integrator, 40 * duration), 1, 400);
        Assert.Equal(0.7158270687, integrator.State[0], 1e-6);
    }

    [Fact]
    public void ALargeStiffSystemDecaysAtItsSlowestRate()
    {
        const int Size = 30;
        string text = string.Join('\n', Enumerable.Range(1, Size).Select(i => $"u{i}'={(i > 1 ? $"u{i - 1}" : "0")}-2*u{i}+{(i < Size ? $"u{i + 1}" : "0")}"));
        double[] mode = [.. Enumerable.Range(1, Size).Select(i => Math.Sin(Math.PI * i / (Size + 1)))];
        Integrator integrator = Started(text, [.. mode.Select(_ => 1.0)], 1e-7, mode);
        Assert.InRange(RunTo(integrator, 400), 1, 200);
        Assert.Equal(mode[10] * Math.Exp(400 * ((2 * Math.Cos(Math.PI / (Size + 1))) - 2)), integrator.State[10], 1e-6);
    }

    [Fact]
    public void ABlowUpStopsAtItsTime()
    {
        Integrator integrator = Started("x'=x^2", [1], 1e-9, [1]);
        int steps = 0;
        while (integrator.Step(double.PositiveInfinity))
            Assert.True(++steps < 100_000);
        Assert.Equal(1, integrator.Time, 1e-7);
        Assert.True(double.IsFinite(integrator.State[0]));
    }

    [Fact]
    public void StepsAllocateNothing()
    {
        Integrator integrator = Started("v'=(v*(v-0.1)*(1-v)-w+0.5)/1e-5\nw'=v-0.5*w", [1, 1], 1e-6, [0, 0]);
        RunTo(integrator, 3);
        long before = GC.GetAllocatedBytesForCurrentThread();
        while (integrator.Time < 6 && integrator.Step(6))
        {
        }
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(6, integrator.Time);
    }

    private static Integrator Started(string text, double[] scales, double tolerance, double[] state)
    {
        var integrator = new Integrator(Model.Parse(text).Field(), scales, tolerance);
        integrator.Start(0, state);
        return integrator;
    }

    private static int RunTo(Integrator integrator, double time)
    {
        int steps = 0;
        while (integrator.Time < time)
            Assert.True(integrator.Step(time) && ++steps < 100_000);
        return steps;
    }

    private static double StepError(bool stiff, double length, double fraction)
    {
        const double Start = 0.7;
        VectorField field = Model.Parse(Exact).Field();
        var norm = new ErrorNorm([1, 1], 1e-13);
        var step = new TimeStep(2) { End = Start };
        Solution(Start).CopyTo(step.EndState, 0);
        field.Time = Start;
        field.Evaluate(step.EndState, step.EndSlope);
        step.MoveOn();
        step.End = Start + length;
        norm.MoveTo(step.StartState);

        double[] state = new double[2];
        if (stiff)
        {
            var jacobian = new ScaledJacobian(field, norm);
            jacobian.MoveTo(Start, step.StartState);
            var method = new Radau(field, norm, jacobian);
            Assert.False(double.IsNaN(method.Attempt(step)));
            method.Interpolate(step, fraction, state);
        }
        else
        {
            var method = new DormandPrince(field, norm);
            method.Attempt(step);
            method.Interpolate(step, fraction, state);
        }
        return state.Zip(Solution(Start + (fraction * length)), (a, b) => Math.Abs(a - b)).Max();
    }
}
