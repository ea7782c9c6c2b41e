using Continuation.Planar;

namespace Continuation.Tests.Planar;

public class PhasePlaneTests
{
    private static readonly Window Square = new(new(-2, 2.1), new(-2, 2.1));

    [Fact]
    public void AClosedNullclineIsOneExactLoop()
    {
        Point[] loop = Assert.Single(NullclinesOf("x^2+y^2-1"));
        Assert.Equal(loop[0], loop[^1]);
        Assert.All(loop, point => Assert.Equal(1, double.Hypot(point.X, point.Y), 1e-9));
    }

    [Theory]
    [InlineData("1/x-y", 2)]
    [InlineData("tan(2*x)-y", 3)]
    [InlineData("1/(x-y-0.001)", 0)]
    [InlineData("heav(x)-0.5", 0)]
    [InlineData("ln(x)-y", 1)]
    public void PolesJumpsAndGapsAddNoPieces(string rate, int pieces) => Assert.Equal(pieces, NullclinesOf(rate).Count);

    // In polar coordinates r' = -r (r^2 - 1)(r^2 - 4) / 10 and theta' = 1.
    [Fact]
    public void StableAndUnstableCyclesAreFoundAndFramed()
    {
        PhasePlane plane = Portrait("g=-(x^2+y^2-1)*(x^2+y^2-4)/10\nx'=g*x-y\ny'=g*y+x", null);
        Assert.Equal([(true, 2.0), (false, 1.0)], plane.Cycles.Select(cycle => (cycle.Stable, Math.Round(cycle.Cycle.Maximum[0], 5))));
        Assert.All(plane.Cycles.Select(point => point.Cycle.Orbit), orbit =>
        {
            Assert.Equal(0, orbit.Times[0]);
            Assert.Equal(orbit.Times[1], Math.Asin(Cross(orbit) / (orbit.Values[0][0] * orbit.Values[0][0] + orbit.Values[1][0] * orbit.Values[1][0])), 1e-5);
        });
        Assert.InRange(plane.XRange.High, 2, 4);

        // The radial rate has the slope -2.4 at r = 2 and 0.6 at r = 1.
        Assert.Equal([-2.4, 0.6], plane.Cycles.Select(point => Math.Round(point.Cycle.Multipliers[0].LogModulus / Math.Tau, 4)));

        static double Cross(Orbit orbit) => (orbit.Values[0][0] * orbit.Values[1][1]) - (orbit.Values[1][0] * orbit.Values[0][1]);
    }

    // The unstable manifold is the parabola y = x^2 / 3, and the stable one is the y axis.
    [Fact]
    public void SeparatricesFollowTheExactManifolds()
    {
        PhasePlane plane = Portrait("x'=x\ny'=x^2-y", Square);
        PhaseCurve[] manifolds = [.. plane.Curves.Where(curve => curve.Kind is PhaseCurveKind.StableManifold or PhaseCurveKind.UnstableManifold)];
        Assert.Equal(4, manifolds.Length);
        foreach (PhaseCurve manifold in manifolds)
        {
            bool stable = manifold.Kind == PhaseCurveKind.StableManifold;
            Point[] path = [.. manifold.Points.Select(point => new Point(point.X, point.Y))];
            Assert.All(path, point => Assert.Equal(0, stable ? point.X : point.Y - (point.X * point.X / 3), 1e-6));
            Assert.False(Square.Contains(stable ? path[0] : path[^1]));
        }
    }

    [Fact]
    public void ACenterHasNoIsolatedCycles()
    {
        PhasePlane plane = Portrait("x'=x*(1-y)\ny'=y*(x-1)\ninit x=0.5, y=1", null);
        Assert.Empty(plane.Cycles);
        Assert.Equal(["saddle", "center"], plane.Equilibria.Select(equilibrium => equilibrium.Type));
    }

    [Fact]
    public void APendulumShowsAFewOfItsEquilibria()
    {
        PhasePlane plane = Portrait("x'=y\ny'=-sin(x)-0.5*y\ninit y=1", null);
        Assert.InRange(plane.XRange.High - plane.XRange.Low, Math.Tau, 5 * Math.Tau);
        Assert.All(plane.Equilibria, equilibrium => Assert.Equal(Math.Cos(equilibrium.State[0]) > 0 ? "stable focus" : "saddle", equilibrium.Type));
        Assert.Contains("many equilibria", Assert.Single(plane.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AModelWithResetsHasItsEquilibriaAndJumps()
    {
        PhasePlane plane = Portrait("x'=x^2-1\ny'=-y\ninit x=1.5\nglobal 1 x-2 {x=0;y=1}", Square);
        Assert.Equal(["stable node", "saddle"], plane.Equilibria.Select(equilibrium => equilibrium.Type));
        Assert.Contains((0, 1), Assert.Single(plane.Curves, curve => curve.Kind == PhaseCurveKind.Trajectory).Points);
    }

    [Fact]
    public void WhatIsNoPlaneIsRefused()
    {
        Assert.Contains("has 4. Freeze the others", Assert.Throws<InputException>(() => PhasePlane.Compute(Model.Load("hodgkin-huxley"))).Message);
        Model model = Model.Parse("x'=y\ny'=-x");
        Assert.Contains("y=1:1 is empty", Assert.Throws<InputException>(() => PhasePlane.Compute(model, new() { YRange = (1, 1) })).Message);
        Assert.Contains("finite", Assert.Throws<InputException>(() => PhasePlane.Compute(model, new() { Starts = [(0, double.NaN)] })).Message);
    }

    private static List<Point[]> NullclinesOf(string rate) => new Nullclines(Model.Parse($"x'={rate}\ny'=1").Field(), Square).Of(0);

    private static PhasePlane Portrait(string text, Window? window) =>
        PhasePlane.Compute(Model.Parse(text), window is var (x, y) ? new() { XRange = (x.Low, x.High), YRange = (y.Low, y.High) } : null);
}
