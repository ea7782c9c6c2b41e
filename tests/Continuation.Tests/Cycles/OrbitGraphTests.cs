using Continuation.Cycles.Collocation;

namespace Continuation.Tests.Cycles;

public class OrbitGraphTests
{
    [Theory]
    [InlineData(3, 3, true)]
    [InlineData(3, 2, false)]
    [InlineData(31, 31, true)]
    [InlineData(31, 32, false)]
    public void AThinEllipseRepeatsInItsOwnNumberOfParts(int turns, int parts, bool repeats)
    {
        // The mesh is uneven, and falls differently on each turn.
        int intervals = (12 * turns) + 4;
        double[] mesh = [.. Enumerable.Range(0, intervals + 1).Select(j => (j + (0.3 * Math.Sin(Math.Tau * 7 * j / intervals))) / intervals)];
        double asymmetry = Asymmetry(time => (Math.Cos(Math.Tau * turns * time), 0.05 * Math.Sin(Math.Tau * turns * time)), mesh, parts);
        Assert.InRange(asymmetry, repeats ? 0 : 0.01, repeats ? 1e-4 : 10);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-2)]
    public void SpikesAMomentApartAreAsFarApartAsThatMoment(double delay)
    {
        // A spike lasts about 1e-4. Most mesh points are in one, and are 2 × delay half-periods from their match.
        const double Width = 1e-4;
        double[] centres = [0.25, 0.75 + delay];
        double[] mesh = [0, .. centres.SelectMany(centre => Enumerable.Range(-37, 75).Select(k => centre + (Width * Math.Sinh(k / 12.0)))), 0.9, 1];
        double asymmetry = Asymmetry(time => (centres.Sum(centre => Math.Exp(-Math.Pow((time - centre) / Width, 2))), 0), mesh, 2);
        Assert.InRange(asymmetry, delay, 2.2 * delay);
    }

    private static double Asymmetry(Func<double, (double, double)> course, double[] mesh, int parts)
    {
        double[] u = PiecewiseOrbit.Discretize((time, state) => (state[0], state[1]) = course(time), 2, mesh, [0]);
        return new OrbitGraph(new(u, 2, 1), [1, 1], 1, parts).Asymmetry();
    }
}
