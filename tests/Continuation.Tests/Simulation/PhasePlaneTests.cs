using Continuation.Simulation.Planar;

namespace Continuation.Tests.Simulation;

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
        Assert.Equal([(true, 2.0), (false, 1.0)], plane.Cycles.Select(cycle => (cycle.Stable, Math.Round(cycle.Measures.Maximum[0], 5))));
        Assert.All(plane.Cycles, cycle => Assert.True((cycle.Path[0].X * cycle.Path[1].Y) - (cycle.Path[0].Y * cycle.Path[1].X) > 0));
        Assert.InRange(plane.Window.X.High, 2, 4);
    }

    // The unstable manifold is the parabola y = x^2 / 3, and the stable one is the y axis.
    [Fact]
    public void SeparatricesFollowTheExactManifolds()
    {
        PhasePlane plane = Portrait("x'=x\ny'=x^2-y", Square);
        Assert.Equal(4, plane.Separatrices.Count);
        foreach ((bool stable, Point[] path) in plane.Separatrices)
        {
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
        Assert.InRange(plane.Window.X.Width, Math.Tau, 5 * Math.Tau);
        Assert.All(plane.Equilibria, equilibrium => Assert.Equal(Math.Cos(equilibrium.State[0]) > 0 ? "stable focus" : "saddle", equilibrium.Type));
        Assert.Contains("many equilibria", Assert.Single(plane.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AModelWithResetsHasItsEquilibriaAndJumps()
    {
        PhasePlane plane = Portrait("x'=x^2-1\ny'=-y\ninit x=1.5\nglobal 1 x-2 {x=0;y=1}", Square);
        Assert.Equal(["stable node", "saddle"], plane.Equilibria.Select(equilibrium => equilibrium.Type));
        Assert.Contains(new Point(0, 1), Assert.Single(plane.Trajectories));
    }

    private static List<Point[]> NullclinesOf(string rate) => new Nullclines(Model.Parse($"x'={rate}\ny'=1").Field(), Square).Of(0);

    private static PhasePlane Portrait(string text, Window? window)
    {
        var model = Model.Parse(text);
        return PhasePlane.Compute(model, [window?.X, window?.Y], [new(model.InitialValues[0], model.InitialValues[1])], null, CancellationToken.None);
    }
}
