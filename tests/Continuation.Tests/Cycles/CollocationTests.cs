using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tests.Diagrams;
using Continuation.Tracing;
using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Tests.Cycles;

public class CollocationTests
{
    [Fact]
    public void ThePeriodConvergesWithOrderEightAndTheOrbitWithOrderFive()
    {
        (double Period, double Radius) Errors(int intervals)
        {
            var (system, u) = Circle(intervals);
            PiecewiseOrbit orbit = system.FrameAt(new Corrector(system).Solve(u, system.FrameAt(u), Vectors.Unit(u.Length, ^1), 1e-14).U).Orbit;
            double Radius(int j) => double.Hypot(PiecewiseOrbit.Evaluate(orbit.Polynomial(j, 0), 0.5), PiecewiseOrbit.Evaluate(orbit.Polynomial(j, 1), 0.5));
            double Angle(int j, double theta) => Math.Atan2(PiecewiseOrbit.Evaluate(orbit.Polynomial(j, 1), theta), PiecewiseOrbit.Evaluate(orbit.Polynomial(j, 0), theta));
            double lag = Math.IEEERemainder(Angle(0, 0.33) - Angle(0, 0) - (0.33 * orbit.Durations[0]), Math.Tau);
            return (Math.Abs(orbit.Period - Math.Tau), double.Hypot(Radius(0) - 1, lag));
        }

        var (coarse, fine) = (Errors(12), Errors(24));
        Assert.InRange(Math.Log2(coarse.Period / fine.Period), 7.7, 8.3);
        Assert.InRange(Math.Log2(coarse.Radius / fine.Radius), 4.7, 5.3);
    }

    [Fact]
    public void AModeThatIsStiffOnAPartOfTheOrbitGetsItsMultiplier()
    {
        // On the unit circle, z decays by the integral of 1 + 30 exp(8 (cos t - 1)), in which a Bessel function appears.
        Model model = Model.Parse("par p=-0.1\nx'=(p-x^2-y^2)*x-y\ny'=(p-x^2-y^2)*y+x\nz'=-(1+30*exp(8*(x-1)))*z\nw'=-9*w");
        Cycle cycle = Diagram.Compute(model, new("p", -0.1, 1), new() { Search = false }).All(BranchKind.Cycle)[0].Points[^1].Cycle;
        Assert.Equal(-2 * Math.Tau, cycle.Multipliers[0].LogModulus, 1e-4);
        Assert.Equal(-Math.Tau * (1 + (30 * Math.Exp(-8) * MathNet.Numerics.SpecialFunctions.BesselI0(8))), cycle.Multipliers[1].LogModulus, 1e-2);
        Assert.Equal(-9 * Math.Tau, cycle.Multipliers[2].LogModulus, 1e-2);
    }

    [Fact]
    public void ANewtonIterationAllocatesNothing()
    {
        var (system, u) = Circle(40);
        var corrector = new Corrector(system);
        double[] normal = Vectors.Unit(u.Length, ^1), again = [.. u];
        OrbitFrame frame = system.FrameAt(u);
        corrector.Solve(u, frame, normal, Corrector.FineTolerance);
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool converged = corrector.Iterate(again, frame, normal, Corrector.FineTolerance, lenient: false).HasValue;
        Assert.Equal((true, 0), (converged, GC.GetAllocatedBytesForCurrentThread() - before));
    }

    [Fact]
    public void TheStageSolverAgreesWithADenseSolve()
    {
        const int N = 7;
        var random = new Random(1);
        (int Row, int Column)[] pattern = [.. Enumerable.Range(0, N * N).Where(_ => random.Next(3) == 0).Select(at => (at / N, at % N))];
        var solver = new StageSolver(new(N, [.. pattern]));
        Stages[] jacobian = RandomStages(pattern.Length, random), solution = RandomStages(N, random), right = [.. solution];
        var blocks = new StageMatrix[solver.Size];
        solver.Factor(blocks, jacobian, Simd.All(2.5), CollocationScheme.Gauss);
        solver.Solve(blocks, solution);

        StageMatrix a = CollocationScheme.Gauss.Differentiation;
        Stages[] columns = [a.First, a.Second, a.Third, a.Fourth];
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            Matrix<double> dense = CreateMatrix.DenseIdentity<double>(N).KroneckerProduct(CreateMatrix.Dense(4, 4, (s, r) => Stages.Flatten(columns)[(4 * r) + s][0]));
            for (int at = 0; at < 4 * pattern.Length; at++)
                dense[(4 * pattern[at / 4].Row) + (at % 4), (4 * pattern[at / 4].Column) + (at % 4)] -= 2.5 * Stages.Flatten(jacobian)[at][lane];
            Vector<double> Lane(Stages[] values) => CreateVector.Dense(4 * N, i => Stages.Flatten(values)[i][lane]);
            Assert.Equal(0, (dense.Solve(Lane(right)) - Lane(solution)).L2Norm(), 1e-12);
        }
    }

    [Fact]
    public void TheChainSolverIsStableWhereShootingIsNot()
    {
        // Each link stretches by 10 one way and shrinks by 10 another, so the whole chain spans 10⁴⁰⁰.
        const int Groups = 100, Links = 4 * Groups;
        double[,] g = { { 5.05, 4.95 }, { 4.95, 5.05 } };
        var chain = new ChainSolver(2, 0, 2);
        chain.Begin(Groups);
        var points = new System.Runtime.Intrinsics.Vector256<double>[2 * Groups];
        static double Exact(int j, int i) => Math.Sin((j % Links) + (2.0 * i));
        for (int group = 0; group < Groups; group++)
        {
            chain.Append(group, [Simd.All(g[0, 0]), Simd.All(g[1, 0]), Simd.All(g[0, 1]), Simd.All(g[1, 1])]);
            for (int at = 0; at < 8; at++)
            {
                int i = at / 4, j = (at % 4 * Groups) + group;
                Simd.Scalars(points)[(8 * group) + at] = (g[i, 0] * Exact(j, 0)) + (g[i, 1] * Exact(j, 1)) - Exact(j + 1, i);
            }
        }
        for (int i = 0; i < 2; i++)
            (chain.ClosingRow(i)[i], chain.ClosingRow(i)[chain.EndColumn + i]) = (1, -1);
        Assert.True(chain.Close());
        chain.Solve(points, [0, 0], []);
        for (int j = 0; j < Links; j++)
            Assert.Equal(Exact(j, 1), points[(2 * (j % Groups)) + 1][j / Groups], 1e-12);
    }

    private static Stages[] RandomStages(int count, Random random)
    {
        var values = new Stages[count];
        foreach (ref double value in Simd.Scalars(Stages.Flatten(values)))
            value = (2 * random.NextDouble()) - 1;
        return values;
    }

    private static (CycleSystem System, double[] Guess) Circle(int intervals)
    {
        var system = new CycleSystem(ProblemSetup.Pose(Model.Parse("par p=1\ns=x^2+y^2\nx'=x*(p-s)-y\ny'=y*(p-s)+x"), [new("p", 0, 2)]));
        double[] u = PiecewiseOrbit.Discretize(
            (time, state) => (state[0], state[1]) = (1.02 * Math.Cos(time), 1.02 * Math.Sin(time)), 2, PiecewiseOrbit.EvenPositions(intervals, Math.Tau / intervals), [1]);
        return (system, u);
    }
}
